"""The sections on running with repairs: availability and throughput."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import relnet as rn
from relnet.analysis.presentation import Table
from relnet.cli.figures import plot_of
from relnet.cli.output import first_rows
from relnet.cli.report import markup
from relnet.cli.report.study import Study
from relnet.errors import RelnetError

_FEWEST_ROWS = 10  # --top cuts a long distribution short, but never the main figures
_SHARED_METHODS = ("auto", "exact", "monte_carlo")


def availability(study: Study) -> str:
    key = (
        "Availability is the share of the time for which the system works, when each component is "
        "repaired on its own and is then as new."
    )
    return _section(study, study.repaired, "availability", rn.availability, key)


def throughput(study: Study) -> str:
    key = (
        "The flow is the most that the working edges can carry from the source to the terminals. "
        "Production availability is its mean as a share of the full flow."
    )
    analyse = partial(rn.throughput, demand=study.demand)
    return _section(study, study.with_capacities, "production_availability", analyse, key)


def _section(
    study: Study,
    names: Sequence[str],
    by: str,
    analyse: Callable[..., Any],
    key: str,
) -> str:
    if not names:
        return ""

    when = {"period": study.period}
    if study.period is None and not all(map(study.has_long_run, names)):
        when = {"t": study.mission_time}
    most = max(study.top, _FEWEST_ROWS)

    def arguments(name: str) -> dict[str, Any]:
        found = {**study.arguments_for(name), "t": None, **when}
        if found.get("method", "auto") not in _SHARED_METHODS:
            found["method"] = "auto" if found["method"] == "rare_event" else "exact"
        return found

    def details(name: str) -> str:
        found = analyse(study.designs[name], **arguments(name))
        tables = "".join(markup.table(first_rows(_worded(t), most)) for t in found._tables())
        if isinstance(found, rn.Availability):  # one number makes no picture
            return tables
        return tables + markup.picture(plot_of(found), f"The distribution of the flow in {name}")

    ranked = ""
    if len(names) > 1:
        shared: dict[str, Any] = {"values": {}, "given": {}}
        for own in map(arguments, names):
            shared = own | {kind: shared[kind] | own[kind] for kind in ("values", "given")}
        try:
            comparison = rn.compare({name: study.designs[name] for name in names}, by=by, **shared)
            names, ranked = comparison.ranking, "".join(map(markup.table, comparison._tables()))
        except RelnetError as error:
            ranked = markup.missing(error)
    parts = (
        (markup.element("h3", name) if len(study.designs) > 1 else "")
        + markup.attempted(partial(details, name))
        for name in names
    )
    return markup.element("p", key, "key") + ranked + "".join(parts)


def _worded(table: Table) -> Table:
    """With words in place of the names of fields."""
    rows = [[c.replace("_", " ") if isinstance(c, str) else c for c in row] for row in table.rows]
    return table._replace(rows=rows)
