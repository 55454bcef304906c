"""Orders in which to eliminate vertices, and the join tree that an order gives."""

from __future__ import annotations

import heapq
import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from relnet.engines.elimination.parts import Joiner, Part, TooWideError

_MOST_NEIGHBOURS = 40
_MOST_COMPARED = 5  # parts of one vertex among which every pair is tried

Neighbours = dict[int, set[int]]


def neighbours_of(parts: Sequence[Part]) -> Neighbours:
    """Which vertices share a part."""
    neighbours: Neighbours = {}
    for part in parts:
        for vertex in part.boundary:
            neighbours.setdefault(vertex, set()).update(part.boundary)
    for vertex, others in neighbours.items():
        others.remove(vertex)
    return neighbours


def sweep(neighbours: Neighbours, starts: Iterable[int]) -> list[int]:
    """Breadth first through the nodes; on a grid, from a corner, this is the diagonal sweep."""
    place: dict[int, int] = {}
    for start in (*starts, *neighbours):
        if start in place or start < 0 or start not in neighbours:
            continue
        place[start], level = len(place), [start]
        while level:
            parents: dict[int, list[int]] = {}
            for node in level:
                for other in neighbours[node]:
                    if other >= 0 and other not in place:
                        parents.setdefault(other, []).append(place[node])
            level = sorted(parents, key=lambda v: (sum(parents[v]) / len(parents[v]), v))
            place.update((node, number) for number, node in enumerate(level, len(place)))
    return list(place)


def least_fill(
    neighbours: Neighbours, kept: Iterable[int], rng: random.Random, fill_weight: float
) -> Iterator[int]:
    """Take the vertex with few neighbours, and few of them not yet adjacent. Uses up `neighbours`.

    Scores are brought up to date for neighbours only, and have some noise so that runs differ.
    """
    noise = rng.choice((0.02, 0.1, 0.3)) if fill_weight else 0.0
    never = set(kept)

    def score(vertex: int) -> float:
        others = neighbours[vertex]
        degree = len(others)
        if not fill_weight or degree > _MOST_NEIGHBOURS:
            return degree * (1 + fill_weight * degree) + rng.random()
        missing = degree * (degree - 1) - sum([len(others & neighbours[v]) for v in others])
        return (degree + fill_weight * missing) * (1 + noise * rng.random())

    scores = {vertex: score(vertex) for vertex in neighbours if vertex not in never}
    heap = [(value, vertex) for vertex, value in scores.items()]
    heapq.heapify(heap)
    while heap:
        value, vertex = heapq.heappop(heap)
        if scores.get(vertex) != value:
            continue
        del scores[vertex]
        others = neighbours.pop(vertex)
        if len(others) > _MOST_NEIGHBOURS:
            raise TooWideError
        for other in others:
            neighbours[other] |= others
            neighbours[other] -= {vertex, other}
        for other in sorted(others - never):
            scores[other] = score(other)
            heapq.heappush(heap, (scores[other], other))
        yield vertex


def tree_of(
    joiner: Joiner, parts: Sequence[Part], order: Iterable[int], bound: float
) -> Part | None:
    """Join the parts that hold each vertex in turn. None as soon as it costs more than `bound`."""
    loose = dict.fromkeys(parts)
    holders: dict[int, dict[Part, None]] = {}
    for part in parts:
        for vertex in part.boundary:
            holders.setdefault(vertex, {})[part] = None
    for vertex in order:
        bucket = list(holders[vertex])
        if len(bucket) < 2:
            continue
        joined = joined_cheaply(joiner, bucket)
        if joined.cost > bound:
            return None
        for part in bucket:
            del loose[part]
            for other in part.boundary:
                del holders[other][part]
        loose[joined] = None
        for other in joined.boundary:
            holders[other][joined] = None
    root = joined_cheaply(joiner, list(loose))
    return root if root.cost <= bound else None


def joined_cheaply(joiner: Joiner, parts: list[Part]) -> Part:
    """All of `parts` in one, joining the cheapest pair each time."""
    if len(parts) > _MOST_COMPARED:
        heap = [(part.states, number, part) for number, part in enumerate(parts)]
        heapq.heapify(heap)
        while len(heap) > _MOST_COMPARED:
            (_, number, first), (_, _, second) = heapq.heappop(heap), heapq.heappop(heap)
            joined = joiner.join(first, second)
            heapq.heappush(heap, (joined.states, number, joined))
        parts = [part for _, _, part in heap]
    while len(parts) > 1:
        options: list[tuple[float, int, list[Part]]] = []
        for pair in combinations(parts, 2):
            joined = joiner.join(*pair)
            rest = [part for part in parts if part not in pair]
            following = joined.states * max((part.states for part in rest), default=0.0)
            options.append((joined.own_cost() + following, len(options), [*rest, joined]))
        parts = min(options)[2]
    return parts[0]
