"""The arguments that say how to solve a network, checked once."""

from __future__ import annotations

import math
import os
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any

import numpy as np

from relnet.engines.remote import Cluster
from relnet.errors import ModelError, suggestion

EXACT_METHODS = ("exact", "reduction", "decomposition", "enumeration", "elimination")
METHODS = ("auto", *EXACT_METHODS, "monte_carlo", "rare_event")
_DEFAULT_RTOL = 0.01


@dataclass(frozen=True)
class Options:
    """See `relnet.evaluate` for the meanings."""

    method: str = "auto"
    samples: int | None = None
    rtol: float | None = None
    confidence: float = 0.95
    seed: int | np.random.Generator | None = None
    time_limit: float | None = None
    memory_limit: float | None = None
    workers: int | None = None
    progress: bool | None = None
    executor: object = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ModelError(
                f"There is no method {self.method!r}. {suggestion(self.method, METHODS)}"
            )
        for name in ("samples", "workers"):
            if (count := getattr(self, name)) is not None:
                if not (_is_positive(count) and count < 2**62 and count == int(count)):
                    raise ModelError(f"{name} is {count!r}. Give a whole number from 1.")
                object.__setattr__(self, name, int(count))
        for name, unit in (
            ("rtol", ""),
            ("time_limit", " of seconds"),
            ("memory_limit", " of bytes"),
        ):
            if (value := getattr(self, name)) is not None and not _is_positive(value):
                raise ModelError(f"{name} is {value!r}. Give a positive number{unit}.")
        if not (_is_positive(self.confidence) and self.confidence < 1):
            raise ModelError(f"confidence is {self.confidence!r}. Give a fraction, such as 0.95.")
        if self.progress not in (None, True, False):
            raise ModelError(f"progress is {self.progress!r}. Give True, False or None.")
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise ModelError(
                f"executor is {self.executor!r}. Give a concurrent.futures executor, or a "
                "Dask Client."
            )
        is_whole = isinstance(self.seed, int | np.integer) and self.seed >= 0
        if not (self.seed is None or is_whole or isinstance(self.seed, np.random.Generator)):
            raise ModelError(
                f"seed is {self.seed!r}. Give an integer from 0, or a NumPy generator."
            )

    def drawn_seed(self) -> int:
        """An integer that repeats the run. Call it once: it advances a generator."""
        if self.seed is None:
            return secrets.randbits(53)  # small enough to survive JSON
        if isinstance(self.seed, int | np.integer):
            return int(self.seed)
        return int(self.seed.integers(2**53))

    def stopping_rule(self, default_samples: int) -> tuple[int, float | None]:
        """The most trials, and the precision that is enough. The time limit holds besides."""
        runs_to_time = self.time_limit is not None and self.method != "auto"
        if self.samples or self.rtol or runs_to_time:
            return self.samples or 2**62, self.rtol
        return default_samples if self.time_limit is None else 2**62, _DEFAULT_RTOL

    @property
    def cluster(self) -> Cluster | None:
        return None if self.executor is None else Cluster(self.executor, self.time_limit)

    def for_a_worker(self) -> Options:
        """The options for one task. On an executor it has one thread, and no terminal."""
        if self.executor is None:
            return self
        return replace(self, executor=None, workers=1, progress=False)

    def thread_count(self) -> int:
        if self.workers is not None:
            return self.workers
        return (
            len(os.sched_getaffinity(0))
            if hasattr(os, "sched_getaffinity")
            else os.cpu_count() or 1
        )


def _is_positive(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 < float(value) <= math.inf


def options_from(arguments: Mapping[str, Any]) -> Options:
    """Options from the `**options` of a public function."""
    known = [field.name for field in fields(Options)]
    for name in arguments:
        if name not in known:
            raise ModelError(f"There is no argument {name!r}. {suggestion(name, known)}")
    return Options(**arguments)
