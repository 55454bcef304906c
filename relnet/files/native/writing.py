"""From a network to the plain data of format 1."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from relnet.files.native.models import encode_model
from relnet.files.native.values import encode, encode_ends, encode_node
from relnet.files.problems import located
from relnet.models.specification import Specification
from relnet.network.blocks import k_of_n, parallel, series
from relnet.network.costs import component_costs
from relnet.network.elements import Edge, Node
from relnet.network.nesting import component_models, innermost_first
from relnet.network.network import Network

FORMAT = 1


def document_of(net: Network) -> dict[str, Any]:
    """Nested networks are listed side by side, so any depth of them makes a shallow document."""
    networks = innermost_first(net)
    component_costs(networks, component_models(networks))  # what would not load is not written
    keys = _keys(networks[-2::-1])
    document = {"format": FORMAT, **_table(net, keys)}
    if keys:
        document["networks"] = {key: _table(inner, keys) for inner, key in keys.items()}
    return document


def goal_table(net: Network) -> dict[str, Any]:
    table = {"source": encode_ends(net.source), "terminals": encode_ends(net.terminals)}
    return table if net.require == "all" else {**table, "require": net.require}


def component_tables(net: Network, models: Mapping[str, Specification]) -> dict[str, Any]:
    """The given `models`, and the other things that `net` says about components by name."""
    encoded = {}
    for name, model in models.items():
        with located(f"component {name!r}"):
            encoded[name] = encode_model(model)
    costs = {}
    for name, cost in net._costs.items():
        with located(f"the cost of {name!r}"):
            costs[name] = encode_model(cost)
    tables = {
        "unnamed": list(net._made_up_by),
        "components": encoded,
        "costs": costs,
        "common_causes": {cause: list(members) for cause, members in net.common_causes.items()},
    }
    return {key: value for key, value in tables.items() if value}


def _keys(networks: list[Network]) -> dict[Network, str]:
    keys: dict[str, Network] = {}
    for number, net in enumerate(networks, 1):
        key = net.name or f"part{number}"
        while key in keys:
            key += f"-{number}"
        keys[key] = net
    return {net: key for key, net in keys.items()}


def _table(net: Network, keys: Mapping[Network, str]) -> dict[str, Any]:
    table: dict[str, Any] = {} if net.name is None else {"name": net.name}
    table.update(_as_block(net, keys) or _as_graph(net, keys))
    if net.node_components:
        table["failing_nodes"] = [
            {"node": encode_node(node), "component": name}
            for node, name in net.node_components.items()
        ]
    table.update(component_tables(net, net._models))
    if net.attributes:
        with located(f"the attributes of {net!r}"):
            table["attributes"] = encode(net.attributes)
    return table


def _as_graph(net: Network, keys: Mapping[Network, str]) -> dict[str, Any]:
    nodes = [_node(node, net.node_attributes(node)) for node in net.nodes]
    table = goal_table(net)
    if not _edges_imply_nodes(net):
        table["nodes"] = nodes
    return {**table, "edges": [_edge(edge, keys) for edge in net.edges]}


def _edges_imply_nodes(net: Network) -> bool:
    implied = tuple(dict.fromkeys(end for edge in net.edges for end in edge[:2]))
    return repr(implied) == repr(net.nodes) and not any(net._nodes.values())  # repr: 1 is not 1.0


def _as_block(net: Network, keys: Mapping[Network, str]) -> dict[str, Any] | None:
    edges = net.edges
    if not edges or net.source != "s" or not _edges_imply_nodes(net):
        return None
    if any(
        e.component is None or e.directed or e.capacity is not None or e.attributes for e in edges
    ):
        return None
    names = [str(number) for number in range(len(edges))]
    blocks = {"series": series(*names), "parallel": parallel(*names)}
    if isinstance(net.require, int) and net.require <= len(edges):
        blocks = {"k_of_n": k_of_n(net.require, *names)}
    for kind, block in blocks.items():
        if _shape(block) == _shape(net):
            count = {"k": net.require} if kind == "k_of_n" else {}
            return {**count, kind: [_item(edge, keys) for edge in edges]}
    return None


def _shape(net: Network) -> str:
    return repr((net.terminals, net.require, [edge[:2] for edge in net.edges]))


def _item(edge: Edge, keys: Mapping[Network, str]) -> Any:
    item = _component(edge, keys)
    return {"failed": item} if edge.negated else item


def _component(edge: Edge, keys: Mapping[Network, str]) -> Any:
    inner = edge.component
    return {"network": keys[inner]} if isinstance(inner, Network) else inner


def _node(node: Node, attributes: Mapping[Any, Any]) -> dict[str, Any]:
    with located(f"node {node!r}"):
        table, rest = {"node": encode_node(node)}, dict(attributes)
        position = rest.get("pos")
        if isinstance(position, tuple) and [isinstance(x, int | float) for x in position] == [1, 1]:
            table["pos"] = encode(list(rest.pop("pos")))
        return {**table, "attributes": encode(rest)} if rest else table


def _edge(edge: Edge, keys: Mapping[Network, str]) -> dict[str, Any]:
    table = {"from": encode_node(edge.u), "to": encode_node(edge.v)}
    if edge.component is not None:
        table["component"] = _component(edge, keys)
    table.update({flag: True for flag in ("directed", "negated") if getattr(edge, flag)})
    if edge.capacity is not None:
        table["capacity"] = edge.capacity
    if edge.attributes:
        with located(f"edge {edge.u!r}-{edge.v!r}"):
            table["attributes"] = encode(edge.attributes)
    return table
