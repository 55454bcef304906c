"""The sections on all designs together: the ranking, the results and the curves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import relnet as rn
from relnet.analysis.lifetime.base import shown_time
from relnet.analysis.presentation import Table, cell_text
from relnet.analysis.problem import REPAIRS_IGNORED, notes_by_design
from relnet.analysis.result import Result
from relnet.cli.figures import plot_of
from relnet.cli.report import markup
from relnet.cli.report.study import Study
from relnet.errors import RelnetError

_CURVE_POINTS = 41
_HALF_PAGE_INCHES = (5.0, 3.8)


def ranking(study: Study) -> str:
    if len(study.designs) == 1:
        return ""
    comparison = study.comparison
    if isinstance(comparison, RelnetError):
        return markup.missing(comparison)
    tables = "".join(map(markup.table, comparison._tables()))
    if not isinstance(comparison, rn.Comparison):
        return tables
    key = "Lead is the gain in reliability over the next design."
    if comparison.mttf:
        key += " MTTF is the mean time to first failure, and B10 the time by which 10% have failed."
    return markup.element("p", _winner(study, comparison), "verdict") + tables + _key(key)


def results(study: Study) -> str:
    found = {name: r for name, r in study.results.items() if isinstance(r, Result)}
    rows = [(name, *row) for name, result in found.items() for row in _rows(result)]
    when = [] if study.mission_time is None else ["t"]
    columns = ["design", *when, "reliability", "unreliability", "method", "precision"]
    notes = [f"{name}: {r._how()}." for name, r in found.items() if not r.exact]
    notes += notes_by_design(found)
    lacking = [
        f"{name}: not available. {r}" for name, r in study.results.items() if name not in found
    ]
    key = (
        "Reliability is the chance that the system works, and unreliability the chance that it "
        "does not. Components fail independently, except through the common causes in the inputs."
    )
    shown = markup.table(Table("", columns, rows, notes)) if rows else ""
    return shown + markup.notes(lacking, "missing") + _life(study) + _key(key)


def curves(study: Study) -> str:
    if not study.depends_on_time or not study.mission_time:
        return ""
    times = np.linspace(0, study.mission_time, _CURVE_POINTS)
    arguments: dict[str, Any] = {**study.arguments, "t": times, "assume": None}
    found = rn.compare(study.designs, **arguments)
    notes = [f"{name}: {r._how()}." for name, r in found.results.items() if not r.exact]
    notes += notes_by_design(found.results)
    pictures = []
    for quantity in ("reliability", "unreliability"):
        figure = plot_of(found, quantity=quantity)
        figure.set_size_inches(_HALF_PAGE_INCHES)
        pictures.append(markup.picture(figure, f"The {quantity} over time"))
    return markup.wrapped("div", pictures, "pair") + markup.notes(notes)


def _key(text: str) -> str:
    return markup.element("p", text, "key")


def _winner(study: Study, comparison: rn.Comparison) -> str:
    best, *others = comparison.ranking
    when = "" if study.mission_time is None else f" at t = {study.mission_time:g}"
    if rivals := [name for name in others if not comparison.differences[best, name].significant]:
        return f"“{best}” and “{rivals[0]}” lead{when}, and neither is shown to be the better."
    return f"“{best}” is the most reliable design{when}."


def _rows(result: Result) -> Iterator[tuple[object, ...]]:
    for point, reliability in enumerate(np.ravel(result.reliability)):
        precision = "exact"
        if result.unreliability_interval is not None:
            low, high = (cell_text(np.ravel(end)[point]) for end in result.unreliability_interval)
            precision = f"unreliability from {low} to {high}"
        when = [] if result.t is None else [np.ravel(result.t)[point]]
        yield *when, reliability, np.ravel(result.unreliability)[point], result.method, precision


def _life(study: Study) -> str:
    """The life of a lone design. Several have theirs in the ranking."""
    found = study.comparison
    if len(study.designs) > 1 or not isinstance(found, rn.Comparison) or not found.mttf:
        return ""
    (name,) = study.designs
    rows = [
        ("Mean time to first failure (MTTF)", shown_time(found.mttf[name])),
        ("Time by which 10% have failed (B10)", shown_time(found.b10[name])),
    ]
    told = {REPAIRS_IGNORED, *notes_by_design(found.results)}
    return markup.table(Table("", ["life", "t"], rows, [n for n in found.notes if n not in told]))
