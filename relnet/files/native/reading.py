"""From the plain data of format 1 to a network."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from relnet.errors import FileFormatError, listing, suggestion
from relnet.files.native.models import decode_model
from relnet.files.native.values import decode, decode_ends, decode_node
from relnet.files.native.writing import FORMAT
from relnet.files.problems import as_list, as_table, brief, located
from relnet.network.blocks import k_of_n, parallel, series
from relnet.network.costs import component_costs
from relnet.network.elements import failed
from relnet.network.nesting import component_models, innermost_first
from relnet.network.network import Network

GOAL_KEYS = ("source", "terminals", "require")
COMPONENT_KEYS = ("components", "common_causes", "costs", "unnamed")
_BLOCKS = ("series", "parallel", "k_of_n")
_GRAPH_KEYS = (*GOAL_KEYS, "edges")
_KEYS = (
    *_GRAPH_KEYS,
    *_BLOCKS,
    *COMPONENT_KEYS,
    "k",
    "name",
    "nodes",
    "failing_nodes",
    "attributes",
)
_EDGE_KEYS = ("from", "to", "component", "model", "directed", "negated", "capacity", "attributes")


def network_of(document: object) -> Network:
    top = dict(as_table(document, "The file"))
    _check_format(top.pop("format", None))
    as_table(top, "The file", (*_KEYS, "networks"))
    listed = as_table(top.pop("networks", {}), "networks")
    reader = _Reader(listed, set(_names_used(document)))
    net = reader.filled(Network(), top)
    for key, table in listed.items():
        with located(f"network {key!r}"):
            reader.filled(reader.networks[key], table)
    networks = innermost_first(net)
    used = set(networks)
    if unused := [key for key, inner in reader.networks.items() if inner not in used]:
        raise FileFormatError(
            f"Nothing uses the network {listing(unused)}. Refer to it with "
            f'{{ network = "{unused[0]}" }}, or remove it.'
        )
    component_costs(networks, component_models(networks))
    return net


def read_goal(net: Network, table: dict[str, Any]) -> None:
    for key in GOAL_KEYS:
        if key in table:
            setattr(net, key, table[key] if key == "require" else decode_ends(table[key]))


def read_components(net: Network, table: dict[str, Any], maker: object) -> None:
    """`maker` stands for the file, so that its unnamed components merge with no other's."""
    for cause, members in as_table(table.get("common_causes", {}), "common_causes").items():
        net.add_common_cause(cause, as_list(members, f"The common cause {cause!r}"))
    for name, model in as_table(table.get("components", {}), "components").items():
        with located(f"component {name!r}"):
            net._add_model(name, decode_model(model))
    for name, cost in as_table(table.get("costs", {}), "costs").items():
        with located(f"the cost of {name!r}"):
            net.set_cost(name, decode_model(cost))
    net._made_up_by.update((str(n), maker) for n in as_list(table.get("unnamed", []), "unnamed"))


def _check_format(number: object) -> None:
    if isinstance(number, float) and number.is_integer():  # some JSON writers have only floats
        number = int(number)
    if type(number) is int and number > FORMAT:
        raise FileFormatError(
            f"It is in format {number}, and this version of relnet reads up to format {FORMAT}. "
            "Upgrade relnet."
        )
    if type(number) is not int or number < 1:
        found = "It has no format number" if number is None else f"Its format is {brief(number)}"
        raise FileFormatError(f"{found}. A relnet file starts with format = {FORMAT}.")


def _names_used(document: object) -> Iterator[str]:
    """Every name that the file gives a component; made-up names must avoid them."""
    queue = [document]
    for data in queue:
        if isinstance(data, list):
            queue += data
        elif isinstance(data, dict):
            queue += [value for value in data.values() if isinstance(value, dict | list)]
            names = [data.get("component"), data.get("failed")]
            for key in (*_BLOCKS, "common_causes"):
                names += data[key] if isinstance(data.get(key), list | dict) else ()
            yield from (name for name in names if isinstance(name, str))


