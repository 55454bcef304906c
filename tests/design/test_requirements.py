import json
import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

import relnet as rn

ITEM = rn.series("item")
AT_RATE = rn.Exponential(rate="rate")
MONTHS_DOWN = rn.Lognormal(mu=3.5 - math.log(30), sigma=0.5)
EITHER_ALONE = rn.parallel(rn.series("a", rn.failed("b")), rn.series("b", rn.failed("a")))


def limit(model=AT_RATE, parameter="rate", **targets):
    return rn.worst_acceptable(ITEM, parameter, values={"item": model}, **targets)


def root(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-15)


def rolling_with_constant_downtime(rate, run, down, period):
    """One less the chance of k long runs with their downtimes, and then a short run."""
    missed = 0.0
    for k in range(int(period / (run + down)) + 1):
        left, erlang = period - k * (run + down), stats.gamma(k + 1, scale=1 / rate).cdf
        missed += math.exp(-rate * run * k) * erlang(left)
        missed -= math.exp(-rate * run * (k + 1)) * erlang(left - run)
    return 1 - missed


@pytest.mark.parametrize(
    ("run", "rolling", "first"),
    [(30, 0.006143477266, 0.007857411117), (2, 0.03122254962, 0.1178611668)],
)
def test_a_rolling_period_asks_more_than_protecting_the_first_failure(run, rolling, first):
    found = limit(period=100, rolling_failure_free=(run, 0.79), failure_free=(run, 0.79))
    assert (found.verdict, found.worse, found.exact) == ("limit", "higher", True)
    assert found.binding == "rolling_failure_free"
    assert rolling * (1 - 1e-7) < found.value <= rolling
    assert found.targets["failure_free"].value == pytest.approx(first, rel=1e-9)


@pytest.mark.parametrize(
    ("downtime", "rate"),
    [
        (MONTHS_DOWN, 0.01156421866),
        (stats.lognorm(0.5, scale=math.exp(3.5) * 12 / 365), 0.01156274133),
        (None, 0.01145647203),
    ],
)
def test_downtime_eases_a_rolling_period(downtime, rate):
    found = limit(period=60, rolling_failure_free=(6, 0.9), downtime=downtime)
    assert found.value == pytest.approx(rate, rel=2e-7)


@pytest.mark.parametrize(("run", "down", "period"), [(7, 3.3, 50), (0.2, 0.01, 90), (80, 1, 50)])
def test_a_constant_downtime_agrees_with_sums_of_erlang_laws(run, down, period):
    rate = root(lambda x: rolling_with_constant_downtime(x, run, down, period) - 0.9, 1e-4, 1)
    found = limit(period=period, rolling_failure_free=(run, 0.9), downtime=down)
    assert rate * (1 - 1e-5) < found.value <= rate * (1 + 1e-12)


def test_the_rolling_period_of_a_redundant_system_agrees_with_simulated_renewals():
    wearing = dict.fromkeys("ab", rn.Weibull(shape=1.5, scale="life"))
    found = rn.worst_acceptable(
        rn.parallel("a", "b"),
        "life",
        period=100,
        rolling_failure_free=(8, 0.8),
        downtime=2,
        values=wearing,
    )
    runs = found.value * np.random.default_rng(1).weibull(1.5, (2, 100_000, 12)).max(axis=0)
    failures = np.cumsum(runs + 2, axis=1) - 2
    assert found.worse == "lower"
    assert ((runs < 8) & (failures < 100)).any(axis=1).mean() == pytest.approx(0.2, abs=0.005)


@pytest.mark.parametrize("period", [1e-40, 2, 3e9, 1e70])
def test_rates_and_mean_lives_are_found_at_any_scale(period):
    rate = -math.log(0.9) / period
    by_rate = limit(period=period, reliability=0.9)
    by_life = limit(rn.Exponential(mttf="life"), "life", period=period, reliability=0.9)
    assert (by_rate.value / rate, by_life.value * rate) == pytest.approx((1, 1), rel=1e-8)
    assert (by_rate.worse, by_life.worse) == ("higher", "lower")


