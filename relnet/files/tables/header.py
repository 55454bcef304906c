"""Finding the header row, and what each of its columns means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from relnet.errors import FileFormatError, listing, nearest
from relnet.files.suspicions import TWO_WAY
from relnet.files.tables.grid import MOST_TITLE_ROWS, Grid, column_letter
from relnet.files.tables.lives import LIFE_FIELDS, REPAIR_FIELDS
from relnet.files.tables.words import literal, tidy
from relnet.files.units import unit_word

MODEL_FIELDS = ("reliability", "failure", *LIFE_FIELDS)  # a row fills one
FURTHER_FIELDS = ("shape", *REPAIR_FIELDS)  # which complete that one
TIME_FIELDS = (*LIFE_FIELDS, *REPAIR_FIELDS)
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
    "mttf": "mttf,mtbf,mean time to failure,mean time between failures,mean life",
    "shape": "shape,weibull shape,shape parameter,weibull beta",
    "scale": "scale,weibull scale,scale parameter,characteristic life,weibull eta,eta,η",
    "mttr": "mttr,repair time,mean repair time,mean time to repair,time to repair,repair duration,"
    "mean time to restore,mean time to restoration,mean time to recovery,mdt,mean down time",
    "repair rate": "repair rate,restoration rate",
    "fixed repair time": "fixed repair time,constant repair time",
    "bidirectional": "bidirectional,is bidirectional,bidirected,two way,is two way,2 way,both ways,"
    "both directions,undirected,is undirected,not directed,non directed",
    "directed": "directed,is directed,one way,unidirectional",
    "negated": "negated,is negated,negate,inverted",
    "capacity": "capacity,cap,max flow",
}
_FIELDS = {s.replace(" ", ""): field for field, all_ in _SYNONYMS.items() for s in all_.split(",")}
_DOUBTFUL = {
    "directed": ("direction", "dir"),
    "negated": ("not", "neg", "negation", "inverse"),
    "component": ("comp",),
}
_EITHER_WAY = ("probability", "prob", "p")
_UNIT = re.compile(r"(.+?)(?:[(\[](.*)[)\]]|(%)|[ _](?:per|in)[ _](.+)|/(.+))", re.S)
_LAST_WORD = re.compile(r"(.+)[ _,-](\w+)", re.S)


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
    plain = unicodedata.normalize("NFKC", title[:200]).replace("\u2212", "-")  # as in h⁻¹
    parts = _UNIT.fullmatch(plain)
    if parts and (field := _FIELDS.get(_key(parts[1]))):
        unit = "".join(parts.groups("")[1:]).strip().casefold()
        return Column(position, title, field, "%" if unit in ("percent", "in %") else unit)
    parts = _LAST_WORD.fullmatch(plain)
    if parts and unit_word(parts[2]) and (field := _FIELDS.get(_key(parts[1]))) in TIME_FIELDS:
        return Column(position, title, field, parts[2].casefold())
    return Column(position, title, _FIELDS.get(_key(plain)))


def time_unit(columns: Iterable[Column]) -> str | None:
    """The unit that the columns of times and rates state, if any does."""
    return next((_time_unit(c) for c in columns if c.field in TIME_FIELDS and c.unit), None)


def _time_unit(column: Column) -> str | None:
    if column.field in ("rate", "repair rate"):
        return unit_word(re.sub(r"^(failures|repairs|1)? ?(/|per )|\^?-1$", "", column.unit))
    return unit_word(column.unit.removeprefix("in "))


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
    columns = _with_weibull_pair(columns)
    chosen = _chosen(grid, row, columns, reliability)
    if reliability is not None:
        columns = [_overridden(column, column in chosen) for column in columns]
    columns = _with_implied_fields(grid, row, _without_strays(columns))
    _check_distinct(grid, row, columns)
    _check_units(grid, row, columns)
    _check_near_misses(grid, row, columns, needs_models=reliability is None)
    return columns, None if chosen else reliability


def _key(title: str) -> str:
    return "".join(filter(str.isalnum, title.casefold()))


def _with_weibull_pair(columns: list[Column]) -> list[Column]:
    """A shape and a scale count only together. Alone, "beta" may be a common cause's share."""
    fields = {column.field for column in columns}
    if "scale" in fields and "shape" not in fields:
        has_eta = any(c.field == "scale" and re.match("(?i)eta|η", c.title) for c in columns)
        columns = [
            replace(c, field="shape") if has_eta and _key(c.title) in ("beta", "β") else c
            for c in columns
        ]
    if {"shape", "scale"} <= {column.field for column in columns}:
        return columns
    return [replace(c, field=None) if c.field in ("shape", "scale") else c for c in columns]


def _without_strays(columns: list[Column]) -> list[Column]:
    """Columns that complete a lifetime are extra ones where there is none to complete."""
    fields = {column.field for column in columns}
    changes: dict[str | None, str | None] = {} if "scale" in fields else {"shape": "unused"}
    if fields.isdisjoint(LIFE_FIELDS):
        changes |= dict.fromkeys(REPAIR_FIELDS)
    return [replace(c, field=changes.get(c.field, c.field)) for c in columns]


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
        if column.field in TIME_FIELDS and column.unit:
            times.add(_time_unit(column))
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
    has_no_models = needs_models and fields.isdisjoint(MODEL_FIELDS)
    absent -= {"shape", "scale"}  # too like other words; a stray one gets a warning
    if fields.isdisjoint(LIFE_FIELDS):
        absent -= set(REPAIR_FIELDS)
    for column in (c for c in columns if c.field is None and not column_of(0, c.title).field):
        if _key(column.title) in _EITHER_WAY and has_no_models:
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
    if key.startswith("unused"):
        return None
    if TWO_WAY.search(key):  # spelt like "directed", and its opposite
        return "bidirectional" if "bidirectional" in fields else None
    for field in sorted(fields):
        contains = field in ("directed", "negated") and field in key
        if contains or key in _DOUBTFUL.get(field, ()) or sorted(key) == sorted(field):
            return field
    spellings = [s for s, field in _FIELDS.items() if field in fields and len(s) > 7]
    close = nearest(key, [*spellings, *sorted(fields - {"rate"})], cutoff=0.82)
    return _FIELDS[str(close[0])] if close else None
