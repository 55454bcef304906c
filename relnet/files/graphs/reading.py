"""From a file's graph to a network."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from relnet.errors import FileFormatError, listing, nearest, suggestion, warn
from relnet.files.goal import UNSTATED, set_goal, set_missing_models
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
from relnet.files.native.models import decode_model
from relnet.files.native.reading import COMPONENT_KEYS, GOAL_KEYS, read_components, read_goal
from relnet.files.native.syntax import parse_json
from relnet.files.native.values import decode_node
from relnet.files.problems import as_table, brief, located
from relnet.files.suspicions import looks_like_model_data
from relnet.network.conversion import _TWIN
from relnet.network.costs import component_costs
from relnet.network.elements import Node
from relnet.network.nesting import component_models
from relnet.network.network import Network

_FLAGS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def network_of(graph: Graph, reliability: object, node_label: str | bool | None) -> Network:
    attributes = dict(graph.attributes)
    name = attributes.pop("name") if isinstance(attributes.get("name"), str) else None
    extras = parse_json(str(attributes.pop(EXTRAS, "{}")))
    as_table(extras, f"The attribute {EXTRAS!r}", (*GOAL_KEYS, *COMPONENT_KEYS))
    net = Network(UNSTATED, UNSTATED, name=name)
    net.attributes = attributes
    read_components(net, extras, net._identity)
    everything = [data for _, data in graph.nodes] + [link.attributes for link in graph.links]
    net._taken_names.update(str(data["component"]) for data in everything if "component" in data)
    chosen = _model_attribute(graph, reliability)
    names = _node_names(graph, node_label)
    for key, data in graph.nodes:
        with located(f"node {names[key]!r}"):
            own = {k: v for k, v in data.items() if (k, str(v)) != ("id", str(key))}  # a repeat
            _add_node(net, names[key], own, chosen or "reliability")
    for link in _without_twins(graph.links):
        with located(f"edge {link.u!r}-{link.v!r}"):
            _add_edge(net, link, names, chosen)
    if "source" in attributes and "terminals" in attributes:
        set_goal(net, *(attributes.pop(key, None) for key in GOAL_KEYS))
    read_goal(net, extras)
    component_costs([net], component_models([net]))
    set_missing_models(net, None if chosen else reliability)
    _warn_of_unused(net)
    return net


def _warn_of_unused(net: Network) -> None:
    tables = [*(edge.attributes or {} for edge in net.edges), *map(net.node_attributes, net.nodes)]
    keys = dict.fromkeys(str(key) for table in tables for key in table if key != "reliability")
    if suspects := [key for key in keys if looks_like_model_data(key, in_table=False)]:
        warn(
            "These attributes look like model data, but have no effect on any result: "
            f"{listing(suspects, 50)}. A graph file gives models in 'reliability' and directions "
            "in 'directed'. For lifetimes and repairs, use a table or a .toml file."
        )


def flag(value: object, what: str) -> bool:
    if (found := _FLAGS.get(str(value).strip().lower())) is None:
        raise FileFormatError(f"{what} is {brief(value)}. Give true or false, or 1 or 0.")
    return found


def _model_attribute(graph: Graph, reliability: object) -> str | None:
    """The edge attribute that `reliability` names; other text is a parameter."""
    if not isinstance(reliability, str):
        return None
    present = sorted({key for link in graph.links for key in link.attributes})
    if reliability in present:
        return reliability
    if close := nearest(reliability, present, cutoff=0.8):
        raise FileFormatError(
            f"No edge has the attribute {reliability!r}. Did you mean {close[0]!r}?"
        )
    return None


def _node_names(graph: Graph, node_label: str | bool | None) -> dict[Any, Node]:
    """Each id's node. Nodes that share a label stay apart, as "label (id)"."""
    for key, count in Counter(key for key, _ in graph.nodes).most_common(1):
        if count > 1:
            raise FileFormatError(f"{count} nodes have the id {key!r}. Give each its own.")
    if node_label is False:
        return {key: key for key, _ in graph.nodes}
    attribute = "label" if node_label in (None, True) else str(node_label)
    present = {"label", "id", *(name for _, data in graph.nodes for name in data)}
    if attribute not in present:
        raise FileFormatError(
            f"No node has the attribute {attribute!r}. {suggestion(attribute, sorted(present))}"
        )
    labels = {key: _label(key, data, attribute) for key, data in graph.nodes}
    counts = Counter(labels.values())
    names = {k: label if counts[label] == 1 else f"{label} ({k})" for k, label in labels.items()}
    if len(set(names.values())) < len(names):
        raise FileFormatError("The labels do not tell the nodes apart. Pass node_label=False.")
    return names


