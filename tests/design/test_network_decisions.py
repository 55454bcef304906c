import itertools
import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest

import relnet as rn
from relnet.design import search
from relnet.design.arrangement import best_arrangement
from relnet.design.replacements import best_replacements
from relnet.design.upgrades import Upgrade, best_upgrades
from tests import oracle


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def branches(lengths):
    names = [[f"{b}.{i}" for i in range(length)] for b, length in enumerate(lengths)]
    return rn.parallel(*(rn.series(*row) for row in names)), list(itertools.chain(*names))


def small_case(seed):
    case = oracle.random_case(seed, 5, nodes=4, edges=6)
    return case, {name: float(q) for name, q in case.failure.items()}


@pytest.fixture(params=["with local search", "by bounds alone"])
def either_way(request, monkeypatch):
    """Local search finds most small optima, which would hide a bound that cuts too much."""
    if request.param == "by bounds alone":
        monkeypatch.setattr(search._Search, "climb", lambda self, start: None)


def test_three_upgrades_go_to_one_branch():
    net, names = branches([3, 3, 3])
    offers = [Upgrade(name, 0.9, 0.1) for name in names]
    plan = best_upgrades(net, offers, 0.3, values=dict.fromkeys(names, 0.4))
    assert (plan.reliability, plan.reliability_before) == close((0.762577984, 0.179974144))
    assert len({upgrade.component[0] for upgrade in plan.chosen}) == 1
    assert plan.optimal
    assert json.loads(json.dumps(plan.to_dict()))["chosen"][0]["model"] == 0.9
    assert net.parameters == tuple(names)


@pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")
@pytest.mark.parametrize("seed", range(40))
def test_upgrades_match_exhaustive_search(seed, either_way):
    (case, failure), rng = small_case(seed), random.Random(seed)
    ends = tuple(rng.sample(case.spec.nodes, 2))
    offers = [
        Upgrade(name, rn.Fixed(failure=rng.random() * failure[name] * 1.3), rng.randint(0, 4))
        for name in rng.choices(list(failure), k=4 if failure else 0)
    ] + [Upgrade("new", rn.Fixed(failure=0.3), 3, between=ends, directed=seed % 2 == 0)]
    spec = replace(case.spec, edges=[*case.spec.edges, (*ends, "new", seed % 2 == 0, False)])
    budget, scores = rng.randint(2, 9), []
    for taken in (s for n in range(6) for s in itertools.combinations(offers, n)):
        new, cost = {u.component: u.model.cdf() for u in taken}, sum(u.cost for u in taken)
        if cost <= budget and len(new) == len(taken):
            scores.append((*oracle.chances(spec, {**failure, "new": 1, **new}), cost))
    plan = best_upgrades(case.network(), offers, budget, values=case.values)
    most, least = max(s[0] for s in scores), min(s[1] for s in scores)
    assert (plan.reliability, plan.unreliability) == close((most, least))
    assert plan.cost <= min(c for r, q, c in scores if (r, q) == close((most, least), 1e-13))
    assert plan.optimal
    assert rn.evaluate(plan.network).unreliability == close(least)


def test_tiny_unreliabilities_are_told_apart_and_twins_reach_nested_parts():
    net = rn.series(rn.series("a"), "b")
    values = {"a": rn.Fixed(failure=2e-20), "b": rn.Fixed(failure=1e-20), "spare": 0.9}
    offers = [Upgrade("b", 1, 1), Upgrade("twin", "spare", 1, beside="a")]
    plan = best_upgrades(net, offers, 1, values=values)
    assert (plan.unreliability, rn.evaluate(plan.network).unreliability) == close((1.2e-20,) * 2)
    assert best_upgrades(net, [], 1, values={"a": 0.5, "b": 0.5}).reliability == 0.25


@pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")
@pytest.mark.parametrize("seed", [seed for seed in range(40) if seed % 10])
def test_arrangements_match_exhaustive_search(seed, either_way):
    case, failure = small_case(seed)
    names = list(failure)[:5]
    groups = [names[:4]] if seed % 2 or len(names) < 4 else [names[:2], names[2:]]
    scores = []
    for orders in itertools.product(*map(itertools.permutations, groups)):
        pairs = zip(itertools.chain(*groups), itertools.chain(*orders), strict=True)
        scores.append(oracle.chances(case.spec, failure | {a: failure[b] for a, b in pairs}))
    found = best_arrangement(case.network(), groups, values=case.values)
    best = max(r for r, _ in scores), min(q for _, q in scores)
    placed = failure | {position: failure[part] for position, part in found.placement.items()}
    assert (found.reliability, found.unreliability) == close(best)
    assert oracle.chances(case.spec, placed) == close(best)
    assert rn.evaluate(found.network).unreliability == close(best[1])
    assert all(sorted(found.placement[name] for name in group) == group for group in groups)
    assert found.optimal


@pytest.mark.parametrize("seed", range(60))
def test_uneven_branches_with_fixed_parts_match_exhaustive_search(seed, either_way):
    rng = random.Random(seed)
    net, names = branches([rng.randint(2, 3) for _ in range(3)])
    values = {name: rng.randint(1, 10) / 10 for name in names}
    moving = rng.sample(names, 6)
    groups = [moving[:5]] if seed % 2 else [moving[:3], moving[3:]]

    def unreliability(orders):
        pairs = zip(itertools.chain(*groups), itertools.chain(*orders), strict=True)
        p = values | {a: values[b] for a, b in pairs}
        return math.prod(1 - math.prod(p[n] for n in names if n[0] == b) for b in "012")

    least = min(map(unreliability, itertools.product(*map(itertools.permutations, groups))))
    assert best_arrangement(net, groups, values=values).unreliability == close(least)


def test_two_hundred_parts_are_proved_well_ordered():
    net, names = branches([10] * 20)
    parts = np.random.default_rng(0).uniform(0.6, 0.99, 200)
    values = dict(zip(names, parts, strict=True), supply=1)
    found = best_arrangement(rn.series("supply", net), names, values=values)
    assert found.optimal
    assert found.unreliability == close(np.prod(1 - np.sort(parts).reshape(20, 10).prod(axis=1)))


def test_searches_that_are_cut_short_say_so():
    net, values = rn.series("a", rn.k_of_n(2, "b", "c", "d")), dict.fromkeys("bcd", 0.9)
    limits = {"values": {**values, "a": 0.5}, "time_limit": 1e-9}
    assert not best_arrangement(net, list("abcd"), **limits).optimal
    assert not best_upgrades(net, [Upgrade("a", 0.9, 1)], 1, **limits).optimal


@pytest.mark.parametrize(("count", "failure"), [(1, 0.4432336114), (2, 0.3238507255)])
def test_wearing_parts_are_replaced_at_equal_spans(count, failure):
    values = {"a": rn.Weibull(3.6, 3), "b": rn.Weibull(1.8, 2.7)}
    plan = best_replacements(rn.series("a", "b"), 2.5, {"a": count, "b": count}, values=values)
    assert (plan.unreliability, plan.unreliability_before) == close((failure, 0.7507688714))
    assert plan.times["a"] == close([2.5 * (i + 1) / (count + 1) for i in range(count)])
    assert plan.optimal


@pytest.mark.parametrize(
    "life", [rn.Exponential(rate=0.3), rn.Weibull(0.6, 4), rn.Gamma(0.5, scale=3)]
)
def test_spares_stay_unused_unless_the_hazard_rises(life):
    plan = best_replacements(rn.series("a"), 2, {"a": 7}, values={"a": life})
    assert (plan.times, plan.optimal) == ({"a": ()}, True)


