"""GML. Unlike NetworkX's reader, this takes repeated labels and undeclared parallel links."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from relnet.errors import FileFormatError
from relnet.files.atomic import write_text
from relnet.files.graphs.graph import Attributes, Graph, Link
from relnet.files.graphs.reading import flag, network_of
from relnet.files.graphs.writing import cannot_hold, graph_of
from relnet.files.problems import MOST_DEPTH, as_table, brief, located, too_deep
from relnet.files.text import read_text
from relnet.network.network import Network

_TOKEN = re.compile(r'#[^\r\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_ENTITY = re.compile(r"&(?:#(\d{1,7})|#[xX][0-9a-fA-F]{1,6}|\w{1,32});")
_NEEDS_ENTITY = re.compile(r'[^ -~]|["&]')


def read_gml(
    path: Path, *, reliability: object, node_label: str | bool | None, encoding: str | None
) -> Network:
    text = read_text(path, encoding)
    with located(path):
        return network_of(_graph(_parse(text)), reliability, node_label)


def write_gml(net: Network, path: Path) -> None:
    with located(f"{path} was not written"):
        text = "\n".join(_graph_lines(graph_of(net))) + "\n"
    write_text(path, text)


def _parse(text: str) -> Attributes:
    """Brackets become dictionaries, and a repeated key's values a list."""
    stack: list[Attributes] = [{}]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is not None and (value := _value(token)) is not None:
            _store(stack[-1], key, value)
            key = None
            if token == "[":
                stack.append(value)
                if len(stack) > MOST_DEPTH:
                    raise too_deep()
        else:
            wanted = "a key" if key is None else f"a number or quoted text for {key!r}"
            line = len(text[: match.start() + 1].splitlines())
            raise FileFormatError(f"line {line} has {brief(token)}. Give {wanted} there.")
    if key is not None or len(stack) > 1:
        raise FileFormatError("It ends before its last ']'. Check that the file is complete.")
    return stack[0]


def _value(token: str) -> Any:
    if token == "[":
        return {}
    if token[0] == '"' and len(token) > 1:
        return _ENTITY.sub(_character, token[1:-1])
    for kind in (int, float):
        try:
            return kind(token)
        except ValueError:
            continue
    return None


def _character(entity: re.Match[str]) -> str:
    is_code = entity[1] is not None and int(entity[1]) < 0x110000
    return chr(int(entity[1])) if is_code else html.unescape(entity[0])


def _store(table: Attributes, key: str, value: object) -> None:
    if key not in table:
        table[key] = value
    elif isinstance(table[key], list):
        table[key].append(value)
    else:
        table[key] = [table[key], value]


def _graph(document: Attributes) -> Graph:
    data = document.get("graph")
    if not isinstance(data, dict):
        raise FileFormatError("It must hold exactly one 'graph [ ... ]'. Save one graph a file.")
    directed = flag(data.pop("directed", 0), "directed")
    data.pop("multigraph", None)
    nodes = [(node.pop("id"), node) for node in _entries(data, "node", ("id",))]
    links = [
        Link(edge.pop("source"), edge.pop("target"), directed, edge)
        for edge in _entries(data, "edge", ("source", "target"))
    ]
    return Graph(data, nodes, links)


def _entries(graph: Attributes, kind: str, needed: Collection[str]) -> Iterator[Attributes]:
    for key in graph:
        if key != kind and key.lower() == kind:
            raise FileFormatError(f"It has {key!r}, but GML's keys are lower case. Write {kind!r}.")
    found = graph.pop(kind, [])
    for number, entry in enumerate(found if isinstance(found, list) else [found], 1):
        table = as_table(entry, f"{kind} number {number}", needed=needed)
        if any(isinstance(table[key], dict | list) for key in needed):
            raise FileFormatError(
                f"{kind} number {number} must have one {' and one '.join(needed)}."
            )
        yield table


def _graph_lines(graph: Graph) -> Iterator[str]:
    directions = {link.directed for link in graph.links}
    if len(directions) > 1:
        raise cannot_hold("directed and undirected edges together")
    yield f"graph [\n  directed {int(True in directions)}\n  multigraph 1"
    yield from _lines(_joined({}, graph.attributes, ("directed", "multigraph", "node", "edge")), 1)
    for key, data in graph.nodes:
        yield from _lines({"node": _joined({"id": key}, data)}, 1)
    for u, v, _, data in graph.links:
        yield from _lines({"edge": _joined({"source": u, "target": v}, data)}, 1)
    yield "]"


def _joined(fixed: Attributes, own: Attributes, reserved: Collection[str] = ()) -> Attributes:
    for key in own:
        if key in fixed or key in reserved:
            raise cannot_hold(f"an attribute of your own that is called {key!r}")
    return fixed | own


def _lines(table: Attributes, depth: int) -> Iterator[str]:
    if depth >= MOST_DEPTH:
        raise too_deep()
    indent = "  " * depth
    for key, found in table.items():
        if not isinstance(key, str) or not _KEY.fullmatch(key):
            raise cannot_hold(f"an attribute called {key!r}")
        for value in found if isinstance(found, list) and len(found) > 1 else [found]:
            if isinstance(value, dict):
                yield from (f"{indent}{key} [", *_lines(value, depth + 1), f"{indent}]")
            else:
                yield f"{indent}{key} {_text(key, value)}"


def _text(key: str, value: object) -> str:
    if isinstance(value, str):
        return '"' + _NEEDS_ENTITY.sub(lambda match: f"&#{ord(match[0])};", value) + '"'
    if isinstance(value, int):
        return str(int(value))
    if not isinstance(value, float):
        raise cannot_hold(f"the attribute {key!r}, which is {brief(value)}")
    if not math.isfinite(value):
        return "NAN" if math.isnan(value) else f"{value:+}".upper()
    text = repr(float(value))
    return text if "." in text else text.replace("e", ".0e")  # a real needs its point
