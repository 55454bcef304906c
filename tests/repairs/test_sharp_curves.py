import numpy as np
import pytest
from scipy import special, stats

import relnet as rn

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def one(model):
    net = rn.Network()
    net.add_edge("s", "t", "a", model, capacity=1)
    net.set_cost("a", 100)
    return net


def down_with_normal_lives(t, mean, sd, repair):
    j = np.arange(1, 2 * np.max(t) / mean + 2)[:, None]
    z = (t - j * (mean + repair)) / (sd * np.sqrt(j))
    return (special.ndtr(z + repair / (sd * np.sqrt(j))) - special.ndtr(z)).sum(axis=0)


@pytest.mark.parametrize(
    ("life", "shortfall"),
    [
        (rn.Weibull(2, 1, location=99.9), (0.1 - np.sqrt(np.pi) / 2 * special.erf(0.1)) / 100),
        (rn.Uniform(74.9, 74.95), 0.25075),
        (rn.Normal(50.1, 0.01), 0.499),
    ],
)
def test_throughput_sees_a_change_near_the_edge_of_a_panel(life, shortfall):
    assert rn.throughput(one(life), period=100).expected_shortfall == pytest.approx(shortfall)
    run = rn.throughput(
        one(life), period=100, method="monte_carlo", samples=10**5, seed=1, confidence=0.9999
    )
    assert run.expected_shortfall_interval[0] <= shortfall <= run.expected_shortfall_interval[1]


@pytest.mark.parametrize("life", [rn.Uniform(900, 1100), rn.Normal(1000, 50)])
def test_throughput_counts_eight_overhauls_in_a_year(life):
    found = rn.throughput(one(rn.Repairable(life, 8)), period=8568)
    assert found.expected_shortfall == pytest.approx(64 / 8568, rel=2e-4)


@pytest.mark.parametrize("sd", [0.02, 0.1, 0.5])
def test_regular_cycles_still_oscillate_after_years(sd):
    times = np.array([479.5, 8759.5, 87599.5, 87600])
    found = rn.availability(one(rn.Repairable(rn.Normal(23, sd), 1)), times)
    assert found.unavailability == pytest.approx(down_with_normal_lives(times, 23, sd, 1))


def test_a_narrow_uniform_life_keeps_its_rhythm():
    found = rn.availability(one(rn.Repairable(rn.Uniform(22.95, 23.05), 1)), 87599.5)
    expected = 2 * stats.norm.cdf(0.5 / np.sqrt(3650 * 0.01 / 12)) - 1
    assert found.unavailability == pytest.approx(expected, rel=1e-4)


def test_regular_components_in_parallel_are_down_together_over_a_period():
    model, times = rn.Repairable(rn.Normal(23, 0.1), 1), np.arange(0.025, 2412, 0.05)
    found = rn.availability(rn.parallel("a", "b"), period=2412, values={"a": model, "b": model})
    expected = np.mean(down_with_normal_lives(times, 23, 0.1, 1) ** 2)
    assert found.unavailability == pytest.approx(expected, rel=1e-5)
    assert rn.expected_loss(one(model), 2412).expected_loss == pytest.approx(100 * 100)


@pytest.mark.parametrize(("cycles", "repair"), [(20, 0.01), (40, 1)])
def test_no_regular_outage_is_missed_in_a_period(cycles, repair):
    period = (cycles + 0.5) * (23 + repair)
    found = rn.availability(one(rn.Repairable(rn.Normal(23, 0.1), repair)), period=period)
    assert found.unavailability == pytest.approx(cycles * repair / period, rel=1e-5)


def test_sampled_throughput_falls_back_on_random_times_when_time_is_short():
    with pytest.warns(rn.RelnetWarning, match="random times"):
        run = rn.throughput(one(rn.Uniform(70, 80)), period=100, time_limit=1e-9, seed=1)
    assert run.expected_shortfall_interval[0] < 0.25 < run.expected_shortfall_interval[1]


def test_a_period_of_too_many_regular_cycles_is_refused():
    with pytest.raises(rn.ConvergenceError, match="shorter period"):
        rn.availability(one(rn.Repairable(rn.Normal(23, 0.02), 1)), period=1e6)


def test_very_late_times_give_the_long_run():
    net, expected = one(rn.Repairable(rn.Weibull(2, 100), 5)), 5 / (5 + 50 * np.sqrt(np.pi))
    assert rn.availability(net, [1e9, 1e15, 1e20]).unavailability == pytest.approx(expected)
    assert rn.availability(net, period=1e20).unavailability == pytest.approx(expected)


def test_a_tiny_constant_repair_is_followed_over_a_period():
    found = rn.availability(one(rn.Repairable(rn.Exponential(rate=0.01), 1e-9)), period=8760)
    assert found.unavailability == pytest.approx(1e-11, rel=1e-5, abs=0)


@pytest.mark.parametrize("charge", ["first", "outages", "all"])
def test_a_life_that_is_over_at_the_start_does_not_meet_a_loss_target(charge):
    net = one(rn.Normal("m", 10))
    found = rn.worst_acceptable(net, "m", period=100, expected_loss=10, charge=charge)
    assert (found.value, found.worse) == (pytest.approx(stats.norm.isf(0.1, 100, 10)), "lower")


def test_a_loss_target_does_not_ask_for_an_unreliable_component():
    net = rn.series("a", "b")
    net.set_component("a", rn.Exponential(rate=0.0005))
    net.set_cost("a", 100)
    net.set_cost("b", 100)
    found = rn.worst_acceptable(net, "b", period=100, expected_loss=10)
    assert (found.value, found.worse) == (pytest.approx(0.9 * np.exp(0.05)), "lower")
