"""What is reached while every component is in a known state."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from relnet.network.checks import goal_of
from relnet.network.elements import Node
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

_Item = TypeVar("_Item")


def spread(starts: Iterable[_Item], onward: Mapping[_Item, Sequence[_Item]]) -> set[_Item]:
    """`starts`, and all that they lead to."""
    queue = list(starts)
    found = set(queue)
    for item in queue:
        new = [other for other in onward.get(item, ()) if other not in found]
        found.update(new)
        queue += dict.fromkeys(new)
    return found


class Reach:
    """The state of `net` in which only the `failed` components are failed."""

    def __init__(self, net: Network, failed: Collection[str]) -> None:
        self.failed: set[str | Network] = set(failed)  # and the networks that do not work
        for inner in innermost_first(net):
            goal = goal_of(inner)
            if len(self._from(inner, goal.sources).intersection(goal.terminals)) < goal.required:
                self.failed.add(inner)

    def nodes(self, net: Network, at_source: bool = True, at_terminal: bool = False) -> set[Node]:
        """The nodes that are reached when `net` is fed at these ends.

        A working network conducts both ways. A failed one is fed from its terminal only where the
        wires can be read backwards: with one terminal, and no directed edge.
        """
        goal = goal_of(net)
        starts = goal.sources if at_source or (at_terminal and net not in self.failed) else []
        if at_terminal and len(goal.terminals) == 1 and not any(e.directed for e in net.edges):
            starts = [*starts, *goal.terminals]
        return self._from(net, starts)

    def _from(self, net: Network, starts: Iterable[Node]) -> set[Node]:
        down = {node for node, name in net.node_components.items() if name in self.failed}
        onward = defaultdict(list)
        for u, v, part, directed, negated, *_ in net.edges:
            if (part in self.failed) == negated and u not in down and v not in down:
                onward[u].append(v)
                if not directed:
                    onward[v].append(u)
        return spread((node for node in starts if node not in down), onward)
