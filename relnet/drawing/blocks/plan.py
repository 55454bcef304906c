"""The plan of a diagram: columns for joints, an order for links, and which links stand upright."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from relnet.drawing.blocks.ordering import good_orders, inversions, ranks
from relnet.drawing.blocks.skeleton import Joint, Link

_TURNING_WORK = 1500  # trials times the square of the number of links
_MOST_ORDERS = 6


class Plan(NamedTuple):
    """`links` run from top to bottom. `ties` are the positions of those that stand upright.

    `crossed` has, for each link, the joints whose bars it crosses. `steps` has the rank of each
    column: bars of one rank that would run into each other get columns side by side.
    """

    joints: Mapping[int, Joint]
    links: Sequence[Link]
    ties: frozenset[int]
    column: dict[int, int]
    steps: list[int]
    crossed: list[list[int]]

    @property
    def crossings(self) -> int:
        return sum(map(len, self.crossed))


def planned(joints: Mapping[int, Joint], links: Sequence[Link]) -> Plan:
    """The best plan found by turning round, one at a time, links that could point either way."""
    links = list(links)
    best = _plan(joints, links)
    assert best is not None
    trials = _TURNING_WORK // len(links) ** 2
    for position, link in enumerate(links):
        is_tie = any(best.links[tie] is link for tie in best.ties)
        if trials and not is_tie and _is_crosswise(link, links):
            trials -= 1
            plan = _plan(joints, [*links[:position], link.turned(), *links[position + 1 :]])
            if plan and _faults(plan) < _faults(best):
                best, links[position] = plan, link.turned()
    return best


def _faults(plan: Plan) -> tuple[float, ...]:
    backwards = sum(link.drift < 0 for n, link in enumerate(plan.links) if n not in plan.ties)
    stretch = sum(plan.steps[column] for column in plan.column.values())
    return plan.crossings, backwards, stretch, -len(plan.ties), inversions(plan.links)


def _is_crosswise(link: Link, links: Sequence[Link]) -> bool:
    """Whether the flow has another way out of the link's left end, and into its right end."""
    return (
        link.forward.width > 0
        and sum(other.left == link.left for other in links) > 1
        and sum(other.right == link.right for other in links) > 1
    )


def _plan(joints: Mapping[int, Joint], links: Sequence[Link]) -> Plan | None:
    rank = ranks(joints, ((link.left, link.right) for link in links))
    if rank is None:
        return None
    plans: list[Plan] = []
    for way in (1, -1):
        across = sorted(joints, key=lambda joint: (rank[joint], way * joint))
        orders = good_orders(joints, links, across)[:_MOST_ORDERS]
        plans += [_with_best_ties(joints, order, way) for order in orders]
        if not any(plan.crossings for plan in plans):
            break
    return min(plans, key=_faults)


def _with_best_ties(joints: Mapping[int, Joint], links: Sequence[Link], way: int) -> Plan:
    best = _with_ties(joints, links, frozenset(), way)
    assert best is not None
    for _, position in sorted((best.column[link.left], n) for n, link in enumerate(links)):
        if _can_stand(position, links):
            plan = _with_ties(joints, links, best.ties | {position}, way)
            if plan and _faults(plan) < _faults(best):
                best = plan
    return best


def _can_stand(position: int, links: Sequence[Link]) -> bool:
    """Whether the link is a lone box with all else of one end above it, and of the other below."""
    link = links[position]
    if link.upright is None or not _is_crosswise(link, links):
        return False
    above = {end for other in links[:position] for end in (other.left, other.right)}
    below = {end for other in links[position + 1 :] for end in (other.left, other.right)}
    sides = {(end in above, end in below) for end in (link.left, link.right)}
    return sides == {(True, False), (False, True)}


def _with_ties(
    joints: Mapping[int, Joint], links: Sequence[Link], ties: frozenset[int], way: int
) -> Plan | None:
    """The plan in which tied joints stand in one stack, unless a wire would cross such a stack."""
    stack = {joint: joint for joint in joints}
    for tie in sorted(ties):
        kept, lost = stack[links[tie].left], stack[links[tie].right]
        stack = {joint: kept if old == lost else old for joint, old in stack.items()}
    arcs = [(stack[link.left], stack[link.right]) for link in links]
    heads = {joint: joints[joint] for joint in joints if stack[joint] == joint}
    rank = ranks(heads, (arc for position, arc in enumerate(arcs) if position not in ties))
    if rank is None:
        return None
    spans: dict[int, range] = {}
    for position, arc in enumerate(arcs):
        for end in arc:
            spans[end] = range(spans[end].start if end in spans else position, position + 1)
    lanes = _lanes(rank, spans, way)
    places = sorted(set(lanes.values()))
    column = {joint: places.index(lanes[stack[joint]]) for joint in joints}
    crossed = [
        [j for j in heads if column[left] < column[j] < column[right] and position in spans[j]]
        for position, (left, right) in enumerate(arcs)
    ]
    sizes = Counter(stack.values())
    if any(sizes[joint] > 1 for joints_crossed in crossed for joint in joints_crossed):
        return None
    return Plan(joints, links, ties, column, [step for step, _ in places], crossed)


def _lanes(rank: dict[int, int], spans: dict[int, range], way: int) -> dict[int, tuple[int, int]]:
    """Each joint's rank, and a lane within it that keeps its bar clear of the others."""
    places: dict[int, tuple[int, int]] = {}
    for joint in sorted(rank)[::way]:
        taken = (
            lane
            for other, (step, lane) in places.items()
            if step == rank[joint] and _overlap(spans[other], spans[joint])
        )
        places[joint] = rank[joint], max(taken, default=-1) + 1
    return places


def _overlap(first: range, second: range) -> bool:
    return first.start < second.stop and second.start < first.stop
