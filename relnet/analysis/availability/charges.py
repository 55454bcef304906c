"""Which failures are charged, and at what cost."""

from __future__ import annotations

from collections.abc import Mapping

from relnet.analysis.problem import Problem
from relnet.errors import ModelError, listing, suggestion
from relnet.network.costs import Cost

CHARGES = ("first", "outages", "all")  # in the order of the kernel's numbers


def checked_charge(charge: object) -> str:
    if not isinstance(charge, str) or charge not in CHARGES:
        raise ModelError(f"There is no charge={charge!r}. {suggestion(charge, CHARGES)}")
    return charge


def free_of_charge(problem: Problem, costs: Mapping[str, Cost]) -> tuple[str, ...]:
    """A note on the components that can fail in service but have no cost."""
    free = [
        name
        for name, model in zip(problem.system.components, problem.models, strict=True)
        if name not in costs and getattr(model, "depends_on_time", False)
    ]
    return (f"No cost is set for {listing(free, 3)}, so it counts as 0.",) if free else ()
