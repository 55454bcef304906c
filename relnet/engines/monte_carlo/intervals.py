"""Estimates and intervals from counts of trials."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from relnet.models.base import Floats


class Estimate(NamedTuple):
    """A sampled answer at each point. Intervals are arrays of low ends and high ends."""

    reliability: Floats
    unreliability: Floats
    std_error: Floats
    interval: Floats
    unreliability_interval: Floats
    samples: int
    notes: tuple[str, ...] = ()


def binomial_interval(hits: Any, trials: int, confidence: float) -> Floats:
    """Clopper and Pearson's interval, which covers at least as often as stated for any count."""
    tail, misses = (1 - confidence) / 2, trials - hits
    low = special.betaincinv(np.maximum(hits, 1), misses + 1, tail)
    high = special.betainccinv(hits + 1, np.maximum(misses, 1), tail)
    return np.array([np.where(hits > 0, low, 0.0), np.where(misses > 0, high, 1.0)])


def relative_half_width(successes: Any, trials: int, confidence: float) -> float:
    """The widest interval's half-width, relative to the rarer outcome."""
    rarer = int(np.minimum(successes, trials - successes).min())
    low, high = binomial_interval(rarer, trials, confidence)
    return float((high - low) / 2 * trials / rarer) if rarer else np.inf


def estimate(successes: Any, trials: int, confidence: float) -> Estimate:
    failures = trials - successes
    interval = binomial_interval(successes, trials, confidence)
    failure_interval = binomial_interval(failures, trials, confidence)
    # An outcome that was never seen counts as half of one, so that the error is never 0.
    rarer = np.maximum(np.minimum(successes, failures), 0.5) / trials
    notes = tuple(
        f"No {outcome} was seen in {trials:,} trials{' at some points' if seen.any() else ''}, so "
        f"there is only an upper bound: the {quantity} is below {bounds[1][seen == 0][0]:.3g} "
        f"with {100 * confidence:g}% confidence."
        for outcome, quantity, seen, bounds in (
            ("failure", "unreliability", failures, failure_interval),
            ("success", "reliability", successes, interval),
        )
        if not seen.all()
    )
    error = np.sqrt(rarer * (1 - rarer) / trials)
    return Estimate(
        successes / trials, failures / trials, error, interval, failure_interval, trials, notes
    )


def paired_interval(wins: int, losses: int, trials: int, confidence: float) -> tuple[float, float]:
    """Bounds on P(first works) - P(second works), from the trials in which only one did.

    The difference is P(they differ) times (2 P(first wins | they differ) - 1). The bounds take the
    exact interval of the second factor, so they exclude 0 just when McNemar's exact test does, and
    add the first factor's uncertainty in quadrature.
    """
    differing = wins + losses
    share_low, share_high = binomial_interval(differing, trials, confidence)
    if differing == 0:
        return -float(share_high), float(share_high)
    share, lead = differing / trials, (wins - losses) / differing
    bounds = []
    for side, limit in zip((-1, 1), binomial_interval(wins, differing, confidence), strict=True):
        lead_limit = 2 * limit - 1
        share_limit = share_high if side * lead_limit > 0 else share_low
        from_lead, from_share = share * (lead_limit - lead), (share_limit - share) * lead_limit
        bound = share * lead + side * np.hypot(from_lead, from_share)
        bounds.append(float(bound if bound * lead_limit > 0 else share_limit * lead_limit))
    return bounds[0], bounds[1]
