"""Running chunks of work on the user's executor or Dask client.

Workers keep the work, with its network, under a key, so a task is only that key and a chunk. A
worker that lacks it, being new or restarted, says so and is sent it.
"""

from __future__ import annotations

import contextlib
import pickle
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from typing import Any, NamedTuple

from relnet.errors import ModelError, RelnetError, warn

_MOST_KEPT = 4
_SECONDS_TO_START = 30.0  # beyond a time limit, for a worker to import and compile
_kept: dict[str, Any] = {}  # in a worker
_kept_lock = threading.Lock()


class Cluster(NamedTuple):
    """The user's executor, and the time limit of the run."""

    executor: Any
    time_limit: float | None


def is_dask_client(executor: object) -> bool:
    return hasattr(executor, "get_executor") and hasattr(executor, "nthreads")


def slot_count(executor: Any, default: int) -> int:
    """How many tasks the executor can run at once."""
    if is_dask_client(executor):
        if executor.scheduler is None:
            raise ModelError("The Dask client is closed. Make a new one for executor=.")
        if not (count := sum(executor.nthreads().values())):
            warn("The cluster has no workers yet, so the run waits for one. Start 'dask worker'.")
        return count or default
    return int(getattr(executor, "_max_workers", default))  # it has no public size


class _Task(NamedTuple):
    chunk: Any
    future: Future[tuple[bool, Any]]
    sendings: int  # how often the work had been sent when this was submitted


class RemoteRun:
    def __init__(self, work: Callable[..., Any], cluster: Cluster, slots: int) -> None:
        executor, limit = cluster
        self._patience = None if limit is None else limit + _SECONDS_TO_START
        self._key, self._slots = uuid.uuid4().hex, slots
        self._payload = _pickled(work, executor)
        self._running: deque[_Task] = deque()
        self._sendings = 0
        self._executor, self._first_sendings = executor, slots
        if is_dask_client(executor):
            with contextlib.suppress(OSError):  # a worker that this misses will ask
                executor.run(_keep, self._key, self._payload)
            self._executor, self._first_sendings = executor.get_executor(pure=False), 0

    def outcomes(self, chunks: Iterable[Any]) -> Iterator[Any]:
        for chunk in chunks:
            self._running.append(self._submit(chunk, self._sendings < self._first_sendings))
            if len(self._running) >= 3 * self._slots:
                yield self._next()
        while self._running:
            yield self._next()

    def cancel(self) -> None:
        for task in self._running:
            task.future.cancel()

    def _next(self) -> Any:
        while True:
            task = self._running[0]
            try:
                was_done, outcome = task.future.result(self._patience)
            except TimeoutError:
                raise RelnetError(
                    f"The executor gave no result within {self._patience:.3g} s. Check that its "
                    "workers are running, or raise time_limit."
                ) from None
            if was_done:
                self._running.popleft()
                return outcome
            # If the work went out since this task did, the worker may have it by now.
            self._running[0] = self._submit(task.chunk, task.sendings == self._sendings)

    def _submit(self, chunk: Any, with_work: bool) -> _Task:
        self._sendings += with_work
        future = self._executor.submit(_run, self._key, self._payload if with_work else None, chunk)
        return _Task(chunk, future, self._sendings)


def _pickled(work: object, executor: object) -> bytes:
    dumps: Callable[[object], bytes] = pickle.dumps
    if is_dask_client(executor):
        import cloudpickle  # comes with Dask, and takes functions that pickle cannot

        dumps = cloudpickle.dumps
    try:
        return dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise ModelError(
            f"A model cannot be sent to other processes: {error}. Define its functions at the top "
            "level of a module, or use a Dask client, or leave out executor=."
        ) from None


def _keep(key: str, payload: bytes) -> None:
    work = pickle.loads(payload)
    with _kept_lock:
        _kept.setdefault(key, work)
        for oldest in list(_kept)[:-_MOST_KEPT]:
            del _kept[oldest]


def _run(key: str, payload: bytes | None, chunk: Any) -> tuple[bool, Any]:
    if payload is not None and key not in _kept:
        _keep(key, payload)
    work = _kept.get(key)
    return (False, None) if work is None else (True, work(chunk, threading.Event()))
