"""Connecting to the Dask scheduler that the user named."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from relnet.errors import ModelError

_SECONDS_TO_CONNECT = 10


@contextmanager
def executor_at(address: str | None) -> Iterator[object]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ModelError('--scheduler needs Dask. Run: pip install "dask[distributed]"') from None
    if not address.strip():  # Dask would start a cluster of its own
        raise ModelError("--scheduler is empty. Give an address such as tcp://127.0.0.1:8786.")
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ModelError(
            f"Cannot reach a Dask scheduler at {address!r}: {error}. Check the address, and that "
            "'dask scheduler' runs there."
        ) from None
    with client:
        yield client