def test_the_limit_meets_the_target_and_a_slightly_worse_value_does_not():
    net = rn.series(rn.k_of_n(2, "a", "b", "c"), "d")
    values = {**dict.fromkeys("abc", AT_RATE), "d": 0.9999}
    for target in np.random.default_rng(0).uniform(0.01, 0.999, 8):
        found = rn.worst_acceptable(net, "rate", period=3, reliability=target, values=values)
        rates = found.value * np.array([1, 1 + 1e-7])
        at, beyond = rn.evaluate(net, 3, values={**values, "rate": rates}).reliability
        assert at >= target > beyond


def test_a_component_stands_for_its_reliability():
    found = rn.worst_acceptable(rn.parallel("a", "b"), "a", reliability=0.999, values={"b": 0.9})
    assert (found.value, found.worse) == (pytest.approx(0.99), "lower")


def test_a_target_of_many_nines_keeps_its_digits():
    values = dict.fromkeys("ab", rn.Fixed(failure="q"))
    target = rn.Fixed(failure=4e-30)
    found = rn.worst_acceptable(rn.parallel("a", "b"), "q", reliability=target, values=values)
    assert found.value / 2e-15 == pytest.approx(1)


def test_a_limit_may_be_negative_or_near_the_edge_of_the_domain():
    found = limit(rn.Lognormal(mu="mu", sigma=1), "mu", period=1e-3, reliability=0.5)
    assert found.value == pytest.approx(math.log(1e-3))
    found = limit(rn.Uniform(low="low", high=5), "low", period=4, reliability=0.5)
    assert found.value == pytest.approx(3)


def test_the_highest_acceptable_temperature_is_found():
    model = rn.Exponential(mttf=rn.Arrhenius(b=8000, c=1e-5, stress="kelvin"))
    found = limit(model, "kelvin", period=1000, reliability=0.99)
    assert found.worse == "higher"
    assert found.value == pytest.approx(8000 / math.log(-1000 / math.log(0.99) / 1e-5))


def test_targets_that_pull_opposite_ways_leave_a_range():
    model = rn.Weibull(shape="shape", scale=1)  # a higher shape helps before 1, and harms after
    found = limit(model, "shape", period=1.2, reliability=0.2, failure_free=(0.1, 0.9))
    assert (found.verdict, found.value, found.worse) == ("ranges", None, None)
    ends = math.log(-math.log(0.9)) / math.log(0.1), math.log(-math.log(0.2)) / math.log(1.2)
    assert found.acceptable[0] == pytest.approx(ends)


def test_it_says_when_no_value_or_every_value_will_do():
    values = {"a": AT_RATE, "b": 0.95}
    none = rn.worst_acceptable(
        rn.series("a", "b"), "rate", period=1, reliability=0.99, values=values
    )
    assert (none.verdict, none.value, none.acceptable) == ("none", None, ())
    assert "least unreliability found is 0.05" in str(none)
    every = rn.worst_acceptable(
        rn.parallel("a", "b"), "rate", period=1, reliability=0.9, values=values
    )
    assert (every.verdict, every.value, every.binding) == ("any", None, None)
    assert limit(period=1, reliability=0.9, bounds=(0.2, 3)).verdict == "none"
    assert limit(period=1, reliability=0.9, bounds=(0, 0.1)).acceptable == ((0, 0.1),)


@pytest.mark.parametrize("target", [0.3, 0.49999])
def test_a_response_that_turns_gives_a_range_and_no_limit(target):
    values = dict.fromkeys("ab", AT_RATE)
    found = rn.worst_acceptable(EITHER_ALONE, "rate", period=1, reliability=target, values=values)
    assert (found.verdict, found.value, found.monotone) == ("ranges", None, False)
    spread = math.sqrt(1 - 2 * target)  # 2 p (1 - p) = target
    ((low, high),) = found.acceptable
    assert (low, high) == pytest.approx([-math.log((1 + x) / 2) for x in (spread, -spread)])
    assert "not monotone" in str(found)


def test_a_narrow_band_of_bad_values_is_not_missed():
    agree = rn.parallel(rn.series("a", "b"), rn.series(rn.failed("a"), rn.failed("b")))
    values = dict.fromkeys("ab", rn.Normal(mean="life", sd=1))
    found = rn.worst_acceptable(agree, "life", period=500, reliability=0.82, values=values)
    (_, below), (above, _) = found.acceptable
    assert (below, above) == pytest.approx(stats.norm(500).ppf([0.1, 0.9]))


