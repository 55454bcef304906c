"""Items whose cycles are nearly all alike, so that their availability oscillates for long.

A grid blurs each cycle a little, and after many cycles that wipes the oscillation out. Here the
law of each failure's time comes from its characteristic function, in a window around its mean.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from relnet.models.base import Floats

_TAILS = 10.0 ** np.arange(-15, -2, 0.25)
_FRACTIONS = np.concatenate([_TAILS, np.linspace(0.01, 0.99, 99), 1 - _TAILS])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_FADED, _NEGLIGIBLE = 21, 32  # as powers of 1 / e
_CELLS = 4096
_AT_ONCE = 500_000


class Duration(NamedTuple):
    """The distribution of a life or a repair."""

    sf: Callable[[Floats], Floats]
    cdf: Callable[[Floats], Floats]
    marks: Floats  # times around which it changes
    quantile: Callable[[Floats], Floats]
    mean: Callable[[], float]


class _Law:
    """A duration as a quadrature rule about its mean."""

    def __init__(self, duration: Duration) -> None:
        known = np.maximum(duration.quantile(_FRACTIONS), 0.0)
        self.low, self.high = known.min(), known.max()
        cuts = np.union1d(known, np.linspace(self.low, self.high, 100))
        self.mean = self.low + (rule := _gauss(cuts))[1] @ duration.sf(rule[0])
        points, weights = _gauss(np.union1d(cuts, self.mean))
        self._offsets = points - self.mean
        tails = np.where(self._offsets > 0, duration.sf(points), -duration.cdf(points))
        self._weights = weights * tails
        self._places = np.append(self.low, (cuts[1:] + cuts[:-1]) / 2) - self.mean
        self._masses = np.diff(duration.cdf(cuts), prepend=0.0)

    def log_transform(self, z: Any) -> Any:
        """Of E exp(z (X - mean)). It is integrated by parts, which keeps the digits near 0."""
        from scipy import special

        return special.log1p(z * (np.exp(np.outer(z, self._offsets)) @ self._weights))

    def modulus(self, frequencies: Floats) -> Floats:
        """Of the characteristic function: roughly, but safely for any tail."""
        return np.asarray(np.abs(np.exp(1j * np.outer(frequencies, self._places)) @ self._masses))


def _gauss(cuts: Floats) -> tuple[Floats, Floats]:
    half = np.diff(cuts)[:, None] / 2
    return (cuts[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()


class Rhythm:
    """The mean `cycle`, and the `frequency` of the oscillation that `lasts` longest."""

    @np.errstate(all="ignore")
    def __init__(self, life: Duration, repair: Duration) -> None:
        self.cycle, self.frequency, self.lasts = np.inf, 0.0, 0.0
        self._durations, self._is_lattice = (life, repair), False
        self._windows: dict[int, tuple[float, Floats, Any, Any] | None] = {}
        if not all(np.isfinite(d.quantile(1 - _TAILS[:1])) for d in (life, repair)):
            return
        self._life, self._repair = _Law(life), _Law(repair)
        if not (cycle := self._life.mean + self._repair.mean) > 0:
            return
        self.cycle = cycle
        frequencies = np.append(2 * np.pi / cycle, self._revival())
        kept = self._life.modulus(frequencies) * self._repair.modulus(frequencies)
        lasts = np.nan_to_num(_FADED * cycle / np.maximum(-np.log(kept), 1e-300))
        self.frequency, self.lasts = frequencies[lasts.argmax()], lasts.max()
        self._is_lattice = bool(lasts[1:].max(initial=0) > 16 * cycle)

    def longest_step(self, first: float, horizon: float) -> float:
        """Of a grid that keeps whatever oscillation is left at the time `first`."""
        if first >= self.lasts:
            return np.inf
        cycles = max(min(horizon, self.lasts) / self.cycle, 1.0)
        return float(4 / (self.frequency * np.sqrt(cycles)))

    def _revival(self) -> Floats:
        """Frequencies close around the first at which separate peaks of the cycle line up."""
        ends = [np.maximum(d.quantile(np.array([1e-3, 1 - 1e-3])), 0.0) for d in self._durations]
        step = sum(high - low for low, high in ends) / _CELLS
        if not step > 0:
            return np.empty(0)
        modulus = np.ones(_CELLS)
        for duration, (low, _) in zip(self._durations, ends, strict=True):
            masses = np.diff(duration.cdf(low + step * np.arange(_CELLS + 1)), prepend=0.0)
            modulus *= np.abs(np.fft.rfft(masses, 16 * _CELLS))[:_CELLS]
        inner = modulus[1:-1]
        peaks = np.flatnonzero((inner > 0.95) & (inner > modulus[:-2]) & (inner >= modulus[2:]))
        around = peaks[:1, None] + 1 + np.linspace(-1, 1, 201)
        return np.asarray(around.ravel() * 2 * np.pi / (16 * _CELLS * step))

    @property
    def outage_middle(self) -> float:
        """How long before the end of a cycle it is."""
        return float(self._repair.mean / 2)

    def can_sum(self, times: Floats) -> bool:
        return not self._is_lattice and all(map(self._window, set(self._octaves(times).tolist())))

    def at(self, times: Floats) -> Floats:
        """The availability, the unavailability and the failures so far, where `can_sum`."""
        found, octaves = np.empty((3, len(times))), self._octaves(times)
        for octave in set(octaves.tolist()):
            window = self._window(octave)
            assert window is not None
            own = np.flatnonzero(octaves == octave)
            for some in np.array_split(own, len(own) * len(window[1]) // _AT_ONCE + 1):
                found[:, some] = self._summed(times[some], *window)
        return found

    def _octaves(self, times: Floats) -> Any:
        return np.floor(np.log2(times / self.cycle)).astype(int)

    @np.errstate(all="ignore")
    def _window(self, octave: int) -> tuple[float, Floats, Any, Any] | None:
        """How far failures stray from their means, and frequencies with their log transforms."""
        if octave not in self._windows:
            self._windows[octave] = None
            laws, fewest, most = (self._life, self._repair), 0.7 * 2.0**octave, 2.6 * 2.0**octave
            slopes = np.geomspace(1e-7, 100, 60) / sum(law.high - law.low for law in laws)
            bounds = (  # Chernoff's
                (most * sum(law.log_transform(z) for law in laws) + _NEGLIGIBLE) / slopes
                for z in (slopes, -slopes)
            )
            reach = max(float(np.fmin.reduce(bound, initial=np.inf)) for bound in bounds)
            for count in (64, 256, 1024) if reach < 0.2 * 2.0**octave * self.cycle else ():
                frequencies = (np.arange(count) + 0.5) * np.pi / reach
                life, repair = (law.log_transform(1j * frequencies) for law in laws)
                needed = np.flatnonzero(~(fewest * (life + repair).real < -_NEGLIGIBLE))
                if needed.size and (end := needed[-1] + 1) <= count / 2:
                    self._windows[octave] = reach, frequencies[:end], life[:end], repair[:end]
                    break
        return self._windows[octave]

    def _summed(self, t: Floats, reach: float, frequencies: Floats, life: Any, repair: Any) -> Any:
        """Sums over the failures that may be near each time, by Gil-Pelaez's inversion."""
        pause, weights = self._repair.mean, 1 / (frequencies * reach)
        done = np.floor((t - reach) / self.cycle)  # cycles that are surely over
        failures, down = done.copy(), np.zeros_like(t)
        for later in range(1, int((2 * reach + pause) / self.cycle) + 2):
            since = t - (done + later) * self.cycle + pause
            failed, repaired = 1.0 * (since > 0), 1.0 * (since > pause)
            failing, ending = np.abs(since) < reach, np.abs(since - pause) < reach
            near = failing | ending
            powers = np.outer((done + later)[near], life + repair) - repair
            waves = np.exp(powers - 1j * np.outer(since[near], frequencies))
            shift = np.expm1(repair + 1j * frequencies * pause)
            first, change = np.zeros((2, len(t)))
            first[near], change[near] = (
                0.5 - (waves @ weights).imag,
                (waves @ (shift * weights)).imag,
            )
            failed = np.where(failing, first, failed)
            repaired = np.where(ending, first - change, repaired)
            failures += failed
            down += np.where(failing & ending, change, failed - repaired)
        down = np.clip(down, 0.0, 1.0)
        return 1 - down, down, failures
