"""Coordinates for a plan: an x for each column and a y for each wire."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from relnet.drawing.blocks.plan import Plan
from relnet.drawing.blocks.skeleton import Joint, Link
from relnet.drawing.blocks.tiles import GAP, LEAD, Tile

NAME_OFFSET = 7.0
BUS_STALK = 10.0  # from a failing node's top wire to the box on its bus
_TIE_LEAD = 8.0
_LEAST_REACH = 5.0
_Terms = list[tuple[int, float]]


class Track(NamedTuple):
    """One wire of a link. Its tile lies between the two columns of `bay`, where no bar crosses."""

    link: Link
    tile: Tile
    is_tie: bool
    crossed: list[int]
    bay: tuple[int, int]


class Column(NamedTuple):
    left: float
    x: float
    right: float


def tracks_of(plan: Plan) -> list[Track]:
    """The wires from top to bottom. Parallel branches hang straight on their joints' bars."""
    tracks = []
    for position, (link, crossed) in enumerate(zip(plan.links, plan.crossed, strict=True)):
        bay = _bay(plan, (link.left, *crossed, link.right))
        if position in plan.ties and link.upright:
            tracks.append(Track(link, link.upright, True, crossed, bay))
            continue
        is_whole = crossed or not link.forward.branches or _is_apart(link, plan.links)
        tiles = (link.forward,) if is_whole else link.forward.branches
        tracks += [Track(link, tile, False, crossed, bay) for tile in tiles]
    return tracks


def _is_apart(link: Link, links: Sequence[Link]) -> bool:
    """Whether parallel branches would be taken for more of the ways that leave their joint."""
    leaving = sum(other.left == link.left for other in links)
    entering = sum(other.right == link.right for other in links)
    return leaving > 1 == entering


def _bay(plan: Plan, joints: Sequence[int]) -> tuple[int, int]:
    """The widest stretch between `joints`, in whole ranks so that boxes line up."""
    stops = sorted(plan.steps[plan.column[joint]] for joint in joints)
    first, last = max(itertools.pairwise(stops), key=lambda pair: pair[1] - pair[0])
    return bisect.bisect_right(plan.steps, first) - 1, bisect.bisect_left(plan.steps, last)


def columns_of(plan: Plan, tracks: Sequence[Track]) -> list[Column]:
    columns: list[Column] = []
    for number, (before, after) in enumerate(_column_widths(plan, tracks)):
        left = columns[-1].right + LEAD if columns else 0.0
        for track in tracks:
            if track.bay[1] == number and not track.is_tie and track.tile.width:
                left = max(left, columns[track.bay[0]].right + track.tile.width + 2 * LEAD)
        columns.append(Column(left, left + before, left + before + after))
    return columns


def levels_of(plan: Plan, tracks: Sequence[Track]) -> list[float]:
    """The y of each track: bars are short, and wires into a joint face the wires out of it."""
    reaches = [reach(plan, track) for track in tracks]
    program = _Program(len(tracks))
    for upper, lower in sorted(set(_neighbours(plan, tracks))):
        program.at_most([(upper, 1), (lower, -1)], -(reaches[upper][1] + GAP + reaches[lower][0]))
    for joint in plan.joints:
        entering = [n for n, t in enumerate(tracks) if t.link.right == joint and not t.is_tie]
        leaving = [n for n, t in enumerate(tracks) if t.link.left == joint and not t.is_tie]
        for side in filter(None, (entering, leaving)):
            program.costs[side[-1]] += 2
            program.costs[side[0]] -= 2
        if entering and leaving:
            weight = _alignment_weight(plan.joints[joint], len(entering), len(leaving))
            program.near_zero(_middle(entering, 1) + _middle(leaving, -1), weight)
    for number, track in enumerate(tracks):
        if track.is_tie:
            ends = {track.link.left, track.link.right}
            for other, neighbour in enumerate(tracks):
                if other != number and ends & {neighbour.link.left, neighbour.link.right}:
                    program.near_zero([(number, 1), (other, -1)], 0.1)
    ports = [n for n, track in enumerate(tracks) if _has_port(plan, track.link)]
    if ports:
        program.near_zero([(ports[0], 1), (ports[1], -1)], 2)
    return program.solved()[: len(tracks)]


