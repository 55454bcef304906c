"""Simplifications that look at the whole graph, each in linear time."""

from __future__ import annotations

from collections import Counter

from relnet.engines.circuit import Circuit
from relnet.engines.core import Core, Wire, search
from relnet.network.flat import FALSE, TRUE


def with_private_literals(core: Core, circuit: Circuit) -> Core:
    """Move the literals that only one wire uses out of its shared ones."""
    uses = Counter(x >> 1 for wire in core.wires for x in wire[4])
    wires: list[Wire] = []
    for u, v, ahead, back, shared in core.wires:
        for literal in shared:
            if uses[literal >> 1] == 1:
                ahead, back = circuit.both(ahead, literal), circuit.both(back, literal)
                shared = tuple(x for x in shared if x != literal)
        wires.append((u, v, ahead, back, shared))
    return core._replace(wires=wires)


def contracted(core: Core) -> Core:
    """Merge the ends of wires that always conduct, and terminals of which any one is enough."""
    leader: dict[int, int] = {}

    def find(node: int) -> int:
        root = node
        while root in leader:
            root = leader[root]
        while node != root:
            leader[node], node = root, leader[node]
        return root

    def merge(u: int, v: int) -> None:
        kept, gone = sorted((find(u), find(v)), key=lambda node: (node != core.source, node))
        if kept != gone:
            leader[gone] = kept

    for u, v, ahead, back, shared in core.wires:
        if ahead == back == TRUE and not shared:
            merge(u, v)
    sufficient = [node for node, weight in core.weights.items() if weight >= core.required]
    for node in sufficient[1:]:
        merge(sufficient[0], node)
    if not leader:
        return core
    weights: dict[int, int] = {}
    for node, weight in core.weights.items():
        weights[find(node)] = weights.get(find(node), 0) + weight
    required = core.required - weights.pop(core.source, 0)
    wires = [(find(u), find(v), a, b, s) for u, v, a, b, s in core.wires if find(u) != find(v)]
    return Core(wires, core.source, weights, required)


def without_irrelevant_parts(core: Core) -> Core:
    """Keep the wires that can lie on a path from the source to a terminal."""
    onward: dict[int, list[int]] = {}
    backward: dict[int, list[int]] = {}
    sink = next(iter(core.weights)) if len(core.weights) == 1 else None
    for u, v, ahead, back, _ in core.wires:
        for tail, head, literal in ((u, v, ahead), (v, u, back)):
            if literal != FALSE and tail != sink and head != core.source:
                onward.setdefault(tail, []).append(head)
                backward.setdefault(head, []).append(tail)
    reached = set(search([core.source], onward))
    weights = {node: weight for node, weight in core.weights.items() if node in reached}
    useful = reached.intersection(search(list(weights), backward))
    wires = [wire for wire in core.wires if wire[0] in useful and wire[1] in useful]
    core = Core(wires, core.source, weights, core.required)
    if dangling := _dangling_nodes(core):
        core = core._replace(wires=[wire for wire in wires if dangling.isdisjoint(wire[:2])])
    return core


def _dangling_nodes(core: Core) -> set[int]:
    """Nodes in parts that hang from a single node and hold no terminal (by Tarjan's low points)."""
    neighbours: dict[int, list[int]] = {core.source: []}
    for u, v, _, _, _ in core.wires:
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    date, low, holds_terminal = {core.source: 0}, {core.source: 0}, set(core.weights)
    attached, dangling = [core.source], set()
    stack = [(core.source, iter(neighbours[core.source]), 0)]
    while stack:
        node, remaining, position = stack[-1]
        for other in remaining:
            if other not in date:
                date[other] = low[other] = len(date)
                stack.append((other, iter(neighbours[other]), len(attached)))
                attached.append(other)
                break
            if date[other] < low[node]:
                low[node] = date[other]
        else:
            stack.pop()
            if not stack:
                break
            parent = stack[-1][0]
            low[parent] = min(low[parent], low[node])
            if node in holds_terminal:
                holds_terminal.add(parent)
            elif low[node] >= date[parent]:
                dangling.update(attached[position:])
                del attached[position:]
    return dangling
