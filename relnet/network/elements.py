"""The small values that networks are made of."""

from __future__ import annotations

import enum
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from relnet.network.network import Network

Node: TypeAlias = Hashable


class AllNodes(enum.Enum):
    """The type of `ALL_NODES`; an enum, so that it survives copying and pickling."""

    ALL_NODES = "ALL_NODES"

    def __repr__(self) -> str:
        return "ALL_NODES"


ALL_NODES = AllNodes.ALL_NODES


class Edge(NamedTuple):
    """One edge. `attributes` are the user's own data, and mean nothing to relnet."""

    u: Node
    v: Node
    component: str | Network | None = None
    directed: bool = False
    negated: bool = False
    capacity: float | None = None
    attributes: Mapping[Any, Any] | None = None


@dataclass(frozen=True)
class Failed:
    """The failed state of a component or a network; see `failed`."""

    component: str | Network

    def __repr__(self) -> str:
        return f"failed({self.component!r})"


@dataclass(frozen=True)
class Working:
    """The working state of a component; see `working`."""

    component: str

    def __repr__(self) -> str:
        return f"working({self.component!r})"


def working(component: str) -> Working:
    """In a cut set: a component that must be working for the set to fail the system."""
    return Working(component)


def failed(component: str | Network) -> Failed:
    """An item that conducts while `component` is failed.

    >>> failed("pump")
    failed('pump')
    """
    return Failed(component)
