"""From the rows of an edge list to a network."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from relnet.errors import FileFormatError, ModelError, warn
from relnet.files.tables import words
from relnet.files.tables.delimited import read_delimited
from relnet.files.tables.goal import empty_network
from relnet.files.tables.grid import CellError, Grid, column_letter
from relnet.files.tables.header import FURTHER_FIELDS, MODEL_FIELDS, Column, read_header, time_unit
from relnet.files.tables.lives import completed
from relnet.files.tables.quantities import PERFECT, Numbers
from relnet.files.tables.unused import warn_of_columns
from relnet.files.tables.workbook import read_workbook
from relnet.files.units import TIME_UNIT
from relnet.garbage import collection_paused
from relnet.models.specification import Specification, as_specification, reconcile
from relnet.network.network import Network

_ALWAYS = object()  # in place of a model, for an edge that never fails


@collection_paused()
def read_table(
    path: str | os.PathLike[str],
    *,
    reliability: object = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
) -> Network:
    """The network in an edge list. `reliability` is one model for all edges, or a column's name."""
    path = Path(path)
    if decimal not in (None, ".", ","):
        raise ModelError(f"decimal is {decimal!r}. Give '.' or ','.")
    if path.suffix.lower() == ".xlsx":
        grid, header = read_workbook(path, sheet)
    elif sheet is None:
        grid, header = read_delimited(path, encoding, separator)
    else:
        raise ModelError(f"{path} is not a workbook, so it has no sheets. Leave out sheet=.")
    return _Reader(grid, header, reliability, decimal).network()