@pytest.mark.parametrize(
    "life",
    [
        rn.Lognormal(median=1, sigma=0.5),
        rn.Weibull(0.5, 2, location=1.1),
        rn.CompetingModes([rn.Weibull(0.5, 30), rn.Weibull(4, 3)]),
        rn.Mixture([rn.Weibull(8, 1), rn.Weibull(5, 5)], [0.4, 0.6]),
    ],
)
def test_other_hazards_do_as_well_as_any_schedule_on_a_grid(life):
    x, y = np.sort(np.meshgrid(*[np.linspace(0, 4, 301)] * 2), axis=0)
    plan = best_replacements(rn.series("a"), 4, {"a": 2}, values={"a": life})
    assert plan.reliability >= (life.sf(x) * life.sf(y - x) * life.sf(4 - y)).max() * (1 - 1e-9)
    assert plan.reliability == close(life.sf(np.diff([0, *plan.times["a"], 4])).prod())
    assert not plan.optimal


@pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")
@pytest.mark.parametrize("seed", [seed for seed in range(30) if seed % 10])
def test_replacements_match_exhaustive_search(seed):
    (case, failure), rng = small_case(seed), random.Random(seed)
    shapes = {name: rng.choice((0.5, 1, 2, 3)) for name in list(failure)[:3]}

    def unreliability(times):
        pairs = zip(times, shapes.values(), strict=True)
        hazards = ((x / 2) ** k + ((1 - x) / 2) ** k for x, k in pairs)
        lives = {name: -math.expm1(-h) for name, h in zip(shapes, hazards, strict=True)}
        return oracle.chances(case.spec, failure | lives)[1]

    values = case.values | {name: rn.Weibull(k, 2) for name, k in shapes.items()}
    plan = best_replacements(case.network(), 1, dict.fromkeys(shapes, 1), values=values)
    least = min(map(unreliability, itertools.product((0, 0.2, 0.5), repeat=len(shapes))))
    assert plan.unreliability == close(least)
    assert unreliability([sum(times) for times in plan.times.values()]) == close(least)


def test_a_beta_factor_counts_while_other_components_change():
    net = rn.series("c", rn.parallel("a", "b"))
    net.add_common_cause("both", ["a", "b"], rn.BetaFactor(0.1))
    values = {"a": 0.99, "b": 0.99, "c": 0.5}
    plan = best_upgrades(net, [Upgrade("c", 1, 1)], 1, values=values)
    assert plan.unreliability == close(0.001 + 0.009**2 / 0.999)
    with pytest.raises(rn.ModelError, match="beta factor of 'both'"):
        best_arrangement(net, ["a", "c"], values=values)
    with pytest.raises(rn.ModelError, match="common cause"):
        best_upgrades(net, [Upgrade("d", 1, 1, beside="a")], 1, values=values)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: Upgrade("a", 0.9, -1), "cost of the upgrade 'a'"),
        (lambda net: best_upgrades(net, [], -1), "budget"),
        (lambda net: best_upgrades(net, [("a", 0.9, 1)], 1), "as a list"),
        (lambda net: best_upgrades(net, [Upgrade("z", 0.9, 1)], 1), "'z'"),
        (lambda net: best_upgrades(net, [Upgrade("z", 1, 1, between=("s", "x"))], 1), "'x'"),
        (lambda net: best_upgrades(net, [Upgrade("a", 1, 1, beside="b")], 1), "new name"),
        (lambda net: best_upgrades(net, [Upgrade("a", [0.9, 1], 1)], 1), "arrays"),
        (lambda net: best_arrangement(net, "ab"), "list of names"),
        (lambda net: best_arrangement(net, [["a", "b"], ["a"]]), "twice"),
        (lambda net: best_arrangement(net, ["a", "b"], [1, 2]), "one number"),
        (lambda net: best_replacements(net, 0, {}), "period"),
        (lambda net: best_replacements(net, 1, {"a": -1}), "whole number"),
        (lambda net: best_replacements(net, 1, {"a": 1}), "nothing to renew"),
    ],
)
def test_bad_input_is_named(call, message):
    net = rn.Network()
    net.add_edge("s", "t", "a", 0.5)
    net.add_edge("s", "t", "b", 0.6)
    with pytest.raises(rn.ModelError, match=message):
        call(net)
