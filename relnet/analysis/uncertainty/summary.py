"""From the outcome of each draw to results, with what a reader must know about their errors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from relnet.analysis.problem import notes_by_design
from relnet.analysis.uncertainty.results import Spread, UncertainComparison, Uncertainty
from relnet.errors import warn
from relnet.models.base import Floats, Quantity, plain

_ROUNDING = 1e-12  # designs that are closer than this, relatively, are tied
_MOST_QUIET_NOISE = 0.1


def noise_share(reliability: Spread, unreliability: Spread, samples: int) -> Quantity:
    """The mean binomial variance of a draw, over the whole variance. 1 if nothing was seen."""
    noise = _noise(reliability, unreliability, samples).mean(axis=0)
    total = np.square(unreliability.sd)
    return plain(np.minimum(np.divide(noise, total, out=np.ones_like(noise), where=total > 0), 1))


def noise_notes(share: Quantity, chances: Floats, samples: int, confidence: float) -> list[str]:
    """Warns if the trials are too few for the quantiles to be trusted."""
    varies = np.asarray(chances.min(axis=0).max(axis=0) > 0)
    worst = float(np.max(share, where=varies, initial=0)) if varies.any() else 1.0
    notes = [
        f"Sampling noise makes {'up to ' * bool(np.ndim(share))}{worst:.1%} of the variance. It "
        "widens the interval, and does not bias the mean."
    ]
    unseen = float((chances.min(axis=0) == 0).mean(axis=0).max())
    if unseen > (1 - confidence) / 2:
        notes.append(
            f"In {unseen:.0%} of the draws all trials came out alike, so chances below about "
            f"{3 / samples:.1g} are not resolved and may show as 0."
        )
    if worst > _MOST_QUIET_NOISE:
        warn(" ".join([*notes, "Raise samples."]))
    return notes


def compared(results: Mapping[str, Uncertainty], shared: Sequence[str]) -> UncertainComparison:
    names = list(results)
    working = np.array([result.reliability.draws for result in results.values()])
    failed = np.array([result.unreliability.draws for result in results.values()])
    badness = _badness(working, failed)
    best = badness.min(axis=0)
    is_best = badness <= best + _ROUNDING * np.abs(best)
    shares = is_best / is_best.sum(axis=0)
    errors = shares.std(axis=1, ddof=1) / np.sqrt(shares.shape[1])
    means = _badness(working.mean(axis=1), failed.mean(axis=1)).reshape(len(names), -1)
    t = results[names[0]].t
    times = np.broadcast_to(0.0 if t is None else t, working.shape[2:])
    order = np.argsort(means[:, np.flatnonzero(times == times.max())[-1]], kind="stable")
    own = notes_by_design(results, shared)
    return UncertainComparison(
        ranking=[names[i] for i in order],
        probability_best={names[i]: plain(shares[i].mean(axis=0)) for i in order},
        std_error={names[i]: plain(errors[i]) for i in order},
        results=dict(results),
        notes=(*shared, *own, *_closeness_notes(list(results.values()), badness)),
    )


def _badness(working: Floats, failed: Floats) -> Floats:
    """Orders the designs, along the first axis, by whichever chance has the digits."""
    return np.where(failed.min(axis=0) < 0.5, failed, -working)


def _noise(reliability: Spread, unreliability: Spread, samples: int) -> Floats:
    return reliability.draws * unreliability.draws / max(samples - 1, 1)


def _closeness_notes(results: Sequence[Uncertainty], badness: Floats) -> list[str]:
    """How often the trials could not tell the best two apart."""
    if len(results) < 2 or all(result.samples is None for result in results):
        return []
    variances = np.array(
        [
            _noise(r.reliability, r.unreliability, r.samples) + 1 / r.samples**2
            if r.samples
            else np.zeros_like(r.reliability.draws)
            for r in results
        ]
    )
    leaders = np.argsort(badness, axis=0)[:2]
    first, second = np.take_along_axis(badness, leaders, axis=0)
    noise = np.sqrt(np.take_along_axis(variances, leaders, axis=0).sum(axis=0))
    close = float((second - first < 2 * noise).mean(axis=0).max())
    note = (
        f"In up to {close:.1%} of the draws the best two designs are within sampling noise. "
        "probability_best may be off by as much, beyond its std_error."
    )
    return [note] if close else []
