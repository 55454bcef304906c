"""Running chunks of work on threads or on an executor, with results in a fixed order."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from relnet.engines.remote import Cluster, RemoteRun, slot_count

_Chunk = TypeVar("_Chunk")
_Outcome = TypeVar("_Outcome")


@contextmanager
def in_order(
    work: Callable[[_Chunk, threading.Event], _Outcome],
    chunks: Iterable[_Chunk],
    threads: int,
    cluster: Cluster | None = None,
) -> Iterator[Iterator[_Outcome]]:
    """The outcomes of `chunks`, computed a little ahead. For a `cluster`, `work` must pickle.

    A stopping rule that reads them in turn cannot depend on the number of workers. On leaving,
    by Ctrl-C too, the event tells running chunks to give up, and no thread outlives the block.
    """
    stop = threading.Event()
    running: deque[Future[_Outcome]] = deque()

    def outcomes(pool: ThreadPoolExecutor) -> Iterator[_Outcome]:
        ahead = 2 * slot_count(pool, threads)
        for chunk in chunks:
            running.append(pool.submit(work, chunk, stop))
            if len(running) >= ahead:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    with ExitStack() as cleanup:
        executor = None if cluster is None else cluster.executor
        if executor is None and threads > 1:
            executor = cleanup.enter_context(ThreadPoolExecutor(threads, "relnet"))
        if isinstance(executor, ThreadPoolExecutor):
            cleanup.callback(lambda: wait([future for future in running if not future.cancel()]))
            cleanup.callback(stop.set)
            yield outcomes(executor)
        elif cluster is None:
            yield (work(chunk, stop) for chunk in chunks)
        else:
            remote = RemoteRun(work, cluster, slot_count(executor, threads))
            cleanup.callback(remote.cancel)
            yield remote.outcomes(chunks)
