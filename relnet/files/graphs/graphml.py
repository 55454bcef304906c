"""GraphML. NetworkX's reader refuses mixed directions and expands entities; this one does not."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from defusedxml import DefusedXmlException, ElementTree

from relnet.errors import FileFormatError, suggestion
from relnet.files.atomic import write_text
from relnet.files.graphs.graph import Attributes, Graph, Link
from relnet.files.graphs.reading import flag, network_of
from relnet.files.graphs.writing import cannot_hold, graph_of
from relnet.files.problems import MOST_DEPTH, brief, located, too_deep
from relnet.files.text import decoded, read_bytes
from relnet.network.network import Network

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf-?(?:16|32))([\w.-]+)""", re.I)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TYPE_NAMES = {bool: "boolean", int: "long", float: "double", str: "string"}
_READERS: dict[str, Callable[[str], Any]] = {
    "boolean": lambda text: flag(text, "A boolean"),
    **dict.fromkeys(("int", "integer", "long"), int),
    **dict.fromkeys(("float", "double"), float),
}


class _Key(NamedTuple):
    name: str
    kind: str
    domain: str
    default: str | None


def read_graphml(
    path: Path, *, reliability: object, node_label: str | bool | None, encoding: str | None
) -> Network:
    data = read_bytes(path)
    declared = _DECLARED.match(data)
    text = decoded(data, path, encoding or (declared[1].decode() if declared else None))
    with located(path):
        return network_of(_graph(_parse(text)), reliability, node_label)


def write_graphml(net: Network, path: Path) -> None:
    with located(f"{path} was not written"):
        root = _document(graph_of(net))
        indent(root)
        text = tostring(root, encoding="unicode").replace("\r", "&#13;")
        if found := _NOT_XML.search(text):
            near = text[max(found.start() - 20, 0) : found.end() + 20]
            raise cannot_hold(f"the control character in {near!r}")
    write_text(path, f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n')


def _parse(text: str) -> Element:
    """The root, with namespaces taken off the tags."""
    depth = 0
    try:
        events = ElementTree.iterparse(io.StringIO(text.lstrip()), ("start", "end"))
        for event, element in events:
            depth += 1 if event == "start" else -1
            element.tag = element.tag.rpartition("}")[2]
            if depth > MOST_DEPTH:
                raise too_deep()
    except DefusedXmlException:
        raise FileFormatError("It defines XML entities, which are unsafe. Remove them.") from None
    except ParseError as error:
        raise FileFormatError(f"It is not valid XML: {error}. Correct that.") from None
    root: Element = events.root
    return root


def _graph(root: Element) -> Graph:
    graphs = root.findall("graph")
    if root.tag != "graphml" or len(graphs) != 1:
        raise FileFormatError("It must hold one <graph> in <graphml>. Save one graph a file.")
    for tag in ("hyperedge", "locator"):
        if root.find(f".//{tag}") is not None:
            raise FileFormatError(f"It has a <{tag}>. Use only nodes and edges, all in this file.")
    keys = {
        _required(key, "id"): _Key(
            key.get("attr.name", key.get("id", "")),
            key.get("attr.type", "string"),
            key.get("for", "all"),
            key.findtext("default"),
        )
        for key in root.findall("key")
    }
    graph = Graph(_attributes(graphs[0], keys))
    for part in graphs[0].iter("graph"):  # the nodes of a group are nodes of the whole
        for node in part.findall("node"):
            with located(f"node {node.get('id')!r}"):
                graph.nodes.append((_required(node, "id"), _drawn(node) | _attributes(node, keys)))
        graph.links += _links(part, keys)
    return graph


def _links(part: Element, keys: dict[str, _Key]) -> Iterator[Link]:
    default = part.get("edgedefault", "undirected").strip().lower()
    if default not in ("directed", "undirected"):
        raise FileFormatError(f"edgedefault is {default!r}. Give 'directed' or 'undirected'.")
    for edge in part.findall("edge"):
        with located(f"edge {edge.get('source')!r}-{edge.get('target')!r}"):
            data = ({"id": edge.get("id")} if "id" in edge.attrib else {}) | _attributes(edge, keys)
            directed = flag(edge.get("directed", default == "directed"), "directed")
            link = Link(_required(edge, "source"), _required(edge, "target"), directed, data)
        yield link


def _required(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise FileFormatError(f"A <{element.tag}> has no {name!r}. Add it.")
    return element.attrib[name]


def _attributes(element: Element, keys: dict[str, _Key]) -> Attributes:
    stated = [(key, key.default) for key in keys.values() if key.default]
    stated = [(key, text) for key, text in stated if key.domain in (element.tag, "all")]
    for data in element.findall("data"):
        if (name := _required(data, "key")) not in keys:
            raise FileFormatError(f"No <key> has the id {name!r}. {suggestion(name, keys)}")
        if not len(data):  # otherwise it is an editor's drawing
            stated.append((keys[name], data.text or ""))
    return {
        key.name: _value(key, text or "")
        for key, text in stated
        if key.kind not in _READERS or (text or "").strip()
    }


def _value(key: _Key, text: str) -> Any:
    try:
        return _READERS.get(key.kind, str)(text)
    except ValueError:
        raise FileFormatError(f"{key.name} is {brief(text)}. Give a valid {key.kind}.") from None


def _drawn(node: Element) -> Attributes:
    """The label and the place that yEd keeps in its drawing, where y runs downwards."""
    label = (node.findtext("data//NodeLabel") or "").strip()
    found: Attributes = {"label": label} if label else {}
    if (place := node.find("data//Geometry")) is not None:
        x, y = (_value(_Key(axis, "double", "node", None), place.get(axis, "0")) for axis in "xy")
        found["pos"] = (x, -y)
    return found


def _document(graph: Graph) -> Element:
    directed = bool(graph.links) and all(link.directed for link in graph.links)
    body = Element("graph", edgedefault="directed" if directed else "undirected")
    keys: dict[tuple[str, str, str], str] = {}
    _add_data(body, graph.attributes, keys)
    for number, data in graph.nodes:
        _add_data(SubElement(body, "node", id=f"n{number}"), data, keys)
    for link in graph.links:
        edge = SubElement(body, "edge", source=f"n{link.u}", target=f"n{link.v}")
        if link.directed != directed:
            edge.set("directed", "true")
        _add_data(edge, link.attributes, keys)
    root = Element("graphml", xmlns=_NAMESPACE)
    for (domain, name, kind), key in keys.items():
        SubElement(root, "key", {"id": key, "for": domain, "attr.name": name, "attr.type": kind})
    root.append(body)
    return root


def _add_data(element: Element, data: Attributes, keys: dict[tuple[str, str, str], str]) -> None:
    for name, value in data.items():
        if type(value) not in _TYPE_NAMES:
            raise cannot_hold(f"the {element.tag} attribute {name!r}, which is {brief(value)}")
        key = keys.setdefault((element.tag, name, _TYPE_NAMES[type(value)]), f"d{len(keys)}")
        text = str(value).lower() if isinstance(value, bool) else str(value)
        SubElement(element, "data", key=key).text = text
