"""The section that records what went in, so that a reader can check it and run it again."""

from __future__ import annotations

import hashlib

from relnet.analysis.presentation import Table
from relnet.cli.output import first_rows
from relnet.cli.report import markup
from relnet.cli.report.details import for_each
from relnet.cli.report.study import Study
from relnet.errors import listing
from relnet.network.elements import ALL_NODES, Edge
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

_MOST_ROWS = 100
_MOST_NAMES = 20


def inputs(study: Study) -> str:
    asked = study.asked
    rows = [(f"Value of {name}", str(value)) for name, value in asked.get("values", {}).items()]
    for name, works in asked.get("given", {}).items():
        rows.append((f"State of {name}", "held working" if works else "held failed"))
    rows += [("Assumption", relation) for relation in asked.get("assume", ())]
    amounts = {"Period": study.period, "Demand": study.demand}
    rows += [(name, f"{amount:g}") for name, amount in amounts.items() if amount is not None]
    rows.append(("Time limit", f"{study.arguments['time_limit']:g} s for each calculation"))
    command = markup.element("pre", study.command) if study.command else ""
    return command + markup.table(Table("", ["setting", "value"], rows)) + for_each(study, _design)


def _design(study: Study, name: str) -> str:
    net = study.designs[name]
    tables = [_summary(study, name), _components(study, name), _edges(net)]
    return "".join(markup.table(first_rows(table, _MOST_ROWS)) for table in tables if table.rows)


def _summary(study: Study, name: str) -> Table:
    net, rows = study.designs[name], []
    if path := study.files.get(name):
        rows += [("File", str(path)), ("SHA-256", hashlib.sha256(path.read_bytes()).hexdigest())]
    size = f"nodes: {len(net.nodes):,}; edges: {len(net.edges):,}"
    rows += [("Size", f"{size}; components: {len(net.components):,}"), ("Goal", _goal(net))]
    for part, label in _labels(net).items():
        if part is not net:
            rows.append((f"Goal of {label}", _goal(part)))
        for cause, members in part.common_causes.items():
            rows.append((f"Common cause {cause}", f"fails {listing(members, _MOST_NAMES)}"))
        rows += [(f"Node {node}", f"fails with {c}") for node, c in part.node_components.items()]
    return Table("", ["network", ""], rows)


def _goal(net: Network) -> str:
    def named(nodes: object) -> str:
        return listing(nodes if isinstance(nodes, list) else [nodes], _MOST_NAMES)

    if net.terminals is ALL_NODES:
        terminals = f"{net.require} of the nodes"
    elif isinstance(net.terminals, list):
        terminals = f"{net.require} of the nodes {named(net.terminals)}"
    else:
        terminals = named(net.terminals)
    return f"from {named(net.source)}, reach {terminals}"


def _components(study: Study, name: str) -> Table:
    """Alike components share a row, so that even a large network's models are all there."""
    values, alike = study.asked.get("values", {}), dict[str, list[str]]()
    for component, model in study.designs[name].components.items():
        text = str(model)
        if isinstance(model, str) and model in values and component not in values:
            text = f"{model} = {values[model]}"
        elif component in values and component not in getattr(model, "parameters", ()):
            text = str(values[component])
        elif isinstance(model, str):
            text = f"{model} (no value)"
        alike.setdefault(text, []).append(component)
    rows = [(listing(names, _MOST_NAMES), text) for text, names in alike.items()]
    return Table("", ["components", "reliability or model"], rows)


def _edges(net: Network) -> Table:
    labels = _labels(net)
    rows = [
        (label, str(edge.u), str(edge.v), _condition(edge, labels), _direction(edge), edge.capacity)
        for part, label in labels.items()
        for edge in part.edges
    ]
    columns = ["within", "from", "to", "conducts", "direction", "capacity"]
    start = 0 if len(labels) > 1 else 1
    end = None if any(row[-1] is not None for row in rows) else -1
    return Table("", columns[start:end], [row[start:end] for row in rows])


def _labels(net: Network) -> dict[Network, str]:
    parts = enumerate(reversed(innermost_first(net)))
    return {
        part: f"block {i} {part.name or ''}".strip() if i else "the system" for i, part in parts
    }


def _condition(edge: Edge, labels: dict[Network, str]) -> str:
    if edge.component is None:
        return "always"
    name = labels[edge.component] if isinstance(edge.component, Network) else edge.component
    return f"while {name} {'is failed' if edge.negated else 'works'}"


def _direction(edge: Edge) -> str:
    return "one way" if edge.directed else "both ways"
