"""An item with no closed form, over time: by grids, by sums over cycles, or as in the long run."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from relnet.analysis.availability import renewal
from relnet.analysis.availability.rhythm import Duration, Rhythm
from relnet.errors import ConvergenceError
from relnet.models.base import Floats

# From times to the availability, the unavailability and the expected failures so far.
Course: TypeAlias = Callable[[Floats], Floats]

_FEW, _MANY, _TOO_MANY, _COUNTLESS = 16, 256, 10_000, 1e8  # cycles
_HEAD = 64  # the start of a period, up to this fraction of it, may get a grid of its own


class Path(NamedTuple):
    course: Course
    cuts: Floats = np.empty(0)  # times that an integral must look at


class Item:
    def __init__(self, life: Duration, repair: Duration) -> None:
        self._life, self._repair, self._rhythm = life, repair, Rhythm(life, repair)
        self._is_regular = self._rhythm.lasts > _MANY * self._rhythm.cycle

    def at(self, times: Floats) -> Floats:
        """The three curves, to a relative `renewal.TOLERANCE`. Early times get their own grids."""
        found, rhythm = np.empty((3, len(times))), self._rhythm
        course: Course
        left = times > 0
        found[:, ~left] = renewal.at_start(self._life, self._repair)[:, None]
        while left.any():
            horizon = times[left].max()
            group = left & (times > horizon / 8)
            beating = group & (times > _FEW * rhythm.cycle) & (times < rhythm.lasts)
            if self._is_regular and beating.any() and rhythm.can_sum(times[beating]):
                group, course = beating, rhythm.at
            elif self._is_settled(times[group].min()):
                course = self._long_run
            else:
                step = rhythm.longest_step(times[group].min(), horizon)
                course = renewal.at_times(self._life, self._repair, times[group], step).at
            found[:, group] = course(times[group])
            left &= ~group
        return found

    def over_period(self, period: float) -> Path:
        """With a cut in each regular outage, since a brief one could hide between the nodes."""
        path, rhythm = self._path(period), self._rhythm
        if not self._is_regular:
            return path
        cycles = min(min(rhythm.lasts, period) / rhythm.cycle, _TOO_MANY)
        outages = np.arange(1, cycles + 1) * rhythm.cycle - rhythm.outage_middle
        return Path(path.course, np.append(path.cuts, outages[outages < period]))

    def _path(self, period: float, sizes: Floats | None = None) -> Path:
        """The curves, with mean errors that are small beside their means, or beside `sizes`."""
        rhythm, head = self._rhythm, period / _HEAD
        if self._is_settled(period * 1e-9):
            return Path(self._long_run)
        if self._is_settled(head):
            return _joined(self._path(head), head, Path(self._long_run))
        start, end = _FEW * rhythm.cycle, min(rhythm.lasts, period)
        if self._is_regular and end > 2 * start:
            if end > _TOO_MANY * rhythm.cycle:
                raise ConvergenceError(
                    f"Its availability oscillates for over {_TOO_MANY:,} cycles. Ask for a "
                    "shorter period or the long run, or use simulate_repairs()."
                )
            if rhythm.can_sum(np.geomspace(start * (1 + 1e-9), end, 32)):
                path = _joined(self._path(start), start, Path(rhythm.at))
                if end == period:
                    return path
                return _joined(path, end, Path(self._grid(end, period, sizes)[0].at))
        grid, is_whole = self._grid(head, period, sizes)
        if is_whole:
            return Path(grid.at)
        means = np.maximum(grid.curves.mean(axis=1), 0.0 if sizes is None else sizes)
        means[2] = 0.0  # a count is differenced, so its errors do not shrink with the head
        return _joined(self._path(head, means * _HEAD / 2), head, Path(grid.at))

    def _grid(self, first: float, period: float, sizes: Floats | None) -> tuple[renewal.Grid, bool]:
        step = self._rhythm.longest_step(first, period)
        return renewal.over_period(self._life, self._repair, first, period, step, sizes)

    def _is_settled(self, t: float) -> bool:
        """Whether neither an oscillation nor a long tail still remembers the start."""
        if not t > max(_COUNTLESS * self._rhythm.cycle, self._rhythm.lasts):
            return False
        with np.errstate(all="ignore"):
            tails = [
                (t * d.sf(np.array([t / 10]))[0], d.mean()) for d in (self._life, self._repair)
            ]
        return all(tail <= 1e-9 * mean < np.inf for tail, mean in tails)

    def _long_run(self, times: Floats) -> Floats:
        up, down = self._life.mean(), self._repair.mean()
        return np.asarray(np.array(np.broadcast_arrays(up, down, times)) / (up + down))


def _joined(early: Path, time: float, late: Path) -> Path:
    course = partial(_either, early.course, time, late.course)
    return Path(course, np.concatenate([early.cuts, [time], late.cuts]))


def _either(early: Course, time: float, late: Course, times: Floats) -> Floats:
    found = np.empty((3, len(times)))
    for own, course in ((times <= time, early), (times > time, late)):
        if own.any():
            found[:, own] = course(times[own])
    return found