def _label(key: Any, data: Attributes, attribute: str) -> Any:
    if NODE in data and attribute == "label":
        return Network(source=decode_node(parse_json(str(data[NODE])))).source
    label = data.get(attribute)
    if isinstance(label, str) and label.strip():
        return label.strip()
    if isinstance(label, int | float) and label == label:
        return label
    return key


def _add_node(net: Network, node: Node, data: Attributes, model_key: str) -> None:
    data.pop(NODE, None)
    if data.get("label") == str(node):
        del data["label"]
    component, model = _component(data), _model(data, model_key)
    if model is None:
        model = _model(data, "reliability")
    if "pos" not in data and pair(data, "x", "y"):
        data["pos"] = data.pop("x"), data.pop("y")
    elif "pos" not in data and (position := implied_position(data)):
        data["pos"] = position
    net.add_node(node, attributes=data)
    if component is not None or model is not None:
        net.set_node(node, component or net._unused_name(f"node {node}"), model)


def _add_edge(net: Network, link: Link, names: dict[Any, Node], chosen: str | None) -> None:
    for end in (link.u, link.v):
        if end not in names:
            raise FileFormatError(f"No node has the id {end!r}. {suggestion(end, names)}")
    u, v, data = names[link.u], names[link.v], dict(link.attributes)
    directed = flag(data.pop("directed", link.directed), "directed")
    negated = flag(data.pop("negated", False), "negated")
    component, model = _component(data), _model(data, chosen or "reliability")
    if flag(data.pop(PERFECT, False), PERFECT):
        if component is not None or model is not None:
            raise FileFormatError(f"It has {PERFECT} and also a component or a model. Remove one.")
    elif component is None:
        if chosen and model is None:
            raise FileFormatError(f"It has no {chosen!r}. Give it one (1 if it never fails).")
        component = net._unused_name(f"{u}->{v}" if directed else f"{u}-{v}")
    capacity = data.pop("capacity") if is_number(data.get("capacity")) else None
    net.add_edge(
        u,
        v,
        component,
        model,
        directed=directed,
        negated=negated,
        capacity=capacity,
        attributes=data,
    )


def _component(data: Attributes) -> str | None:
    name = str(data.pop("component", ""))
    return name if name.strip() else None


def _model(data: Attributes, attribute: str) -> object:
    """Take the model out of `data`. Editors often store numbers as text."""
    model = data.pop(attribute, None)
    try:
        return float(model) if isinstance(model, str) else model
    except ValueError:
        return decode_model(model) if model.strip() else None


def _without_twins(links: list[Link]) -> Iterator[Link]:
    """`to_networkx` writes an undirected edge among directed ones as two arcs."""
    seen: dict[tuple[str, Any, Any], Attributes] = {}
    for link in links:
        data = dict(link.attributes)
        if (number := data.pop(_TWIN, None)) is not None:
            own = {key: value for key, value in data.items() if key not in ("id", "key")}
            twin = seen.pop((str(number), link.v, link.u), None)
            if twin == own:
                continue
            if twin is not None:
                raise FileFormatError(
                    f"The two arcs of the undirected edge {link.u!r}-{link.v!r} differ. "
                    "Change both alike."
                )
            seen[str(number), link.u, link.v] = own
        yield link._replace(attributes=data)
