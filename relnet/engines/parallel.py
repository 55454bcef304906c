"""Running chunks of work on threads, with results in a fixed order."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

_Chunk = TypeVar("_Chunk")
_Outcome = TypeVar("_Outcome")


@contextmanager
def in_order(
    work: Callable[[_Chunk, threading.Event], _Outcome], chunks: Iterable[_Chunk], threads: int
) -> Iterator[Iterator[_Outcome]]:
    """The outcomes of `chunks`, computed a little ahead.

    A stopping rule that reads them in turn cannot depend on the number of threads. On leaving,
    by Ctrl-C too, the event tells running chunks to give up, and no thread outlives the block.
    """
    stop = threading.Event()
    if threads <= 1:
        yield (work(chunk, stop) for chunk in chunks)
        return
    pool = ThreadPoolExecutor(threads, thread_name_prefix="relnet")

    def outcomes() -> Iterator[_Outcome]:
        running: deque[Future[_Outcome]] = deque()
        for chunk in chunks:
            running.append(pool.submit(work, chunk, stop))
            if len(running) >= 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    try:
        yield outcomes()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
