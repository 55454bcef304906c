"""To and from NetworkX graphs, without loss."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from relnet.errors import ModelError, nearest
from relnet.garbage import collection_paused
from relnet.models.specification import ImpliedParameter
from relnet.network.checks import check_network
from relnet.network.elements import Edge
from relnet.network.network import Network

_MODEL = "reliability"
_KEY = "networkx_key"
_CLASS = "networkx_class"
_TWIN = "undirected_edge"  # numbers the two arcs that stand for one undirected edge
_OTHER_MODELS = "component_models"  # of common causes, and of the components of nested networks
_CAUSES = "common_causes"
_COSTS = "component_costs"
_EDGE_FIELDS = ("component", "directed", "negated", "capacity", _TWIN)


@collection_paused()
def from_networkx(
    graph: Any,
    source: object = None,
    terminals: object = None,
    reliability: object = None,
    *,
    require: str | int | None = None,
) -> Network:
    """A network from a `Graph`, `DiGraph`, `MultiGraph` or `MultiDiGraph`.

    `reliability` is one model for all edges, or the name of the edge attribute that holds each
    edge's model (by default "reliability"). A name that no edge has is a parameter. Each edge is
    a component of its own, named after its ends, unless it has a "component" attribute; None there
    means that it always conducts. "negated" and "directed" attributes count too, and a node with a
    "component" attribute, or a model in the edges' attribute, can fail. Other attributes are kept
    for `to_networkx`.
    `source`, `terminals` and `require` default to the graph's attributes of those names.

    >>> import networkx as nx
    >>> from_networkx(nx.path_graph(3), 0, 2, 0.9).components["0-1"]
    0.9
    """
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise ModelError(f"from_networkx needs a NetworkX graph, not {type(graph).__name__}.")
    attributes = dict(graph.graph)
    goal = {"source": source, "terminals": terminals, "require": require}
    for key, value in goal.items():
        stored = attributes.pop(key, "all" if key == "require" else None)
        goal[key] = stored if value is None else value
        if goal[key] is None:
            raise ModelError(f"The graph does not name its {key}. Pass {key}= to from_networkx.")
    name = attributes.pop("name") if isinstance(attributes.get("name"), str) else None
    net = Network(**goal, name=name)  # type: ignore[arg-type]
    other_models = attributes.pop(_OTHER_MODELS, {})
    for cause, members in attributes.pop(_CAUSES, {}).items():
        net.add_common_cause(cause, members)
    for component, cost in attributes.pop(_COSTS, {}).items():
        net.set_cost(component, cost)
    net.attributes = {**attributes, _CLASS: _class_name(graph.is_multigraph(), graph.is_directed())}
    # Names made up for unnamed edges and nodes must not fall on a name that comes later.
    named = (data.get("component") for *_, data in (*graph.edges.data(), *graph.nodes.data()))
    net._taken_names.update(name for name in named if isinstance(name, str))
    attribute = _model_attribute(graph, reliability)
    _read_nodes(net, graph, attribute or _MODEL)
    _read_edges(net, graph, reliability, attribute)
    for component, model in other_models.items():
        net.set_component(component, model)
    return net


def to_networkx(net: Network) -> Any:
    """A NetworkX graph from which `from_networkx` rebuilds `net`.

    It is a `MultiGraph`, or a `MultiDiGraph` if any edge is directed. A network that came from a
    graph goes back to that class where it still fits. In a directed graph an undirected edge is two
    opposite arcs with the same "undirected_edge" number, so that NetworkX finds the right paths.
    """
    import networkx as nx

    models = dict(check_network(net)._models)
    graph = getattr(nx, _fitting_class(net))()
    graph.graph.update({key: value for key, value in net.attributes.items() if key != _CLASS})
    graph.graph.update(source=net.source, terminals=net.terminals, require=net.require)
    if net.name is not None:
        graph.graph["name"] = net.name
    if net.common_causes:
        graph.graph[_CAUSES] = dict(net.common_causes)
    if net._costs:
        graph.graph[_COSTS] = dict(net._costs)
    for node in net.nodes:
        data = _own_data(net.node_attributes(node), ("component", _MODEL), f"Node {node!r}")
        if node in net.node_components:
            data.update(_component_data(net.node_components[node], models))
        graph.add_nodes_from([(node, data)])
    for number, edge in enumerate(net.edges):
        _write_edge(graph, edge, number, models)
    own = {*net.node_components.values(), *(edge.component for edge in net.edges)}
    if other_models := {name: model for name, model in models.items() if name not in own}:
        graph.graph[_OTHER_MODELS] = other_models
    return graph


def _read_nodes(net: Network, graph: Any, attribute: str) -> None:
    for node, data in graph.nodes.data():
        net.add_node(node, attributes={k: data[k] for k in data if k not in ("component", _MODEL)})
        component, model = data.get("component"), data.get(attribute, data.get(_MODEL))
        if component is not None or model is not None:
            net.set_node(node, component or net._unused_name(f"node {node}"), model)


def _read_edges(net: Network, graph: Any, reliability: object, attribute: str | None) -> None:
    for u, v, directed, data in _edges(graph):
        model = reliability if attribute is None else data.get(attribute)
        if "component" in data:
            component = data["component"]
            if attribute is None and not isinstance(component, str):
                model = None
        elif model is None and reliability is not None:
            raise ModelError(
                f"Edge {u!r}-{v!r} has no {attribute!r} attribute. Give it one (1 if it never "
                "fails)."
            )
        else:
            component = net._unused_name(f"{u}->{v}" if directed else f"{u}-{v}")
        kept = {k: data[k] for k in data if k not in _EDGE_FIELDS}
        if attribute == _MODEL:
            kept.pop(_MODEL, None)
        negated, capacity = data.get("negated", False), data.get("capacity")
        net._add_like(Edge(u, v, component, directed, negated, capacity, kept), model)


def _model_attribute(graph: Any, reliability: object) -> str | None:
    if reliability is None:
        return _MODEL
    if not isinstance(reliability, str):
        return None
    present = {key for *_, data in graph.edges.data() for key in data}
    if reliability in present:
        return reliability
    if close := nearest(reliability, sorted(present, key=str), cutoff=0.8):
        raise ModelError(f"No edge has the attribute {reliability!r}. Did you mean {close[0]!r}?")
    return None


def _edges(graph: Any) -> Iterator[tuple[Any, Any, bool, Mapping[Any, Any]]]:
    is_multigraph, is_directed = graph.is_multigraph(), graph.is_directed()
    unmatched: dict[tuple[Any, Any, Any], Mapping[Any, Any]] = {}
    for u, v, *key, data in (
        graph.edges(keys=True, data=True) if is_multigraph else graph.edges.data()
    ):
        directed = data.get("directed", is_directed)
        if directed and not is_directed:
            raise ModelError(
                f"Edge {u!r}-{v!r} is marked directed, but an undirected graph does not keep its "
                "direction. Use a MultiDiGraph, and mark the other edges directed=False."
            )
        if _TWIN in data and u != v:
            if (twin := unmatched.pop((data[_TWIN], v, u), None)) is not None:
                _check_twins(u, v, data, twin)
                continue
            unmatched[data[_TWIN], u, v] = data
        yield u, v, directed, ({**data, _KEY: key[0]} if key else data)
    for (_, u, v), data in unmatched.items():
        _check_twins(u, v, data, {})


def _check_twins(u: Any, v: Any, data: Mapping[Any, Any], twin: Mapping[Any, Any]) -> None:
    if data.keys() != twin.keys() or not all(
        np.array_equal(data[k], twin[k]) for k in data if data[k] is not twin[k]
    ):
        raise ModelError(
            f"The undirected edge {u!r}-{v!r} is two opposite arcs, but one is missing or they "
            f"differ. Change both alike, or remove {_TWIN!r} and 'directed' to make them directed."
        )


def _write_edge(graph: Any, edge: Edge, number: int, models: Mapping[str, object]) -> None:
    data = _own_data(edge.attributes or {}, (*_EDGE_FIELDS, _MODEL), f"Edge {edge.u!r}-{edge.v!r}")
    key = data.pop(_KEY, None)
    data.update(_component_data(edge.component, models))
    if edge.negated:
        data["negated"] = True
    if edge.capacity is not None:
        data["capacity"] = edge.capacity
    arcs = [(edge.u, edge.v)]
    if graph.is_directed() and not edge.directed:
        data.update({"directed": False, _TWIN: number})
        arcs = list(dict.fromkeys([(edge.u, edge.v), (edge.v, edge.u)]))
    for u, v in arcs:
        keeps_key = graph.is_multigraph() and key is not None and not graph.has_edge(u, v, key)
        graph.add_edges_from([(u, v, key, data) if keeps_key else (u, v, data)])


def _own_data(attributes: Mapping[Any, Any], reserved: Sequence[str], what: str) -> dict[Any, Any]:
    for key in reserved:
        if key in attributes:
            raise ModelError(
                f"{what} has an attribute {key!r} of your own, but in a graph that name has a "
                "meaning for relnet. Rename the attribute."
            )
    return dict(attributes)


def _component_data(component: object, models: Mapping[Any, object]) -> dict[str, object]:
    model = models.get(component)
    if model is None or (isinstance(model, ImpliedParameter) and model == component):
        return {"component": component}
    return {"component": component, _MODEL: model}


def _fitting_class(net: Network) -> str:
    origin = str(net.attributes.get(_CLASS, "MultiGraph"))
    edges = net.edges
    is_directed = any(edge.directed for edge in edges) or (not edges and "Di" in origin)
    arcs = [(e.u, e.v) for e in edges] + [
        (e.v, e.u) for e in edges if not e.directed and e.u != e.v
    ]
    return _class_name("Multi" in origin or len(set(arcs)) < len(arcs), is_directed)


def _class_name(is_multigraph: bool, is_directed: bool) -> str:
    return f"{'Multi' * is_multigraph}{'Di' * is_directed}Graph"
