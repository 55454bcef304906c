"""The search for a cheap join tree. It goes on for longer when the best so far is dear."""

from __future__ import annotations

import contextlib
import math
import random
from collections.abc import Iterable, Iterator, Sequence

from relnet.engines.budget import Budget
from relnet.engines.elimination.leaves import Hypergraph
from relnet.engines.elimination.orders import least_fill, neighbours_of, sweep, tree_of
from relnet.engines.elimination.parts import Joiner, Part, TooWideError

# Effort is counted, not timed, so that one input always gives one plan.
_SECONDS_AN_EFFORT = 6e-6
_SHARE_OF_RUN = 0.3  # planning may take this share of the best plan's estimated time
_MOST_SECONDS = 8.0
# A quick plan is still worth improving a little, since curves and sweeps replay it many times.
_REPLAYS_EXPECTED, _SECONDS_FOR_REPLAYS = 10, 0.04
_FIRST_SECONDS = 1.0  # after which a plan that is still far beyond reach is given up
_FAR_BEYOND_REACH = 1e5  # seconds
_WORTH_A_PLANARITY_TEST = 0.15  # seconds
_MOST_ARCS_TESTED = 100_000
_MANY_LEAVES = 1500
_PIECES = (4, 6, 9, 14, 20, 30, 50, 80, 140)


def seconds_of(plan: Part, graph: Hypergraph) -> float:
    """Roughly how long the plan takes to run."""
    return plan.cost * (1e-8 if graph.is_partitioned else 8e-8)


def best_plan(graph: Hypergraph, budget: Budget) -> Part | None:
    """The cheapest join tree found, or None if every one tried was hopelessly wide."""
    search = _first_tries(graph, budget, is_planar=False)
    if search.best is None:
        return None
    if seconds_of(search.best, graph) > _WORTH_A_PLANARITY_TEST and _is_planar(graph):
        search = _first_tries(graph, budget, is_planar=True)
    while search.is_worth(0):
        # Fresh starts find the right shape, and replanning pieces polishes it.
        if search.fresh_effort <= search.effort / 2:
            search.try_least_fill(search.rng.choice((0.25, 0.5, 1.0, 4.0)))
        else:
            search.replan_a_piece()
    return search.best


