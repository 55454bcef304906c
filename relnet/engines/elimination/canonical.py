"""Numbering a core by its shape, so that its plan hardly depends on how it was written down."""

from __future__ import annotations

from relnet.engines.core import Core, Wire
from relnet.network.flat import FALSE

_ROUNDS = 3


def canonical(core: Core) -> Core:
    """The same core with its nodes sorted by their surroundings (colour refinement)."""
    around: dict[int, list[tuple[int, int]]] = {node: [] for node in core.nodes()}
    for u, v, ahead, back, shared in core.wires:
        around[u].append((v, 4 * len(shared) + 2 * (ahead == FALSE) + (back == FALSE)))
        around[v].append((u, 4 * len(shared) + 2 * (back == FALSE) + (ahead == FALSE)))
    distance = {core.source: 0}
    for node in core.breadth_first():
        for other, _ in around[node]:
            distance.setdefault(other, distance[node] + 1)
    colour = {node: hash((distance[node], core.weights.get(node, 0))) for node in around}
    for _ in range(_ROUNDS):  # hashes of integers are the same in every process
        colour = {
            node: hash((colour[node], *sorted([colour[other] + kind for other, kind in others])))
            for node, others in around.items()
        }
    order = sorted(around, key=lambda node: (distance[node], colour[node]))
    number = {node: position for position, node in enumerate(order)}
    wires: list[Wire] = []
    for u, v, ahead, back, shared in core.wires:
        u, v = number[u], number[v]
        wires.append((u, v, ahead, back, shared) if u < v else (v, u, back, ahead, shared))
    weights = {number[node]: weight for node, weight in core.weights.items()}
    return Core(sorted(wires), number[core.source], weights, core.required)
