"""The options that say how to read a file, and the networks that they give."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path
from typing import Any

import relnet as rn
from relnet.cli import values
from relnet.errors import FileFormatError, ModelError
from relnet.files.units import TIME_UNIT
from relnet.network.network import Network

_PASSED_ON = ("require", "reliability", "node_label", "encoding", "sheet", "decimal", "separator")


def add_files(parser: ArgumentParser, *, several: bool = False) -> None:
    what = "one file for each design" if several else "the network"
    parser.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="+" if several else 1,
        help=f"{what}: .toml, .json, .csv, .tsv, .xlsx, .graphml or .gml",
    )
    _add_goal(parser)
    add = parser.add_argument_group("reading files").add_argument
    add(
        "--reliability",
        metavar="VALUE",
        type=values.reliability,
        help="a number, a percentage, a model or a parameter's name. In a table it replaces the "
        "models of all edges but the perfect ones; in other files it is for the components that "
        "have no model. Or the name of the column (table) or edge attribute (GraphML, GML) that "
        "holds the models",
    )
    add("--node-label", metavar="ATTRIBUTE", help="name a graph's nodes by this attribute")
    add("--node-ids", dest="node_label", action="store_false", default=None, help="or by their ids")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1252")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--decimal", metavar="MARK", choices=(".", ","), help="a table's decimal mark: . or ,")
    add("--separator", metavar="MARK", type=_separator, help="between cells, such as ';' or tab")


def _add_goal(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what must be connected (in place of what the file says)")
    group.add_argument("--source", metavar="NODE", action="append", help="repeat it for several")
    ends = group.add_mutually_exclusive_group()
    ends.add_argument("--terminal", metavar="NODE", action="append", help="repeat it for several")
    ends.add_argument("--all-terminals", action="store_true", help="every node is a terminal")
    group.add_argument(
        "--require",
        metavar="COUNT",
        type=values.requirement,
        help="how many terminals must be reached: all, any or a number",
    )


def network(args: Namespace) -> Network:
    return _loaded(args.files[0], args)


def designs(args: Namespace, *, one_unit: bool = True) -> dict[str, Network]:
    """Each file's network, by its own name or its file's; by its path where two are alike."""
    for path, count in Counter(args.files).items():
        if count > 1:
            raise ModelError(f"{str(path)!r} is given twice. Give each design once.")
    networks = {path: _loaded(path, args) for path in args.files}
    if one_unit:
        _check_units(networks)
    names = {path: net.name or path.stem for path, net in networks.items()}
    if len(set(names.values())) < len(names):
        names = {path: str(path) for path in names}
    return {names[path]: net for path, net in networks.items()}


def _check_units(networks: dict[Path, Network]) -> None:
    units = {path: net.attributes.get(TIME_UNIT) for path, net in networks.items()}
    stated = {str(unit): path for path, unit in units.items() if unit}
    if len(stated) > 1:
        found = ", and ".join(f"{unit!r} in {str(path)!r}" for unit, path in stated.items())
        raise ModelError(
            f"The files state different units of time: {found}. Times are not converted, so give "
            "them all in one unit."
        )


def _loaded(path: Path, args: Namespace) -> Network:
    if not path.exists():
        raise FileFormatError(f"There is no file {str(path)!r}.")
    options: dict[str, Any] = {name: getattr(args, name) for name in _PASSED_ON}
    options["source"] = _nodes(args.source)
    options["terminals"] = rn.ALL_NODES if args.all_terminals else _nodes(args.terminal)
    net = rn.load(path, **{name: value for name, value in options.items() if value is not None})
    if args.source is None and net.source == "s" and "s" not in net.nodes and _any_source_does(net):
        net.source = net.nodes[0]
    return net


def _any_source_does(net: Network) -> bool:
    """Whether the goal is only that the network is in one piece."""
    needs_all = net.terminals is rn.ALL_NODES and net.require == "all"
    return needs_all and bool(net.nodes) and not any(edge.directed for edge in net.edges)


def _nodes(names: list[str] | None) -> object:
    return names[0] if names and len(names) == 1 else names


def _separator(text: str) -> str:
    return "\t" if text in ("tab", r"\t") else text
