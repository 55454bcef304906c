"""Quadrature, inversion and differentiation that work alike at every scale.

Each takes functions of an array of times. The trailing axes of that array are the shape of the
problem, so a function may hold arrays of its own, and must only broadcast over the leading axes.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relnet.errors import ConvergenceError

Floats: TypeAlias = NDArray[np.float64]
Curve: TypeAlias = Callable[[Floats], Any]

_FOREVER = 1e300
_EARLY_SHARES = (1e-12, 1e-6, 1e-3, 0.1, 0.5)
_LATE_SHARES = (0.1, 1e-3, 1e-6, 1e-10, 1e-15, 1e-30, 1e-60)
_CROWDING = 8  # nodes crowd towards 0 by this power, which tames a singularity there


def integrate(curve: Curve, points: ArrayLike, what: str, rtol: float = 1e-9) -> Floats:
    """The integral of `curve` from the least to the greatest of `points`, along their first axis.

    The points are finite and not negative. Put them wherever the curve changes its character.
    """
    from scipy.integrate import cubature

    ends = np.sort(np.asarray(points, dtype=float), axis=0)
    used = (ends[1:] != ends[:-1]).reshape(len(ends) - 1, -1).any(axis=1)
    used[0] = True
    with np.errstate(all="ignore"):
        summed = _on_unit_interval(curve, ends[:-1][used], ends[1:][used])
        # Each element is scaled to about 1, so that the largest do not take all the refinement.
        size = np.abs(summed(np.linspace(0.02, 0.98, 17))).mean(axis=0)
        size = np.where(size > 1e-290, size, 1.0)
        if np.isfinite(size).all():
            found = cubature(
                lambda u: summed(u) / size, [0], [1], rtol=rtol, atol=1e-290, max_subdivisions=400
            )
            if found.status == "converged" and np.isfinite(found.estimate).all():
                return np.asarray(found.estimate * size)
    raise ConvergenceError(
        f"The integral for {what} did not converge. Check that the model is finite and has few "
        "jumps."
    )


def first_time(reached: Curve, shape: tuple[int, ...], bits: int = 52) -> Floats:
    """The least time from 0 at which `reached` turns true for good; infinite if it never does.

    It is right to `bits` binary digits, and never too early.
    """
    low, high = np.zeros(shape), np.ones(shape)
    with np.errstate(all="ignore"):
        high = np.where(reached(low), 0.0, high)
        while (short := ~(found := np.asarray(reached(high))) & (high < _FOREVER)).any():
            low = np.where(short, high, low)
            high = np.where(short, np.minimum(high * np.clip(high**0.25, 16, 1e30), _FOREVER), high)
        # Positive floats are ordered as their bits are, so halving those is free of any scale.
        below, above = (np.where(found, end, 0.0).view(np.int64) for end in (low, high))
        while (above - below > 2 ** (52 - bits)).any():
            middle = np.asarray(above - (above - below) // 2)
            there = reached(middle.view(np.float64))
            below, above = np.where(there, below, middle), np.where(there, middle, above)
    return np.where(found, above.view(np.float64), np.inf)


def invert(sf: Curve, cdf: Curve, failed: ArrayLike, surviving: ArrayLike, what: str) -> Floats:
    """The first time from 0 with `cdf >= failed`, or `sf <= surviving` if that is the smaller."""
    failed, surviving = np.broadcast_arrays(failed, surviving)
    early = failed <= surviving

    def reached(t: Floats) -> Any:
        late = sf(t) if not early.all() else 0.0
        gap = np.where(early, (cdf(t) if early.any() else 0.0) - failed, surviving - late)
        if np.isnan(gap).any():
            raise ConvergenceError(
                f"The search for {what} met a probability that is not a number. Check that the "
                "model is defined at all times from 0."
            )
        return gap >= 0

    return first_time(reached, np.broadcast_shapes(failed.shape, np.shape(sf(np.zeros(())))))


def landmarks(sf: Curve, cdf: Curve, what: str) -> Floats:
    """Rising times, along a new first axis, from a life's first failures to its last."""
    working, failed = np.asarray(sf(np.zeros(()))), np.asarray(cdf(np.zeros(())))
    early, late = np.array(_EARLY_SHARES), np.array(_LATE_SHARES)
    lost = np.multiply.outer(np.concatenate([early, 1 - late]), working)
    left = np.multiply.outer(np.concatenate([1 - early, late]), working)
    return invert(sf, cdf, failed + lost, left, what)


