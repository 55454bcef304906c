"""From a network to the graph that GraphML and GML hold."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from relnet.errors import FileFormatError
from relnet.files.graphs.graph import (
    EXTRAS,
    NODE,
    PERFECT,
    Attributes,
    Graph,
    Link,
    implied_position,
    is_number,
    pair,
)
from relnet.files.native.syntax import json_text
from relnet.files.native.values import encode_node
from relnet.files.native.writing import component_tables, goal_table
from relnet.files.problems import brief, located
from relnet.network.costs import component_costs
from relnet.network.elements import Edge, Node
from relnet.network.nesting import component_models
from relnet.network.network import Network

_NODE_KEYS = ("component", "reliability", NODE)
_EDGE_KEYS = ("component", "reliability", "directed", "negated", PERFECT)


def cannot_hold(what: str) -> FileFormatError:
    return FileFormatError(f"This format cannot hold {what}. Save as .toml or .json.")


def graph_of(net: Network) -> Graph:
    """The nodes' ids count from 0. Bare reliabilities are attributes that other tools can read."""
    for inner in net._nested:
        raise cannot_hold(f"the nested {inner!r}")
    component_costs([net], component_models([net]))
    for node in net.node_components.keys() - set(net.nodes):
        raise cannot_hold(f"the failing node {node!r}, which is not in the network")
    placed = {*net.node_components.values(), *(edge.component for edge in net.edges)}
    bare = {n: m for n, m in net._models.items() if isinstance(m, float) and n in placed}
    others = {name: model for name, model in net._models.items() if name not in bare}
    graph = Graph(_own(net.attributes, (EXTRAS, "name", "terminals")))
    if net.name is not None:
        graph.attributes["name"] = net.name
    graph.attributes[EXTRAS] = json_text({**goal_table(net), **component_tables(net, others)})
    ids = {node: number for number, node in enumerate(net.nodes)}
    for node, number in ids.items():
        with located(f"node {node!r}"):
            graph.nodes.append((number, _node_data(net, node, bare)))
    for edge in net.edges:
        with located(f"edge {edge.u!r}-{edge.v!r}"):
            graph.links.append(
                Link(ids[edge.u], ids[edge.v], edge.directed, _edge_data(edge, bare))
            )
    return graph


def _node_data(net: Network, node: Node, bare: Mapping[str, float]) -> Attributes:
    data = {"label": str(node), **_own(net.node_attributes(node), _NODE_KEYS)}
    if not (isinstance(node, str) and node and node.strip() == node == data["label"]):
        data[NODE] = json_text(encode_node(node))
    if isinstance(data.get("pos"), tuple | list | np.ndarray):
        position = tuple(map(_plain, data.pop("pos")))
        if len(position) != 2 or not all(map(is_number, position)):
            raise cannot_hold(f"the position {brief(position)}")
        if position != implied_position(data):
            data = dict(zip("xy", position, strict=True)) | data
        if position != (pair(data, "x", "y") or implied_position(data)):
            raise cannot_hold("both 'pos' and a different 'x' or 'y'")
    return {**data, **_component_data(net.node_components.get(node), bare)}


def _edge_data(edge: Edge, bare: Mapping[str, float]) -> Attributes:
    data = _own(edge.attributes or {}, _EDGE_KEYS)
    if "capacity" in data and (edge.capacity is not None or is_number(data["capacity"])):
        raise cannot_hold("an attribute 'capacity' that is not the edge's capacity")
    data.update(_component_data(edge.component, bare) or {PERFECT: True})
    if edge.negated:
        data["negated"] = True
    if edge.capacity is not None:
        data["capacity"] = edge.capacity
    return data


def _component_data(component: object, bare: Mapping[str, float]) -> Attributes:
    if not isinstance(component, str):
        return {}
    return {"component": component} | (
        {"reliability": bare[component]} if component in bare else {}
    )


def _own(attributes: Mapping[Any, Any], reserved: Collection[str]) -> Attributes:
    for key in attributes:
        if key in reserved or not isinstance(key, str):
            raise cannot_hold(f"an attribute of your own that is called {key!r}")
    return {key: _plain(value) for key, value in attributes.items()}


def _plain(value: object) -> Any:
    return value.item() if isinstance(value, np.generic) else value
