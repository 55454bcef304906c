"""What a component's failure costs."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from relnet.errors import ModelError, suggestion
from relnet.models.base import Model
from relnet.models.domains import NON_NEGATIVE
from relnet.models.foreign import is_distribution
from relnet.models.repairable import holds_repairs
from relnet.models.specification import as_model

if TYPE_CHECKING:
    from relnet.network.network import Network

Cost: TypeAlias = float | Model

_NEGLIGIBLE = 1e-6  # the chance of a negative cost that passes, as in a narrow normal law


def as_cost(cost: object, component: str) -> Cost:
    what = f"The cost of component {component!r}"
    found = as_model(cost, what) if is_distribution(cost) else NON_NEGATIVE.numbers(cost, what)
    if isinstance(found, float):
        return found
    if (
        not isinstance(found, Model)
        or found.parameters
        or not found.depends_on_time
        or holds_repairs(found)
        or np.ndim(found.sf(0.0))
    ):
        raise ModelError(
            f"{what} is {cost!r}. Give one number, or one distribution with no named parameters."
        )
    if found.quantile(_NEGLIGIBLE) < 0:
        raise ModelError(
            f"{what} is {cost!r}, which can be negative. Give a distribution of amounts from 0, "
            "such as Lognormal or Gamma."
        )
    return found


def component_costs(networks: Sequence[Network], components: Collection[str]) -> dict[str, Cost]:
    """The one cost of each component in `networks` that has any."""
    costs: dict[str, Cost] = {}
    for net in networks:
        for name, cost in net._costs.items():
            if name not in components:
                raise ModelError(
                    f"{name!r} has a cost, but no edge or node uses it. "
                    + suggestion(name, components)
                )
            if costs.setdefault(name, cost) != cost:
                raise ModelError(
                    f"Component {name!r} has two different costs, {costs[name]!r} and {cost!r}. "
                    "One name is one component everywhere: give it one cost, or use two names."
                )
    return costs
