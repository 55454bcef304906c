import itertools
import json
import random
from fractions import Fraction

import numpy as np
import pytest

import relnet as rn
from relnet.design import knapsack
from relnet.design.allocation import allocate_budget

# Todinov 2016, tables 19.1 to 19.5: risks, costs, the budget, and the options that each rule takes.
# fmt: off
LARGE = [1, 2, 4, 5, 6, 10, 11, 13, 16, 22, 23, 24]
TABLES = [
    ([33, 20.9, 26, 28], [10, 7, 14, 16], 30, [1, 2], [1, 2], [1, 4]),
    ([2.4, 1.3, 2.3, 1.5, 1.6], [1.2, 0.7, 1.1, 0.8, 0.9], 2.6, [1, 3], [2, 3, 4], [2, 3, 4]),
    ([442, 525, 511, 593, 546, 564, 617], [41, 50, 49, 59, 55, 57, 60], 170,
     [1, 2, 3], [2, 4, 7], [2, 4, 7]),
    ([825594, 1677009, 1676628, 1523970, 943972, 97426, 69666, 1296457, 1679693, 1902996, 1844992,
      1049289, 1252836, 1319836, 953277, 2067538, 675367, 853655, 1826027, 65731, 901489, 577243,
      466257, 369261],
     [382745, 799601, 909247, 729069, 467902, 44328, 34610, 698150, 823460, 903959, 853665, 551830,
      610856, 670702, 488960, 951111, 323046, 446298, 931161, 31385, 496951, 264724, 224916,
      169684],
     6404180, [1, 2, 4, 6, 7, 10, 11, 13, 16, 17, 20, 22, 23, 24], LARGE, LARGE),
    ([245, 311, 412, 567, 188, 443, 116, 89, 398, 178, 477, 289],
     [182, 166, 240, 378, 112, 277, 79, 45, 217, 98, 201, 245], 1600,
     [2, 3, 5, 6, 7, 8, 9, 10, 11], [2, 3, 4, 6, 9, 10, 11], [2, 3, 4, 5, 6, 9, 11]),
]
# fmt: on


@pytest.mark.parametrize("table", TABLES)
def test_each_rule_gives_the_known_sets(table):
    risks, costs, budget, *sets = table
    options = dict(enumerate(zip(risks, costs, strict=True), 1))
    for rule, expected in zip(("ratio", "net", "most_risk"), sets, strict=True):
        found = allocate_budget(options, budget, rule=rule)
        assert list(found.chosen) == expected
        assert found.removed_risk == pytest.approx(sum(risks[i - 1] for i in expected))
        assert found.optimal == (rule != "ratio")
        assert json.loads(json.dumps(found.to_dict()))["chosen"] == expected


@pytest.mark.parametrize("seed", range(120))
def test_the_set_is_the_cheapest_of_the_best_by_exhaustive_search(seed, monkeypatch):
    monkeypatch.setattr(knapsack, "_WORTH_A_BOUND", 0 if seed % 2 else 1000)
    rng = random.Random(seed)
    top = rng.choice((4, 30, 10**20))
    costs = [Fraction(rng.randint(0, top), 10) for _ in range(rng.randint(0, 8))]
    risks = [c + 1 if seed % 3 == 0 else Fraction(rng.randint(0, top), 7) for c in costs]
    budget, w = sum(costs) * Fraction(rng.randint(0, 10), 10), Fraction(rng.randint(5, 10), 10)

    def score(items):
        cost = sum(costs[i] for i in items)
        return cost <= budget, w * sum(risks[i] for i in items) - (1 - w) * cost, -cost

    items = range(len(costs))
    sets = (s for n in range(len(costs) + 1) for s in itertools.combinations(items, n))
    found = allocate_budget({i: (risks[i], costs[i]) for i in items}, budget, rule="net", weight=w)
    assert found.optimal
    assert score(found.chosen) == max(map(score, sets))


def test_decimals_fit_exactly_and_nothing_more_does():
    assert allocate_budget({"a": (1, 0.1), "b": (2, 0.2)}, 0.3).chosen == ("a", "b")
    assert allocate_budget({"a": (1, 0.1 + 1e-15), "b": (2, 0.2)}, 0.3).chosen == ("b",)


@pytest.mark.parametrize("shift", [30, 0, -30])
def test_a_thousand_correlated_options_match_the_plain_recurrence(shift):
    costs = np.random.default_rng(1).integers(31, 300, 1000).tolist()
    options = {i: (cost + shift, cost) for i, cost in enumerate(costs)}
    best = np.zeros(sum(costs) // 2 + 1)
    for risk, cost in options.values():
        best[cost:] = np.maximum(best[cost:], best[:-cost] + risk)
    found = allocate_budget(options, len(best) - 1)
    assert (found.removed_risk, found.cost, found.optimal) == (best[-1], best.argmax(), True)


def test_a_search_that_is_cut_short_says_so():
    found = allocate_budget({"a": (5, 3), "b": (3, 2), "c": (3, 2)}, 4, time_limit=1e-9)
    assert not found.optimal
    assert found.cost <= 4
    assert "not proved" in repr(found)


@pytest.mark.parametrize(
    ("options", "budget", "more", "message"),
    [
        ({"a": (1, -1)}, 1, {}, "cost of option 'a'"),
        ({"a": (float("nan"), 1)}, 1, {}, "risk of option 'a'"),
        ({"a": 1}, 1, {}, "Option 'a'"),
        ([(1, 1)], 1, {}, "dictionary"),
        ({}, -1, {}, "budget"),
        ({}, 1, {"rule": "most risk"}, "most_risk"),
        ({}, 1, {"weight": 0.5}, "no weight"),
        ({}, 1, {"rule": "net", "weight": 2}, "weight"),
        ({}, 1, {"time_limit": 0}, "time_limit"),
    ],
)
def test_bad_input_is_named(options, budget, more, message):
    with pytest.raises(rn.ModelError, match=message):
        allocate_budget(options, budget, **more)
