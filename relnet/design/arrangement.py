"""`best_arrangement`: where each of several interchangeable parts should go."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.analysis.presentation import Table, Tabular
from relnet.design.branches import Structure, log_reliability, well_ordered
from relnet.design.scoring import (
    Scorer,
    before_and_after,
    check_component,
    log_odds,
    with_models,
    with_values,
)
from relnet.design.search import TIE, Plans, best_plan, clock_for, sampled_pairs, standing
from relnet.errors import ModelError
from relnet.models.base import Floats
from relnet.models.resolution import check_values
from relnet.network.checks import check_network
from relnet.network.network import Network


@dataclass(frozen=True, repr=False)
class Arrangement(Tabular):
    """`placement` maps each position to the component whose part goes there.

    In `network` the positions keep their names, and have the models of their new parts.
    """

    placement: Mapping[str, str]
    reliability: float
    unreliability: float
    reliability_before: float
    unreliability_before: float
    optimal: bool
    network: Network

    def _tables(self) -> list[Table]:
        models = self.network.components
        rows = [(position, part, models[position]) for position, part in self.placement.items()]
        title = f"Arrangement: {standing(self.optimal)}"
        return [Table(title, ("position", "part", "model"), rows), before_and_after(self)]


def best_arrangement(
    net: Network,
    interchangeable: Iterable[str] | Iterable[Iterable[str]],
    t: float | None = None,
    *,
    values: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
) -> Arrangement:
    """The permutation of parts that makes the system most reliable at `t`.

    `interchangeable` lists the components that may swap places, or several such lists. Models
    move; edges and common causes stay with the position. After `time_limit` seconds, 30 unless
    given, the best so far is returned.

    >>> net = rn.series("a", rn.parallel("b", "c"))
    >>> best_arrangement(net, ["a", "b", "c"], values={"a": 0.6, "b": 0.9, "c": 0.6}).placement
    {'a': 'b', 'b': 'a', 'c': 'c'}
    """
    clock = clock_for(time_limit)
    groups = _checked(interchangeable, check_network(net).components)
    base = with_values(net, check_values(values, net.components))
    scorer = Scorer(base, t, clock, read_once=True)
    space = _Placings(scorer, [[scorer.movable(n, "moved") for n in group] for group in groups])
    plan, is_proved = space.best()
    names, models = scorer.problem.system.components, base.components
    moved = {names[position]: names[part] for position, part in space.parts(plan).items()}
    return Arrangement(
        {name: moved[name] for group in groups for name in group},
        *space.outcome(plan),
        *scorer.before,
        is_proved,
        with_models(base, {position: models[part] for position, part in moved.items()}),
    )


def _checked(interchangeable: Any, components: Mapping[str, object]) -> list[list[str]]:
    def listed(items: object) -> list[Any]:
        if isinstance(items, str) or not isinstance(items, Iterable) or not (found := list(items)):
            raise ModelError(
                f"interchangeable has {items!r} in place of a list of names. Give one list, as in "
                "['a', 'b', 'c'], or several, as in [['a', 'b'], ['c', 'd']]."
            )
        return sorted(found, key=str) if isinstance(items, set | frozenset) else found

    items = listed(interchangeable)
    groups = [items] if isinstance(items[0], str) else [listed(item) for item in items]
    seen = set()
    for name in itertools.chain(*groups):
        if check_component(name, components, "interchangeable") in seen:
            raise ModelError(f"interchangeable names {name!r} twice. Put it in one group, once.")
        seen.add(name)
    return groups


class _Placings:
    """A decision for each position: its grade of part, from 0 for its group's best.

    Parts with equal chances are one grade, so swapping them makes no new plan.
    """

    def __init__(self, scorer: Scorer, groups: Sequence[Sequence[int]]) -> None:
        self.scorer = scorer
        self.group_of = {position: g for g, group in enumerate(groups) for position in group}
        # There is no bound while a position that may help or harm is open, so those come first.
        self.varied = sorted(self.group_of, key=lambda p: scorer.directions[p] != 0)
        self.group = np.array([self.group_of[position] for position in self.varied])
        self.directions = np.array([scorer.directions[position] for position in self.varied])
        self.present = np.zeros(len(self.varied), dtype=np.int32)
        self.table = np.zeros((2, len(self.varied), max(map(len, groups))))
        self.stock: list[Plans] = []  # the grade of each part of each group, best first
        for g in range(len(groups)):
            self._grade(np.flatnonzero(self.group == g))
        self.structure = Structure(scorer, self.varied)
        self.follows = self._alike_before()

    def best(self) -> tuple[Plans, bool]:
        starts = [self.present]
        if branches := self.structure.branches():
            logs = [
                [log_reliability(*self.table[:, np.argmax(self.group == g), n]) for n in grades]
                for g, grades in enumerate(self.stock)
            ]
            ranks, is_proved = well_ordered(branches, self.group_of, logs)
            plan = np.array([self.stock[self.group_of[p]][ranks[p]] for p in self.varied])
            if is_proved:
                is_better = log_odds(*self.outcome(plan)) > log_odds(*self.scorer.before) + TIE
                return plan if is_better else self.present, True
            starts.insert(0, plan)
        return best_plan(self, self.present, starts, self.scorer.clock)

    def outcome(self, plan: Plans) -> tuple[float, float]:
        return self.scorer.outcome(self.varied, self.table[:, np.arange(len(plan)), plan])

    def parts(self, plan: Plans) -> dict[int, int]:
        """The part for each position. One that is of the right grade already stays."""
        moving = np.flatnonzero(plan != self.present)
        targets = sorted(moving, key=lambda slot: (self.group[slot], plan[slot]))
        origins = sorted(moving, key=lambda slot: (self.group[slot], self.present[slot]))
        moves = {self.varied[a]: self.varied[b] for a, b in zip(targets, origins, strict=True)}
        return {position: moves.get(position, position) for position in self.varied}

    def merits(self, plans: Plans) -> Floats:
        return self.scorer.merits(self.varied, self.table, plans)

    def costs(self, plans: Plans) -> NDArray[Any]:
        return np.zeros(len(plans), dtype=int)

    def extended(self, plans: Plans, depth: int) -> Plans:
        self.scorer.clock.check_time()
        allowed = self._in_stock(plans, depth, self.group[depth])
        if depth in self.follows:
            allowed &= np.arange(allowed.shape[1]) >= plans[:, self.follows[depth], None]
        parents, grades = np.nonzero(allowed)
        children = plans[parents]
        children[:, depth] = grades
        return children

    def idealised(self, plans: Plans, depth: int) -> Plans | None:
        """Every open position gets the best part left, or the worst if working harms."""
        if self.directions[depth] == 0:
            return None
        ideal = plans.copy()
        for g in np.unique(self.group[depth:]):
            left = self._in_stock(plans, depth, g)
            best, worst = left.argmax(1), left.shape[1] - 1 - left[:, ::-1].argmax(1)
            slots = depth + np.flatnonzero(self.group[depth:] == g)
            ideal[:, slots] = np.where(self.directions[slots] > 0, best[:, None], worst[:, None])
        return ideal

    def neighbours(self, plan: Plans, most: int, rng: np.random.Generator) -> Plans:
        """Swap two parts."""
        a, b = sampled_pairs(len(plan), len(plan), 2 * most, rng)
        useful = (self.group[a] == self.group[b]) & (plan[a] < plan[b])
        a, b = a[useful], b[useful]
        near, rows = np.tile(plan, (len(a), 1)), np.arange(len(a))
        near[rows, a], near[rows, b] = plan[b], plan[a]
        return near

    def _grade(self, slots: NDArray[np.intp]) -> None:
        working, failed = self.scorer.present[:, np.array(self.varied)[slots]]
        keys = np.column_stack([failed, -working])
        grades, self.present[slots] = np.unique(keys, axis=0, return_inverse=True)
        self.table[0, slots, : len(grades)] = -grades[:, 1]
        self.table[1, slots, : len(grades)] = grades[:, 0]
        self.stock.append(np.sort(self.present[slots]))

    def _alike_before(self) -> dict[int, int]:
        """For a decision, an earlier one that it could swap with to no effect."""
        slot_of = {position: slot for slot, position in enumerate(self.varied)}
        follows = {}
        for positions in self.structure.alike_positions():
            slots = sorted((self.group_of[p], slot_of[p]) for p in positions)
            follows.update({b: a for (g, a), (h, b) in itertools.pairwise(slots) if g == h})
        return follows

    def _in_stock(self, plans: Plans, depth: int, group: int) -> NDArray[np.bool_]:
        """For each plan and grade, whether a part is left after the first `depth` decisions."""
        left = np.tile(np.bincount(self.stock[group]), (len(plans), 1))
        for slot in np.flatnonzero(self.group[:depth] == group):
            left[np.arange(len(plans)), plans[:, slot]] -= 1
        return left > 0
