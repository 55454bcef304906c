"""Families of sets of literals as sums and products, to count and list without storing them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from relnet.engines.sets.diagrams import NONE, ONLY_EMPTY


class _Term(NamedTuple):
    kind: str  # "+", "*", or "literal" with the literal in `first`
    first: int
    second: int
    least: int  # the size of the smallest set
    sizes: int  # bit `k` is set if some set has size `least + k`


class Families:
    """A family is an integer that names a term; terms come after their parts."""

    def __init__(self) -> None:
        self._terms = [_Term("none", 0, 0, 0, 0), _Term("empty", 0, 0, 0, 1)]

    def literal(self, literal: int) -> int:
        return self._add(_Term("literal", literal, 0, 1, 1))

    def either(self, a: int, b: int) -> int:
        """The sets of two families that have none in common."""
        if ONLY_EMPTY in (a, b):
            return ONLY_EMPTY  # no other set is minimal beside it
        if NONE in (a, b):
            return a or b
        x, y = self._terms[a], self._terms[b]
        least = min(x.least, y.least)
        return self._add(
            _Term("+", a, b, least, x.sizes << x.least - least | y.sizes << y.least - least)
        )

    def both(self, a: int, b: int) -> int:
        """Each set of `a` with each of `b`. They must be about different components."""
        if a <= ONLY_EMPTY or b <= ONLY_EMPTY:
            return a * b
        x, y = sorted((self._terms[a], self._terms[b]), key=lambda term: term.sizes)
        sizes = 0
        for extra in _bits(x.sizes):
            sizes |= y.sizes << extra
        return self._add(_Term("*", a, b, x.least + y.least, sizes))

    def least(self, family: int) -> float:
        return math.inf if family == NONE else self._terms[family].least

    def count(self, family: int) -> int:
        counts = [0, 1]
        for kind, first, second, _, _ in self._terms[2 : family + 1]:
            if kind == "literal":
                counts.append(1)
            else:
                counts.append(
                    counts[first] + counts[second]
                    if kind == "+"
                    else counts[first] * counts[second]
                )
        return counts[family]

    def count_by_size(
        self, family: int, most: float, among: Collection[int] | None = None
    ) -> dict[int, int]:
        """How many sets have each size up to `most`, of those made only of the literals `among`."""
        counts: list[Counter[int]] = [Counter(), Counter({0: 1})]
        for kind, first, second, least, _ in self._terms[2 : family + 1]:
            found: Counter[int] = Counter()
            if least > most:
                pass
            elif kind == "literal":
                found.update([1] if among is None or first in among else [])
            elif kind == "+":
                found = counts[first] + counts[second]
            else:
                for size, count in counts[first].items():
                    for other_size, other_count in counts[second].items():
                        if size + other_size <= most:
                            found[size + other_size] += count * other_count
            counts.append(found)
        return dict(sorted(counts[family].items()))

    def sets(self, family: int, most: float) -> Iterator[list[int]]:
        """The sets of up to `most` literals, smallest first."""
        for size in self._sizes(family):
            if size > most:
                return
            yield from self._sets_of_size(family, size)

    def _sets_of_size(self, family: int, size: int) -> Iterator[list[int]]:
        # Both lists are linked, as (first, rest), so that alternatives can share them.
        stack: list[tuple[Any, Any]] = [(((family, size), None), None)]
        while stack:
            pending, chosen = stack.pop()
            if pending is None:
                yield _unlinked(chosen)
                continue
            (family, size), pending = pending
            kind, first, second, _, _ = self._terms[family]
            if kind == "+":
                parts = (part for part in (second, first) if self._has_size(part, size))
                stack += [(((part, size), pending), chosen) for part in parts]
            elif kind == "*":
                splits = (own for own in self._sizes(first) if self._has_size(second, size - own))
                stack += [
                    (((first, own), ((second, size - own), pending)), chosen) for own in splits
                ]
            else:
                stack.append((pending, (first, chosen) if kind == "literal" else chosen))

    def _sizes(self, family: int) -> Iterator[int]:
        term = self._terms[family]
        return (term.least + extra for extra in _bits(term.sizes))

    def _has_size(self, family: int, size: int) -> bool:
        term = self._terms[family]
        return size >= term.least and bool(term.sizes >> size - term.least & 1)

    def _add(self, term: _Term) -> int:
        self._terms.append(term)
        return len(self._terms) - 1


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def _unlinked(linked: Any) -> list[int]:
    items = []
    while linked is not None:
        item, linked = linked
        items.append(item)
    return items
