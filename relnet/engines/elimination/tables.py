"""What the solver needs of a kind of state."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relnet.engines.elimination.parts import Part
from relnet.engines.elimination.schedule import LeafState

# For each pair of states of two tables, the state of their join; -1 if they disagree on a variable.
Targets: TypeAlias = NDArray[np.int32]


class Growing(Protocol):
    """The states of a join, found a stretch of pairs at a time so that limits can be checked."""

    count: int

    @property
    def nbytes(self) -> int: ...

    def advance(self, start: int, targets: Targets) -> int:
        """Fill `targets` for the pairs from `start` on, and tell how many fitted."""

    def grow(self) -> None:
        """About double the room."""

    def states(self) -> Any:
        """The finished table. It has a `len` and `nbytes`."""


class StateKind(Protocol):
    def leaf(self, part: Part, states: Sequence[LeafState]) -> Any: ...

    def join(
        self, part: Part, large: tuple[Part, Any], small: tuple[Part, Any], capacity: int
    ) -> Growing: ...

    def verdicts(self, states: Any) -> list[bool]:
        """For each state of the root, whether the system works."""


def lookup_for(capacity: int) -> NDArray[np.int32]:
    """An empty hash table, at most half full at `capacity`. It holds row numbers plus one."""
    return np.zeros(1 << (2 * capacity - 1).bit_length(), dtype=np.int32)
