"""The mean, over one random variable, of the chances of working and of failing."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from relnet.errors import ConvergenceError
from relnet.models.base import Floats, Model
from relnet.models.strength.quadrature import Indices, integrate
from relnet.models.strength.variables import value_at

# From values of the variable (panels by nodes) and each panel's case, to the chance of working,
# of failing and the error of these, by any further outputs, by panels, by nodes.
Conditional: TypeAlias = Callable[[Floats, Indices], Floats]

_TOLERANCE = 1e-7
_FIRST_REACH = 9.0
_LAST_REACH = 37.5  # the normal tail underflows beyond


def averaged(
    conditional: Conditional,
    variable: float | Model,
    cases: int,
    floor: float | None = None,
    most_panels: int = 400,
) -> Floats:
    """Both chances, for each output and case, given that `variable` exceeds `floor`.

    The integral runs over the variable's normal score, which has no units and no heavy tails.
    """
    from scipy.special import ndtri

    if not isinstance(variable, Model):
        found = conditional(np.full((cases, 1), variable), np.arange(cases)).reshape(3, -1)
        return _checked(found[:2], found[2])
    found, errors = _over_scores(conditional, variable, cases, floor, _FIRST_REACH, most_panels)
    # What lies beyond the reach is at most the normal tail, so tiny chances need a longer one.
    reach = min(-ndtri(1e-10 * found.min()), _LAST_REACH)
    if reach > _FIRST_REACH:
        found, errors = _over_scores(conditional, variable, cases, floor, reach, most_panels)
    return _checked(found, errors)


def _over_scores(
    conditional: Conditional,
    variable: Model,
    cases: int,
    floor: float | None,
    reach: float,
    most_panels: int,
) -> tuple[Floats, Floats]:
    def integrand(scores: Floats, owners: Indices) -> Floats:
        density = np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
        chances = conditional(value_at(variable, scores, floor), owners)
        return np.asarray(chances * density).reshape(-1, *scores.shape)

    edges = np.linspace(-reach, reach, round(reach) + 1)
    starts, ends = np.tile(edges[:-1], cases), np.tile(edges[1:], cases)
    owners = np.repeat(np.arange(cases), len(edges) - 1)
    found, errors = integrate(
        integrand, starts, ends, owners, most_panels=most_panels, with_doubt=True
    )
    found, errors = found.reshape(3, -1), errors.reshape(3, -1)
    return found[:2], errors[:2] + found[2]


def _checked(chances: Floats, errors: Floats) -> Floats:
    doubtful = ~(errors <= _TOLERANCE * chances + 1e-295)
    if doubtful.any() or not np.allclose(chances.sum(axis=0), 1, rtol=0, atol=_TOLERANCE):
        raise ConvergenceError(
            "the integral over capacity and demand did not converge. Check that each distribution "
            "is continuous and accurate in its tails, that no spread is lost in the rounding of "
            "its mean, and that the functions of time are smooth or have few jumps."
        )
    return np.asarray(chances / chances.sum(axis=0))  # so that rounding cannot pass 1
