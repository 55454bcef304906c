"""Times and weights whose sum is the mean over a period, refined where the integrand needs it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relnet.models.base import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
# A panel's rule, then those of its two halves, as fractions of its width.
_PLACES = np.array([(_NODES + 1) / 2, (_NODES + 1) / 4, (_NODES + 3) / 4])
_SHARES = np.array([_WEIGHTS / 2, _WEIGHTS / 4, _WEIGHTS / 4])
_WANTED, _NEGLIGIBLE = 1e-8, 1e-200
_MOST_PANELS, _MOST_ROUNDS = 400, 16


class Rule(NamedTuple):
    """Panels of the period from 0 to 1."""

    starts: Floats
    widths: Floats

    @property
    def times(self) -> Floats:
        return np.ravel(self.starts[:, None] + np.outer(self.widths, _PLACES[0]))

    @property
    def shares(self) -> Floats:
        return np.outer(self.widths, _SHARES[0]).ravel()


class Average(NamedTuple):
    means: Floats
    rule: Rule
    error: float  # the largest estimated relative error of the means


def first_rule() -> Rule:
    """Panels shrink towards the start, where all is new and changes fastest."""
    edges = np.array([0, *(4.0 ** np.arange(-12, 0)), 0.5, 0.75, 1])
    return Rule(edges[:-1], np.diff(edges))


def averaged(function: Callable[[Floats], Floats], rule: Rule) -> Average:
    """The mean of each row of `function`, which gives rows by times."""
    parts, errors = _integrals(function, rule)
    for _ in range(_MOST_ROUNDS):
        rough = (errors > _WANTED * parts.sum(axis=1, keepdims=True) + _NEGLIGIBLE).any(axis=0)
        if not rough.any() or len(rough) + 3 * rough.sum() > _MOST_PANELS:
            break
        quarter = rule.widths[rough, None] / 4
        starts = (rule.starts[rough, None] + quarter * np.arange(4)).ravel()
        new = Rule(starts, np.repeat(quarter, 4))
        old = (*rule, parts, errors)
        starts, widths, parts, errors = (
            np.concatenate([kept[..., ~rough], added], axis=-1)
            for kept, added in zip(old, (*new, *_integrals(function, new)), strict=True)
        )
        rule = Rule(starts, widths)
    means = parts.sum(axis=1)
    return Average(
        means, rule, float(np.max(errors.sum(axis=1) / (means + _NEGLIGIBLE), initial=0))
    )


def _integrals(function: Callable[[Floats], Floats], rule: Rule) -> tuple[Floats, Floats]:
    times = rule.starts[:, None, None] + rule.widths[:, None, None] * _PLACES
    values = function(times.ravel()).reshape(-1, *times.shape)
    sums = (values * _SHARES).sum(axis=-1) * rule.widths[:, None]
    halves = sums[..., 1] + sums[..., 2]
    return halves, np.abs(halves - sums[..., 0])