def _first_tries(graph: Hypergraph, budget: Budget, is_planar: bool) -> _Search:
    search = _Search(Joiner(graph, is_planar), budget)
    if search.leaf_count <= _MANY_LEAVES:  # this is usually best, and then bounds the sweeps
        search.try_least_fill(0.5)
    if search.is_worth(search.leaf_count // 4):
        search.try_sweeps()
    if search.leaf_count > _MANY_LEAVES and search.is_worth(search.leaf_count):
        search.try_least_fill(0.0)
    return search


def _is_planar(graph: Hypergraph) -> bool:
    import networkx as nx

    arcs = [arc for leaf in graph.leaves for arc in leaf.arcs]
    return len(arcs) < _MOST_ARCS_TESTED and bool(nx.is_planar(nx.Graph(arcs)))


class _Search:
    def __init__(self, joiner: Joiner, budget: Budget) -> None:
        self.rng = random.Random(0)
        self.best: Part | None = None
        self.fresh_effort = 0
        self.leaf_count = len(joiner.graph.leaves)
        self._graph, self._budget, self._joiner = joiner.graph, budget, joiner
        self._effort_at_last_gain = 0
        self._leaves = self._joiner.wire_parts()

    @property
    def effort(self) -> int:
        return self._joiner.effort

    def is_worth(self, more_effort: int) -> bool:
        if self.best is None:
            return True
        run = seconds_of(self.best, self._graph)
        spent = self.effort * _SECONDS_AN_EFFORT
        if more_effort:  # a first try of its kind is worth as much as it could save
            return run > more_effort * _SECONDS_AN_EFFORT
        if run > _FAR_BEYOND_REACH:
            return spent < _FIRST_SECONDS
        has_stalled = spent > 10 * self._effort_at_last_gain * _SECONDS_AN_EFFORT + min(
            run / 20, _FIRST_SECONDS
        )
        for_replays = min(_REPLAYS_EXPECTED * run, _SECONDS_FOR_REPLAYS)
        return spent < min(max(_SHARE_OF_RUN * run, for_replays), _MOST_SECONDS) and not has_stalled

    def try_sweeps(self) -> None:
        neighbours = neighbours_of(self._leaves)
        graph = self._graph
        fed = [head for leaf in graph.leaves for tail, head in leaf.arcs if tail == graph.source]
        order = sweep(neighbours, [graph.source] if graph.is_partitioned else fed)
        self._try(order)
        if self.is_worth(2 * self.leaf_count):
            self._try(sweep(neighbours, order[-1:]))

    def try_least_fill(self, fill_weight: float) -> None:
        before = self.effort
        self._try(least_fill(neighbours_of(self._leaves), (), self.rng, fill_weight))
        self._joiner.effort += 2 * self.leaf_count
        self.fresh_effort += self.effort - before

    def replan_a_piece(self) -> None:
        """Take a dear part, cut it into a few pieces, and join them in another way."""
        assert self.best is not None
        path = self._path_to_a_dear_join(self.best)
        del path[max(1, len(path) - self.rng.choice((0, 1, 2, 4, 8, 16))) :]
        old = path.pop()
        pieces = self._pieces(old, self.rng.choice(_PIECES))
        neighbours = neighbours_of(pieces)
        self._joiner.effort += 3 * len(pieces)
        if self.rng.random() < 0.25:
            first = max(pieces, key=lambda piece: piece.states * self.rng.random())
            inner = {v: others - old.boundary.keys() for v, others in neighbours.items()}
            starts = [v for v in first.boundary if v not in old.boundary]
            order: Iterable[int] = (v for v in sweep(inner, starts) if v not in old.boundary)
        else:
            order = least_fill(neighbours, old.boundary, self.rng, self.rng.choice((0.1, 0.5, 2.0)))
        with contextlib.suppress(TooWideError):
            new = tree_of(self._joiner, pieces, self._timed(order), old.cost * 1.01)
            if new is None:
                return
            for parent in reversed(path):
                sibling = parent.children[parent.children[0] is old]
                old, new = parent, self._joiner.join(new, sibling)
            self._offer(new)

    def _path_to_a_dear_join(self, root: Part) -> list[Part]:
        """From the root to a join drawn in proportion to its cost."""
        path = [root]
        while True:
            part = path[-1]
            weights = (max(part.own_cost(), 1.0), *(child.cost for child in part.children))
            (chosen,) = self.rng.choices((part, *part.children), weights)
            if chosen is part:
                self._joiner.effort += len(path) // 2
                return path
            path.append(chosen)

    def _pieces(self, part: Part, count: int) -> Sequence[Part]:
        pieces = [part]
        while len(pieces) < count:
            dearest = max(pieces, key=lambda piece: piece.cost)
            if not dearest.children:
                break
            pieces.remove(dearest)
            pieces += dearest.children
        return pieces

    def _try(self, order: Iterable[int]) -> None:
        bound = math.inf if self.best is None else self.best.cost
        with contextlib.suppress(TooWideError):
            self._offer(tree_of(self._joiner, self._leaves, self._timed(order), bound))

    def _offer(self, plan: Part | None) -> None:
        if plan is not None and (self.best is None or plan.cost <= self.best.cost):
            if self.best is None or plan.cost < 0.95 * self.best.cost:
                self._effort_at_last_gain = self.effort
            self.best = plan

    def _timed(self, order: Iterable[int]) -> Iterator[int]:
        for count, vertex in enumerate(order):
            if count % 256 == 0:
                self._budget.check_time()
            yield vertex
