"""A graph as GraphML and GML hold it, between the text and the network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

Attributes = dict[str, Any]

EXTRAS = "relnet"  # of the graph: JSON in our own schema, for what these formats have no place for
NODE = "relnet_node"  # of a node: its name as JSON, where the label would not give it back
PERFECT = "always_conducts"

_COORDINATES = (("Longitude", "Latitude"), ("longitude", "latitude"), ("lon", "lat"))


class Link(NamedTuple):
    u: Any
    v: Any
    directed: bool
    attributes: Attributes


@dataclass
class Graph:
    """Nodes are ids with attributes, and links refer to the ids."""

    attributes: Attributes = field(default_factory=dict)
    nodes: list[tuple[Any, Attributes]] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def pair(attributes: Mapping[str, Any], first: str, second: str) -> tuple[Any, Any] | None:
    """Two attributes, if both are numbers."""
    found = attributes.get(first), attributes.get(second)
    return found if all(map(is_number, found)) else None


def implied_position(attributes: Mapping[str, Any]) -> tuple[Any, Any] | None:
    """A node's place on the map, or else in an editor's drawing, where y runs downwards."""
    for names in _COORDINATES:
        if found := pair(attributes, *names):
            return found
    graphics = attributes.get("graphics")
    drawn = pair(graphics, "x", "y") if isinstance(graphics, dict) else None
    return drawn and (drawn[0], -drawn[1])