class _Reader:
    """Listed networks start empty and are held by reference, so their order does not matter."""

    def __init__(self, listed: dict[str, Any], names: set[str]) -> None:
        self.networks = {key: Network() for key in listed}
        self._namer = Network()
        self._namer._taken_names = names

    def filled(self, net: Network, data: object) -> Network:
        table = as_table(data, "The network", _KEYS)
        net.name = Network(name=table.get("name")).name
        net.attributes = _attributes(table)
        self._read_block(net, table)
        read_goal(net, table)
        for key, read in (
            ("nodes", _read_node),
            ("edges", self._read_edge),
            ("failing_nodes", self._read_failing_node),
        ):
            for number, entry in enumerate(as_list(table.get(key, []), key), 1):
                with located(f"entry {number} of {key}"):
                    read(net, entry)
        read_components(net, table, self._namer._identity)
        return net

    def _read_block(self, net: Network, table: dict[str, Any]) -> None:
        if ("k" in table) != ("k_of_n" in table):
            raise FileFormatError("'k' and 'k_of_n' go together. Give both, or neither.")
        keys = [key for key in (*_BLOCKS, *_GRAPH_KEYS) if key in table]
        if not keys or keys[0] not in _BLOCKS:
            return
        kind, *others = keys
        if others:
            raise FileFormatError(
                f"{kind!r} settles the whole network, so {others[0]!r} cannot stand beside it. "
                "Nest one in the other."
            )
        items = [self._item(item) for item in as_list(table[kind], kind)]
        if kind == "k_of_n":
            block = k_of_n(table["k"], *items)
        else:
            block = (series if kind == "series" else parallel)(*items)
        net.terminals, net.require = block.terminals, block.require
        for edge in block.edges:
            net._add_like(edge)

    def _item(self, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if len(data) == 1 and isinstance(data.get("failed"), str | dict):
            return failed(self._item(data["failed"]))
        if "network" not in as_table(data, "An item", (*_KEYS, "network", "failed")):
            return self.filled(Network(), data)
        key = as_table(data, "A reference to a network", ("network",))["network"]
        if not isinstance(key, str) or key not in self.networks:
            raise FileFormatError(f"No network {key!r} is listed. {suggestion(key, self.networks)}")
        return self.networks[key]

    def _read_edge(self, net: Network, data: object) -> None:
        edge = as_table(data, "The edge", _EDGE_KEYS, ("from", "to"))
        u, v = decode_node(edge["from"]), decode_node(edge["to"])
        directed = _flag(edge, "directed")
        component, model = self._item(edge.get("component")), _model(edge)
        if component is None and model is not None:
            component = self._made_up(net, f"{u}->{v}" if directed else f"{u}-{v}")
        net.add_edge(
            u,
            v,
            component,
            model,
            directed=directed,
            negated=_flag(edge, "negated"),
            capacity=decode(edge.get("capacity")),
            attributes=_attributes(edge),
        )

    def _read_failing_node(self, net: Network, data: object) -> None:
        entry = as_table(data, "The failing node", ("node", "component", "model"), ("node",))
        node = decode_node(entry["node"])
        name = entry["component"] if "component" in entry else self._made_up(net, f"node {node}")
        net.set_node(node, name, _model(entry))

    def _made_up(self, net: Network, stem: str) -> str:
        name = self._namer._unused_name(stem)
        self._namer._taken_names.add(name)
        net._made_up_by[name] = self._namer._identity
        return name


def _read_node(net: Network, data: object) -> None:
    entry = data if isinstance(data, dict) else {"node": data}
    as_table(entry, "The node", ("node", "pos", "attributes"), ("node",))
    attributes = _attributes(entry)
    if "pos" in entry:
        position = decode(as_list(entry["pos"], "pos"))
        if len(position) != 2 or not all(isinstance(x, int | float) for x in position):
            raise FileFormatError(f"pos is {brief(position)}. Give two numbers, as in [0, 1.5].")
        attributes["pos"] = tuple(position)
    net.add_node(decode_node(entry["node"]), attributes=attributes)


def _flag(table: dict[str, Any], key: str) -> bool:
    value = table.get(key, False)
    if not isinstance(value, int) or value not in (0, 1):
        raise FileFormatError(f"{key} is {brief(value)}. Write true or false, without quotes.")
    return bool(value)


def _model(table: dict[str, Any]) -> object:
    return decode_model(table["model"]) if "model" in table else None


def _attributes(table: dict[str, Any]) -> dict[Any, Any]:
    return as_table(decode(table.get("attributes", {})), "attributes")
