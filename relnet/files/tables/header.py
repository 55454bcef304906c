"""Finding the header row, and what each of its columns means."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from relnet.errors import FileFormatError, listing, nearest
from relnet.files.tables.grid import MOST_TITLE_ROWS, Grid, column_letter
from relnet.files.tables.words import literal, tidy

MODEL_FIELDS = ("reliability", "failure", "rate", "mttf")
_SYNONYMS = {
    "from": "from,source,src,start,origin,u,node 1,node a,from node,source node,start node,"
    "from bus,from id,source id",
    "to": "to,target,dst,dest,destination,end,v,node 2,node b,to node,target node,end node,"
    "to bus,to id,target id",
    "component": "component,component name,component id,part,equipment,element,device",
    "reliability": "reliability,rel,probability of success,success probability",
    "failure": "failure,unreliability,failure probability,probability of failure,failure prob,"
    "p fail,pof,pfd",
    "rate": "rate,failure rate,hazard rate,lambda,λ",
    "mttf": "mttf,mtbf,mean time to failure,mean life",
    "directed": "directed,is directed,one way,unidirectional",
    "negated": "negated,is negated,negate,inverted",
    "capacity": "capacity,cap,max flow",
}
_FIELDS = {s.replace(" ", ""): field for field, all_ in _SYNONYMS.items() for s in all_.split(",")}
_DOUBTFUL = {
    "directed": ("direction", "dir", "bidirectional", "undirected", "twoway", "bothways"),
    "negated": ("not", "neg", "negation", "inverse"),
    "component": ("comp",),
}
_EITHER_WAY = ("probability", "prob", "p")
_UNIT = re.compile(r"(.+?)(?:[(\[](.*)[)\]]|(%)|[ _](?:per|in)[ _](.+)|/(.+))", re.S)
_TIME_UNITS = {
    spelling: spellings.split()[0]
    for spellings in ("h hr hrs hour hours", "d day days", "y a yr yrs year years", "s seconds")
    + ("min minute minutes", "week weeks", "month months", "cycle cycles", "km")
    for spelling in spellings.split()
}


@dataclass(frozen=True)
class Column:
    """A column, and its `field`; an extra column has none."""

    position: int
    title: str
    field: str | None
    unit: str = ""

    @property
    def label(self) -> str:
        return column_letter(self.position) + (f" ({self.title!r})" if self.title else "")


def column_of(position: int, cell: str) -> Column:
    title = str(tidy(cell))
    title = literal(title) or title
    parts = _UNIT.fullmatch(title[:200])
    if parts and (field := _FIELDS.get(_key(parts[1]))):
        unit = "".join(parts.groups("")[1:]).strip().casefold()
        return Column(position, title, field, "%" if unit in ("percent", "in %") else unit)
    return Column(position, title, _FIELDS.get(_key(title)))


def header_position(rows: Iterable[Sequence[str]]) -> int | None:
    """The position of the first row that names both ends of an edge."""
    for position, cells in zip(range(MOST_TITLE_ROWS + 1), rows, strict=False):
        fields = {column_of(0, cell).field for cell in cells if cell}
        if {"from", "to"} <= fields and not tidy(cells[0]).startswith("# relnet "):
            return position
    return None


def no_header(origin: str, first: Sequence[str]) -> FileFormatError:
    found = f"It begins with {listing([cell[:60] for cell in first])}" if first else "It is empty"
    return FileFormatError(
        f"{origin} has no header row with the columns 'from' and 'to' (or 'source' and 'target'). "
        f"{found}. Put a row that names the columns above the edges."
    )


def read_header(grid: Grid, row: int, reliability: object) -> tuple[list[Column], object]:
    """The columns, and the one model for all edges if `reliability` is not a column's name."""
    columns = [column_of(*cell) for cell in enumerate(grid.rows[row])]
    while not columns[-1].title:
        columns.pop()
    chosen = _chosen(grid, row, columns, reliability)
    if reliability is not None:
        columns = [_overridden(column, column in chosen) for column in columns]
    columns = _with_implied_fields(grid, row, columns)
    _check_distinct(grid, row, columns)
    _check_units(grid, row, columns)
    _check_near_misses(grid, row, columns, needs_models=reliability is None)
    return columns, None if chosen else reliability


def _key(title: str) -> str:
    return "".join(filter(str.isalnum, title.casefold()))


