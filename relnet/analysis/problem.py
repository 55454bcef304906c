"""A network with its values put in: the common start of every analysis."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from relnet.engines.budget import Budget
from relnet.engines.choice import with_circuit
from relnet.engines.circuit import Circuit
from relnet.errors import ModelError, listing, suggestion, warn
from relnet.models.base import Model
from relnet.models.beta_factor import split_by_beta_factors
from relnet.models.repairable import holds_repairs
from relnet.models.resolution import Probabilities, bound_models, check_values, probabilities
from relnet.network.checks import check_given, check_network, refuse_path
from relnet.network.flat import System
from relnet.network.flatten import Flattened, flatten
from relnet.network.network import Network
from relnet.network.time_units import check_design_units

_MOST_KEYS = 12

REPAIRS_IGNORED = (
    "Repairs are ignored here: a Repairable component stays failed after its first failure. For "
    "the repaired system, use availability() or simulate_repairs()."
)

_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Problem:
    network: Network
    flattened: Flattened
    models: list[float | Model]  # of the system's components, with no parameter left

    @property
    def system(self) -> System:
        return self.flattened.system

    @cached_property
    def simulation_notes(self) -> tuple[str, ...]:
        """Empty unless a component's model holds a simulated lifetime, at any depth."""
        models = {id(model): model for model in self.models if isinstance(model, Model)}
        simulated = {key for key, model in models.items() if model._is_simulated}
        if not simulated:
            return ()
        pairs = zip(self.system.components, self.models, strict=True)
        names = [name for name, model in pairs if id(model) in simulated]
        return (
            f"The model of {listing(names, 3)} rests on a simulated lifetime, whose error is not "
            "counted here: chances too small for its samples show as 0. Nest its network instead, "
            "or simulate it with more samples.",
        )

    @cached_property
    def repair_notes(self) -> tuple[str, ...]:
        """For the analyses that take a repairable component as its life alone."""
        models = {id(model): model for model in self.models if isinstance(model, Model)}
        return (REPAIRS_IGNORED,) if any(map(holds_repairs, models.values())) else ()

    def probabilities(self, t: object) -> Probabilities:
        return probabilities(self.system.components, self.models, t)

    def with_circuit(
        self, method: str, budget: Budget, use: Callable[[Circuit], _Answer], **how: Any
    ) -> _Answer:
        return with_circuit(self.network, self.system, method, budget, use, **how)

    def key_variables(self, key: object) -> list[int]:
        """The variables of the one or several components named by `key`."""
        names = [key] if isinstance(key, str) else key
        if not isinstance(names, list | tuple | set) or not 0 < len(names) <= _MOST_KEYS:
            raise ModelError(f"key is {key!r}. Give from 1 to {_MOST_KEYS} components' names.")
        variables = self.system.variables()
        for name in names:
            if not isinstance(name, str) or name not in self.flattened.models:
                raise ModelError(
                    f"The key {name!r} is not a component. {suggestion(name, variables)}"
                )
            if name not in variables:
                raise ModelError(f"The key {name!r} is also in given=. Leave it out of one.")
        ordered = sorted(names) if isinstance(names, set) else dict.fromkeys(names)
        return [variables[name] for name in ordered]


def refuse_values_as(argument: object, meaning: str = "the time") -> None:
    """Call it before binding values, whose own error would only say that they are missing."""
    if isinstance(argument, Mapping):
        raise ModelError(
            f"The second argument is {meaning}, but it was given a dictionary. Pass the "
            "components' values as values=."
        )


def notes_by_design(results: Mapping[str, Any], shared: Sequence[str] = ()) -> list[str]:
    """The results' notes under their designs' names, but the one on repairs only once."""
    notes = [(name, note) for name, result in results.items() for note in result.notes]
    once = [REPAIRS_IGNORED] if any(note == REPAIRS_IGNORED for _, note in notes) else []
    return [f"{name}: {note}" for name, note in notes if note not in (*shared, *once)] + once


def problem_of(net: Network, values: object = None, given: object = None) -> Problem:
    flattened = flatten(net, given)
    return _announced(bound_problem(net, flattened, check_values(values, flattened.models)))


def problems_of(designs: object, values: object = None, given: object = None) -> dict[str, Problem]:
    """Problems by name. A key of `values` or `given` need only mean something in one design."""
    networks = named_designs(designs)
    check_design_units(networks)
    models = [net.components for net in networks.values()]
    known_values = check_values(values, *models)
    states = check_given(given, {name: None for design in models for name in design})
    problems = {}
    for (name, net), own in zip(networks.items(), models, strict=True):
        try:
            flattened = flatten(net, {key: states[key] for key in states if key in own})
            problems[name] = _announced(bound_problem(net, flattened, known_values))
        except ModelError as error:
            raise ModelError(f"Design {name!r}: {error}") from None
    return problems


def _announced(problem: Problem) -> Problem:
    for note in problem.simulation_notes:
        warn(note)
    return problem


def named_designs(designs: object) -> dict[str, Network]:
    """`designs` as a dictionary. A list will do if each network has a name of its own."""
    refuse_path(designs)
    if isinstance(designs, Sequence) and not isinstance(designs, str):
        by_name = {check_network(net).name: net for net in designs}
        if None not in by_name and len(by_name) == len(designs):
            designs = by_name
    if not isinstance(designs, Mapping) or not designs:
        raise ModelError("Give the designs with distinct names, as in {'single': a, 'dual': b}.")
    return {name: check_network(net) for name, net in designs.items()}


def bound_problem(net: Network, flattened: Flattened, values: Mapping[str, Any]) -> Problem:
    components, groups = flattened.system.components, flattened.beta_groups
    models = bound_models(components, flattened.models, values)
    if groups:
        names = [*groups, *(member for members in groups.values() for member in members)]
        totals = dict(zip(names, bound_models(names, flattened.models, values), strict=True))
        split = split_by_beta_factors(totals, groups)
        models = [split.get(name, model) for name, model in zip(components, models, strict=True)]
    return Problem(net, flattened, models)
