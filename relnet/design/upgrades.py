"""`best_upgrades`: the set of better or added components that a budget should buy."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from relnet.analysis.presentation import Table, Tabular, cell_text, plain_data
from relnet.design.amounts import exact_amount, whole_costs
from relnet.design.scoring import (
    Scorer,
    before_and_after,
    chances_at,
    check_component,
    with_models,
    with_values,
)
from relnet.design.search import clock_for, standing
from relnet.design.selection import Alternative, best_selection
from relnet.errors import ModelError, suggestion
from relnet.models.base import Model
from relnet.models.resolution import bound_models, check_values
from relnet.models.specification import Specification, as_specification, parameters_of
from relnet.network.checks import check_network
from relnet.network.elements import Node
from relnet.network.nesting import innermost_first
from relnet.network.network import Network


@dataclass(frozen=True)
class Upgrade:
    """Something to buy: `component` gets `model`, for `cost`.

    The component is one that the network has, or else a new one: on an edge `between` two nodes,
    perhaps `directed`, or in parallel with the component that it is `beside`. Upgrades that name
    one component are alternatives.

    >>> better = Upgrade("pump", 0.99, cost=400)
    >>> second = Upgrade("spare pump", 0.9, cost=250, beside="pump")
    """

    component: str
    model: Any
    cost: float
    _: KW_ONLY
    between: tuple[Node, Node] | None = None
    directed: bool = False
    beside: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.component, str) or not self.component.strip():
            raise ModelError(f"An upgrade's component is {self.component!r}. Give its name.")
        what = f"the upgrade {self.component!r}"
        object.__setattr__(self, "model", as_specification(self.model, f"The model of {what}"))
        exact_amount(self.cost, f"The cost of {what}")
        if self.between is None:
            if self.directed:
                raise ModelError(f"directed= of {what} is for a new edge. Give between= too.")
            return
        if self.beside is not None:
            raise ModelError(f"Both between= and beside= are given for {what}. Give one.")
        if not isinstance(self.between, tuple | list) or len(self.between) != 2:
            raise ModelError(f"between= of {what} is {self.between!r}. Give two nodes.")
        object.__setattr__(self, "between", tuple(self.between))

    def _action(self) -> str:
        if self.between is not None:
            u, v = self.between
            return f"add from {u} to {v}" if self.directed else f"add between {u} and {v}"
        return "replace" if self.beside is None else f"add beside {self.beside}"

    def _is_new(self) -> bool:
        return self.between is not None or self.beside is not None


@dataclass(frozen=True, repr=False)
class UpgradePlan(Tabular):
    """The upgrades `chosen`, their `cost`, and the upgraded `network` with its values put in."""

    chosen: tuple[Upgrade, ...]
    cost: float
    budget: float
    reliability: float
    unreliability: float
    reliability_before: float
    unreliability_before: float
    optimal: bool
    network: Network

    def to_dict(self) -> dict[str, Any]:
        chosen = [{**vars(upgrade), "cost": float(upgrade.cost)} for upgrade in self.chosen]
        return {**super().to_dict(), "chosen": plain_data(chosen)}

    def _tables(self) -> list[Table]:
        rows = [(u.component, u._action(), u.model, float(u.cost)) for u in self.chosen]
        total = f"Spends {cell_text(self.cost)} of a budget of {cell_text(self.budget)}."
        columns = ("component", "action", "model", "cost")
        title = f"Upgrades: {standing(self.optimal)}"
        return [Table(title, columns, rows, [total]), before_and_after(self)]


def best_upgrades(
    net: Network,
    upgrades: Iterable[Upgrade],
    budget: float,
    t: float | None = None,
    *,
    values: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
) -> UpgradePlan:
    """The set of `upgrades` within `budget` that makes the system most reliable at `t`.

    Sets are scored whole, since upgrades in a network do not add up. Among equally reliable sets
    the cheapest wins. After `time_limit` seconds, 30 unless given, the best so far is returned.

    >>> net = rn.series("pump", "valve")
    >>> offers = [Upgrade("pump", 0.95, cost=3), Upgrade("valve", 0.99, cost=2)]
    >>> best_upgrades(net, offers, 4, values={"pump": 0.8, "valve": 0.9}).chosen[0].component
    'pump'
    """
    clock = clock_for(time_limit)
    limit = exact_amount(budget, "The budget")
    offers = _checked(upgrades, check_network(net))
    offered = {name: name for offer in offers for name in parameters_of(offer.model)}
    known = check_values(values, net.components, offered)
    models = [_bound(offer, known) for offer in offers]
    base = with_values(net, known)
    # An edge that is not bought is there all the same, with a component that never works.
    absent = {offer.component: (offer, 0.0) for offer in offers if offer._is_new()}
    scorer = Scorer(_upgraded(base, list(absent.values())), t, clock)
    amounts = [exact_amount(offer.cost, "The cost") for offer in offers]
    costs, capacity = whole_costs(amounts, limit)
    chances = chances_at([offer.component for offer in offers], models, t)
    alternatives = [
        Alternative(scorer.movable(offer.component, "upgraded"), cost, working, failed)
        for offer, cost, (working, failed) in zip(offers, costs, chances.T, strict=True)
    ]
    taken, outcome, is_proved = best_selection(scorer, alternatives, capacity)
    return UpgradePlan(
        tuple(offers[number] for number in taken),
        float(sum(amounts[number] for number in taken)),
        float(limit),
        *outcome,
        *scorer.before,
        is_proved,
        _upgraded(base, [(offers[number], models[number]) for number in taken]),
    )


def _bound(offer: Upgrade, values: Mapping[str, Any]) -> float | Model:
    # A value under the component's name is its present model, and must not replace the new one.
    label = f"the upgrade of {offer.component}"
    return bound_models([label], {label: offer.model}, values)[0]


def _upgraded(net: Network, bought: Sequence[tuple[Upgrade, Specification]]) -> Network:
    new = with_models(net, {u.component: model for u, model in bought if not u._is_new()})
    for upgrade, model in bought:
        if upgrade.between is not None:
            new.add_edge(*upgrade.between, upgrade.component, model, directed=upgrade.directed)
        elif upgrade.beside is not None:
            for part in innermost_first(new):
                for edge in [edge for edge in part.edges if edge.component == upgrade.beside]:
                    part._add_like(edge._replace(component=upgrade.component), model)
    return new


def _checked(upgrades: object, net: Network) -> list[Upgrade]:
    offers: list[Any] = list(upgrades) if isinstance(upgrades, Iterable) else [None]
    if not all(isinstance(offer, Upgrade) for offer in offers):
        raise ModelError("Give the upgrades as a list, such as [Upgrade('pump', 0.99, cost=400)].")
    components = net.components
    places: dict[str, object] = {}
    for offer in offers:
        name, place = offer.component, (offer.between, offer.directed, offer.beside)
        if not offer._is_new():
            check_component(name, components, "An upgrade with no between= or beside=")
        elif name in components:
            raise ModelError(f"The added {name!r} is a component already. Give it a new name.")
        if places.setdefault(name, place) != place:
            raise ModelError(f"Upgrades add {name!r} in two places. Give each its own name.")
        for node in offer.between or ():
            if node not in net.nodes:
                raise ModelError(
                    f"The upgrade {name!r} ends at {node!r}, which is not a node of {net!r}. "
                    + suggestion(node, net.nodes)
                )
        if offer.beside is not None:
            _check_twin(check_component(offer.beside, components, f"The upgrade {name!r}"), net)
    return offers


def _check_twin(name: str, net: Network) -> None:
    """A parallel edge stands for a twin only where the component is plain edges and no more."""
    for part in innermost_first(net):
        if any(name in (cause, *members) for cause, members in part.common_causes.items()):
            role = "is part of a common cause"
        elif name in part.node_components.values():
            role = "is a node's component"
        elif any(edge.negated and edge.component == name for edge in part.edges):
            role = "is on a negated edge"
        else:
            continue
        raise ModelError(
            f"Nothing can simply be added beside {name!r}, which {role}. Build the second unit "
            "into the network with the reliability 0, and offer an upgrade that replaces it."
        )
