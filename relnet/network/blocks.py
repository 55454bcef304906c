"""Series, parallel and voting blocks."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import TypeAlias

from relnet.errors import ModelError
from relnet.network.elements import Failed, Node
from relnet.network.network import Network
from relnet.network.slips import warn_of_repeated_items
from relnet.network.time_units import check_nested_units

Item: TypeAlias = str | Failed | Network


def series(*items: Item, name: str | None = None) -> Network:
    """A network that works while all its items do.

    An item is a component's name, `failed(name)` or a network.

    >>> series("pump", parallel("valve 1", "valve 2")).parameters
    ('valve 1', 'valve 2', 'pump')
    """
    _check_items("series", items)
    net = Network(name=name)
    joints: list[Node] = ["s", *range(1, len(items)), "t"]
    for u, v, item in zip(joints, joints[1:], items, strict=False):
        net.add_edge(u, v, item)
    return net


def parallel(*items: Item, name: str | None = None) -> Network:
    """A network that works while any of its items does."""
    _check_items("parallel", items)
    warn_of_repeated_items("parallel", items)
    net = Network(name=name)
    for item in items:
        net.add_edge("s", "t", item)
    return net


def k_of_n(k: int, *items: Item, name: str | None = None) -> Network:
    """A network that works while at least `k` of its items do.

    Each item leads from the source "s" to a terminal of its own, and `k` terminals are required.
    """
    if isinstance(k, bool) or not isinstance(k, Integral):
        raise ModelError(f"k is {k!r}. Start with a whole number, as in k_of_n(2, 'a', 'b', 'c').")
    _check_items("k_of_n", items)
    if not 1 <= k <= len(items):
        raise ModelError(
            f"k_of_n needs k = {k} of only {len(items)} items. Give a k from 1 to {len(items)}."
        )
    warn_of_repeated_items("k_of_n", items)
    terminals = list(range(1, len(items) + 1))
    net = Network(terminals=terminals, require=k, name=name)
    for terminal, item in zip(terminals, items, strict=True):
        net.add_edge("s", terminal, item)
    return net


def _check_items(block: str, items: Sequence[object]) -> None:
    if not items:
        raise ModelError(f"{block}() has no items. Give at least one component or network.")
    for position, item in enumerate(items, 1):
        if not isinstance(item, str | Failed | Network):
            raise ModelError(
                f"Item {position} of {block}() is {item!r}. An item is a component's name, "
                "failed(name) or a network. Unpack a list with *, and give reliabilities with "
                "set_component() or values=."
            )
    check_nested_units(item for item in items if isinstance(item, Network))
