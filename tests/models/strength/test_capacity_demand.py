import math

import numpy as np
import pytest
from scipy import special, stats

import relnet as rn
from relnet.models.strength.capacity_demand import CapacityDemand
from tests.models.strength.common import LOAD, STRENGTH, close, wear

Phi = special.ndtr


@pytest.mark.parametrize(
    ("options", "t", "expected"),
    [
        ({}, None, 0.9853860633),
        ({"pulses": 10}, None, 0.8744805471),
        ({"pulses": 50}, None, 0.5952818415),
        ({"rate": 0.5}, 100, 0.5970895075),
        ({"rate": lambda t: t / 100}, 100, 0.5970895075),
        ({"rate": 0.5, "ageing": wear}, 100, 0.4212093519),
        ({"rate": 0.5, "load_growth": lambda t: 1 / wear(t)}, 100, 0.4212093519),
    ],
)
def test_a_weibull_strength_under_gumbel_loads_has_the_known_reliability(options, t, expected):
    model = CapacityDemand(STRENGTH, LOAD, **options)
    assert (model.sf(t), model.cdf(t)) == close((expected, 1 - expected))
    assert type(model)(**model.arguments) == model


def test_pulses_on_uniform_and_constant_capacities_match_closed_forms():
    uniform = stats.uniform(3, 4)
    assert CapacityDemand(uniform, uniform, rate=1.7).sf(1) == close(0.4807743976)
    assert CapacityDemand(uniform, uniform, pulses=[0, 1, 10**6]).sf() == close(
        [1, 1 / 2, 1 / (10**6 + 1)]
    )
    fixed = CapacityDemand(400, LOAD, rate=0.5)
    assert fixed.sf(30) == close(math.exp(-15 * LOAD.sf(400)))
    assert fixed.mttf() == close(2 / LOAD.sf(400))
    assert CapacityDemand(STRENGTH, 400, rate=2).cdf(1) == close(STRENGTH.cdf(400) * -np.expm1(-2))


def test_a_demand_equal_to_the_capacity_breaks_it():
    assert CapacityDemand([4, 5, 6], 5).sf().tolist() == [0, 0, 1]


def test_a_proof_load_removes_the_weak():
    pair = stats.expon(scale=10), stats.expon(scale=2)
    assert CapacityDemand(*pair).sf() == close(0.8333333333)
    assert CapacityDemand(*pair, proof_load=5).sf() == close(0.9863191669)
    assert CapacityDemand(*pair, proof_load=300).cdf() == close(math.exp(-150) / 6)
    assert CapacityDemand(pair[0], 5, proof_load=5).cdf() == 0
    assert CapacityDemand(pair[0], 7, proof_load=5).sf() == close(math.exp(-0.2))


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("first", "second"), [(1, 1), (1e-5, 1), (1, 1e-5), (1e-3, 1e-3)])
@pytest.mark.parametrize("index", [7.03, -7.03, 20])
def test_normal_tails_are_right_in_any_units(unit, first, second, index):
    gap = index * math.hypot(first, second)
    capacity = stats.norm((100 + gap) * unit, first * unit)
    model = CapacityDemand(capacity, stats.norm(100 * unit, second * unit))
    assert (model.sf(), model.cdf()) == close((Phi(index), Phi(-index)), 1e-7)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_heavy_tails_singular_densities_and_bounded_supports_keep_their_digits(unit):
    cases = [
        (stats.cauchy(1e12 * unit, unit), stats.cauchy(0, unit), math.atan(2e-12) / math.pi),
        (stats.lognorm(3, scale=math.exp(35) * unit), stats.lognorm(4, scale=unit), Phi(-7)),
        (stats.pareto(1, scale=1e24 * unit), stats.pareto(0.5, scale=unit), 1e-12 / 1.5),
        (stats.weibull_min(0.3, scale=1e40 * unit), stats.weibull_min(0.3, scale=unit), 1e-12),
        (stats.uniform(unit, unit), stats.uniform(0, (1 + 1e-6) * unit), 5e-13 / (1 + 1e-6)),
    ]
    for capacity, demand, expected in cases:
        assert CapacityDemand(capacity, demand).cdf() == close(expected, 1e-7)
        assert CapacityDemand(demand, capacity).sf() == close(expected, 1e-7)
    assert CapacityDemand(stats.uniform(2 * unit, unit), stats.uniform(0, unit)).cdf() == 0


def test_new_style_distributions_and_mixtures_with_a_rare_weak_batch_work():
    batches = stats.Mixture(
        [stats.Normal(mu=5, sigma=0.1), stats.Normal(mu=50, sigma=1)], weights=[1e-12, 1 - 1e-12]
    )
    model = CapacityDemand(batches, stats.Normal(mu=5, sigma=1))
    assert model.cdf() == close(5e-13, 1e-7)


def test_a_spread_lost_in_rounding_is_reported():
    with pytest.raises(rn.ConvergenceError, match="did not converge"):
        CapacityDemand(stats.norm(1e14 + 7, 1), stats.norm(1e14, 1)).cdf()


def test_ageing_that_recovers_is_judged_at_its_worst_so_far():
    def seasons(t):
        return 1 - 0.01 * t * math.sin(math.pi * t) ** 2  # takes no arrays

    times = np.array([20, 0, 0.25, 3.1])
    worst = np.array([min(map(seasons, np.linspace(max(t - 1, 0), t, 100_001))) for t in times])
    model = CapacityDemand(stats.norm(20, 1), stats.norm(8, 1), ageing=seasons)
    assert model.cdf(times) == close(Phi((8 - 20 * worst) / np.hypot(worst, 1)), 1e-7)


