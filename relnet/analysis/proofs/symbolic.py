"""A network whose components' reliabilities are exact expressions."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from relnet.engines.budget import Budget
from relnet.engines.choice import with_circuit
from relnet.engines.circuit import Circuit
from relnet.engines.polynomials.expanded import expanded
from relnet.engines.polynomials.nested import nested
from relnet.engines.polynomials.sparse import Algebra
from relnet.errors import ModelError, TooLargeError
from relnet.models.base import Model
from relnet.models.beta_factor import BetaFactor
from relnet.models.fixed import Fixed
from relnet.models.resolution import (
    bound_model,
    check_values,
    is_argument,
    warn_of_double_meanings,
)
from relnet.models.specification import Specification
from relnet.network.flatten import Flattened, flatten
from relnet.network.network import Network

_FEW_SYMBOLS, _FEW_TERMS = 4, 5000
_PLANNING_SECONDS, _SECONDS_A_COMPONENT = 4.0, 2e-4


@dataclass(frozen=True)
class Symbolic:
    network: Network
    flattened: Flattened
    reliabilities: list[Any]  # of the system's components
    stand_ins: dict[str, Model]  # symbols for models that give no single probability
    computed: dict[str, Model]  # models whose probability is rounded

    @property
    def is_linear(self) -> bool:
        return all(map(_is_linear, self.reliabilities))

    def expression(self, budget: Budget) -> Any:
        uses = Counter(symbol for chance in self.reliabilities for symbol in chance.free_symbols)
        is_short = len(uses) == 1 or math.prod(n + 1 for n in uses.values()) <= _FEW_TERMS
        if len(uses) <= _FEW_SYMBOLS and is_short and self.is_linear:
            return self.polynomial(Algebra(list(uses), budget), {}).expression(list(uses))
        return self._replayed(budget, lambda circuit: nested(circuit, self.reliabilities, budget))

    def polynomial(self, algebra: Algebra, replaced: Mapping[Any, Any]) -> Any:
        chances = [sympy.sympify(chance.xreplace(replaced)) for chance in self.reliabilities]
        return self._replayed(algebra.budget, lambda circuit: expanded(circuit, chances, algebra))

    def _replayed(self, budget: Budget, use: Callable[[Circuit], Any]) -> Any:
        system = self.flattened.system
        # A long search for a plan is wasted: what needs one is too large for algebra.
        budget = budget.at_most(_PLANNING_SECONDS + _SECONDS_A_COMPONENT * len(system.components))
        try:
            return with_circuit(self.network, system, "elimination", budget, use, read_once=True)
        except TooLargeError as error:
            raise TooLargeError(
                f"{error} Let alike components share a parameter, put in numbers with values=, "
                "or use evaluate()."
            ) from None


def symbolic_of(net: Network, values: object, given: object) -> Symbolic:
    flattened = flatten(net, given)
    return with_values(net, flattened, check_values(values, flattened.models))


def with_values(net: Network, flattened: Flattened, values: Mapping[str, Any]) -> Symbolic:
    """`values` has been checked."""
    warn_of_double_meanings(flattened.models, values)
    reader = _Reader(flattened.models, values)
    shared_out: dict[str, Any] = {}
    for cause, members in flattened.beta_groups.items():
        if twice := [m for m in members if m in shared_out or m in flattened.beta_groups]:
            raise ModelError(
                f"{twice[0]!r} is in two beta-factor groups. Give one cause a model of its own."
            )
        shared_out.update(reader.beta_group(cause, members))
    reliabilities = [
        shared_out[name] if name in shared_out else reader.reliability(name)
        for name in flattened.system.components
    ]
    if clashes := sorted(reader.parameters.intersection(reader.stand_ins)):
        raise ModelError(
            f"{clashes[0]!r} would stand both for a parameter and for the reliability of "
            f"{reader.stand_ins[clashes[0]]!r}. Rename one."
        )
    return Symbolic(net, flattened, reliabilities, reader.stand_ins, reader.computed)


def exact(number: Any, name: str) -> Any:
    """The shortest decimal that gives this float, which is the one that the user wrote."""
    if np.ndim(number):
        raise ModelError(f"{name!r} has an array of values. Give one number, or leave it a symbol.")
    return sympy.Rational(repr(float(number)))


def _is_linear(chance: Any) -> bool:
    return bool(chance.is_Atom or (1 - chance).is_Atom)


class _Reader:
    """Turns models into expressions, and notes what each symbol means."""

    def __init__(self, models: Mapping[str, Specification], values: Mapping[str, Any]) -> None:
        self._models, self._values = models, values
        self.parameters: set[str] = set()
        self.stand_ins: dict[str, Model] = {}
        self.computed: dict[str, Model] = {}

    def reliability(self, component: str) -> Any:
        name, model = self._bound(component)
        if not isinstance(model, Model):
            return self._argument(model, name)
        if isinstance(model, Fixed):
            ((kind, chance),) = model.arguments.items()
            chance = self._argument(chance, name)
            return chance if kind == "reliability" else 1 - chance
        if isinstance(model, BetaFactor):
            raise ModelError(f"{name!r} is no common cause, so it cannot have {model!r}.")
        if model.depends_on_time or model.parameters:
            self.stand_ins[name] = model
            return sympy.Symbol(name)
        self.computed[name] = model
        working, failed = exact(model.sf(0.0), name), exact(model.cdf(0.0), name)
        return working if working < failed else 1 - failed

    def beta_group(self, cause: str, members: list[str]) -> dict[str, Any]:
        """The reliability of the cause, and what is left to each member."""
        factor = self._bound(cause)[1]
        totals = {self.reliability(member) for member in members}
        has_stand_in = any(self._bound(member)[0] in self.stand_ins for member in members)
        if not isinstance(factor, BetaFactor) or len(totals) > 1 or has_stand_in:
            raise ModelError(
                f"In a formula, the cause {cause!r} needs a BetaFactor and members with one fixed "
                "probability or parameter. Give them that, or give the cause a model of its own."
            )
        total = totals.pop()
        spared = 1 - self._argument(factor.arguments["beta"], cause) * (1 - total)
        return {cause: spared, **dict.fromkeys(members, total / spared if spared else sympy.S.One)}

    def _bound(self, component: str) -> tuple[str, Specification]:
        """The model with values put in, and the name that it goes by."""
        model = self._models[component]
        if component in self._values and not is_argument(component, model):
            model = component
        name = model if isinstance(model, str) else component
        return name, model if isinstance(model, float) else bound_model(
            model, self._values, component
        )

    def _argument(self, value: Any, name: str) -> Any:
        if not isinstance(value, str):
            return exact(value, name)
        self.parameters.add(value)
        return sympy.Symbol(value)
