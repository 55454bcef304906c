"""The exact flow of a mesh of independent wires, by splitting their states into boxes.

A box gives each wire a range of levels. The flow with all wires at their highest holds wherever
each wire can still carry its share of it. The rest of the box is cut into further boxes.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from relnet.engines.flow.distributions import Distribution, Effort
from relnet.engines.flow.kernels import mesh_flow, reached_terminals
from relnet.engines.flow.terms import BROKEN, Mesh, workspace


def mesh_distribution(
    mesh: Mesh, wires: Sequence[Distribution], top: int, effort: Effort
) -> Distribution:
    levels = [wire.levels.tolist() for wire in wires]
    points = wires[0].weights.shape[1]

    @cache
    def chance(wire: int, low: int, high: int) -> Any:
        total = wires[wire].weights[low : high + 1].sum(axis=0)
        return float(total[0]) if points == 1 else total

    found: dict[int, Any] = {}
    boxes = [([0] * len(wires), [len(own) - 1 for own in levels])]
    while boxes:
        effort.spend(len(wires) * (4 + points / 500))
        lows, highs = boxes.pop()
        flow, shares = _shares(mesh, [own[i] for own, i in zip(levels, highs, strict=True)], top)
        weight = 1.0
        for wire, share in enumerate(shares):
            if share > levels[wire][lows[wire]]:
                enough = bisect_left(levels[wire], share)
                boxes.append((lows.copy(), [*highs[:wire], enough - 1, *highs[wire + 1 :]]))
                lows[wire] = enough
            weight = weight * chance(wire, lows[wire], highs[wire])
        found[flow] = found.get(flow, 0.0) + weight
        effort.budget.check_memory(16 * len(wires) * len(boxes) + 8 * points * len(found))
    flows = sorted(found)
    return Distribution(np.array(flows), np.reshape([found[f] for f in flows], (-1, points)))


def _shares(mesh: Mesh, levels: list[int], top: int) -> tuple[int, list[int]]:
    """The flow, and levels of the wires that are enough for it."""
    room, via, queue = workspace(mesh)
    flow = mesh_flow(mesh, levels, top, room, via, queue)
    if flow == BROKEN:
        return flow, [BROKEN] * len(levels)
    shares = [abs(level - left) or BROKEN for level, left in zip(levels, room[::2], strict=True)]
    if flow == 0 or mesh.required > 1:  # the paths to the terminals must stay too
        reached_terminals(mesh, levels, via, queue)
        for node, is_terminal in enumerate(mesh.is_terminal):
            arc = via[node] if is_terminal else -1
            while arc >= 0:
                shares[arc >> 1] = max(shares[arc >> 1], 0)
                arc = via[mesh.heads[arc ^ 1]]
    return flow, shares
