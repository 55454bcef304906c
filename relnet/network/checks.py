"""A network's sources, terminals and requirement, checked against its nodes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from relnet.errors import ModelError, suggestion
from relnet.network.elements import ALL_NODES, Node
from relnet.network.network import Network


class Goal(NamedTuple):
    """At least `required` of the `terminals` must be reached from the `sources`."""

    sources: list[Node]
    terminals: list[Node]
    required: int


def check_network(net: object) -> Network:
    """`net`, if it is a network."""
    refuse_path(net)
    if not isinstance(net, Network):
        raise ModelError(
            f"Expected a relnet Network, not {type(net).__name__}. Build one with Network(), "
            "series(), parallel() or k_of_n(), or convert a graph with from_networkx()."
        )
    return net


def refuse_path(net: object) -> None:
    if isinstance(net, str | os.PathLike):
        raise ModelError(
            f"Expected a relnet Network, not {type(net).__name__}. To read one from a file, use "
            f"load({str(net)!r})."
        )


def goal_of(net: Network) -> Goal:
    """What `net` must do to work. A misspelt node is an error here."""
    if not net._nodes:
        raise ModelError(f"{net!r} is empty. Add edges with add_edge().")
    sources = _known_nodes(net, net.source, "source")
    every_node = net.terminals is ALL_NODES
    terminals = list(net._nodes) if every_node else _known_nodes(net, net.terminals, "terminal")
    if net._node_components:
        _known_nodes(net, list(net._node_components), "failing node")
    required = {"all": len(terminals), "any": 1}.get(str(net.require)) or int(net.require)
    if required > len(terminals):
        raise ModelError(
            f"{net!r} requires {required} terminals but has only {len(terminals)}. "
            "Lower require=, or add terminals."
        )
    return Goal(sources, terminals, required)


def check_given(given: object, components: Mapping[str, object]) -> dict[str, bool]:
    """`given` as a dictionary from known components to their states."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise ModelError(f"given is {given!r}. Give a dictionary such as {{'pump': False}}.")
    for name, state in given.items():
        if name not in components:
            raise ModelError(
                f"given names {name!r}, which is not a component. {suggestion(name, components)}"
            )
        if not isinstance(state, int | np.integer | np.bool_) or state not in (0, 1):
            raise ModelError(
                f"given[{name!r}] is {state!r}. Give True (working) or False (failed); "
                "a probability goes in values=."
            )
    return {name: bool(state) for name, state in given.items()}


def _known_nodes(net: Network, nodes: object, role: str) -> list[Node]:
    several = list(dict.fromkeys(nodes)) if isinstance(nodes, list) else [nodes]
    for node in several:
        if node in net._nodes:
            continue
        if isinstance(node, tuple | frozenset | range) and all(n in net._nodes for n in node):
            remedy = f"It counts as one node; for several, write {list(node)!r}."
        else:
            remedy = suggestion(node, net._nodes)
        raise ModelError(f"The {role} {node!r} is not a node of {net!r}. {remedy}")
    return several