def mean_life(sf: Curve, cdf: Curve, what: str, rtol: float = 1e-9) -> Floats:
    """The integral of `sf` from 0; infinite if it diverges, as when the item may never fail."""
    marks = landmarks(sf, cdf, what)
    endless = np.isinf(marks[-1])
    marks = np.where(endless, 0.0, marks)
    with np.errstate(all="ignore"):
        tail = marks[-2:] * sf(marks[-2:])
    endless |= (tail[1] > 0) & (tail[1] >= tail[0] * (1 - 1e-9)) & (marks[-1] > 2 * marks[-2])
    marks = np.where(endless, 0.0, marks)
    total = integrate(sf, np.concatenate([np.zeros_like(marks[:1]), marks]), what, rtol)
    if (~endless & (tail[1] > 1e-9 * total)).any():
        raise ConvergenceError(
            f"The integral for {what} did not converge: the tail is too heavy. Use a quantile."
        )
    return np.where(endless, np.inf, total)


def differentiate(curve: Curve, t: ArrayLike, span: Callable[[], ArrayLike], what: str) -> Floats:
    """The slope of `curve` at times from 0. `span` gives a typical life, for steps near 0."""
    with np.errstate(all="ignore"):
        times, here, start = np.broadcast_arrays(t, curve(np.asarray(t)), curve(np.zeros(())))
        at_start = (times == 0) | (np.abs(here - start) < 1e-5 * np.abs(start))
        reach = np.abs(times).astype(float)
        if at_start.any():
            life = np.asarray(span())
            life = np.where(np.isfinite(life) & (life > 0), life, 1.0)
            reach = np.where(at_start, np.maximum(life, reach), reach)
        slope = np.full(times.shape, np.nan)
        for share in (1e-2, 1e-4, 1e-6, 1e-8):
            step = share * reach
            rise, error = _rise(curve, times, here, step, forward=at_start)
            allowed = 1e-7 * np.abs(rise) + np.where((times == 0) & (here == 0), 1e-10 * share, 0)
            slope = np.where(np.isnan(slope) & (error <= allowed), rise / step, slope)
            if not np.isnan(slope).any():
                return slope
    raise ConvergenceError(
        f"The derivative for {what} did not converge at t = {times[np.isnan(slope)].flat[0]:g}. "
        "The model may jump or have ended there: try another time."
    )


def _rise(curve: Curve, times: Any, here: Any, step: Any, forward: Any) -> tuple[Floats, Floats]:
    """The slope times `step`, and its error."""
    from scipy.differentiate import derivative

    def change(steps: Floats) -> Any:
        if steps.ndim == times.ndim:
            return curve(times + steps * step) - here
        return np.moveaxis(curve(times + np.moveaxis(steps, -1, 0) * step) - here, 0, -1)

    found = derivative(
        change,
        np.zeros(times.shape),
        step_direction=np.asarray(forward, dtype=int),
        tolerances={"rtol": 1e-8},
        maxiter=4,
        preserve_shape=True,
    )
    return found.df, found.error


def _on_unit_interval(curve: Curve, lower: Floats, upper: Floats) -> Curve:
    """One integrand on (0, 1) for all the pieces, each of which is crossed in equal ratios."""
    from_zero = lower == 0
    growth = np.where(upper > 2 * lower, np.log(upper) - np.log(lower), np.log1p(upper / lower - 1))

    def summed(nodes: Floats) -> Any:
        u = nodes.reshape(-1, *[1] * lower.ndim)
        t = np.where(from_zero, upper * u**_CROWDING, lower * np.exp(u * growth))
        stretch = t * np.where(from_zero, _CROWDING / u, growth)
        return np.where(stretch > 0, curve(t) * stretch, 0.0).sum(axis=1)

    return summed
