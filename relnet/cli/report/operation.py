"""The sections on running with repairs: availability and throughput."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import relnet as rn
from relnet.cli.figures import plot_of
from relnet.cli.output import first_rows
from relnet.cli.report import markup
from relnet.cli.report.study import Study
from relnet.errors import RelnetError

_SHARED_METHODS = ("auto", "exact", "monte_carlo")


def availability(study: Study) -> str:
    key = (
        "Availability is the share of the time for which the system works, when each component is "
        "repaired on its own and is then as new."
    )
    when = {"period": study.period}
    return _section(study, study.repaired, "availability", rn.availability, when, key)


def throughput(study: Study) -> str:
    key = (
        "The flow is the most that the working edges can carry from the source to the terminals. "
        "Production availability is its mean as a share of the full flow."
    )
    names = study.with_capacities
    when = {"period": study.period}
    if study.period is None and not set(names) <= set(study.repaired):  # they have no long run
        when = {"t": study.mission_time}
    analyse = partial(rn.throughput, demand=study.demand)
    return _section(study, names, "production_availability", analyse, when, key)


def _section(
    study: Study,
    names: Sequence[str],
    by: str,
    analyse: Callable[..., Any],
    when: dict[str, float | None],
    key: str,
) -> str:
    if not names:
        return ""

    def arguments(name: str) -> dict[str, Any]:
        found = {**study.arguments_for(name), "t": None, **when}
        if found.get("method", "auto") not in _SHARED_METHODS:
            found["method"] = "auto" if found["method"] == "rare_event" else "exact"
        return found

    def details(name: str) -> str:
        found = analyse(study.designs[name], **arguments(name))
        tables = "".join(markup.table(first_rows(table, study.top)) for table in found._tables())
        description = f"The {by.replace('_', ' ')} of {name}"
        return tables + markup.attempted(lambda: markup.picture(plot_of(found), description))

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