class _Reader:
    def __init__(self, grid: Grid, header: int, reliability: object, decimal: str | None) -> None:
        self.grid, self.header = grid, header
        self.columns, shared = read_header(grid, header, reliability)
        self.shared = None if shared is None else as_specification(shared, "reliability=")
        self.fields = {column.field: column for column in self.columns}
        self.model_columns = [column for column in self.columns if column.field in MODEL_FIELDS]
        self.further = [column for column in self.columns if column.field in FURTHER_FIELDS]
        self.unused = [column.position for column in self.columns if column.field == "unused"]
        self.numeric = [c for c in self.columns if c.field in (*MODEL_FIELDS, "capacity")]
        self.numeric += self.further
        self.extras = _attribute_names(self.columns)
        self.numbers = Numbers(decimal, grid.separator, self._numeric_cells)
        # Cells repeat, and a model is dear to make. Typed, as a stored number is not its text.
        self.parsers = [self._parser(column) for column in self.columns]
        for column in self.numeric:
            self.parsers[column.position] = lru_cache(2**14, typed=True)(self._parser(column))
        self.net = empty_network(grid, header)
        self.names_reserved = False
        self.first_rows: dict[str, int] = {}
        self.valued: dict[str, tuple[int, Column, Specification]] = {}

    def network(self) -> Network:
        for row, cells in self._edge_rows():
            self._add_edge(row, cells)
        if not self.net.edges:
            raise self.grid.error("no edges follow the header. Add a row for each.", self.header)
        for name, row in self.first_rows.items():
            if self.model_columns and name not in self.valued:
                raise self._no_value(row, f"no row gives component {name!r} a value")
        if unit := time_unit(self.columns):
            self.net.attributes[TIME_UNIT] = unit
        has_models = bool(self.model_columns) or self.shared is not None
        warn_of_columns(self.grid.origin, self.columns, has_models)
        _warn_of_lookalikes(self.grid, self.net.nodes, "nodes")
        _warn_of_lookalikes(self.grid, self.first_rows, "components")
        return self.net

    def _parser(self, column: Column) -> Callable[[str], Any]:
        if column.field in ("from", "to"):
            return words.name
        if column.field == "component":
            return lambda cell: str(words.name(cell)) if cell else None
        if column.field in ("directed", "negated"):
            return partial(words.flag, field=column.field)
        if column.field == "bidirectional":
            return words.two_way
        if column.field in FURTHER_FIELDS:
            return self.numbers.argument
        if column.field == "capacity":
            return self._capacity
        if column.field in MODEL_FIELDS:
            return partial(self._model_in, field=column.field, percent=column.unit == "%")
        return words.attribute

    def _capacity(self, cell: str) -> float | None:
        return self.numbers.amount(cell) if cell else None

    def _model_in(self, cell: str, field: str, percent: bool) -> object:
        return _ALWAYS if cell.casefold() == PERFECT else self.numbers.model(cell, field, percent)

    def _edge_rows(self) -> Iterator[tuple[int, list[str]]]:
        width = len(self.columns)
        titles = [words.tidy(cell) for cell in self.grid.rows[self.header][:width]]
        for row in range(self.header + 1, len(self.grid.rows)):
            cells = list(map(words.tidy, self.grid.rows[row]))
            if not any(cells) or (cells[0].startswith("# ") and not any(cells[1:])):
                continue
            if len(cells) != width:
                self._check_width(row, cells)
                cells = (cells + [""] * width)[:width]
            if cells == titles:
                raise self.grid.error("the header is repeated. Keep one table in a file.", row)
            yield row, cells

    def _check_width(self, row: int, cells: list[str]) -> None:
        width = len(self.columns)
        beyond = [at for at in range(width, len(cells)) if cells[at]]
        if self.grid.separator == "," and len(cells) > len(self.grid.rows[self.header]):
            # An unquoted 0,9 can push nothing but an empty cell over the edge.
            halves = ((c.position, c.position + 1) for c in self.numeric)
            beyond += [b for a, b in halves if cells[a].isdigit() and cells[b][:1].isdigit()]
        if beyond:
            raise self.grid.error(
                f"the row has more cells than the header's {width}, such as {cells[beyond[0]]!r}. "
                "Give each column a header, and put quotation marks round a cell that holds the "
                "separator, such as a number with a decimal comma.",
                row,
                column_letter(beyond[0]),
            )

    def _numeric_cells(self) -> Iterator[str]:
        return (cells[c.position] for _, cells in self._edge_rows() for c in self.numeric)

    def _value(self, row: int, cells: list[str], column: Column | None) -> Any:
        if column is None:
            return None
        try:
            return self.parsers[column.position](cells[column.position])
        except (CellError, ModelError) as problem:
            raise self.grid.error(problem, row, column.label) from None

    def _add_edge(self, row: int, cells: list[str]) -> None:
        value, field = self._value, self.fields.get
        u, v = value(row, cells, field("from")), value(row, cells, field("to"))
        name = value(row, cells, field("component"))
        directed = self._is_directed(row, cells)
        negated = bool(value(row, cells, field("negated")))
        model = self._model(row, cells, name)
        if model is _ALWAYS and negated:
            problem = "a perfect edge cannot be negated. Name the component that it follows."
            raise self.grid.error(problem, row, self.fields["negated"].label)
        if name is None and not self.names_reserved:
            self._reserve_names()
        if name is None and model is None:
            name = self.net._unused_name(f"{u}->{v}" if directed else f"{u}-{v}")
        self.net.add_edge(
            u,
            v,
            name,
            None if model is _ALWAYS else model,
            directed=directed,
            negated=negated,
            capacity=value(row, cells, field("capacity")),
            attributes={key: self.parsers[at](cells[at]) for at, key in self.extras if cells[at]},
        )

    def _is_directed(self, row: int, cells: list[str]) -> bool:
        one_way, two_way = self.fields.get("directed"), self.fields.get("bidirectional")
        directed = bool(self._value(row, cells, one_way))
        if two_way is None or (directed and not cells[two_way.position]):
            return directed
        both_ways = self._value(row, cells, two_way)
        if one_way and cells[one_way.position] and directed == both_ways:
            problem = f"it contradicts column {one_way.label}, its opposite. Correct one of them."
            raise self.grid.error(problem, row, two_way.label)
        return not both_ways

    def _reserve_names(self) -> None:
        """Names made up for unnamed rows must not fall on a name that comes later."""
        self.names_reserved = True
        if column := self.fields.get("component"):
            names = (self._value(row, cells, column) for row, cells in self._edge_rows())
            self.net._taken_names.update(name for name in names if name)

    def _model(self, row: int, cells: list[str], name: str | None) -> object:
        """The model to add with the row's edge, if it is to have one."""
        if name is not None:
            self.first_rows.setdefault(name, row)
        filled = [column for column in self.model_columns if cells[column.position]]
        if len(filled) > 1:
            problem = (
                f"column {filled[0].label} has a value too. Keep one in each row, or name the "
                "column to use with reliability=."
            )
            raise self.grid.error(problem, row, filled[1].label)
        further = [column for column in self.further if cells[column.position]]
        if not filled:
            if further:
                problem = "the row has no lifetime for this. Give a component's values in one row."
                raise self.grid.error(problem, row, further[0].label)
            if name is None and any(cells[at].casefold() == PERFECT for at in self.unused):
                return _ALWAYS
            if name is None and self.model_columns:
                raise self._no_value(row, "the cell is empty")
            return self.shared
        model = self._completed(row, cells, filled[0], further)
        if name is not None:
            return self._agreed(row, filled[0], name, 1.0 if model is _ALWAYS else model)
        return model

    def _completed(self, row: int, cells: list[str], first: Column, further: list[Column]) -> Any:
        model = self._value(row, cells, first)
        if model is _ALWAYS or not self.further:
            return model
        values = {str(column.field): self._value(row, cells, column) for column in further}
        try:
            return completed(model, str(first.field), values)
        except (CellError, ModelError) as problem:
            labels = " and ".join(column.label for column in (first, *further))
            raise self.grid.error(problem, row, labels) from None

    def _stated(self, row: int, first: Column) -> str:
        cells = dict(enumerate(cell.strip() for cell in self.grid.rows[row]))
        columns = (column for column in (first, *self.further) if cells.get(column.position))
        return " and ".join(f"{column.field} {cells[column.position]}" for column in columns)

    def _agreed(self, row: int, column: Column, name: str, model: Specification) -> Specification:
        first_row, first_column, first = self.valued.setdefault(name, (row, column, model))
        if first is model:
            return model
        try:
            return reconcile(name, first, model)
        except ModelError:
            here, there = self._stated(row, column), self._stated(first_row, first_column)
            problem = (
                f"component {name!r} has {here} here, but {there} in row {first_row + 1}. "
                "Give its value once, or use two names."
            )
            raise self.grid.error(problem, row, column.label) from None

    def _no_value(self, row: int, problem: str) -> FileFormatError:
        return self.grid.error(
            f"{problem}. Give a number, {PERFECT} if the edge never fails, or a parameter's name "
            "in braces, as {valve}.",
            row,
            " or ".join(column.label for column in self.model_columns),
        )


def _attribute_names(columns: list[Column]) -> list[tuple[int, str]]:
    names: dict[str, int] = {}
    for column in columns:
        if column.field in (None, "unused"):
            name = f"unused {column.title}" if column.field else column.title
            while not name or name in names:
                name = f"{name or 'column'} {column_letter(column.position)}"
            names[name] = column.position
    return [(position, name) for name, position in names.items()]


def _warn_of_lookalikes(grid: Grid, names: Iterable[object], what: str) -> None:
    seen: dict[str, object] = {}
    for name in names:
        if (other := seen.setdefault(words.likeness(name), name)) is not name:
            warn(
                f"{grid.origin}: {other!r} and {name!r} are read as two {what}. "
                "If they are one, spell them alike."
            )
            return
