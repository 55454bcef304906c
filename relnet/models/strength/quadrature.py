"""Many adaptive integrals at once, each to a relative accuracy of its own.

SciPy's vector integrators share one error norm or one subdivision, and their rules skip the ends
of a panel. Here the rule is closed (Clenshaw-Curtis), so a monotone integrand cannot hide a step.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from relnet.models.base import Floats

Indices: TypeAlias = NDArray[np.intp]
# From points (panels by nodes) and each panel's integral to values (outputs by panels by nodes).
Integrand: TypeAlias = Callable[[Floats, Indices], Floats]

NEGLIGIBLE = 1e-300
_MOST_HALVINGS = 200


def integrate(
    integrand: Integrand,
    starts: Floats,
    ends: Floats,
    owners: Indices,
    *,
    nodes: int = 17,
    panel_tolerance: float = 1e-9,
    most_panels: int = 400,
    with_doubt: bool = False,
) -> tuple[Floats, Floats]:
    """Integrals of a non-negative integrand and their errors, as outputs by integrals.

    `owners` says which integral each first panel belongs to. Panels are halved until all
    outputs are accurate or the integral has `most_panels`: callers check the errors. If
    `with_doubt`, the last third of the outputs are the integrand's own errors, and steer nothing.
    """
    count = int(owners.max()) + 1
    values, errors = _apply_rule(integrand, starts, ends, owners, nodes)
    steering = slice(len(values) * 2 // 3 if with_doubt else None)
    settled = np.zeros((2, len(values), count))
    for halvings in range(_MOST_HALVINGS + 1):
        allowed = panel_tolerance * _sums(values[steering], owners, count) + NEGLIGIBLE
        middles = starts + (ends - starts) / 2
        split = (errors[steering] > allowed[:, owners]).any(axis=0)
        split &= (starts < middles) & (middles < ends) & (halvings < _MOST_HALVINGS)
        split &= np.bincount(owners)[owners] < most_panels
        done = np.bincount(owners[split], minlength=count)[owners] == 0
        settled[0] += _sums(values[:, done], owners[done], count)
        settled[1] += _sums(errors[:, done], owners[done], count)
        if done.all():
            break
        kept = ~done & ~split
        starts = np.concatenate([starts[kept], starts[split], middles[split]])
        ends = np.concatenate([ends[kept], middles[split], ends[split]])
        owners = np.concatenate([owners[kept], owners[split], owners[split]])
        new = slice(int(kept.sum()), None)
        halves = _apply_rule(integrand, starts[new], ends[new], owners[new], nodes)
        values = np.hstack([values[:, kept], halves[0]])
        errors = np.hstack([errors[:, kept], halves[1]])
    return settled[0], settled[1]


def _sums(values: Floats, owners: Indices, count: int) -> Floats:
    if count == 1:
        return np.asarray(values.sum(axis=1, keepdims=True))
    return np.array([np.bincount(owners, row, count) for row in values])


def _apply_rule(
    integrand: Integrand, starts: Floats, ends: Floats, owners: Indices, nodes: int
) -> tuple[Floats, Floats]:
    fractions, weights = _rule(nodes)
    widths = ends - starts
    step = 2**16 // nodes  # stays in the cache
    parts = []
    for first in range(0, len(starts), step):
        part = slice(first, first + step)
        points = starts[part, None] + widths[part, None] * fractions
        points[:, -1] = ends[part]
        parts.append(np.einsum("opn,wn->wop", integrand(points, owners[part]), weights))
    value, last, last_but_one = np.concatenate(parts, axis=2) * widths
    return value, np.abs(last) + np.abs(last_but_one)


@cache
def _rule(nodes: int) -> tuple[Floats, Floats]:
    """Nodes on [0, 1]; weights for the integral and for the last two Chebyshev coefficients."""
    points = -np.cos(np.linspace(0, np.pi, nodes))
    coefficients = np.linalg.inv(np.polynomial.chebyshev.chebvander(points, nodes - 1))
    weights = 1 / (1 - np.arange(0, nodes, 2) ** 2) @ coefficients[::2]
    return (points + 1) / 2, np.array([weights, coefficients[-1], coefficients[-2]])
