"""Compiled steps on states: arrays of faults by words, with a set bit where a fault is absent."""

from __future__ import annotations

from typing import Any

import numpy as np

from relnet.engines.compiling import kernel, lowest_bit, step

_NONE, _ONE = np.uint64(0), np.uint64(1)


@step
def _rotate(row: Any, shift: int, doubled: Any, rotated: Any) -> None:
    """Trial `i` of `rotated` is trial `i + shift` of `row`, round the end."""
    words, bits = len(row), np.uint64(shift & 63)
    for w in range(words):
        doubled[w] = doubled[words + w] = row[w]
    low, high = doubled[shift >> 6 :], doubled[(shift >> 6) + 1 :]
    for w in range(words):
        rotated[w] = low[w] >> bits | high[w] << _ONE << np.uint64(63) - bits


@kernel
def refill(state: Any, alive: Any, shifts: Any) -> None:
    """Each dead trial copies the first survivor that it finds at one of the `shifts`."""
    words = len(alive)
    doubled = np.empty(2 * words, dtype=np.uint64)
    rotated, survivors = np.empty_like(alive), alive.copy()
    copying = np.empty((len(shifts), words), dtype=np.uint64)
    for turn in range(len(shifts)):
        _rotate(survivors, shifts[turn], doubled, rotated)
        for w in range(words):
            copying[turn, w] = rotated[w] & ~alive[w]
            alive[w] |= rotated[w]
    for fault in range(len(state)):
        row = state[fault]
        for turn in range(len(shifts)):
            _rotate(row, shifts[turn], doubled, rotated)
            for w in range(words):
                row[w] ^= (row[w] ^ rotated[w]) & copying[turn, w]


@kernel
def impose(state: Any, starts: Any, members: Any, chosen: Any) -> None:
    """Make the faults of cut `chosen[i]` present in trial `i`."""
    for trial in range(len(chosen)):
        for member in members[starts[chosen[trial]] : starts[chosen[trial] + 1]]:
            state[member, trial >> 6] &= ~(_ONE << np.uint64(trial & 63))


@kernel
def count_cuts(state: Any, starts: Any, members: Any, counts: Any) -> None:
    """Add up, for each trial, the cuts whose faults are all present."""
    for cut in range(len(starts) - 1):
        for w in range(state.shape[1]):
            whole = ~_NONE
            for index in range(starts[cut], starts[cut + 1]):
                whole &= ~state[members[index], w]
                if whole == _NONE:
                    break
            while whole != _NONE:
                counts[64 * w + lowest_bit(whole)] += 1
                whole &= whole - _ONE
