"""The order of the links from top to bottom, chosen for few crossings.

Each joint is an upright bar and each link a level wire. A link crosses a joint if it passes the
joint's column, and comes between the joint's first and last link in the order.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relnet.drawing.blocks.skeleton import Joint, Link

Exits: TypeAlias = dict[int, list[int]]  # the links that leave each joint, from top to bottom
_START, _END = -1, -2
_SIFTING_WORK = 2e7  # array elements; a count, not a clock, so that pictures repeat
_CROSSING_COST = 10**9  # against one step of a bar's length
_INVERSION_COST = 8
_SHUFFLES = 4


def ranks(joints: Mapping[int, Joint], arcs: Iterable[tuple[int, int]]) -> dict[int, int] | None:
    """The step of each joint from the left, or None if the arcs have a cycle."""
    heads: dict[int, list[int]] = {joint: [] for joint in joints}
    waiting = dict.fromkeys(joints, 0)
    for tail, head in arcs:
        heads[tail].append(head)
        waiting[head] += 1
    rank = {joint: int(joints[joint].side != "left") for joint in joints}
    ready = [joint for joint in joints if not waiting[joint]]
    for tail in ready:
        for head in heads[tail]:
            rank[head] = max(rank[head], rank[tail] + 1)
            waiting[head] -= 1
            if not waiting[head]:
                ready.append(head)
    if len(ready) < len(joints):
        return None
    last = 1 + max(rank[joint] for joint in joints if joints[joint].side != "right")
    for joint in joints:
        if joints[joint].side == "right":
            rank[joint] = last if heads[joint] else last + 1
    return rank


def good_orders(
    joints: Mapping[int, Joint], links: Sequence[Link], across: Sequence[int]
) -> list[list[Link]]:
    """The orders with the fewest crossings found, given the order of the joints `across`."""
    cost = _Cost(links, across)
    given = _exits(joints, links, sorted(range(len(links)), key=lambda n: links[n].number))
    orders = [_swept(links, exits) for exits in (given, *_planar_exits(joints, links))]
    orders.sort(key=cost.crossings)
    if cost.crossings(orders[0]):
        shuffled = (_swept(links, exits) for exits in _shuffled_exits(given))
        orders = cost.improved(itertools.chain(orders, shuffled))
    # Sweeping again puts the links of one joint together, which lets more links stand upright.
    orders += [_swept(links, _exits(joints, links, o[::way])) for o in orders for way in (1, -1)]
    fewest = min(map(cost.crossings, orders))
    best = dict.fromkeys(tuple(order) for order in orders if cost.crossings(order) == fewest)
    tidy = (_tidied([links[number] for number in order]) for order in best)
    distinct = {tuple(link[:2] for link in order): order for order in tidy}
    return sorted(distinct.values(), key=inversions)


def inversions(links: Sequence[Link]) -> float:
    """How far links that meet are from the order the user gave them in; early ones count most."""
    return sum(
        1 / (2 + links[lower].number) ** 2 for upper, lower in _misordered(links) if upper < lower
    )


def _misordered(links: Sequence[Link]) -> Iterator[tuple[int, int]]:
    """Pairs of links on one side of a joint, with the one that was given later first."""
    sides: dict[tuple[int, bool], list[int]] = {}
    for position in sorted(range(len(links)), key=lambda position: links[position].number):
        sides.setdefault((links[position].left, True), []).append(position)
        sides.setdefault((links[position].right, False), []).append(position)
    for side in sides.values():
        for earlier, later in itertools.combinations(side, 2):
            if links[earlier].number < links[later].number:
                yield later, earlier


def _tidied(links: list[Link]) -> list[Link]:
    """Each connected part together and the right way up, with the sources' parts on top."""
    import networkx as nx

    nodes = nx.connected_components(nx.Graph([(link.left, link.right) for link in links]))
    parts = [[link for link in links if link.left in part] for part in nodes]
    parts.sort(key=lambda part: min((link.number, link.right) for link in part))
    return [link for part in parts for link in min(part, part[::-1], key=inversions)]


def _exits(joints: Iterable[int], links: Sequence[Link], order: Iterable[int]) -> Exits:
    exits: Exits = {joint: [] for joint in joints}
    for number in order:
        exits[links[number].left].append(number)
    return exits


def _swept(links: Sequence[Link], exits: Exits) -> list[int]:
    """Depth first, passing a joint with its last link in. A planar embedding stays planar."""
    waiting = dict.fromkeys(exits, 0)
    for link in links:
        waiting[link.right] += 1
    starts = [number for joint in exits if not waiting[joint] for number in exits[joint]]
    if _START in exits:
        starts = exits[_START]
    else:
        starts.sort(key=lambda number: links[number].number)
    order, pending = [], starts[::-1]
    while pending:
        order.append(pending.pop())
        head = links[order[-1]].right
        waiting[head] -= 1
        if not waiting[head]:
            pending += exits[head][::-1]
    return order


