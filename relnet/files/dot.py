"""Graphviz's DOT, for export: a picture's worth of the network, without models or costs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path

from relnet.files.atomic import write_text
from relnet.network.elements import ALL_NODES, Edge, Node
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

# Graphviz reads backslash sequences and HTML entities in labels.
_ESCAPES: dict[int, str] = dict.fromkeys(range(32), " ") | str.maketrans(
    {"\\": "\\\\", '"': '\\"', "\n": "\\n", "&": "&amp;"}
)


def write_dot(net: Network, path: Path) -> None:
    """Each nested network is a titled cluster, to which edges refer by that title."""
    nested = innermost_first(net)[-2::-1]
    titles = {inner: f"[{n}] {inner.name or 'network'}" for n, inner in enumerate(nested, 1)}
    lines = ["digraph {", "  rankdir=LR;"]
    if net.name:
        lines.append(f"  label={_quoted(net.name)};")
    lines += (f"  {line}" for line in _statements(net, "n", titles))
    for number, inner in enumerate(nested, 1):
        lines += (f"  subgraph cluster_{number} {{", f"    label={_quoted(titles[inner])};")
        lines += (f"    {line}" for line in _statements(inner, f"c{number}n", titles))
        lines.append("  }")
    write_text(path, "\n".join([*lines, "}", ""]))


def _statements(net: Network, prefix: str, titles: Mapping[Network, str]) -> Iterator[str]:
    ids = {node: f"{prefix}{number}" for number, node in enumerate(net.nodes)}
    sources, terminals = _several(net, net.source), _several(net, net.terminals)
    for node, key in ids.items():
        shape = "box" if node in sources else "ellipse"
        rim = ", peripheries=2" if node in terminals else ""
        label = f"{node}\n({net.node_components[node]})" if node in net.node_components else node
        yield f"{key} [label={_quoted(label)}, shape={shape}{rim}];"
    for edge in net.edges:
        style = ("" if edge.directed else ", dir=none") + (", style=dashed" if edge.negated else "")
        yield f"{ids[edge.u]} -> {ids[edge.v]} [label={_quoted(_label(edge, titles))}{style}];"
    notes = [f"{cause} fails {', '.join(group)}" for cause, group in net.common_causes.items()]
    if net.require != "all":
        notes.append(f"terminals required: {net.require}")
    for number, note in enumerate(notes):
        yield f"{prefix}note{number} [label={_quoted(note)}, shape=note];"


def _several(net: Network, nodes: object) -> set[Node]:
    if nodes is ALL_NODES:
        return set(net.nodes)
    return set(nodes) if isinstance(nodes, list) else {nodes}


def _label(edge: Edge, titles: Mapping[Network, str]) -> str:
    name = titles[edge.component] if isinstance(edge.component, Network) else edge.component or ""
    return f"not {name}" if edge.negated else name


def _quoted(text: object) -> str:
    return f'"{str(text).translate(_ESCAPES)}"'
