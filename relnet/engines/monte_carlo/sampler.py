"""Runs trials of one or more designs, with common random numbers, until a stopping rule is met."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from relnet.engines.budget import Budget
from relnet.engines.compiling import prepare
from relnet.engines.monte_carlo.intervals import relative_half_width
from relnet.engines.monte_carlo.kernels import WORDS, run_blocks, workspace
from relnet.engines.monte_carlo.program import program_of, random_streams
from relnet.engines.options import Options
from relnet.engines.parallel import in_order
from relnet.errors import TooLargeError, size_text
from relnet.models.resolution import Probabilities
from relnet.network.flat import System

BLOCK = 64 * WORDS
_CHUNK_WORK = 1e8  # edge-trials; some tens of milliseconds
_FIRST_CHUNK_BLOCKS = 4
_SECONDS_BEFORE_FORECAST = 0.3
_MOST_WIDE_ROWS = 500_000
# With no rule given, stop after this much work at the latest. Counting work and not
# seconds keeps the answer for a seed the same on every machine.
_DEFAULT_WORK, _DEFAULT_MOST_SAMPLES = 4e10, 10**8


class Design(NamedTuple):
    system: System
    probabilities: Probabilities


class Tally(NamedTuple):
    """Counts so far. All designs have the same points."""

    trials: int
    successes: NDArray[np.int64]  # designs by points
    wins: NDArray[np.int64]  # [i, j, point]: trials in which design i worked and j did not

    def plus(self, other: Tally) -> Tally:
        successes, wins = self.successes + other.successes, self.wins + other.wins
        return Tally(self.trials + other.trials, successes, wins)


class _Counts(Protocol):
    @property
    def trials(self) -> int: ...

    @property
    def successes(self) -> NDArray[np.int64]: ...

    def plus(self, other: Self) -> Self: ...


_SomeCounts = TypeVar("_SomeCounts", bound=_Counts)


def sample(designs: Sequence[Design], seed: int, options: Options, budget: Budget) -> Tally:
    trials = Trials(designs, seed, budget)
    return run_chunks(trials, trials.run, trials.empty_tally(), options, budget)


def run_chunks(
    trials: Trials,
    count: Callable[[range, threading.Event], _SomeCounts],
    total: _SomeCounts,
    options: Options,
    budget: Budget,
) -> _SomeCounts:
    """Stops at the first of the wanted samples, the wanted precision and the end of the budget."""
    samples, rtol = options.stopping_rule(default_samples(trials.work_per_trial))
    threads = trials.affordable_threads(options, budget)
    chunks = _chunks(samples, trials.work_per_trial)
    with (
        in_order(count, chunks, threads, budget.cluster) as tallies,
        budget.progress("Sampling") as report,
    ):
        try:
            for tally in tallies:
                total = total.plus(tally)
                done = max(total.trials / samples, budget.elapsed / budget.seconds)
                if rtol is not None:
                    width = relative_half_width(total.successes, total.trials, options.confidence)
                    done = max(done, (rtol / width) ** 2)
                report(done)
                if done >= 1:
                    break
        except KeyboardInterrupt as interrupt:
            failures = np.squeeze(total.trials - total.successes)
            interrupt.add_note(
                f"Sampling stopped with {failures} failures in {total.trials} trials."
            )
            raise
    return total


def default_samples(work_per_trial: int) -> int:
    return min(max(int(_DEFAULT_WORK / work_per_trial), BLOCK), _DEFAULT_MOST_SAMPLES)


def _chunks(samples: int, work_per_trial: int) -> Iterator[range]:
    """Ranges of trials in whole blocks. They start small, so that an easy goal is met soon."""
    largest = max(1, int(_CHUNK_WORK / work_per_trial / BLOCK))
    start, blocks = 0, min(_FIRST_CHUNK_BLOCKS, largest)
    while start < samples:
        yield range(start, min(start + blocks * BLOCK, samples))
        start += blocks * BLOCK
        blocks = min(2 * blocks, largest)


class _PerThread(threading.local):
    """Scratch space, which each thread makes for itself and which never travels."""

    space: Any

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return type(self), ()


class Trials:
    """Runs any range of trials. The outcome of a trial depends only on its number and the seed."""

    def __init__(self, designs: Sequence[Design], seed: int, budget: Budget) -> None:
        self._probabilities = [design.probabilities for design in designs]
        self._programs = [program_of(design.system) for design in designs]
        self._streams = [random_streams(design.system.components, seed) for design in designs]
        self._points = designs[0].probabilities.point_count
        self._rows = max(program.row_count for program in self._programs)
        self._nodes = max(program.node_count for program in self._programs)
        self._words = WORDS if self._rows + self._nodes < _MOST_WIDE_ROWS else WORDS // 4
        self._seconds = budget.seconds
        self._local = _PerThread()
        self.work_per_trial = self._points * sum(d.system.link_count + 1 for d in designs)
        example = self._arguments(0, 0, range(0), workspace(1, 1, self._words))
        prepare(run_blocks, example, budget, "the sampling kernel")

    def affordable_threads(self, options: Options, budget: Budget) -> int:
        each = (self._rows + self._nodes) * self._words * 8
        if each > budget.memory and options.memory_limit is not None:
            raise TooLargeError(
                f"Sampling this network needs {size_text(each)}. Raise memory_limit."
            )
        return max(1, min(budget.threads, int(budget.memory // each)))

    def empty_tally(self, trials: int = 0) -> Tally:
        count = len(self._programs)
        wins = np.zeros((count, count, self._points), dtype=np.int64)
        return Tally(trials, np.zeros((count, self._points), dtype=np.int64), wins)

    def run(self, trials: range, stop: threading.Event) -> Tally:
        tally, began = self.empty_tally(len(trials)), time.monotonic()
        for point in range(self._points):
            if stop.is_set():
                break
            if trials.start == 0 and point:
                self._check_pace(point, time.monotonic() - began)
            works = [self._outcomes(design, point, trials) for design in range(len(self._programs))]
            tally.successes[:, point] = [_count(bits) for bits in works]
            for i, j in combinations(range(len(works)), 2):
                both = _count(works[i] & works[j])
                tally.wins[i, j, point] = tally.successes[i, point] - both
                tally.wins[j, i, point] = tally.successes[j, point] - both
        return tally

    def _check_pace(self, points_done: int, seconds: float) -> None:
        """Every point needs at least the first chunk, which a time limit cannot cut short."""
        forecast = seconds * self._points / points_done
        if seconds > _SECONDS_BEFORE_FORECAST and forecast > 1.5 * self._seconds + 1:
            raise TooLargeError(
                f"Even the fewest trials at each of {self._points:,} times or values would take "
                f"about {forecast:.2g} s. Raise time_limit, or ask for fewer."
            )

    def block(self, point: int, trials: range) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
        """For the first design, in at most a block of trials: where it and each component work."""
        works, components = [], []
        for start in range(trials.start, trials.stop, 64 * self._words):
            strip = range(start, min(start + 64 * self._words, trials.stop))
            works.append(self._outcomes(0, point, strip))
            rows = self._local.space[0][1 : 1 + self._programs[0].component_count]
            components.append(_first_bits(rows.copy(), len(strip)))
        return np.hstack(works), np.hstack(components)

    def _outcomes(
        self, design: int, point: int, trials: range, chances: Probabilities | None = None
    ) -> NDArray[np.uint64]:
        if not hasattr(self._local, "space"):
            self._local.space = workspace(self._rows, self._nodes, self._words)
        arguments = self._arguments(design, point, trials, self._local.space, chances)
        run_blocks(*arguments)
        return _first_bits(arguments[-1].ravel(), len(trials))

    def _arguments(
        self,
        design: int,
        point: int,
        trials: range,
        space: Any,
        chances: Probabilities | None = None,
    ) -> tuple[Any, ...]:
        chances = chances or self._probabilities[design]
        working, failed = chances.working[chances.rows, point], chances.failed[chances.rows, point]
        works = np.empty((-(-len(trials) // (64 * self._words)), self._words), dtype=np.uint64)
        program, first_word = tuple(self._programs[design]), trials.start // 64
        return program, self._streams[design], working, failed, first_word, space, works


def _first_bits(words: NDArray[np.uint64], count: int) -> NDArray[np.uint64]:
    """The words, along the last axis, that hold `count` bits, with any further bits cleared."""
    kept = words[..., : (count + 63) // 64]
    kept[..., -1] &= np.uint64(2**64 - 1 >> -count % 64)
    return kept


def _count(bits: NDArray[np.uint64]) -> int:
    return int(np.bitwise_count(bits).sum())
