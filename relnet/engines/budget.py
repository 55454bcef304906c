"""The time and memory that a run may use, and its progress bar."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from relnet.engines.remote import Cluster
from relnet.errors import TooLargeError, size_text

DEFAULT_MEMORY = 4e9
_QUIET_SECONDS = 2.0


class Budget:
    """Limits that engines check as they go. The clock starts when this is made."""

    def __init__(
        self,
        seconds: float = math.inf,
        memory: float | None = None,
        progress: bool | None = None,
        threads: int = 1,
        cluster: Cluster | None = None,
    ) -> None:
        self.seconds = seconds
        self.threads = threads
        self.cluster = cluster  # for sampling
        self._memory = memory
        self._progress = progress
        self._start = time.monotonic()

    @cached_property
    def memory(self) -> float:
        """Bytes for tables: the user's limit or the default, and never more than is free."""
        return min(self._memory or DEFAULT_MEMORY, 0.8 * _free_memory())

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def seconds_left(self) -> float:
        return self.seconds - self.elapsed

    def at_most(self, seconds: float) -> Budget:
        """A budget for a part of the work."""
        return Budget(
            min(seconds, self.seconds_left),
            self._memory,
            self._progress,
            self.threads,
            self.cluster,
        )

    def numbers_at_once(self, most: float) -> float:
        """How many floats a batch may hold: `most`, or fewer under a tight memory limit."""
        return min(most, (self._memory or math.inf) / 32)

    def check_time(self) -> None:
        if self.seconds_left < 0:
            raise TooLargeError(f"The exact answer did not come within {self.seconds:.3g} s.")

    def has_memory(self, needed: float) -> bool:
        # Asking the system for its free memory is slow beside a small network's whole solution.
        return needed <= min(self._memory or math.inf, 1e7) or needed <= self.memory

    def check_memory(self, needed: float) -> None:
        if not self.has_memory(needed):
            raise TooLargeError(
                f"The exact answer needs more than {size_text(self.memory)} of memory."
            )

    @contextmanager
    def excusing(self, message: str | None) -> Iterator[None]:
        """Say what is holding things up, and do not count the time that it takes."""
        if message and self._progress is not False:
            print(f"relnet: {message}", file=sys.stderr, flush=True)
        began = time.monotonic()
        yield
        self._start += time.monotonic() - began

    @contextmanager
    def progress(self, task: str) -> Iterator[Callable[[float], None]]:
        """Gives a function to call with the fraction done. Short runs show nothing."""
        is_shown = _is_watched() if self._progress is None else self._progress
        appears_at = time.monotonic() + (0 if self._progress else _QUIET_SECONDS)
        bar = None

        def report(fraction: float) -> None:
            nonlocal bar
            if is_shown and bar is None and time.monotonic() >= appears_at:
                from tqdm import tqdm

                layout = "{l_bar}{bar}| {elapsed}<{remaining}"
                bar = tqdm(desc=task, total=1, initial=fraction, leave=False, bar_format=layout)
            if bar is not None:
                bar.update(max(min(fraction, 1.0) - bar.n, 0.0))

        try:
            yield report
        finally:
            if bar is not None:
                bar.close()


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _free_memory() -> float:
    import psutil

    free = float(psutil.virtual_memory().available)
    try:  # a container is killed at its own limit, however much the host has
        limit = int(Path("/sys/fs/cgroup/memory.max").read_text())
    except (OSError, ValueError):
        return free
    return min(free, float(limit - psutil.Process().memory_info().rss))
