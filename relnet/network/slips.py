"""Warnings of slips that leave a network valid, but not the one that was meant."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from relnet.errors import warn
from relnet.network.elements import Node

if TYPE_CHECKING:
    from relnet.network.network import Network

_IDLE_SPACE = re.compile(r"(?<![\d\s])\s+|\s+(?![\d\s])|^\s+")  # "1 12" is not "11 2"
_MOST_PAIRS = 3


def warn_of_repeated_items(block: str, items: Sequence[object]) -> None:
    seen = set()
    for item in items:
        if item in seen:
            warn(
                f"{block}() has {item!r} more than once. One name is one component, and one "
                "network is one set of parts, so that adds no redundancy. Give each part its own "
                "name, or copy a network with prefixed()."
            )
            return
        seen.add(item)


def warn_of_likely_cause(cause: str, model: object) -> None:
    if isinstance(model, float) and model < 0.5:
        warn(
            f"The common cause {cause!r} has the model {model:g}. A bare number is a reliability, "
            f"so it strikes more often than not. Give Fixed(failure={model:g}) for its chance of "
            f"striking, BetaFactor({model:g}) for its share of the members' failures, or "
            f"Fixed(reliability={model:g}) if that was meant."
        )


def warn_of_alike_components(networks: Sequence[Network], names: Collection[str]) -> None:
    made_up = {name for net in networks for name in net._made_up_by}
    chosen = [name for name in names if name not in made_up] if made_up else names
    if groups := _alike(chosen):
        warn(
            f"In {networks[-1]!r}, the components {_in_pairs(groups)} differ only in case or "
            "spaces, and fail independently. If they are one part, give it one name."
        )


def warn_of_alike_nodes(net: Network, sources: list[Node], terminals: list[Node]) -> None:
    if set(map(type, net._nodes)) <= {int} or not (groups := _alike(net._nodes)):
        return
    suspects = {node for group in groups for node in group}.difference(sources, terminals)
    dead = _dead_ends(net, suspects)
    pairs = [sorted(g, key=lambda node: node not in dead) for g in groups if dead.intersection(g)]
    if pairs:
        warn(
            f"In {net!r}, the nodes {_in_pairs(pairs)} differ only in case, spaces or type, and "
            f"{pairs[0][0]!r} is a dead end. If they are one junction, give it one name."
        )


def _alike(names: Collection[Any]) -> list[list[Any]]:
    """The groups of names that read the same."""
    # Whole-text operations clear a million distinct names far sooner than a loop does.
    rough = "".join("\0".join(map(str, names)).casefold().split()).split("\0")
    if len(set(rough)) == len(rough):
        return []
    if len(rough) == len(names):  # unless a name holds the separator
        counts = Counter(rough)
        names = [name for name, text in zip(names, rough, strict=True) if counts[text] > 1]
    groups: dict[str, list[Any]] = {}
    for name in names:
        if isinstance(name, str | tuple) or hasattr(name, "__float__"):  # others may print alike
            key = " ".join(_IDLE_SPACE.sub("", str(name).casefold()).split())
            groups.setdefault(key, []).append(name)
    return [group for group in groups.values() if len(group) > 1]


def _dead_ends(net: Network, nodes: set[Node]) -> set[Node]:
    """Those of `nodes` that no path can pass through."""
    before: dict[Node, set[Node]] = {node: set() for node in nodes}
    after: dict[Node, set[Node]] = {node: set() for node in nodes}
    for edge in net._edges:
        if edge.u != edge.v and (edge.u in nodes or edge.v in nodes):
            for tail, head in [(edge.u, edge.v), (edge.v, edge.u)][: 1 if edge.directed else 2]:
                after.get(tail, set()).add(head)
                before.get(head, set()).add(tail)
    return {n for n in nodes if not (before[n] and after[n] and len(before[n] | after[n]) > 1)}


def _in_pairs(groups: Sequence[Sequence[object]]) -> str:
    first, *others = (f"{group[0]!r} and {group[1]!r}" for group in groups[:_MOST_PAIRS])
    if len(groups) > _MOST_PAIRS:
        others.append(f"{len(groups) - _MOST_PAIRS:,} more pairs")
    return f"{first} (also {'; '.join(others)})" if others else first
