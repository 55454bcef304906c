"""The 0-1 knapsack in whole numbers, with no tolerance anywhere.

Start from the items of the best ratios that fit. Working outwards from the first that does not,
consider adding or dropping each item, and keep the sets that no other beats on both cost and value
and whose linear bound is still promising. A bound on the number of items ends the search early
when values are nearly a linear function of costs, where the linear bound alone is weak.
"""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.design.amounts import exact_array
from relnet.engines.budget import Budget

_MOST_SETS = 1_000_000  # at once; beyond this the least promising go, and the proof with them
_MOST_REMEMBERED = 100_000_000
_WORTH_A_BOUND = 2_000  # sets at once
_ROUNDING = 1e-14  # bounds are floats, so they are relaxed by this share of their terms


def by_ratio(values: Sequence[int], costs: Sequence[int]) -> list[int]:
    """The items of some value: free ones, then by falling value over cost, then as given."""
    useful = (item for item, value in enumerate(values) if value > 0)
    return sorted(useful, key=lambda item: Fraction(costs[item], values[item]))


def first_fit(order: Iterable[int], costs: Sequence[int], capacity: int) -> list[int]:
    """Go down the items, taking each that still fits."""
    taken = []
    for item in order:
        if costs[item] <= capacity:
            taken.append(item)
            capacity -= costs[item]
    return taken


def best_set(
    values: Sequence[int], costs: Sequence[int], capacity: int, clock: Budget
) -> tuple[list[int], bool]:
    """The cheapest of the most valuable sets that fit, and whether that is proved."""
    order = [item for item in by_ratio(values, costs) if costs[item] <= capacity]
    if sum(costs[item] for item in order) <= capacity:
        return order, True
    free, paid = [i for i in order if not costs[i]], [i for i in order if costs[i]]
    search = _Search([values[i] for i in paid], [costs[i] for i in paid], capacity)
    is_proved = search.run(clock)
    return free + [paid[i] for i in search.best], is_proved


