"""From a network to the rows of an edge list."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import Any

from relnet.errors import FileFormatError, listing, warn
from relnet.files.tables import words
from relnet.files.tables.delimited import write_delimited
from relnet.files.tables.goal import goal_rows
from relnet.files.tables.grid import CellError, Grid
from relnet.files.tables.header import FURTHER_FIELDS, MODEL_FIELDS, TIME_FIELDS, read_header
from relnet.files.tables.lives import cells_of
from relnet.files.tables.quantities import PERFECT
from relnet.files.tables.workbook import write_workbook
from relnet.files.units import TIME_UNIT, unit_word
from relnet.garbage import collection_paused
from relnet.network.elements import Edge
from relnet.network.network import Network

_FIELDS = (
    "from",
    "to",
    "component",
    *MODEL_FIELDS,
    *FURTHER_FIELDS,
    "directed",
    "negated",
    "capacity",
)
_BOOKKEEPING = ("networkx_key", "networkx_class")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32_000


@collection_paused()
def write_table(net: Network, path: str | os.PathLike[str]) -> None:
    """Save `net` as an edge list, or refuse and leave any old file as it was."""
    path = Path(path)
    is_workbook = path.suffix.lower() == ".xlsx"
    try:
        _check_fits(net)
        writer = _Writer(net, is_workbook)
        rows = writer.rows()
    except CellError as problem:
        raise FileFormatError(
            f"{path}: an edge list cannot hold {problem}. Save the network as .toml or .json."
        ) from None
    (write_workbook if is_workbook else write_delimited)(rows, path)
    if lost := _other_data(net, writer.states_unit):
        warn(f"{path} does not hold the attributes {listing(lost)}. Save as .toml to keep them.")


def _check_fits(net: Network) -> None:
    edges = net.edges
    ends = {node for edge in edges for node in edge[:2]}
    used = {edge.component for edge in edges}
    unfit: dict[str, list[Any]] = {
        "the nested networks": [item for item in used if isinstance(item, Network)],
        "the failing nodes": list(net.node_components),
        "the common causes": list(net.common_causes),
        "the costs of": list(net._costs),
        "the isolated nodes": [node for node in net.nodes if node not in ends],
        "components that are on no edge:": [name for name in net.components if name not in used],
    }
    for what, items in unfit.items():
        if items:
            raise CellError(f"{what} {listing(items)}")
    if not edges:
        raise CellError("a network with no edges")


def _other_data(net: Network, states_unit: bool) -> list[object]:
    own = [key for key in net.attributes if not (states_unit and key == TIME_UNIT)]
    keys = [*own, *(key for node in net.nodes for key in net.node_attributes(node))]
    return [key for key in dict.fromkeys(keys) if key not in _BOOKKEEPING]


class _Writer:
    def __init__(self, net: Network, is_workbook: bool) -> None:
        self.net, self.is_workbook = net, is_workbook
        self.models = net.components
        self.unit = unit_word(str(net.attributes.get(TIME_UNIT)))
        self.states_unit = False
        self.nodes = {node: self._node(node) for node in net.nodes}

    def rows(self) -> list[list[object]]:
        edges = self.net.edges
        records = [self._record(edge) for edge in edges]
        present = {field for record in records for field in record} | {"component"}
        fields = [field for field in _FIELDS if field in present]
        keys = dict.fromkeys(key for edge in edges for key in edge.attributes or ())
        extras = [key for key in keys if key not in _BOOKKEEPING]
        self.states_unit = bool(self.unit and present.intersection(TIME_FIELDS))
        header = [
            *map(self._title, fields),
            *(self._text(key, "the edge attribute") for key in extras),
        ]
        _check_extras(header, len(fields))
        rows: list[list[object]] = [
            [first, *map(self._node, values)] for first, values in goal_rows(self.net)
        ]
        rows.append([*header])
        for edge, record in zip(edges, records, strict=True):
            rows.append([*(record.get(f, "") for f in fields), *self._attributes(edge, extras)])
        return rows

    def _title(self, field: str) -> str:
        if not self.unit or field not in TIME_FIELDS:
            return field
        return f"{field} ({'per ' if field.endswith('rate') else ''}{self.unit})"

    def _record(self, edge: Edge) -> dict[str, object]:
        record: dict[str, object] = {"from": self.nodes[edge.u], "to": self.nodes[edge.v]}
        if isinstance(edge.component, str):
            record["component"] = self._text(edge.component, "the component")
            for field, value in cells_of(self.models[edge.component]).items():
                record[field] = self._argument(value, edge.component)
        else:
            record["reliability"] = PERFECT
        if edge.directed:
            record["directed"] = "yes"
        if edge.negated:
            record["negated"] = "yes"
        if edge.capacity is not None:
            record["capacity"] = self._number(edge.capacity)
        return record

    def _argument(self, value: object, component: str) -> object:
        if isinstance(value, str):
            self._text(value, "the parameter")
            return f"{{{value}}}"
        if isinstance(value, float):
            return self._number(value)
        raise CellError(f"the model {self.models[component]!r} of component {component!r}")

    def _number(self, number: float) -> object:
        text = repr(float(number))
        if not math.isfinite(number):
            return text
        if self.is_workbook:
            return float(number)
        # 1.234 is a thousand in some countries, and 1.2340 in none.
        return text + "0" if number >= 1 and text[-4:-3] == "." else text

    def _node(self, node: object) -> object:
        if isinstance(node, Integral) and not isinstance(node, bool) and abs(int(node)) < 10**30:
            return int(node)
        return self._text(node, "the node")

    def _text(self, text: object, what: str) -> str:
        if not isinstance(text, str):
            raise CellError(f"{what} {text!r}, which is neither text nor a whole number")
        if not text or words.tidy(str(text)) != text:
            raise CellError(f"{what} {text!r}, with its blank or invisible characters")
        return self._protected(text, what)

    def _protected(self, text: str, what: str) -> str:
        if len(text) > _LONGEST_TEXT or _UNWRITABLE.search(text):
            raise CellError(f"{what} {text[:60]!r}, which is too long or has control characters")
        if not words.is_special(text):
            return text
        # A workbook marks a cell as text itself, so there a formula's sign needs no apostrophe.
        has_sign = text.startswith(words.FORMULA_STARTS)
        return text if self.is_workbook and has_sign and _reads_back(text) else f"'{text}"

    def _attributes(self, edge: Edge, keys: list[str]) -> Iterable[object]:
        for key in keys:
            value = (edge.attributes or {}).get(key)
            if value is None:
                yield ""
            elif isinstance(value, float) and math.isfinite(value):
                yield float(value)
            elif isinstance(value, Integral) and not isinstance(value, bool):
                yield int(value)
            elif isinstance(value, str | bool | float):
                yield self._protected(words.tidy(str(value)), f"the {key!r}")
            else:
                raise CellError(f"the attribute {key!r} of edge {edge.u!r}-{edge.v!r}, {value!r}")


def _reads_back(text: str) -> bool:
    try:
        return words.name(text) == text == words.attribute(text)
    except CellError:
        return False


def _check_extras(header: list[str], count: int) -> None:
    """An attribute's column must not be taken for a field when the file is read."""
    extras = header[count:]
    for titles in [*([title] for title in extras), extras]:  # a shape and a scale count together
        try:
            columns, _ = read_header(Grid("", [[*header[:count], *titles]]), 0, None)
        except FileFormatError:
            columns = []
        if taken := [c.title for c in columns[count:] if c.field] if columns else titles:
            raise CellError(
                f"the edge attribute {listing(taken)}, which is named like one of its fields"
            )
