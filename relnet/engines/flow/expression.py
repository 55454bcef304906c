"""From a `Network` to the terms of its flow, in whole units."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from relnet.engines.flow.kernels import mesh_flow
from relnet.engines.flow.reduction import Terms, Wiring
from relnet.engines.flow.terms import Levels, Term, combined, needed_for, workspace
from relnet.errors import ModelError
from relnet.network.checks import goal_of
from relnet.network.elements import Edge, Node
from relnet.network.flat import SOURCE
from relnet.network.flatten import Flattened, struck_by
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

_ENDLESS = 10**800  # more units than any sum of floats has
_SINK = 1


class Expression(NamedTuple):
    terms: list[Term]  # the last is the flow
    unit: Fraction
    full: int  # the flow with every component working
    top: int  # no state gives more


def expression_of(net: Network, flattened: Flattened) -> Expression:
    networks = innermost_first(net)
    amounts = {edge.capacity for inner in networks for edge in inner.edges}
    exact = {c: _as_meant(c) for c in amounts if c is not None and math.isfinite(c)}
    scale = math.lcm(*(amount.denominator for amount in exact.values()))
    builder = _Builder(flattened, {c: int(amount * scale) for c, amount in exact.items()})
    for inner in networks:
        builder.add_network(inner)
    root = builder.works[net]
    bounds = _best_levels(builder.terms, _ENDLESS, negated_conduct=True)
    if bounds[root] >= _ENDLESS:
        raise _unlimited(net, [bounds[term] >= _ENDLESS for term in builder.edge_terms])
    terms = needed_for(builder.terms, root)
    coarse = _coarsening(bounds[root], terms)
    terms = [_coarsened(term, coarse) for term in terms]
    top = _best_levels(terms, _ENDLESS, negated_conduct=True)[-1] if coarse > 1 else bounds[root]
    full = _best_levels(terms, top, negated_conduct=False)[-1] if top > 0 else 0
    if full <= 0:
        raise ModelError(
            f"{net!r} carries no flow with every component working, so it has no full flow to "
            "measure against. Check the capacities, the directions and the negated edges."
        )
    return Expression(terms, Fraction(coarse, scale), full, top)


def _as_meant(amount: float) -> Fraction:
    """The simple fraction or the 15-digit decimal that a float stands for."""
    simple = Fraction(amount).limit_denominator(400)
    return simple if float(simple) == amount and amount < 1e6 else Fraction(f"{amount:.15g}")


def _coarsening(top: int, terms: Sequence[Term]) -> int:
    """A power of ten that makes levels, and ballots of them, fit in 64 bits."""
    most_votes = max((term.number for term in terms if term.kind == "vote"), default=0)
    coarse = 1
    while top // coarse * (most_votes + 2) > 2**61:
        coarse *= 10
    return coarse


def _coarsened(term: Term, coarse: int) -> Term:
    if term.kind != "capacity" or term.number <= 0:
        return term
    return term._replace(number=max((term.number + coarse // 2) // coarse, 1))


def _best_levels(terms: Sequence[Term], top: int, negated_conduct: bool) -> list[int]:
    """Each term's level with all components working; a bound if negated edges conduct as well."""
    unlimited = np.array([top], dtype=object)
    levels: list[Levels] = []
    for term in terms:
        parts = [levels[part] for part in term.parts]
        if term.kind in ("component", "given") or (negated_conduct and term.kind == "not"):
            levels.append(unlimited)
        elif term.mesh is not None:
            flow = mesh_flow(term.mesh, [part[0] for part in parts], top, *workspace(term.mesh))
            levels.append(np.array([flow], dtype=object))
        else:
            levels.append(combined(term, parts, unlimited))
    return [int(level[0]) for level in levels]


def _unlimited(net: Network, is_unlimited: Sequence[bool]) -> ModelError:
    goal = goal_of(net)
    onward: dict[Node, list[tuple[Node, Edge]]] = {node: [] for node in net.nodes}
    for edge, is_free in zip(net.edges, is_unlimited, strict=True):
        if is_free:
            onward[edge.u].append((edge.v, edge))
            if not edge.directed:
                onward[edge.v].append((edge.u, edge))
    entries: dict[Node, Edge] = {}
    queue, sources = list(goal.sources), set(goal.sources)
    for node in queue:
        for head, edge in onward[node]:
            if head not in entries and head not in sources:
                entries[head] = edge
                queue.append(head)
    last = next(entries[node] for node in goal.terminals if node in entries)
    carrying = "" if last.component is None else f" ({last.component!r})"
    return ModelError(
        f"The flow of {net!r} is unlimited: edge {last.u!r}-{last.v!r}{carrying} ends a path from "
        "the source on which no edge has a capacity. Give it one, with add_edge(..., capacity=)."
    )


class _Builder:
    def __init__(self, flattened: Flattened, units: Mapping[float, int]) -> None:
        self.terms, self._units = Terms(), units
        self.edge_terms: list[int] = []  # of the last network
        self._rated: set[Network] = set()  # those with a capacity somewhere inside
        add = self.terms.add
        own = {n: add("component", number=i) for i, n in enumerate(flattened.system.components)}
        own.update({n: add("given", number=state) for n, state in flattened.given.items()})
        self.works: dict[object, int] = dict(own.items())
        for cause in flattened.causes:
            for member in struck_by(cause, flattened.causes):
                self.works[member] = self.terms.series(self.works[member], own[cause])

    def add_network(self, net: Network) -> None:
        goal = goal_of(net)
        guards = {node: [self.works[name]] for node, name in net.node_components.items()}
        number = {node: place for place, node in enumerate(net.nodes, _SINK + 1)}
        if goal.required == 1:
            number.update(dict.fromkeys(goal.terminals, _SINK))
        ends = {node: number[node] for node in goal.terminals}
        number.update(dict.fromkeys(goal.sources, SOURCE))
        wiring = Wiring(self.terms, ends.values(), goal.required)
        for node in goal.sources:
            if node in ends:  # it counts as reached, but takes no flow
                reach = self.terms.series(self.terms.add("capacity"), *guards.get(node, ()))
                wiring.connect(SOURCE, ends[node], reach, None)
        self.edge_terms = [
            self.terms.series(*self._limits(edge), *guards.get(edge.u, ()), *guards.get(edge.v, ()))
            for edge in net.edges
        ]
        for edge, term in zip(net.edges, self.edge_terms, strict=True):
            wiring.connect(number[edge.u], number[edge.v], term, None if edge.directed else term)
        self.works[net] = wiring.reduced()
        if any(edge.capacity is not None or edge.component in self._rated for edge in net.edges):
            self._rated.add(net)

    def _limits(self, edge: Edge) -> list[int]:
        add, limits = self.terms.add, []
        if edge.capacity is not None and edge.capacity in self._units:
            limits.append(add("capacity", number=self._units[edge.capacity]))
        if edge.component is not None:
            term = self.works[edge.component]
            if edge.negated:
                term = add("not", term)
            elif isinstance(edge.component, Network) and edge.component not in self._rated:
                term = add("not", add("not", term))  # a switch: all or nothing
            limits.append(term)
        return limits
