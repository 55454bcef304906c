"""What designs can be ranked by, besides reliability."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from relnet.analysis.availability.analysis import availability
from relnet.analysis.lifetime.choice import lifetime
from relnet.analysis.loss.analysis import expected_loss
from relnet.analysis.throughput.analysis import throughput


class Figures(NamedTuple):
    """One design's numbers, as floats or arrays."""

    value: Any
    interval: tuple[Any, Any] | None  # of the value
    complement: Any = None  # 1 less the value, where that was computed directly
    complement_interval: tuple[Any, Any] | None = None
    others: tuple[tuple[str, Any], ...] = ()  # more columns for the table


class Criterion(NamedTuple):
    name: str
    analyse: Callable[..., Any]
    figures: Callable[[Any], Figures]
    takes: tuple[str, ...]  # of "t", "period" and "charge"
    rounding: float  # exact values that are closer than this, relatively, count as equal
    complement: str | None = None
    sign: int = 1  # -1 if less is better


def _of_availability(found: Any) -> Figures:
    return Figures(
        found.availability, found.interval, found.unavailability, found.unavailability_interval
    )


def _of_throughput(found: Any) -> Figures:
    full, ends = found.full_flow, found.expected_shortfall_interval
    others = (("full flow", full), ("expected flow", found.expected_flow))
    figures = Figures(found.production_availability, found.interval, others=others)
    if np.any(found.flows > full):  # then the shortfall is not the complement
        return figures
    shares = ends and (ends[0] / full, ends[1] / full)
    return figures._replace(complement=found.expected_shortfall / full, complement_interval=shares)


CRITERIA = {
    "mttf": Criterion("MTTF", lifetime, lambda x: Figures(x.mttf(), x.mttf_interval()), (), 1e-6),
    "availability": Criterion(
        "availability", availability, _of_availability, ("t", "period"), 1e-9, "unavailability"
    ),
    "production_availability": Criterion(
        "production availability", throughput, _of_throughput, ("t", "period"), 1e-9, "share lost"
    ),
    "expected_loss": Criterion(
        "expected loss",
        expected_loss,
        lambda x: Figures(x.expected_loss, x.interval),
        ("period", "charge"),
        1e-9,
        sign=-1,
    ),
}
