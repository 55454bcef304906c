"""Saying where in a file a problem lies."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator
from typing import Any

from relnet.errors import FileFormatError, ModelError, suggestion

MOST_DEPTH = 100  # of brackets or tags; networks that refer to each other by name have no limit


@contextlib.contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` before the message of any error of ours, and make it a `FileFormatError`."""
    try:
        yield
    except (FileFormatError, ModelError, OverflowError) as error:
        raise FileFormatError(f"{place}: {error}") from None


def too_deep() -> FileFormatError:
    return FileFormatError(
        f"It is nested more than {MOST_DEPTH} levels deep. Flatten it; in relnet's own format, "
        "list networks under 'networks' and refer to them by name."
    )


def brief(value: object) -> str:
    """`repr`, cut short."""
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:77]}..."


def as_table(
    value: object, what: str, known: Collection[str] | None = None, needed: Collection[str] = ()
) -> dict[str, Any]:
    """`value`, if it is a table with all the `needed` keys and only `known` ones."""
    if not isinstance(value, dict):
        raise FileFormatError(f"{what} is {brief(value)}. Give a table of keys and values.")
    for key in value:
        if known is not None and key not in known:
            raise FileFormatError(f"{what} has the unknown key {key!r}. {suggestion(key, known)}")
    for key in needed:
        if key not in value:
            raise FileFormatError(f"{what} has no {key!r}. Add it.")
    return value


def as_list(value: object, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise FileFormatError(f"{what} is {brief(value)}. Give a list in square brackets.")
    return value