def _shuffled_exits(given: Exits) -> Iterator[Exits]:
    generator = random.Random(0)
    for _ in range(_SHUFFLES):
        yield {joint: generator.sample(exits, len(exits)) for joint, exits in given.items()}


def _planar_exits(joints: Mapping[int, Joint], links: Sequence[Link]) -> Iterator[Exits]:
    """Both mirror images of an embedding with starts and ends outside, if there is one."""
    import networkx as nx

    tails, heads = {link.left for link in links}, {link.right for link in links}
    graph = nx.Graph([(_START, _END), *((link.left, link.right) for link in links)])
    starts = [joint for joint in joints if joint not in heads]
    graph.add_edges_from((_START, joint) for joint in starts)
    graph.add_edges_from((joint, _END) for joint in joints if joints[joint].side == "right")
    whole = graph.copy()
    whole.add_edges_from((joint, _END) for joint in joints if joint not in tails)
    for candidate in (whole, graph):
        is_planar, embedding = nx.check_planarity(candidate)
        if is_planar:
            exits = _embedded_exits(embedding, joints, links, starts)
            yield exits
            yield {joint: numbers[::-1] for joint, numbers in exits.items()}
            return


def _embedded_exits(
    embedding: Any, joints: Iterable[int], links: Sequence[Link], starts: Sequence[int]
) -> Exits:
    def clockwise(joint: int, after: int) -> list[int]:
        ring = list(embedding.neighbors_cw_order(joint))
        return ring[ring.index(after) :] + ring[: ring.index(after)]

    numbers = {(link.left, link.right): number for number, link in enumerate(links)}
    entry = dict.fromkeys(starts, _START) | {link.right: link.left for link in links}
    exits = {
        joint: [numbers[joint, n] for n in clockwise(joint, entry[joint]) if (joint, n) in numbers]
        for joint in joints
    }
    exits[_START] = [n for joint in clockwise(_START, _END)[1:] for n in exits[joint]]
    return exits


class _Cost:
    """Crossings first, then the user's order and the bars' length; for many orders at once."""

    def __init__(self, links: Sequence[Link], across: Sequence[int]) -> None:
        column = {joint: number for number, joint in enumerate(across)}
        ends = np.array([(column[link.left], column[link.right]) for link in links])
        columns = np.arange(len(column))[:, None]
        self._passes = (ends[:, 0] < columns) & (columns < ends[:, 1])
        touching, self._touching_links = np.nonzero(
            (ends[:, 0] == columns) | (ends[:, 1] == columns)
        )
        self._first_touches = np.searchsorted(touching, columns[:, 0])
        self._later, self._earlier = np.array(list(_misordered(links)), int).reshape(-1, 2).T
        self._work = 0

    def crossings(self, order: Sequence[int]) -> int:
        return self._of(order) // _CROSSING_COST

    def improved(self, orders: Iterable[list[int]]) -> list[list[int]]:
        """What sifting makes of `orders`, within a fixed amount of work."""
        sifted = []
        for order in orders:
            sifted.append(self._sifted(order))
            if self._work > _SIFTING_WORK or not self.crossings(sifted[-1]):
                break
        return sifted

    def _sifted(self, order: list[int]) -> list[int]:
        """Move one link at a time to its best place, until none gains."""
        places, cost = np.argsort(order), self._of(order)
        targets = np.arange(len(order))[:, None]
        unmoved = 0
        for link in itertools.cycle(range(len(order))):
            if unmoved == len(order) or self._work > _SIFTING_WORK:
                break
            without = places - (places > places[link])
            candidates = without + (without >= targets)
            candidates[:, link] = targets[:, 0]
            costs = self._of_places(candidates)
            unmoved += 1
            if costs.min() < cost:
                places, cost, unmoved = candidates[costs.argmin()], costs.min(), 0
        return [int(number) for number in np.argsort(places)]

    def _of(self, order: Sequence[int]) -> int:
        return int(self._of_places(np.argsort(order)[None])[0])

    def _of_places(self, places: NDArray[np.intp]) -> Any:
        self._work += len(places) * (self._passes.size + self._later.size)
        touches = places[:, self._touching_links]
        top = np.minimum.reduceat(touches, self._first_touches, axis=1)[:, :, None]
        bottom = np.maximum.reduceat(touches, self._first_touches, axis=1)[:, :, None]
        crossed = self._passes & (top < places[:, None]) & (places[:, None] < bottom)
        misordered = (places[:, self._later] < places[:, self._earlier]).sum(axis=1)
        length = (bottom - top).sum(axis=(1, 2))
        return crossed.sum(axis=(1, 2)) * _CROSSING_COST + misordered * _INVERSION_COST + length
