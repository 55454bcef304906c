"""Which stages can be solved on their own, and folding the others into their parents."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from relnet.errors import TooLargeError
from relnet.network.flat import SOURCE, Link, Stage, System

_MOST_ADDED_LINKS = 1_000_000
_WIDEST_LATTICE = 6


def independent_stages(system: System) -> list[bool]:
    """For each stage, whether nothing in it is also used from outside it.

    A depth-first walk dates every visit. A stage is independent if all visits to what it contains
    fall within its own first visit (Dutuit and Rauzy's test for modules). Linear time.
    """
    offset = system.first_stage_variable
    size = offset + len(system.stages)
    first, last, left = [0] * size, [0] * size, [0] * size
    stack = [(size - 1, _variables(system.stages[-1]))]
    first[-1] = date = 1
    while stack:
        parent, children = stack[-1]
        date += 1
        child = next(children, None)
        if child is None:
            left[parent] = date
            stack.pop()
            continue
        last[child] = date
        if not first[child]:
            first[child] = date
            if child >= offset:
                stack.append((child, _variables(system.stages[child - offset])))
    independent = []
    for variable, stage in enumerate(system.stages, offset):
        inside = list(_variables(stage))
        earliest = min((first[child] for child in inside), default=date + 1)
        latest = max((last[child] for child in inside), default=0)
        is_unused = not first[variable]
        independent.append(is_unused or (first[variable] < earliest and latest < left[variable]))
        first[variable] = min(first[variable], earliest)
        last[variable] = max(last[variable], latest)
    return independent


def modules(system: System) -> dict[int, Stage]:
    """The independent stages by variable, innermost first, with the others folded into them."""
    offset = system.first_stage_variable
    if len(system.stages) == 1:
        return {offset: system.stages[0]}
    independent = independent_stages(system)
    dependent = {
        2 * variable: stage
        for variable, stage in enumerate(system.stages, offset)
        if not independent[variable - offset]
    }
    found: dict[int, Stage] = {}
    needed = {offset + len(system.stages) - 1}
    for variable in reversed(range(offset, offset + len(system.stages))):
        if variable in needed:
            stage = system.stages[variable - offset]
            found[variable] = _Folding(stage, dependent).run() if dependent else stage
            needed.update(_variables(found[variable]))
    return dict(reversed(found.items()))


def shared_with_wide_votes(system: System) -> list[int]:
    """The components that tie a large voting block to the rest of the system.

    Such a block unfolds into a lattice too wide to solve; with these fixed, it is independent.
    """
    offset = system.first_stage_variable
    wide = [
        variable
        for variable, stage in enumerate(system.stages[:-1], offset)
        if min(stage.required, len(stage.terminals) - stage.required + 1) > _WIDEST_LATTICE
    ]
    shared: set[int] = set()
    for vote in wide:
        inside = {vote}
        for variable in reversed(range(offset, vote + 1)):
            if variable in inside:
                inside.update(_variables(system.stages[variable - offset]))
        outer = (stage for v, stage in enumerate(system.stages, offset) if v not in inside)
        crossing = {x for stage in outer for x in _variables(stage) if x in inside and x != vote}
        for variable in reversed(range(offset, vote)):
            if variable in crossing:
                crossing.update(_variables(system.stages[variable - offset]))
        shared.update(variable for variable in crossing if variable < offset)
    return sorted(shared)


def _variables(stage: Stage) -> Iterator[int]:
    return (literal >> 1 for link in stage.links for literal in link[3])


class _Folding:
    """Replaces each link that stands for a dependent stage by copies of that stage's links."""

    def __init__(self, outer: Stage, dependent: dict[int, Stage]) -> None:
        self._outer = outer
        self._dependent = dependent
        self._node_count = outer.node_count
        self._pending = list(reversed(outer.links))
        self._links: list[Link] = []
        self._allowance = _MOST_ADDED_LINKS + sum(len(s.links) for s in dependent.values())

    def run(self) -> Stage:
        while self._pending:
            link = tail, head, directed, literals = self._pending.pop()
            inner = next((x for x in literals if x in self._dependent), None)
            if inner is None:
                self._links.append(link)
            elif len(literals) > 1:
                joint = self._new_nodes(1)
                self._add(tail, joint, directed, *(x for x in literals if x != inner))
                self._add(joint, head, directed, inner)
            else:
                self._unfold(self._dependent[inner], tail, head, directed)
        outer = self._outer
        return Stage(
            self._node_count, self._links, outer.terminals, outer.required, outer.node_names
        )

    def _unfold(self, stage: Stage, tail: int, head: int, directed: bool) -> None:
        if stage.required == 0:
            self._add(tail, head, directed)
            return
        is_vote = 1 < stage.required < len(stage.terminals)
        is_one_way = directed or is_vote or any(link[2] for link in stage.links)
        ends = [(tail, head), (head, tail)] if is_one_way and not directed else [(tail, head)]
        for start, end in ends:
            if stage.required == 1:
                self._copy(stage, set(stage.terminals), start, end, is_one_way)
            elif is_vote:
                self._lattice(stage, start, end)
            else:
                self._chain(stage, start, end, is_one_way)

    def _copy(self, stage: Stage, targets: set[int], start: int, end: int, one_way: bool) -> None:
        """Make `start` lead to `end` while the stage's source leads to any of `targets`."""
        base = self._new_nodes(stage.node_count)
        place = {SOURCE: start, **dict.fromkeys(targets, end)}
        for tail, head, directed, literals in stage.links:
            if one_way:  # nothing may flow back into `start`, or on from `end`
                goes = head != SOURCE and tail not in targets
                returns = not directed and tail != SOURCE and head not in targets
                if not (goes or returns):
                    continue
                tail, head = (tail, head) if goes else (head, tail)
                directed = not (goes and returns)
            tail, head = place.get(tail, base + tail), place.get(head, base + head)
            self._add(tail, head, directed, *literals)

    def _chain(self, stage: Stage, start: int, end: int, one_way: bool) -> None:
        joints = [start, *(self._new_nodes(1) for _ in stage.terminals[1:]), end]
        for (part, target), (u, v) in zip(_by_terminal(stage), pairwise(joints), strict=True):
            self._copy(part, {target}, u, v, one_way)

    def _lattice(self, stage: Stage, start: int, end: int) -> None:
        """A node for each count of terminals reached and missed so far."""
        spare = len(stage.terminals) - stage.required
        parts = _by_terminal(stage)
        base = self._new_nodes(stage.required * (spare + 1))

        def node(reached: int, missed: int) -> int:
            if reached == stage.required:
                return end
            return base + reached * (spare + 1) + missed if reached or missed else start

        for reached in range(stage.required):
            for missed in range(spare + 1):
                part, target = parts[reached + missed]
                self._copy(part, {target}, node(reached, missed), node(reached + 1, missed), True)
                if missed < spare:
                    self._add(node(reached, missed), node(reached, missed + 1), True)

    def _new_nodes(self, count: int) -> int:
        self._node_count += count
        return self._node_count - count

    def _add(self, tail: int, head: int, directed: bool, *literals: int) -> None:
        self._allowance -= 1
        if self._allowance < 0:
            raise TooLargeError(
                "Nested networks that share components with the rest unfold into more than "
                f"{_MOST_ADDED_LINKS:,} edges. Use method='monte_carlo', or fix the shared "
                "components with given=."
            )
        if tail != head:
            self._pending.append((tail, head, directed, literals))


def _by_terminal(stage: Stage) -> list[tuple[Stage, int]]:
    """For each terminal, a stage that suffices to decide whether it is reached, and its node."""
    if any(link[0] != SOURCE for link in stage.links):
        return [(stage, terminal) for terminal in stage.terminals]
    spokes: dict[int, list[Link]] = {}
    for _, head, directed, literals in stage.links:
        spokes.setdefault(head, []).append((SOURCE, 1, directed, literals))
    return [(Stage(2, spokes.get(terminal, []), [1], 1), 1) for terminal in stage.terminals]
