"""Minimal cut sets and path sets: who is in the smallest, or how many there are."""

from __future__ import annotations

import math
from itertools import islice

from relnet.analysis.minimal_sets import Member, MinimalSets
from relnet.drawing.plots.canvas import FILL, INK, Canvas, checked_top, chosen


def plot_minimal_sets(
    sets: MinimalSets, canvas: Canvas, *, quantity: object = "members", top: int = 15
) -> None:
    limit = "" if sets.max_order is None else f" up to order {sets.max_order}"
    what = f"minimal {sets.kind} sets{limit}"
    plotter = _members if chosen(quantity, ("members", "count")) == "members" else _counts
    plotter(sets, canvas, checked_top(top), what)


def _members(sets: MinimalSets, canvas: Canvas, top: int, what: str) -> None:
    """A column for each set, with a dot in the row of each member."""
    smallest = list(islice(sets, top))
    names = dict.fromkeys(name for members in smallest for name in sorted(map(_name, members)))
    rows = {name: row for row, name in enumerate(names)}
    ax = canvas.rows(list(rows))
    has_opposite = False
    for column, members in enumerate(smallest):
        places = [rows[_name(member)] for member in members]
        ax.plot([column] * len(places), sorted(places), color=INK, linewidth=1)
        for member, row in zip(members, places, strict=True):
            has_opposite |= not isinstance(member, str)
            fill = INK if isinstance(member, str) else "white"
            ax.plot(column, row, "o", color=INK, markerfacecolor=fill, markersize=7)
    ax.set_xticks(range(len(smallest)), [str(len(members)) for members in smallest])
    ax.set_xlim(-0.6, max(len(smallest), 1) - 0.4)
    count = sets.count()
    title = f"The {len(smallest)} smallest of {_amount(count)}" if count > top else "All"
    title = f"{title} {what}" if count else f"There are no {what}"
    if has_opposite:
        title += f"\nA hollow dot must be {'working' if sets.kind == 'cut' else 'failed'}"
    canvas.describe(title, "one set a column, with its order", grid="y")


def _counts(sets: MinimalSets, canvas: Canvas, top: int, what: str) -> None:
    every = sorted(sets.count_by_order().items())
    counts = dict(every[:top])
    ax = canvas.rows([f"order {order}" for order in counts])
    is_wide = max(counts.values(), default=0) > 1000  # counts can be beyond any float
    lengths = [math.log10(count) if is_wide else count for count in counts.values()]
    ax.barh(range(len(counts)), lengths, 0.65, color=FILL, edgecolor=INK, linewidth=0.6)
    ax.locator_params(axis="x", integer=True)
    canvas.row_notes([_amount(count) for count in counts.values()])
    title = what.capitalize() if counts else f"There are no {what}"
    title += f": the first {top} of {len(every)} orders" if len(every) > top else ""
    canvas.describe(title, "log10 of the number of sets" if is_wide else "number of sets", grid="x")


def _name(member: Member) -> str:
    return member if isinstance(member, str) else str(member.component)


def _amount(count: int) -> str:
    if count < 10**9:
        return f"{count:,}"
    exponent = int(math.log10(count))
    return f"{count / 10**exponent:.3g}e{exponent}"
