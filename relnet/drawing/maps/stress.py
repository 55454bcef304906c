"""Positions whose distances follow those in the graph, in bounded work.

Each node keeps its distance to its near neighbours and to a few far-flung pivots, which stand in
for the rest. Positions are complex numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

_PIVOT_TERMS = 300_000  # nodes times pivots
_WORK = 60_000_000  # terms times rounds
_MOST_ROUNDS = 300
_MOST_NEAR_TERMS = 200_000
_BETWEEN_PARTS = 4.0
_SETTLED = 2e-3  # of an edge's length


def stress_positions(count: int, pairs: Sequence[tuple[int, int]], first: int) -> Any:
    """A position for each of `count` nodes, with edges about 1 long. Node `first` is a pivot."""
    graph = _connected_graph(count, pairs, first)
    pivots, distances = _pivots(graph, first, min(count, max(_PIVOT_TERMS // count, 4)))
    spots = _first_guess(distances)
    rows, columns, lengths = _near_terms(graph)
    near_weights, far_weights = lengths**-2, _pivot_weights(distances)
    total = far_weights.sum(axis=1) + np.bincount(rows, near_weights, count)
    for _ in range(min(_MOST_ROUNDS, _WORK // (distances.size + len(rows)))):
        pull = (far_weights * _strain(spots[:, None] - spots[pivots], distances)).sum(axis=1)
        near = near_weights * _strain(spots[rows] - spots[columns], lengths)
        pull += np.bincount(rows, near.real, count) + 1j * np.bincount(rows, near.imag, count)
        moves = 0.9 * pull / np.maximum(total, 1e-12)  # a full step would oscillate
        spots += moves
        if np.abs(moves).max() < _SETTLED:
            break
    return spots


def _strain(offsets: Any, lengths: Any) -> Any:
    """The moves that would give `offsets` their `lengths`."""
    return offsets * (lengths / np.maximum(np.abs(offsets), 1e-9) - 1)


def _connected_graph(count: int, pairs: Sequence[tuple[int, int]], first: int) -> Any:
    """The matrix of edge lengths, with a long tether from `first` to each other part."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import connected_components

    us, vs = np.array([(u, v) for u, v in pairs if u != v], int).reshape(-1, 2).T
    graph = csr_matrix((np.ones(len(us)), (us, vs)), (count, count))
    parts = connected_components(graph, directed=False)[1]
    strays = np.delete(np.unique(parts, return_index=True)[1], parts[first])
    tethers = np.full(len(strays), _BETWEEN_PARTS), (strays, np.full(len(strays), first))
    graph += csr_matrix(tethers, (count, count))
    return graph + graph.T


def _pivots(graph: Any, first: int, how_many: int) -> tuple[list[int], Any]:
    """Nodes that each lie farthest from those before, and every node's distances to them."""
    from scipy.sparse.csgraph import dijkstra

    pivots, distances = [first], [dijkstra(graph, indices=first)]
    nearest = distances[0]
    while len(pivots) < how_many:
        pivots.append(int(nearest.argmax()))
        distances.append(dijkstra(graph, indices=pivots[-1]))
        nearest = np.minimum(nearest, distances[-1])
    return pivots, np.column_stack(distances)


def _pivot_weights(distances: Any) -> Any:
    """A pivot counts for the nodes that are nearest to it, the more so from afar."""
    represented = np.bincount(distances.argmin(axis=1), minlength=distances.shape[1])
    return np.minimum(represented, distances) / np.maximum(distances, 1) ** 2


def _first_guess(distances: Any) -> Any:
    """Classical scaling on the pivots, shaken so that like nodes can part."""
    centred = distances**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1)[:, None]
    axes = np.linalg.eigh(centred.T @ centred)[1][:, ::-1][:, :2]
    spots = centred @ axes @ np.array([1, 1j])[: axes.shape[1]]
    spots *= distances.max() / (np.ptp(spots.real) or 1)
    return spots + np.random.default_rng(0).normal(0, 0.1, (len(spots), 2)) @ [1, 1j]


def _near_terms(graph: Any) -> tuple[Any, Any, Any]:
    """Pairs of nodes one edge apart, or two if those are not too many, and their distances."""
    near = graph.copy()
    if (np.diff(graph.indptr).astype(float) ** 2).sum() <= _MOST_NEAR_TERMS:
        edges = (graph == 1).astype(float)
        second = (edges @ edges).sign()
        near += 2 * (second - second.multiply(edges))
    near = near.tocoo()
    kept = (near.row != near.col) & (near.data > 0)
    return near.row[kept], near.col[kept], near.data[kept]
