"""An explanation as rows of small diagrams: one row for the reduction, and one for each case."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from relnet.analysis.explanation import Branch, Explanation
from relnet.analysis.presentation import cell_text
from relnet.analysis.reduction_steps import ReductionStep
from relnet.drawing.arranging import in_rows, stacked, written
from relnet.drawing.geometry import Diagram
from relnet.drawing.layout import PAGE_WIDTH, Panel, Picture, lay_out
from relnet.drawing.legend import legend
from relnet.drawing.marks.marks import Marks
from relnet.drawing.marks.quantities import Quantity, Reading, chance_reading, chances_by_name
from relnet.errors import ModelError
from relnet.models.resolution import probabilities
from relnet.network.network import Network

_MOST_STEPS = 12  # in one row


def picture_of_steps(work: Explanation, *, with_legend: bool = True) -> Picture:
    if np.ndim(work.reliability):
        raise ModelError("This explanation holds arrays. Explain one time and one set of values.")
    rows = []
    if work.steps:
        title = "Reduction alone gets this far" if work.branches else "Series-parallel reduction"
        rows.append(_row(title, _steps(work.steps)))
    rows += map(_case, work.branches)
    terms = [f"{cell_text(b.probability)} × {cell_text(b.reliability)}" for b in work.branches]
    total = " = ".join(filter(None, ["R", " + ".join(terms), _outcome(work)]))
    whole = stacked([*rows, written(total, "title", 110)], 26)
    key = legend(whole, None, whole.size[0], "New group") if with_legend else []
    return Picture(stacked([whole, *key], 14))


def _outcome(result: Explanation | Branch) -> str:
    return f"{cell_text(result.reliability)}, Q = {cell_text(result.unreliability)}"


def _case(branch: Branch) -> Diagram:
    title = f"If {branch._case()} (probability {cell_text(branch.probability)}): R = "
    panels = [_small("What is left", branch.network), *_steps(branch.steps)]
    if not branch.is_reduced:
        panels.append(written("The rest is not series-parallel; it is solved whole.", "aside", 30))
    return _row(title + _outcome(branch), panels)


def _row(title: str, panels: Sequence[Diagram]) -> Diagram:
    row = in_rows(panels, PAGE_WIDTH, across=30, down=20)
    return stacked([written(title, "title", 110), row], 10)


def _steps(steps: Sequence[ReductionStep]) -> list[Diagram]:
    panels = [
        _small(f"{number}. {step.description}", step.network, step.groups)
        for number, step in enumerate(steps, 1)
        if number < _MOST_STEPS or number == len(steps)
    ]
    if len(steps) > _MOST_STEPS:
        note = f"{len(steps) - _MOST_STEPS:,} more: print the explanation to read every step."
        panels.insert(-1, written(note, "aside", 24))
    return panels


def _small(caption: str, net: Network | None, new: Collection[str] = ()) -> Diagram:
    if net is None:
        return written(caption, "aside", 36)
    marks = Marks(net, written=_reliabilities(net), highlighted=dict.fromkeys(new, ""))
    body = lay_out(Panel(net, marks))
    return stacked([written(caption, "aside", max(int(body.size[0] / 4.8), 42)), body], 10)


def _reliabilities(net: Network) -> Quantity:
    readings: dict[object, Reading | None] = {
        name: _reading(name, model) for name, model in net.components.items()
    }
    return Quantity("reliability", "Reliability", readings.get)


def _reading(name: str, model: Any) -> Reading | None:
    try:
        working, failed = chances_by_name([name], probabilities([name], [model], None))[name]
    except ModelError:  # a lifetime needs the time, which an explanation does not keep
        return None
    return chance_reading("reliability", working, failed)
