"""How results print: in a terminal, in Jupyter, as a dictionary and as a table."""

from __future__ import annotations

import dataclasses
import html
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from relnet.errors import RelnetError
from relnet.network.elements import Failed, Working
from relnet.network.network import Network

_MOST_ROWS = 40


class Table(NamedTuple):
    """What a result shows. Cells are numbers or text."""

    title: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[object]] = ()
    notes: Sequence[str] = ()


class Presentable:
    """Base of the results: frozen dataclasses, declared with `repr=False`, that give tables."""

    def _tables(self) -> Sequence[Table]:
        """The main table first."""
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """The public fields, as dictionaries, lists, numbers and text."""
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return {f.name: plain_data(getattr(self, f.name)) for f in fields if f.name[0] != "_"}

    def __repr__(self) -> str:
        return "\n\n".join(as_text(table) for table in self._tables())

    def _repr_html_(self) -> str:
        return "".join(as_html(table) for table in self._tables())


class Tabular(Presentable):
    """A result whose main table is useful as data."""

    def _data(self) -> Table:
        return self._tables()[0]

    def to_pandas(self) -> Any:
        """The main table as a `pandas.DataFrame`, unrounded."""
        try:
            import pandas as pd
        except ImportError:
            raise RelnetError("to_pandas() needs pandas. Run: pip install pandas") from None
        table = self._data()
        return pd.DataFrame([list(row) for row in table.rows], columns=list(table.columns))


def plain_data(value: Any) -> Any:
    """`value` in the types that JSON has."""
    if isinstance(value, Presentable):
        return value.to_dict()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Network):
        goal = {"source": value.source, "terminals": value.terminals, "require": value.require}
        edges = [{**edge._asdict(), "attributes": None} for edge in value.edges]
        return plain_data({**goal, "edges": [_without_none(edge) for edge in edges]})
    if isinstance(value, Failed):
        return {"failed": plain_data(value.component)}
    if isinstance(value, Working):
        return {"working": value.component}
    if isinstance(value, Mapping):
        return {str(key): plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if isinstance(value, set | frozenset):
        return [plain_data(item) for item in sorted(value, key=str)]
    return value if value is None or isinstance(value, str | int | float) else str(value)


def cell_text(cell: object) -> str:
    """A number to six digits, or more where six would hide how far it is from 1."""
    if isinstance(cell, np.ndarray) and cell.ndim:
        return np.array2string(cell, threshold=6, formatter={"all": cell_text}, max_line_width=999)
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, int | np.integer):
        return f"{cell:,}"
    if isinstance(cell, float | np.ndarray):
        number = float(cell)
        nines = int(-math.log10(1 - number)) if 0.9 < number < 1 else 0
        return f"{number:.{min(max(6, nines + 3), 16)}g}"
    return "" if cell is None else printable(str(cell))


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that a name cannot drive the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def as_text(table: Table) -> str:
    lines = [printable(table.title)] if table.title else []
    if table.rows:
        cells = [[printable(column) for column in table.columns], *_shown_rows(table)]
        widths = [max(len(row[i]) for row in cells) for i in range(len(table.columns))]
        for row in cells:
            padded = (text.ljust(width) for text, width in zip(row, widths, strict=True))
            lines.append("  ".join(padded).rstrip())
    return "\n".join([*lines, *map(printable, table.notes)])


def as_html(table: Table) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    parts = [f"<p><strong>{html.escape(table.title)}</strong></p>"] if table.title else []
    if table.rows:
        body = "".join(row("td", cells) for cells in _shown_rows(table))
        parts.append(
            f"<table><thead>{row('th', table.columns)}</thead><tbody>{body}</tbody></table>"
        )
    return "".join([*parts, *(f"<p>{html.escape(note)}</p>" for note in table.notes)])


def _shown_rows(table: Table) -> list[list[str]]:
    rows = table.rows
    if len(rows) > _MOST_ROWS:
        gap = [f"({len(rows) - _MOST_ROWS + 5:,} more)", *[""] * (len(table.columns) - 1)]
        rows = [*rows[: _MOST_ROWS - 10], gap, *rows[-5:]]
    return [[cell_text(cell) for cell in row] for row in rows]


def _without_none(fields: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in fields.items() if value is not None}
