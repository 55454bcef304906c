"""The options that say what to assume and how to solve, and the arguments that they become."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import Counter
from dataclasses import fields
from typing import Any

from relnet.cli import values
from relnet.engines.options import METHODS, Options
from relnet.errors import ModelError

_PASSED_ON = (
    *(field.name for field in fields(Options)),
    "assume",
    "by",
    "period",
    "demand",
    "charge",
)


def add_conditions(parser: ArgumentParser, *, assume: bool = False, time: bool = True) -> None:
    add = parser.add_argument_group("conditions (each may be repeated)").add_argument
    if time:
        add(
            "--time",
            metavar="T",
            type=values.times,
            action="append",
            help="a time, or a range START:STOP:STEP",
        )
    add(
        "--set",
        metavar="NAME=VALUE",
        type=values.setting,
        action="append",
        help="give a parameter or a component a number, a percentage, or a model such as "
        "'Weibull(shape=2, scale=1000)'",
    )
    add_given(add)
    if assume:
        add(
            "--assume",
            metavar="RELATION",
            action="append",
            help="what is known of parameters that have no value, such as 'a < b'",
        )


def add_period(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--period",
        metavar="T",
        type=values.duration,
        help="over this long from a new start, in place of the long run",
    )


def add_demand(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--demand", metavar="FLOW", type=values.real, help="the flow needed (default: full flow)"
    )


def add_given(add: Any) -> None:
    add(
        "--given",
        metavar="NAME=STATE",
        type=values.state,
        action="append",
        help="hold a component working or failed",
    )


def add_method(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("method").add_argument
    add("--method", metavar="NAME", choices=METHODS, help=f"one of {', '.join(METHODS)}")
    add("--samples", metavar="N", type=values.whole, help="stop sampling after this many trials")
    add("--rtol", metavar="X", type=values.real, help="stop sampling at this relative precision")
    add("--confidence", metavar="P", type=values.real, help="of the intervals (default 95%%)")
    add("--seed", metavar="N", type=values.whole, help="repeat the same trials")
    add("--workers", metavar="N", type=values.whole, help="threads (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="share the work out on this Dask cluster")
    add_limits(add)


def add_limits(add: Any) -> None:
    add("--time-limit", metavar="SECONDS", type=values.real, help="for each calculation")
    add("--memory-limit", metavar="SIZE", type=values.size, help="such as 500MB or 2GB")


def arguments(args: Namespace) -> dict[str, Any]:
    """The keyword arguments of an analysis, for those options that the user gave."""
    given = vars(args)
    times = [t for several in given.get("time") or () for t in several]
    found = {
        "t": times[0] if len(times) == 1 else times or None,
        "values": _by_name(given.get("set") or [], "--set"),
        "given": _by_name(given.get("given") or [], "--given"),
        **{name: given.get(name) for name in _PASSED_ON},
    }
    return {name: value for name, value in found.items() if value is not None}


def _by_name(pairs: list[tuple[str, object]], flag: str) -> dict[str, object] | None:
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise ModelError(f"{flag} names {name!r} twice. Give it once.")
    return dict(pairs) or None
