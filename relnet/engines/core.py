"""A graph on its way to being solved: what the exact engines hand to one another."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from relnet.network.flat import FALSE, SOURCE, TRUE, Literals, Stage, conjunction

# Ends u and v, a literal for conducting from u to v, one for conducting back, and the *shared*
# literals, which must hold too. The first two are private: no other wire depends on them.
#
# They may be treated as independent even where they are built from the same components, because a
# search from the source only ever tries the direction that leaves the end it reaches first.
Wire: TypeAlias = tuple[int, int, int, int, Literals]


class Core(NamedTuple):
    """Works while the terminals reached from the source have a total weight of `required`."""

    wires: list[Wire]
    source: int
    weights: dict[int, int]  # of each terminal; merged terminals count several times
    required: int

    def nodes(self) -> list[int]:
        """The source, then the other nodes."""
        ends = (node for wire in self.wires for node in wire[:2])
        return list(dict.fromkeys((self.source, *ends, *self.weights)))

    def inputs(self) -> tuple[int, ...]:
        """The plain literal of each variable that a wire depends on."""
        found = {x & ~1 for *_, ahead, back, shared in self.wires for x in (ahead, back, *shared)}
        return tuple(sorted(found - {TRUE}))

    def breadth_first(self) -> list[int]:
        """The nodes joined to the source, whatever the directions, nearest first."""
        neighbours: dict[int, list[int]] = {}
        for u, v, *_ in self.wires:
            neighbours.setdefault(u, []).append(v)
            neighbours.setdefault(v, []).append(u)
        return search([self.source], neighbours)

    def assuming(self, literal: int) -> Core:
        """This core when the shared `literal` holds."""
        wires = [
            (u, v, ahead, back, tuple(x for x in shared if x != literal))
            for u, v, ahead, back, shared in self.wires
            if literal ^ 1 not in shared
        ]
        return self._replace(wires=wires)


def core_of(stage: Stage, solved: Mapping[int, int]) -> Core:
    """`solved` maps the variables of inner stages to their literals in the circuit."""
    wires: list[Wire] = []
    for tail, head, directed, literals in stage.links:
        shared: Literals | None = literals
        if solved and literals and literals[-1] >> 1 in solved:  # stages come last
            shared = conjunction(solved.get(x >> 1, x & ~1) ^ (x & 1) for x in literals)
        if shared is not None:
            wires.append((tail, head, TRUE, FALSE if directed else TRUE, shared))
    return Core(wires, SOURCE, dict.fromkeys(stage.terminals, 1), stage.required)


def search(starts: list[int], onward: Mapping[int, list[int]]) -> list[int]:
    """The nodes that `starts` lead to, in breadth-first order."""
    order, seen = list(starts), set(starts)
    for node in order:
        for neighbour in onward.get(node, ()):
            if neighbour not in seen:
                seen.add(neighbour)
                order.append(neighbour)
    return order
