"""The rows above the header that hold a network's name, source, terminals and requirement."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from relnet.errors import ModelError, suggestion
from relnet.files.goal import UNSTATED
from relnet.files.tables import words
from relnet.files.tables.grid import CellError, Grid, column_letter
from relnet.network.elements import ALL_NODES
from relnet.network.network import Network

_MARK = "# relnet "
_KEYS = ("name", "source", "terminals", "all terminals", "require")
_PER_ROW = 1_000


def goal_rows(net: Network) -> Iterator[tuple[str, list[Any]]]:
    """The first cell and the values of each row. What a new network has anyway needs none."""
    plain = Network()
    for key in ("name", "source", "terminals", "require"):
        value = getattr(net, key)
        if value is ALL_NODES:
            yield f"{_MARK}all terminals", ["yes"]
        elif value not in (getattr(plain, key), "", UNSTATED):
            values = value if isinstance(value, list) else [value]
            for start in range(0, len(values), _PER_ROW):
                yield _MARK + key, values[start : start + _PER_ROW]


def empty_network(grid: Grid, header: int) -> Network:
    """A network with no edges, and the goal that the rows above the header state."""
    net = Network()
    stated: dict[str, list[Any]] = {}
    for row, raw in enumerate(grid.rows[:header]):
        cells = [words.tidy(cell) for cell in raw]
        if not cells or not cells[0].casefold().startswith(_MARK):
            continue
        key, at = cells[0].casefold().removeprefix(_MARK), 0
        try:
            if key not in _KEYS:
                raise CellError(f"{key!r} is not a setting. {suggestion(key, _KEYS)}")
            values = stated.setdefault(key, [])
            for at in range(1, len(cells)):
                values += [words.name(cells[at])] if cells[at] else []
            _apply(net, key, values)
            if {"terminals", "all terminals"} <= stated.keys():
                raise CellError("both 'terminals' and 'all terminals' are stated. Delete one.")
        except (CellError, ModelError) as problem:
            raise grid.error(problem, row, column_letter(at)) from None
    return net


def _apply(net: Network, key: str, values: list[Any]) -> None:
    if not values or (len(values) > 1 and key not in ("source", "terminals")):
        raise CellError(f"{key!r} has {len(values)} values. Give one, in the next cell.")
    if key == "all terminals":
        if words.flag(str(values[0]), key):
            net.terminals = ALL_NODES
    elif key == "name":
        net.name = str(values[0])
    else:
        setattr(net, key, values[0] if len(values) == 1 else values)
