"""Poisson pulses whose severity or rate changes with time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relnet.errors import ConvergenceError
from relnet.models.base import Floats, Model
from relnet.models.strength.histories import History, turning_points
from relnet.models.strength.interference import averaged
from relnet.models.strength.quadrature import Indices, integrate
from relnet.models.strength.variables import above, split_at

_TOLERANCE = 1e-11  # exp(-count) magnifies the relative error of a count up to 700 times
_MANY_TIMES = 100
_FEW_TIMES = 4
_PANELS_WHEN_SHARED = 100
_INTERVALS_AT_ONCE = 2**17


def poisson_chances(expected: Floats, error: Floats | float = 0.0) -> Floats:
    """The chances of no event and of some, and their error, from the expected number."""
    none = np.exp(-expected)
    return np.array([none, -np.expm1(-expected), np.where(none > 0, none * error, 0.0)])


def remaining(capacity: Floats, share: Floats) -> Floats:
    """The `share` of `capacity`; nothing is left even of an infinite one."""
    return np.where(share > 0, capacity * share, 0.0)


@dataclass(frozen=True)
class ChangingPulses:
    """Pulses at `rate(t)` on a capacity of which `share(t)` is left, relative to the demand."""

    capacity: float | Model
    demand: float | Model
    proof_load: float | None
    share: History
    rate: History

    def chances(self, times: Floats) -> Floats:
        """Both chances at distinct, rising times."""
        chances = np.array([np.ones_like(times), np.zeros_like(times)])
        if (later := times[times > 0]).size:
            turns = [turning_points(history, later) for history in (self.share, self.rate)]
            chances[:, times > 0] = self._in_groups(later, np.concatenate(turns))
        return chances

    def _in_groups(self, times: Floats, turns: Floats) -> Floats:
        """Times share their capacities, unless each has a corner of its own to be resolved."""
        if len(times) > _FEW_TIMES:
            try:
                return self._together(times, turns, _PANELS_WHEN_SHARED)
            except ConvergenceError:
                groups = np.array_split(times, -(-len(times) // _FEW_TIMES))
                return np.hstack([self._in_groups(group, turns) for group in groups])
        return self._together(times, turns, 1000)

    def _together(self, times: Floats, turns: Floats, most_panels: int) -> Floats:
        # Between these edges both histories are monotone, so no brief peak can be missed.
        edges = np.unique(np.concatenate([[0.0], times, turns[turns < times[-1]]]))
        wanted = np.searchsorted(edges, times) - 1

        def conditional(capacities: Floats, _: Indices) -> Floats:
            batches = min(1 + capacities.size * len(edges) // _INTERVALS_AT_ONCE, capacities.size)
            parts = [self._breaking(c, edges) for c in np.array_split(capacities.ravel(), batches)]
            expected, error = np.concatenate(parts, axis=1)[..., wanted]
            return poisson_chances(expected.T, error.T).reshape(3, len(times), *capacities.shape)

        return averaged(conditional, self.capacity, 1, self.proof_load, most_panels)

    def _breaking(self, capacities: Floats, edges: Floats) -> Floats:
        """The expected pulses that break each capacity by each later edge, and the errors."""
        intervals = len(edges) - 1
        exceeds = above if isinstance(self.demand, Model) else lambda q, c: split_at(q, c)[1]

        def intensity(times: Floats, owners: Indices) -> Floats:
            left = remaining(capacities[owners // intervals, None], self.share(times))
            rate, breaks = self.rate(times), exceeds(self.demand, left)
            # Resolving the rate for its own sake finds a window between its step and the load's.
            return np.array([rate * breaks, rate])

        starts, ends = np.tile(edges[:-1], len(capacities)), np.tile(edges[1:], len(capacities))
        nodes = 7 if intervals > _MANY_TIMES else 17
        owners = np.arange(len(starts))
        found = integrate(intensity, starts, ends, owners, nodes=nodes, panel_tolerance=_TOLERANCE)
        return np.array(found)[:, 0].reshape(2, len(capacities), intervals).cumsum(axis=2)