def reach(plan: Plan, track: Track) -> tuple[float, float]:
    """The room above and below a track, for its tile and for what its joints carry."""
    lead = _TIE_LEAD + 6 * bool(track.link.drift) if track.is_tie else 0
    above = max(track.tile.above + lead, _LEAST_REACH)
    below = max(track.tile.below + lead, _LEAST_REACH)
    for number in () if track.is_tie else (track.link.left, track.link.right):
        joint = plan.joints[number]
        if joint.body and is_crossed(plan, number):
            above = max(above, BUS_STALK + 2 * joint.body.above)
        elif joint.body:
            above, below = max(above, joint.body.above), max(below, joint.body.below)
        elif joint.name and joint.side:
            above, below = max(above, joint.name.height / 2), max(below, joint.name.height / 2)
        elif joint.name:
            above = max(above, joint.name.height)
    return above, below


def is_crossed(plan: Plan, joint: int) -> bool:
    return any(joint in crossed for crossed in plan.crossed)


def _alignment_weight(joint: Joint, entering: int, leaving: int) -> float:
    """A kink in a lone wire looks worst, and an offset at a tall box hardly shows."""
    if entering == leaving == 1:
        return 8
    if joint.body:
        return 0.5
    return 2.5 if 1 in (entering, leaving) else 1


def _has_port(plan: Plan, link: Link) -> bool:
    return plan.joints[link.left].is_port or plan.joints[link.right].is_port


def _column_widths(plan: Plan, tracks: Sequence[Track]) -> list[tuple[float, float]]:
    """The room that each column needs on either side of its bars."""
    widths = [(0.0, 0.0)] * (max(plan.column.values()) + 1)
    needs = [(t.link.left, t.tile.width / 2 - 8, t.tile.width / 2 - 8) for t in tracks if t.is_tie]
    for number, joint in plan.joints.items():
        if joint.body:
            needs.append((number, joint.body.width / 2, joint.body.width / 2))
        elif joint.name and not joint.side:
            needs.append((number, 0, joint.name.width))
    for number, before, after in needs:
        column = plan.column[number]
        widths[column] = max(widths[column][0], before), max(widths[column][1], after)
    return widths


def _neighbours(plan: Plan, tracks: Sequence[Track]) -> Iterator[tuple[int, int]]:
    """Pairs of tracks, upper first, that must keep their distance."""
    ends = [(plan.column[track.link.left], plan.column[track.link.right]) for track in tracks]

    def joint_at(column: int, number: int) -> int:
        link = tracks[number].link
        if tracks[number].is_tie or column not in ends[number]:
            return -1 - number
        return link.left if column == ends[number][0] else link.right

    for column in range(max(plan.column.values()) + 1):
        onward = (n for n, (left, right) in enumerate(ends) if left <= column < right)
        yield from itertools.pairwise(onward)
        # Wires into a joint may lie level with wires out of it, but with no others.
        present = [n for n, (left, right) in enumerate(ends) if left <= column <= right]
        runs = itertools.groupby(present, key=lambda n, at=column: joint_at(at, n))  # type: ignore[misc]
        for upper, lower in itertools.pairwise(list(run) for _, run in runs):
            lowest = {ends[n][0] == column: n for n in upper}
            highest = {ends[n][0] == column: n for n in reversed(lower)}
            yield from itertools.product(lowest.values(), highest.values())


def _middle(tracks: Sequence[int], sign: int) -> _Terms:
    return [(tracks[len(tracks) // 2], sign / 2), (tracks[(len(tracks) - 1) // 2], sign / 2)]


class _Program:
    """A linear program in variables that are not negative."""

    def __init__(self, variables: int) -> None:
        self.costs = [1e-4] * variables  # parts that nothing else holds rise to the top
        self._rows: list[_Terms] = []
        self._limits: list[float] = []

    def at_most(self, terms: _Terms, limit: float) -> None:
        self._rows.append(terms)
        self._limits.append(limit)

    def near_zero(self, terms: _Terms, weight: float) -> None:
        slack = len(self.costs)
        self.costs.append(weight)
        for sign in (1, -1):
            self.at_most([*((n, sign * factor) for n, factor in terms), (slack, -1)], 0)

    def solved(self) -> list[float]:
        from scipy.optimize import linprog

        matrix = np.zeros((len(self._rows) + 1, len(self.costs)))  # a spare row: never empty
        for row, terms in enumerate(self._rows):
            for variable, factor in terms:
                matrix[row, variable] += factor
        solution = linprog(self.costs, matrix, [*self._limits, 0], method="highs-ds")
        return [round(float(value), 4) for value in solution.x]
