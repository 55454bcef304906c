"""The sections that take each design in turn: diagrams, importance and cut sets."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

import relnet as rn
from relnet.analysis.minimal_sets import MinimalSets
from relnet.cli.figures import diagram_of, plot_of
from relnet.cli.output import first_rows
from relnet.cli.report import markup
from relnet.cli.report.study import Study
from relnet.errors import TooLargeError

_MOST_DRAWN_EDGES = 20_000
_FEW_COMPONENTS = 30  # all the cut sets of so few are quick to find
_HIGHEST_ORDER = 8


def diagrams(study: Study) -> str:
    return for_each(study, _diagram)


def importance(study: Study) -> str:
    key = (
        "Criticality is the share of the risk that goes if the component is made perfect, and "
        "improvement the reliability so gained. Birnbaum is the slope of the system's reliability "
        "by the component's. Fussell-Vesely is the share of failures in which it takes part. RAW "
        "is the factor by which the risk grows while it is failed, and RRW that by which the risk "
        "falls if it is perfect."
    )
    if study.lacks_mission:
        key += " For a design with repairs, read its long-run availability for reliability."
    return markup.element("p", key, "key") + for_each(study, _importance)


def cut_sets(study: Study) -> str:
    key = (
        "The system fails when all the components of one set have failed. A set of order 1 is a "
        "single point of failure. A member shown as working(…) must be working instead."
    )
    return markup.element("p", key, "key") + for_each(study, _cut_sets)


def for_each(study: Study, part: Callable[[Study, str], str]) -> str:
    """`part` of each design, best first. One that is out of reach does not hold up the rest."""
    return "".join(
        (markup.element("h3", name) if len(study.designs) > 1 else "")
        + markup.attempted(partial(part, study, name))
        for name in study.order
    )


def _diagram(study: Study, name: str) -> str:
    net = study.designs[name]
    if len(net.edges) > _MOST_DRAWN_EDGES:
        raise TooLargeError(f"It has over {_MOST_DRAWN_EDGES:,} edges. Use relnet draw.")
    return markup.picture(diagram_of(net), f"The block diagram of {name}")


def _importance(study: Study, name: str) -> str:
    arguments = {**study.arguments_for(name), "t": study.mission_time}
    if arguments.get("method") == "decomposition":  # importance has other exact methods
        arguments["method"] = "exact"
    if study.lacks_mission and name in study.repaired:
        arguments["by"] = "availability"
    found = rn.importance(study.designs[name], **arguments)
    tables = "".join(markup.table(first_rows(table, study.top)) for table in found._tables())
    return tables + markup.attempted(
        lambda: markup.picture(plot_of(found, top=study.top), f"Criticality in {name}")
    )


def _cut_sets(study: Study, name: str) -> str:
    """Higher and higher orders, until there are enough sets to show or the time is up."""
    net, arguments = study.designs[name], study.arguments_for(name)
    deadline = time.monotonic() + arguments["time_limit"]

    def up_to(order: int | None) -> MinimalSets:
        return rn.cut_sets(
            net,
            order,
            given=arguments["given"],
            time_limit=max(deadline - time.monotonic(), 1e-3),
            memory_limit=arguments.get("memory_limit"),
        )

    if study.max_order is not None or len(net.components) <= _FEW_COMPONENTS:
        return markup.table(up_to(study.max_order)._table(study.top))
    found, notes = up_to(1), []
    for order in range(2, _HIGHEST_ORDER + 1):
        if found.count() >= study.top:
            break
        try:
            found = up_to(order)
        except TooLargeError:
            notes = [f"Sets of order {order} are out of reach. Raise time_limit or memory_limit."]
            break
    return markup.table(found._table(study.top)) + markup.notes(notes)
