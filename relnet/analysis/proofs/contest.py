"""Designs as polynomials over one region, to be compared two by two."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy

from relnet.analysis.proofs.assumptions import Item, Relation, relations_in, statements
from relnet.analysis.proofs.dominance import Dominance, Verdict
from relnet.analysis.proofs.factors import Evaluator, cheap_factors, product_of
from relnet.analysis.proofs.region import Point, region_of
from relnet.analysis.proofs.signs import SignSearch
from relnet.analysis.proofs.symbolic import Symbolic, exact, with_values
from relnet.engines.budget import Budget
from relnet.engines.polynomials.sparse import Algebra
from relnet.errors import ModelError
from relnet.models.fixed import Fixed
from relnet.models.resolution import check_values
from relnet.models.specification import as_specification, parameters_of
from relnet.network.checks import check_given
from relnet.network.flatten import flatten
from relnet.network.network import Network

_SIDES: dict[int, Verdict] = {1: "first", -1: "second"}


class Contest:
    def __init__(
        self,
        networks: Mapping[str, Network],
        assume: object,
        values: object,
        given: object,
        budget: Budget,
    ) -> None:
        self._assumptions = tuple(statements(assume))
        models = [net.components for net in networks.values()]
        known = check_values(values, *models)
        states = check_given(given, {name: None for own in models for name in own})
        designs = {name: _design(name, net, known, states) for name, net in networks.items()}
        chances = {chance for design in designs.values() for chance in design.reliabilities}
        free = {symbol.name for chance in chances for symbol in chance.free_symbols}
        parameters = {p for own in models for model in own.values() for p in parameters_of(model)}
        relations = [
            Relation(_put_in(low, known, free), _put_in(high, known, free), is_strict)
            for text in self._assumptions
            for low, high, is_strict in relations_in(text, sorted({*free, *parameters, *known}))
        ]
        names = sorted(free | {x for r in relations for x in r[:2] if isinstance(x, str)})
        self._region, self._equal = region_of(names, relations)
        symbols = [sympy.Symbol(name) for name in self._region.names] or [sympy.Dummy()]
        replaced = {sympy.Symbol(name): _expression(x) for name, x in self._equal.items()}
        ring = sympy.ring(symbols, sympy.QQ)[0]
        self._polynomials = {
            name: ring.from_dict(dict(d.polynomial(Algebra(symbols, budget), replaced).terms()))
            for name, d in designs.items()
        }

    def central_reliability(self, name: str) -> Fraction:
        """The design's reliability at one point inside the region, the same for all designs."""
        polynomial = self._polynomials[name]
        return Evaluator(polynomial)(self._region.completed({})) if polynomial else Fraction(0)

    def dominance(self, first: str, second: str, budget: Budget) -> Dominance:
        difference = self._polynomials[first] - self._polynomials[second]
        if not difference:
            return Dominance("equal", sympy.S.Zero, {}, (), self._assumptions)
        factors = cheap_factors(difference, budget)
        search = SignSearch(difference, self._region, budget)
        is_decided = search.run(factors)
        sides = {side: search.points[s] for s, side in _SIDES.items() if s in search.points}
        verdict: Verdict = "depends" if len(sides) == 2 else next(iter(sides))
        return Dominance(
            verdict if is_decided else "undecided",
            product_of(factors),
            {side: self._witness(point, search.value) for side, point in sides.items()},
            tuple(search.changes),
            self._assumptions,
            {name: self._region.limits(name, {}) for name in search.value.names},
            "" if is_decided else search.obstacle,
            self._region,
        )

    def _witness(self, found: Point, value: Evaluator) -> dict[str, float | Fraction]:
        """The shortest decimals nearby that serve as well; fractions if floats are too coarse."""
        point, gap = self._region.completed(found), value(found)
        for digits in range(1, 16):
            rounded = {name: round(x, digits) for name, x in point.items()}
            if self._region.has_inside(rounded) and 2 * value(rounded) / gap > 1:
                point = rounded
                break
        point |= {name: point[x] if isinstance(x, str) else x for name, x in self._equal.items()}
        return {
            name: float(x) if Fraction(repr(float(x))) == x else x
            for name, x in sorted(point.items())
        }


def _design(
    name: str, net: Network, values: Mapping[str, Any], states: Mapping[str, bool]
) -> Symbolic:
    own = net.components
    try:
        design = with_values(net, flatten(net, {c: states[c] for c in states if c in own}), values)
    except ModelError as error:
        raise ModelError(f"Design {name!r}: {error}") from None
    for component, model in design.stand_ins.items():
        raise ModelError(
            f"Design {name!r}: {component!r} has the model {model!r}, which is no single "
            "probability. Give it a parameter with no value, and the proof holds at all times; "
            "or use compare() with t=."
        )
    for component, model in design.computed.items():
        raise ModelError(
            f"Design {name!r}: {component!r} has the model {model!r}, whose probability is "
            "computed, so its rounding could decide a proof. Give it a number, or a parameter "
            "with bounds in assume=; or use compare() without assume=."
        )
    if not design.is_linear:
        raise ModelError(
            f"Design {name!r} has a beta factor with unknown values, so its reliability is no "
            "polynomial. Put in numbers with values=, or give the cause a parameter of its own."
        )
    return design


def _put_in(item: Item, values: Mapping[str, Any], free: set[str]) -> Item:
    """A parameter that has a value is that number, in the assumptions too."""
    if isinstance(item, Fraction) or item in free or item not in values:
        return item
    value = as_specification(values[item], f"values[{item!r}]")
    if isinstance(value, float):
        return Fraction(repr(float(value)))
    if not isinstance(value, Fixed) or value.parameters:
        raise ModelError(f"{item!r} is in assume=, so leave it out of values=, or give a number.")
    ((kind, chance),) = value.arguments.items()
    number = Fraction(str(exact(chance, item)))
    return number if kind == "reliability" else 1 - number


def _expression(item: Item) -> Any:
    return sympy.Symbol(item) if isinstance(item, str) else sympy.Rational(*item.as_integer_ratio())
