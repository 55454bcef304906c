"""`load` and `save`, which choose the format by the file's extension."""

from __future__ import annotations

import importlib
import os
from pathlib import Path
from typing import Any, NamedTuple

from relnet.errors import FileFormatError, ModelError, listing
from relnet.files.goal import set_goal, with_default_ends
from relnet.files.suspicions import warn_of_unicode_twins
from relnet.files.units import normalise_unit
from relnet.garbage import collection_paused
from relnet.network.checks import check_network
from relnet.network.network import Network


class _Format(NamedTuple):
    module: str  # imported when it is needed
    reader: str | None
    writer: str
    options: tuple[str, ...] = ()


_TABLE = _Format(
    "tables",
    "read_table",
    "write_table",
    ("reliability", "encoding", "sheet", "decimal", "separator"),
)
_GRAPH_OPTIONS = ("reliability", "node_label", "encoding")
_FORMATS = {
    ".toml": _Format("native.syntax", "read_toml", "write_toml", ("reliability", "encoding")),
    ".json": _Format("native.syntax", "read_json", "write_json", ("reliability", "encoding")),
    **dict.fromkeys((".csv", ".tsv", ".txt", ".xlsx"), _TABLE),
    ".graphml": _Format("graphs.graphml", "read_graphml", "write_graphml", _GRAPH_OPTIONS),
    ".gml": _Format("graphs.gml", "read_gml", "write_gml", _GRAPH_OPTIONS),
    **dict.fromkeys((".dot", ".gv"), _Format("dot", None, "write_dot")),
}


@collection_paused()
def load(
    path: str | os.PathLike[str],
    *,
    source: object = None,
    terminals: object = None,
    require: str | int | None = None,
    reliability: object = None,
    node_label: str | bool | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
) -> Network:
    """Read a network from TOML, JSON, CSV, TSV, xlsx, GraphML or GML, by the file's extension.

    `source`, `terminals` and `require` replace the file's; the text "11" finds the node 11, and
    the reverse. `reliability` is a model for the components that the file gives none, or the name
    of the column or edge attribute that holds the models. `node_label` is the attribute that names
    the nodes of GraphML and GML (by default "label"), or False for their ids. `encoding` is for
    text that is neither UTF-8 nor marked. `sheet`, `decimal` and `separator` are for tables.
    Loading never runs code.
    """
    file, form = _format_of(path)
    if form.reader is None:
        raise FileFormatError(f"{path}: DOT is for export only. Load a .toml or .graphml file.")
    options = {
        "reliability": reliability,
        "node_label": node_label,
        "encoding": encoding,
        "sheet": sheet,
        "decimal": decimal,
        "separator": separator,
    }
    for name, value in options.items():
        if value is not None and name not in form.options:
            raise FileFormatError(
                f"{path}: the option {name} does not apply to a {file.suffix} file. Leave it out."
            )
    net: Network = _function(form, form.reader)(file, **{o: options[o] for o in form.options})
    normalise_unit(net)
    if form is not _TABLE:  # whose cells are all put in one form
        warn_of_unicode_twins(net, path)
    set_goal(net, source, terminals, require)
    return net


@collection_paused()
def save(net: Network, path: str | os.PathLike[str]) -> None:
    """Write `net` as TOML, JSON, CSV, TSV, xlsx, GraphML, GML or DOT, by the file's extension.

    TOML and JSON hold everything. What a format cannot hold is refused with a `FileFormatError`,
    and any failure leaves the old file whole.
    """
    _check_order(net, path)
    check_network(net)
    file, form = _format_of(path)
    _function(form, form.writer)(with_default_ends(net) if form is _TABLE else net, file)


def _check_order(net: object, path: object) -> None:
    if isinstance(net, str | os.PathLike) and isinstance(path, Network):
        raise ModelError(f"The arguments are swapped. Write save(net, {os.fspath(net)!r}).")


def _format_of(path: object) -> tuple[Path, _Format]:
    if not isinstance(path, str | os.PathLike):
        raise FileFormatError(f"The path is {path!r}. Give a file's name, such as 'plant.toml'.")
    file = Path(path)
    if os.path.isdir(file):
        raise FileFormatError(f"{path} is a folder. Give the name of a file.")
    if file.suffix.lower() not in _FORMATS:
        raise FileFormatError(
            f"{path}: the extension {file.suffix!r} names no known format. "
            f"Use one of {listing(_FORMATS, most=len(_FORMATS))}."
        )
    return file, _FORMATS[file.suffix.lower()]


def _function(form: _Format, name: str) -> Any:
    return getattr(importlib.import_module(f"relnet.files.{form.module}"), name)
