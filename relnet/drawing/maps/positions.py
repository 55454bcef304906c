"""Where the nodes of a map go. Positions are complex numbers, in points."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from relnet.drawing.maps.stress import stress_positions
from relnet.errors import ModelError, listing
from relnet.network.network import Network

Pairs = Sequence[tuple[int, int]]

_SHORTEST_SIDE, _LONGEST_SIDE = 240.0, 1000.0
_LATTICE_ORDER = 0.5  # how well edges must agree on two directions at right angles, from 0 to 1


def given_positions(net: Network, pos: object) -> Any:
    """From a dictionary by node, or the name of a node attribute. The user's y grows upwards."""
    where = "pos"
    if isinstance(pos, str):
        where = f"The node attribute {pos!r}"
        pos = {node: net.node_attributes(node).get(pos) for node in net.nodes}
    if not isinstance(pos, Mapping):
        raise ModelError(
            f"pos is of type {type(pos).__name__}. Give a dictionary from nodes to (x, y), or the "
            "name of a node attribute, such as 'pos'."
        )
    if missing := [node for node in net.nodes if pos.get(node) is None]:
        raise ModelError(
            f"{where} has no position for {listing(missing)}. Give each node one, or leave pos out."
        )
    return np.array([_spot(node, pos[node]) for node in net.nodes])


def _spot(node: object, position: Any) -> complex:
    try:
        x, y = np.asarray(position, float).tolist()
        if math.isfinite(x) and math.isfinite(y):
            return complex(x, -y)
    except (TypeError, ValueError):
        pass
    raise ModelError(f"The position of {node!r} is {position!r}. Give two finite numbers, (x, y).")


def found_positions(
    count: int, pairs: Pairs, sources: list[int], terminals: list[int]
) -> tuple[Any, bool]:
    """Positions with the sources left of the terminals, and whether they are a square lattice."""
    spots = stress_positions(count, pairs, sources[0])
    lattice = _lattice(spots, [(u, v) for u, v in pairs if u != v])
    if lattice is None:
        return spots * np.exp(
            -1j * np.angle(spots[terminals].mean() - spots[sources].mean())
        ), False
    lattice /= lattice[pairs[0][1]] - lattice[pairs[0][0]] or 1  # the first edge lies level
    if np.ptp(lattice.imag) > np.ptp(lattice.real):
        lattice *= 1j
    flow = lattice[terminals].mean() - lattice[sources].mean()
    across, down = (-1 if part < 0 else 1 for part in (flow.real, flow.imag))
    return across * lattice.real + 1j * down * lattice.imag, True


def _lattice(spots: Any, pairs: Pairs) -> Any:
    """Whole-numbered positions in which every edge is one step, if `spots` are near to such."""
    import networkx as nx

    graph = nx.Graph(pairs)
    if len(graph) < len(spots) or not pairs or not nx.is_connected(graph):
        return None
    us, vs = np.array(pairs).T
    order = np.exp(4j * np.angle(spots[vs] - spots[us])).mean()
    if abs(order) < _LATTICE_ORDER:
        return None
    spots = spots * np.exp(-0.25j * np.angle(order))
    lattice = np.zeros(len(spots), complex)
    for u, v in nx.bfs_edges(graph, 0):
        lattice[v] = lattice[u] + 1j ** round(2 * np.angle(spots[v] - spots[u]) / math.pi)
    is_true = len(set(lattice)) == len(lattice) and (abs(lattice[us] - lattice[vs]) == 1).all()
    return lattice if is_true else None


def scaled(spots: Any, spacing: float) -> Any:
    """At a size in which most nodes are `spacing` from the nearest, as far as a page allows."""
    from scipy.spatial import KDTree

    spots = spots - spots[0]
    extent = max(np.ptp(spots.real), np.ptp(spots.imag))
    if not extent:
        return spots
    spots = spots / extent
    distinct = np.unique(np.column_stack([spots.real, spots.imag]), axis=0)
    nearest = np.median(KDTree(distinct).query(distinct, k=2)[0][:, 1])
    return spots * min(max(spacing / nearest, _SHORTEST_SIDE), _LONGEST_SIDE)