def test_a_sampled_limit_is_on_the_safe_side_and_repeats():
    found = limit(period=1, reliability=0.9, method="monte_carlo", seed=4, confidence=0.999)
    assert not found.exact
    assert 0.9 < found.value / -math.log(0.9) < 1
    again = limit(period=1, reliability=0.9, method="monte_carlo", seed=4, confidence=0.999)
    assert (again.value, again.seed) == (found.value, 4)


@pytest.mark.parametrize(
    ("cost", "budget", "period", "model", "rate"),
    [
        (100, 10, 2, AT_RATE, 0.05268025783),
        (1e6, -20_000 * math.expm1(-0.2), 1, AT_RATE, 0.003631972573),
        (100_000, 600_000, 15, rn.Repairable(life=AT_RATE, repair=0), 0.4),
        (100, 100, 2, AT_RATE, None),
    ],
)
def test_a_budget_for_losses_limits_the_rate(cost, budget, period, model, rate):
    net = rn.series("item")
    net.set_cost("item", cost)
    found = rn.worst_acceptable(
        net, "rate", period=period, expected_loss=budget, values={"item": model}
    )
    assert found.verdict == ("limit" if rate else "any")
    assert found.value == (rate and pytest.approx(rate, rel=1e-7))


def test_values_too_good_for_a_simulation_to_see_a_loss_are_acceptable():
    net = rn.series("item")
    net.set_cost("item", 100)
    how = {"method": "monte_carlo", "samples": 2000, "seed": 1, "confidence": 0.999}
    found = rn.worst_acceptable(
        net, "rate", period=2, expected_loss=10, values={"item": AT_RATE}, **how
    )
    assert (found.verdict, found.exact) == ("limit", False)
    assert 0.03 < found.value < 0.05268025783


def test_availability_is_the_mean_over_a_period_or_else_the_long_run():
    model = rn.Repairable(life=AT_RATE, repair=MONTHS_DOWN)
    assert limit(model, availability=0.95).value == pytest.approx(0.04207752211, rel=1e-8)
    found = limit(model, period=60, availability=0.95, reliability=0.05)
    assert (found.binding, found.value) == ("availability", pytest.approx(0.04264793902, rel=1e-5))


def test_the_longest_acceptable_repair_of_a_redundant_pair_is_found():
    values = dict.fromkeys("ab", rn.Repairable(life=rn.Exponential(mttf=990), repair="hours"))
    found = rn.worst_acceptable(rn.parallel("a", "b"), "hours", availability=0.9999, values=values)
    assert (found.value, found.worse) == (pytest.approx(10), "higher")


def test_the_result_prints_a_safely_rounded_limit_and_converts():
    found = limit(period=2, reliability=0.9, failure_free=(1, 0.9))
    assert "at most 0.0526802;" in str(found)  # 0.05268025783
    assert json.loads(json.dumps(found.to_dict()))["targets"]["reliability"]["worse"] == "higher"
    assert found.to_pandas()["limit"].tolist() == pytest.approx([0.05268025783, 0.1053605157])
    ax = rn.plot(found, Figure().add_subplot())
    x, share = ax.lines[0].get_data()
    assert share == pytest.approx(-np.expm1(-2 * x) / 0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"period": 1}, "no target"),
        ({"reliability": 0.9}, "period="),
        ({"rolling_failure_free": (1, 0.9)}, "period="),
        ({"period": 1, "reliability": 90}, "90% as 0.9"),
        ({"period": 1, "reliability": 1}, "below 1"),
        ({"failure_free": 5}, "a time and a chance"),
        ({"period": 1, "reliability": 0.9, "downtime": 2}, "downtime= is for"),
        ({"period": 1, "reliability": 0.9, "parameter": "rat"}, "Did you mean 'rate'"),
        ({"period": 1, "reliability": 0.9, "parameter": "item"}, "values= fixes it"),
        ({"period": 1, "reliability": 0.9, "bounds": (2, 1)}, "low below high"),
        ({"period": 1, "reliability": 0.9, "bounds": (-2, -1)}, "No value of 'rate'"),
        ({"period": 1, "reliability": 0.9, "model": rn.Weibull("k", "rate")}, "no value for 'k'"),
        ({"availability": 0.9}, "Repairable"),
        ({"period": 1, "expected_loss": 5}, "cost"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(rn.ModelError, match=message):
        limit(**arguments)
