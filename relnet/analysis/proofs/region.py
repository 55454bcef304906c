"""The parameter values that fit the assumptions: a partial order of parameters and numbers."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from relnet.analysis.proofs.assumptions import Item, Relation
from relnet.errors import ModelError

Point: TypeAlias = dict[str, Fraction]
_Order: TypeAlias = dict[Item, frozenset[Item]]


class Span(NamedTuple):
    """`name` runs from a number to another number or to the parameter of an earlier span."""

    name: str
    start: Fraction
    end: Item


@dataclass(frozen=True)
class Region:
    """No two items are forced to be equal, so the region has an inside."""

    names: tuple[str, ...]
    above: _Order  # all the items that are greater than each

    def limits(self, name: str, known: Mapping[str, Fraction]) -> tuple[Fraction, Fraction]:
        """The range that is left to `name` when the `known` others have their values."""
        values = {x: x if isinstance(x, Fraction) else known.get(x) for x in self.above}
        fixed = {x: value for x, value in values.items() if value is not None}
        return (
            max(value for x, value in fixed.items() if name in self.above[x]),
            min(value for x, value in fixed.items() if x in self.above[name]),
        )

    def has_inside(self, point: Point) -> bool:
        ranges = ((point[name], *self.limits(name, point)) for name in self.names)
        return all(low < value < high for value, low, high in ranges)

    def completed(self, known: Point) -> Point:
        point = dict(known)
        for name in self.names:
            if name not in point:
                point[name] = sum(self.limits(name, point), Fraction()) / 2
        return point

    def sample(self, rng: random.Random, near_edges: bool) -> Point:
        point: Point = {}
        for name in rng.sample(self.names, len(self.names)):
            share = Fraction(rng.randint(1, 99), 100)
            if near_edges:
                share /= 10 ** rng.choice((0, 0, 1, 2, 4, 6))
            ends = rng.sample(self.limits(name, point), 2)
            point[name] = ends[0] + (ends[1] - ends[0]) * share
        return point

    def restricted(self, names: Sequence[str]) -> Region:
        kept = {x for x in self.above if isinstance(x, Fraction) or x in names}
        return Region(tuple(names), {x: up & kept for x, up in self.above.items() if x in kept})

    def cells(self, upwards: bool) -> Iterator[list[Span]]:
        """Images of the unit cube that together are the region.

        Each parameter spans from its numeric bound on one side to its nearest item on the other.
        Where two items may each be the nearest, the two cases are taken apart.
        """
        order = self.above
        if not upwards:
            order = {x: frozenset(y for y in order if x in order[y]) for x in order}
        waiting = [order]
        while waiting:
            order = waiting.pop()
            nearest = {name: _nearest(order, name) for name in self.names}
            if rivals := next((items for items in nearest.values() if len(items) > 1), None):
                waiting += [_with(order, *pair) for pair in itertools.permutations(rivals[:2])]
                continue
            spans = []
            for name in sorted(self.names, key=lambda x: len(order[x])):
                bounds = [x for x in order if isinstance(x, Fraction) and name in order[x]]
                spans.append(Span(name, (max if upwards else min)(bounds), nearest[name][0]))
            yield spans


def region_of(
    names: Sequence[str], relations: Sequence[Relation]
) -> tuple[Region, dict[str, Item]]:
    """The region of the free parameters, and what each of the others must equal."""
    stated = {x for relation in relations for x in relation[:2] if isinstance(x, Fraction)}
    numbers = sorted({Fraction(0), Fraction(1), *stated})
    items: list[Item] = [*numbers, *names]
    facts = [*relations, *(Relation(a, b, True) for a, b in itertools.pairwise(numbers))]
    order: _Order = {x: frozenset({numbers[-1]}) for x in items}
    order[numbers[0]] = frozenset(items)
    for low, high, _ in facts:
        order = _with(order, low, high)
    for low, high, is_strict in facts:
        if is_strict and low in order[high]:
            raise ModelError(
                f"The assumptions contradict each other: they need {_shown(low)} to be below "
                f"{_shown(high)}, and also not below it. Parameters lie from 0 to 1. Drop or "
                "correct one assumption."
            )
    equal = {
        name: next(x for x in items if x == name or (x in order[name] and name in order[x]))
        for name in names
    }
    equal = {name: x for name, x in equal.items() if x != name}
    above = {x: up.difference(equal, [x]) for x, up in order.items() if x not in equal}
    return Region(tuple(name for name in names if name not in equal), above), equal


def _with(order: _Order, low: Item, high: Item) -> _Order:
    gained = order[high] | {high}
    return {x: up | gained if x == low or low in up else up for x, up in order.items()}


def _nearest(order: _Order, name: str) -> list[Item]:
    beyond = order[name]
    return [x for x in order if x in beyond and not any(x in order[y] for y in beyond)]


def _shown(item: Item) -> str:
    return repr(item if isinstance(item, str) else float(item))
