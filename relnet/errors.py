"""The errors and the warning that relnet raises, and helpers for their messages."""

from __future__ import annotations

import contextlib
import difflib
import itertools
import os
import sys
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path
from types import FrameType

_MOST_CANDIDATES = 20_000  # difflib takes seconds on a million names


class RelnetError(Exception):
    """Base of every error that relnet raises."""


class ModelError(RelnetError, ValueError):
    """A network, a model or an argument makes no sense."""


class TooLargeError(RelnetError):
    """The method cannot answer for this network, or not within the limits."""


class ConvergenceError(RelnetError):
    """An integral, a derivative or a root could not be found to the promised accuracy."""


class FileFormatError(RelnetError):
    """A file cannot be read or written as asked."""


class RelnetWarning(UserWarning):
    """The answer is right for the network as given, but the network looks mistaken."""


def warn(message: str) -> None:
    """Issue a `RelnetWarning` that points at the user's line, not at ours."""
    ours = (str(Path(__file__).parent) + os.sep, contextlib.__file__)  # which wraps some of ours
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(ours):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RelnetWarning, stacklevel=level)


def listing(items: Collection[object], most: int = 6) -> str:
    """The first few items, quoted, and how many more there are."""
    shown = ", ".join(repr(item) for item in itertools.islice(items, most))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def size_text(size: float) -> str:
    """A number of bytes in a fitting unit."""
    unit, scale = next((u for u in (("GB", 1e9), ("MB", 1e6)) if size >= u[1]), ("kB", 1e3))
    return f"{size / scale:.3g} {unit}"


def nearest(wrong: object, known: Iterable[object], cutoff: float = 0.6) -> list[object]:
    """The known item that is spelt most like `wrong`, as a list of one or none."""
    by_text = {str(item).casefold(): item for item in itertools.islice(known, _MOST_CANDIDATES)}
    matches = difflib.get_close_matches(str(wrong).casefold(), by_text, n=1, cutoff=cutoff)
    return [by_text[match] for match in matches]


def suggestion(wrong: object, known: Collection[object]) -> str:
    """A sentence that offers the nearest known item, or else lists them."""
    if close := nearest(wrong, known):
        return f"Did you mean {close[0]!r}?"
    return f"Choose from {listing(known)}." if known else "There are none to choose from."
