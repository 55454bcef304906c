"""The flow of a network as an expression, which both the exact method and sampling evaluate.

A term's value is its *level*: the whole number of units that it can carry, or `BROKEN` while it
does not conduct. Levels saturate at `top`, which no flow exceeds and so stands for "unlimited".
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

BROKEN = -1

Levels: TypeAlias = NDArray[Any]  # of int64, or of Python's integers before they are scaled
Kind: TypeAlias = Literal[
    "component",  # `number` is its index
    "given",  # `number` is 1 if it works
    "capacity",  # `number` is in units
    "unlimited",
    "not",
    "series",
    "parallel",
    "ballot",  # ballots pack a count of conducting items with their flow; `number` are required
    "ballots",
    "vote",
    "mesh",
]


class Mesh(NamedTuple):
    """What reduction leaves. Wire i has the arcs 2i and 2i + 1, and node 0 is the source."""

    first: Any  # each node's first position in `arcs`, and then the end
    arcs: Any  # by the node that they leave
    heads: Any  # of each arc
    two_way: Any  # of each wire
    is_terminal: Any  # of each node
    required: int


class Term(NamedTuple):
    kind: Kind
    parts: tuple[int, ...] = ()  # earlier terms
    number: int = 0
    mesh: Mesh | None = None


def combined(term: Term, parts: Sequence[Levels], top: Levels) -> Levels:
    """The levels of any term but a component or a mesh, element by element."""
    return _RULES[term.kind](top, term.number, *parts)


def _parallel(top: Levels, _: int, a: Levels, b: Levels) -> Any:
    return np.minimum(np.maximum(a + b, np.maximum(a, b)), top)


def _ballots(top: Levels, required: int, a: Levels, b: Levels) -> Any:
    base = top + 1
    return np.minimum(a // base + b // base, required) * base + np.minimum(a % base + b % base, top)


_RULES: dict[str, Callable[..., Levels]] = {
    "given": lambda top, works: top if works else 0 * top + BROKEN,
    "capacity": lambda top, units: 0 * top + min(units, int(top[0])),
    "unlimited": lambda top, _: top,
    "not": lambda top, _, a: np.where(a < 0, top, BROKEN),
    "series": lambda top, _, a, b: np.minimum(a, b),
    "parallel": _parallel,
    "ballot": lambda top, _, a: np.where(a < 0, 0, a + top + 1),
    "ballots": _ballots,
    "vote": lambda top, required, a: np.where(a // (top + 1) < required, BROKEN, a % (top + 1)),
}


def needed_for(terms: Sequence[Term], root: int) -> list[Term]:
    """The terms that `root` depends on, renumbered, with `root` last."""
    needed = {root}
    for index in range(root, -1, -1):
        if index in needed:
            needed.update(terms[index].parts)
    place = {old: new for new, old in enumerate(sorted(needed))}
    return [terms[old]._replace(parts=tuple(place[p] for p in terms[old].parts)) for old in place]


def workspace(mesh: Mesh) -> tuple[list[int], list[int], list[int]]:
    """The `room`, `via` and `queue` of the kernels."""
    return [0] * len(mesh.heads), [0] * len(mesh.is_terminal), [0] * len(mesh.is_terminal)