def test_a_brief_overload_is_remembered():
    model = CapacityDemand(STRENGTH, 200, load_growth=lambda t: 1 + (np.abs(t - 31) < 0.05))
    assert model.cdf([30, 100]) == close([0, STRENGTH.cdf(400)])


def test_a_capacity_that_wears_away_has_failed():
    model = CapacityDemand(STRENGTH, stats.expon(scale=50), ageing=wear)
    assert model.sf([500, 900]).tolist() == [0, 0]
    assert CapacityDemand(10, 5, ageing=wear).mttf() == close(250)


def test_ageing_under_pulses_matches_closed_forms_in_the_tail():
    times = np.linspace(0, 100, 9)
    model = CapacityDemand(30, stats.expon(), ageing=wear, rate=2)
    assert model.cdf(times) == close(-np.expm1(-2 * math.exp(-30) * np.expm1(0.06 * times) / 0.06))
    # With so few failures, their chance is the expected number of breaking pulses.
    model = CapacityDemand(stats.uniform(40, 1), stats.expon(), ageing=wear, rate=2)
    expected = 1000 * np.diff(special.exp1([41, 40]) - special.exp1([32.8, 32]))[0]
    assert model.cdf(100) == close(-expected, 1e-7)


def test_constant_pulses_break_an_ageing_capacity_only_once_it_is_weak():
    times = np.linspace(20, 200, 6)
    model = CapacityDemand(stats.uniform(10, 10), 10, ageing=lambda t: 1 / (1 + t / 500), rate=0.1)
    assert model.cdf(times) == close((times + np.expm1(-0.1 * times) / 0.1) / 500, 1e-7)


@pytest.mark.parametrize("ageing", [None, wear, lambda t: 1 - 0.3 * np.sin(t / 9) ** 2])
def test_poisson_pulses_agree_with_simulation(ageing):
    random, trials = np.random.default_rng(1), 40_000
    owners = np.repeat(np.arange(trials), random.poisson(50, trials))
    left = STRENGTH.rvs(trials, random)[owners]
    if ageing:
        left *= ageing(random.uniform(0, 100, len(owners)))
    broken = len(np.unique(owners[LOAD.rvs(len(owners), random) >= left])) / trials
    model = CapacityDemand(STRENGTH, LOAD, ageing=ageing, rate=0.5)
    assert model.cdf(100) == pytest.approx(broken, abs=4 * 0.5 / math.sqrt(trials))


def test_counted_pulses_after_a_proof_load_agree_with_simulation():
    random = np.random.default_rng(2)
    capacities = STRENGTH.rvs(100_000, random)
    proven = capacities[capacities > 400]
    broken = np.mean(LOAD.rvs((10, len(proven)), random).max(axis=0) >= proven)
    model = CapacityDemand(STRENGTH, LOAD, pulses=10, proof_load=400)
    assert model.cdf() == pytest.approx(broken, abs=4 * math.sqrt(broken / len(proven)))


def test_many_times_at_once_agree_with_each_alone():
    model = CapacityDemand(STRENGTH, LOAD, ageing=wear, rate=0.5)
    together = model.cdf(np.linspace(0, 100, 201))
    assert together[[0, 1, 77, 200]] == close([model.cdf(t) for t in (0, 0.5, 38.5, 100)])


def test_it_is_a_component_with_parameters_and_sweeps():
    net = rn.parallel("A", "B")
    for name in "AB":
        net.set_component(name, CapacityDemand("strength", stats.norm(700, 30)))
    result = rn.evaluate(net, values={"strength": stats.norm([800, 1050], 40)})
    assert result.unreliability == close(Phi([-2, -7]) ** 2)
    values = dict.fromkeys("AB", CapacityDemand(STRENGTH, LOAD, rate="r"))
    result = rn.evaluate(rn.series("A", "B"), [[100], [0]], values={**values, "r": [0.5, 0]})
    assert result.reliability == close(np.array([[0.5970895075**2, 1], [1, 1]]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pulses": 3, "rate": 1}, "not both"),
        ({"pulses": 3, "ageing": wear}, "when the pulses come"),
        ({"pulses": 2.5}, "whole number"),
        ({"rate": -1}, "rate of pulses"),
        ({"rate": lambda t: 5 - t}, "rate is negative"),
        ({"ageing": 0.9}, "function of time"),
        ({"ageing": lambda t: 0.01 * t}, "1 means as new"),
        ({"ageing": lambda t: np.sqrt(5 - t)}, "not a number"),
        ({"ageing": lambda t: 2 + np.sin(1e9 * t)}, "turns too often"),
        ({"load_growth": lambda t: 5 - t}, "load_growth is negative"),
        ({"proof_load": 1e6}, "cannot survive"),
        ({"demand": stats.poisson(3)}, "discrete"),
        ({"demand": rn.Fixed(0.9)}, "a probability"),
        ({"demand": "load"}, "no value for 'load'"),
        ({"demand": [1, 2], "pulses": [1, 2, 3]}, "do not broadcast"),
    ],
)
def test_senseless_input_is_refused(options, message):
    with pytest.raises(rn.ModelError, match=message):
        CapacityDemand(**{"capacity": STRENGTH, "demand": LOAD, **options}).sf(10)


def test_a_short_overlap_of_pulses_and_high_load_is_found():
    model = CapacityDemand(10, 6, load_growth=lambda t: 1 + (t < 31.1), rate=lambda t: 2 * (t > 31))
    assert model.sf(100) == close(math.exp(-0.2))


def test_a_spent_capacity_falls_to_every_positive_pulse():
    model = CapacityDemand(STRENGTH, LOAD, ageing=wear, rate=0.5)
    assert model.sf([4, 1024])[1] == close(model.sf(500) * math.exp(-0.5 * 524 * LOAD.sf(0)))