class _Search:
    """Items come in order of ratio, and do not all fit."""

    def __init__(self, values: list[int], costs: list[int], capacity: int) -> None:
        self.values, self.costs, self.capacity = values, costs, capacity
        self.split = bisect.bisect_right(list(itertools.accumulate(costs)), capacity)
        self.best = set(first_fit(range(len(costs)), costs, capacity))
        self.best_value = sum(values[i] for i in self.best)
        self.best_cost = sum(costs[i] for i in self.best)
        self.total_value = sum(values)
        # What dropping or adding each item does; the last entry is for no item.
        self.cost_change, self.value_change = (
            exact_array([-x for x in xs[: self.split]] + xs[self.split :] + [0], 2 * sum(xs))
            for xs in (costs, values)
        )
        # The sets in play, by rising cost and value.
        self.cost = exact_array([sum(costs[: self.split])], 2 * sum(costs))
        self.value = exact_array([sum(values[: self.split])], 2 * self.total_value)
        # For each step: the item, how many sets there were, and where each new one came from.
        self.history: list[tuple[int, int, NDArray[np.int32]]] = []
        self.is_complete = True

    def run(self, clock: Budget) -> bool:
        low = high = self.split
        remembered, checked = 0, None
        while len(self.cost) and (low > 0 or high < len(self.costs)):
            if clock.seconds_left < 0 or remembered > _MOST_REMEMBERED:
                return False
            if high < len(self.costs) and (low == 0 or len(self.history) % 2 == 0):
                item, high = high, high + 1
            else:
                item = low = low - 1
            self._consider(item)
            self._note_best(low, high)
            self._prune(low - 1, high)
            remembered += len(self.cost)
            if len(self.cost) > _WORTH_A_BOUND and checked != (self.best_value, self.best_cost):
                checked = self.best_value, self.best_cost
                if not any(self._might_reach(*goal) for goal in self._goals()):
                    return True
        return self.is_complete

    def _goals(self) -> list[tuple[int, int]]:
        """The value and the most cost of a better set: worth more, or as much for less."""
        return [(self.best_value + 1, self.capacity), (self.best_value, self.best_cost - 1)]

    def _consider(self, item: int) -> None:
        cost = np.concatenate([self.cost, self.cost + self.cost_change[item]])
        value = np.concatenate([self.value, self.value + self.value_change[item]])
        order = np.argsort(cost, kind="stable")
        ranked = value[order]
        order = order[np.append(True, ranked[1:] > np.maximum.accumulate(ranked)[:-1])]
        order = order[np.append(cost[order[:-1]] != cost[order[1:]], True)]
        self.history.append((item, len(self.cost), order.astype(np.int32)))
        self.cost, self.value = cost[order], value[order]

    def _note_best(self, low: int, high: int) -> None:
        """Try the sets as they are, and with any one item outside `low:high` dropped or added.

        The extra item fills the budget closely long before the search would come to it.
        """
        items = np.r_[len(self.costs), :low, high : len(self.costs)]
        fits = np.searchsorted(self.cost, self.capacity - self.cost_change[items], side="right")
        items, sets = items[fits > 0], fits[fits > 0] - 1
        if not len(items):
            return
        values = self.value[sets] + self.value_change[items]
        costs = self.cost[sets] + self.cost_change[items]
        richest = np.flatnonzero(values == values.max())
        pick = richest[np.argmin(costs[richest])]
        value, cost = int(values[pick]), int(costs[pick])
        if (value, -cost) > (self.best_value, -self.best_cost):
            self.best_value, self.best_cost = value, cost
            self.best = self._members(sets[pick]) ^ ({int(items[pick])} - {len(self.costs)})

    def _members(self, index: int) -> set[int]:
        members = set(range(self.split))
        for item, count, origins in reversed(self.history):
            is_flipped, index = divmod(int(origins[index]), count)
            if is_flipped:
                members ^= {item}
        return members

    def _prune(self, next_to_drop: int, next_to_add: int) -> None:
        margins = [self._margin(*goal, next_to_drop, next_to_add) for goal in self._goals()]
        margin = np.maximum(margins[0], margins[1])
        kept = np.flatnonzero(margin >= 0)
        most = _MOST_SETS // (10 if object in (self.cost.dtype, self.value.dtype) else 1)
        if len(kept) > most:
            kept, self.is_complete = np.sort(np.argpartition(-margin, most)[:most]), False
        item, count, origins = self.history.pop()
        self.history.append((item, count, origins[kept]))
        self.cost, self.value = self.cost[kept], self.value[kept]

    def _margin(self, value: int, cost: int, drop: int, add: int) -> NDArray[np.float64]:
        """By how much each set's linear bound passes `value`, at a cost of at most `cost`."""
        room = np.asarray((cost - self.cost) / self.capacity, dtype=float)
        lead = np.asarray((self.value - value) / self.total_value, dtype=float)
        gain = room * np.where(room >= 0, self._ratio(add), self._ratio(drop))
        margin = lead + gain + _ROUNDING * (abs(lead) + abs(gain))
        return np.where((room < 0) & (drop < 0), -np.inf, margin)

    def _ratio(self, item: int) -> float:
        if not 0 <= item < len(self.costs):
            return 0.0
        return self.values[item] * self.capacity / (self.costs[item] * self.total_value)

    def _might_reach(self, value: int, cost: int) -> bool:
        """False only if no set has `value` within `cost`, given how many items it must have."""
        most = bisect.bisect_right(list(itertools.accumulate(sorted(self.costs))), cost)
        richest = list(itertools.accumulate(sorted(self.values, reverse=True)))
        fewest = bisect.bisect_left(richest, value) + 1
        if fewest > most:
            return False
        per_cost, per_item = self._prices(cost, fewest, most)
        # Any prices give a valid bound, so the solver's tolerance can only weaken it.
        pairs = zip(self.values, self.costs, strict=True)
        surplus = sum(max(v - per_cost * c - per_item, Fraction(0)) for v, c in pairs)
        return surplus + per_cost * cost + per_item * (most if per_item > 0 else fewest) >= value

    def _prices(self, cost: int, fewest: int, most: int) -> tuple[Fraction, Fraction]:
        """The dual prices of a unit of cost and of an item, in the linear relaxation."""
        from scipy.optimize import linprog

        top_value, top_cost, ones = max(self.values), max(self.costs), np.ones(len(self.costs))
        solved: Any = linprog(
            [-value / top_value for value in self.values],
            A_ub=np.array([[c / top_cost for c in self.costs], ones, -ones]),
            b_ub=[cost / top_cost, most, -fewest],
            bounds=(0, 1),
        )
        if not solved.success:
            return Fraction(0), Fraction(0)
        prices = [Fraction(max(-price, 0.0)) * top_value for price in solved.ineqlin.marginals]
        return prices[0] / top_cost, prices[1] - prices[2]