def _chosen(grid: Grid, row: int, columns: list[Column], name: object) -> list[Column]:
    if not isinstance(name, str):
        return []
    chosen = [c for c in columns if c.title == name]
    chosen = chosen or [c for c in columns if c.title and _key(c.title) == _key(name)]
    chosen = chosen or [c for c in columns if c.field == name.casefold()]
    if not chosen and (close := nearest(name, [c.title for c in columns], cutoff=0.8)):
        raise grid.error(f"there is no column {name!r}. Did you mean {close[0]!r}?", row)
    if chosen and chosen[0].field not in (None, *MODEL_FIELDS):
        raise grid.error("it holds no models. Name another in reliability=.", row, chosen[0].label)
    return chosen


def _overridden(column: Column, is_chosen: bool) -> Column:
    if is_chosen and not column.field:
        return replace(column, field="reliability", unit="%" * ("%" in column.title))
    if column.field in MODEL_FIELDS and not is_chosen:
        return replace(column, field="unused")
    return column


def _with_implied_fields(grid: Grid, row: int, columns: list[Column]) -> list[Column]:
    """Gephi's "Type" holds directions, and "name" may hold components; their cells tell."""
    fields, implied = {column.field for column in columns}, list(columns)
    for at, column in enumerate(columns):
        field = {"type": "directed", "name": "component"}.get(_key(column.title))
        if not field or column.field or field in fields:
            continue
        cells = [c for r in grid.rows[row + 1 :] if at < len(r) and (c := tidy(r[at]).casefold())]
        if field == "component" and len(set(cells)) < len(cells):
            raise grid.error(
                "some names repeat. Call the column 'component' if rows of one name fail "
                "together, or 'description' if they do not.",
                row,
                column.label,
            )
        if field == "component" or {"directed", "undirected"} & set(cells):
            implied[at] = replace(column, field=field)
    return implied


def _check_distinct(grid: Grid, row: int, columns: list[Column]) -> None:
    seen: dict[str, Column] = {}
    for column in columns:
        if column.field in _SYNONYMS and seen.setdefault(column.field, column) is not column:
            raise grid.error(
                f"this and column {seen[column.field].label} both give {column.field!r}. "
                "Delete or rename one.",
                row,
                column.label,
            )


def _check_units(grid: Grid, row: int, columns: list[Column]) -> None:
    times = set()
    for column in columns:
        problem = None
        if column.field in ("rate", "mttf") and column.unit:
            unit = re.sub(r"^(failures|1)? ?(/|per )|\^?-1$|⁻¹$", "", column.unit).strip()
            times.add(_TIME_UNITS.get(unit))
            if None in times or len(times) > 1:
                problem = "Give all rates and times in one plain unit of time, such as hours."
        elif column.field in MODEL_FIELDS and column.unit not in ("", "%", "-", "0-1"):
            problem = "Give plain probabilities, or call the column 'rate' if it holds rates."
        if problem:
            problem = f"the unit {column.unit!r} would not be converted. {problem}"
            raise grid.error(problem, row, column.label)


def _check_near_misses(grid: Grid, row: int, columns: list[Column], needs_models: bool) -> None:
    fields = {column.field for column in columns}
    absent = set(_SYNONYMS) - fields - (set() if needs_models else set(MODEL_FIELDS))
    for column in (column for column in columns if column.field is None):
        if needs_models and _key(column.title) in _EITHER_WAY and absent >= set(MODEL_FIELDS):
            problem = "is it the chance of working or of failing? Call it reliability or failure."
            raise grid.error(problem, row, column.label)
        if field := _resembled(column.title, absent):
            raise grid.error(
                f"this column would have no effect. Did you mean {field!r}? Call it that, or "
                "if it is something else, give it a name that is less alike.",
                row,
                column.label,
            )


def _resembled(title: str, fields: set[str]) -> str | None:
    key = _key(re.split(r"[(\[]", title[:200])[0])
    for field in sorted(fields):
        contains = field in ("directed", "negated") and field in key
        if contains or key in _DOUBTFUL.get(field, ()) or sorted(key) == sorted(field):
            return field
    spellings = [s for s, field in _FIELDS.items() if field in fields and len(s) > 7]
    close = nearest(key, [*spellings, *sorted(fields - {"rate"})], cutoff=0.82)
    return _FIELDS[str(close[0])] if close else None
