"""Saying where in a file a problem lies."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Collection, Iterator
from typing import Any

from relnet.errors import FileFormatError, ModelError, listing, nearest
from relnet.files.suspicions import TWO_WAY, looks_like_model_data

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
            raise FileFormatError(f"{what} has the unknown key {key!r}. {_remedy(key, known)}")
    for key in needed:
        if key not in value:
            raise FileFormatError(f"{what} has no {key!r}. Add it.")
    return value


def _remedy(key: str, known: Collection[str]) -> str:
    if "directed" in known and TWO_WAY.search(re.sub(r"[\W_]", "", key.casefold())):
        return "Edges are two-way unless they have directed = true."
    if "model" in known and (key == "rate" or looks_like_model_data(key, in_table=False)):
        return (
            "A reliability or a lifetime goes in 'model', as in model = 0.9 or "
            'model = { type = "Exponential", mttf = 1000 }.'
        )
    return choice(key, known)


def choice(wrong: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest known word, or else lists every one."""
    if close := nearest(wrong, known):
        return f"Did you mean {close[0]!r}?"
    return f"Choose from {listing(known, len(known))}."


def as_list(value: object, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise FileFormatError(f"{what} is {brief(value)}. Give a list in square brackets.")
    return value
