import json
import math

import numpy as np
import pytest
from scipy import stats

import relnet as rn
from tests.repairs.markov import chains

pytestmark = pytest.mark.filterwarnings("ignore:In <Network")
PUMP = rn.Repairable(rn.Exponential(rate=0.1), rn.Exponential(rate=1.0))


def alone(model, *arguments, **options):
    return rn.availability(rn.series("a"), *arguments, values={"a": model}, **options)


def test_long_run_figures_match_a_markov_chain_on_any_network():
    for chain in chains(range(60)):
        steady, found = chain.at(200.0), rn.availability(chain.net)
        frequency = (steady @ chain.outages).sum()
        assert found.availability == pytest.approx(steady @ chain.up)
        assert found.unavailability == pytest.approx(steady @ ~chain.up)
        assert found.failure_frequency == pytest.approx(frequency)
        if frequency:
            assert found.mean_down_time == pytest.approx(steady @ ~chain.up / frequency)


def test_times_and_periods_match_a_markov_chain():
    for chain in chains(range(10)):
        expected = [chain.at(t) @ chain.up for t in (0, 0.3, 2)]
        assert rn.availability(chain.net, [0, 0.3, 2]).availability == pytest.approx(expected)
        mean = rn.availability(chain.net, period=3)
        assert mean.unavailability == pytest.approx(chain.time_spent(3) @ ~chain.up / 3, rel=1e-9)


def test_every_change_of_an_exclusive_or_counts_though_its_derivatives_vanish():
    net = rn.parallel(rn.series("a", rn.failed("b")), rn.series(rn.failed("a"), "b"))
    even = rn.Repairable(rn.Exponential(rate=1.0), 1.0)
    assert rn.availability(net, values={"a": even, "b": even}).failure_frequency == 1


def test_a_tiny_unavailability_keeps_its_digits():
    model = rn.Repairable(rn.Weibull(2, mean=1e9), 1.0)
    found = rn.availability(rn.parallel(*"abc"), values=dict.fromkeys("abc", model))
    assert found.unavailability == pytest.approx((1e9 + 1) ** -3, rel=1e-12, abs=0)
    assert found.mean_down_time == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    "life", [lambda rate: rn.Exponential(rate=rate), lambda rate: rn.Weibull(1, 1 / rate)]
)
def test_a_constant_repair_gives_the_known_first_year_mean(life):
    models = {n: rn.Repairable(life(r), 20 / 365) for n, r in zip("omn", (8, 2, 0.1), strict=True)}
    net = rn.series(*"omn")
    assert rn.availability(net, values=models).availability == pytest.approx(0.6231580397)
    assert rn.availability(net, period=1, values=models).availability == pytest.approx(0.6306273599)


@pytest.mark.parametrize("life", [rn.Exponential(rate=8), stats.expon(scale=1 / 8)])
def test_a_constant_repair_follows_its_series(life):
    d, times = 0.05, [0.01, 0.04, 0.07, 0.31]
    expected = [
        sum(stats.poisson.pmf(k, 8 * (t - k * d)) for k in range(int(t / d) + 1)) for t in times
    ]
    found = alone(rn.Repairable(life, d), times)
    assert found.availability == pytest.approx(expected, rel=1e-4)
    assert found.unavailability == pytest.approx(1 - np.array(expected), rel=1e-4)


@pytest.mark.parametrize("mending", [3.0, 1e5])
def test_the_renewal_equation_matches_a_chain_of_phases(mending):
    from scipy.linalg import expm

    rates = np.array([[-2, 2, 0], [0, -2, 2], [mending, 0, -mending]])
    times = [1e-3, 0.4, 3, 500]
    found = alone(rn.Repairable(rn.Gamma(2, rate=2), rn.Exponential(rate=mending)), times)
    expected = [expm(rates * t)[0, 2] for t in times]
    assert found.unavailability == pytest.approx(expected, rel=2e-6, abs=0)


def test_lognormal_downtimes_meet_the_known_availability_target():
    model = rn.Repairable(
        rn.Exponential(rate=0.04264793902), rn.Lognormal(mu=3.5 - math.log(30), sigma=0.5)
    )
    assert alone(model, period=60).availability == pytest.approx(0.95, abs=1e-7)


def test_brief_regular_outages_are_not_missed_in_a_mean():
    model = rn.Repairable(rn.Normal(mean=1, sd=0.01), 0.02)
    assert alone(model, period=7.5).unavailability == pytest.approx(7 * 0.02 / 7.5, rel=1e-4)


@pytest.mark.parametrize("when", [{}, {"t": 2.0}, {"period": 2.0}])
def test_arrays_of_values_broadcast(when):
    net = rn.series("a")
    net.set_component("a", rn.Repairable(rn.Weibull(2, "scale"), "time"))
    found = rn.availability(net, values={"scale": [[1], [2]], "time": [0.1, 0.3]}, **when)
    one = alone(rn.Repairable(rn.Weibull(2, 2), 0.1), **when)
    assert found.availability[1, 0] == pytest.approx(one.availability)
    assert len(found.to_pandas()) == 4


def test_fixed_and_unrepaired_components_take_part():
    net, values = rn.series(*"abc"), {"a": PUMP, "b": 0.9, "c": rn.Exponential(rate=0.5)}
    expected = (1 + 0.1 * math.exp(-2.2)) / 1.1 * 0.9 * math.exp(-1)
    assert rn.availability(net, 2, values=values).availability == pytest.approx(expected)
    with pytest.raises(rn.ModelError, match=r"'c'.*no repair"):
        rn.availability(net, values=values)
    assert "'b'" in rn.availability(net, values=values, given={"c": True}).notes[0]


def test_a_beta_factor_shares_out_a_constant_rate_and_refuses_any_other():
    net = rn.parallel("a", "b")
    net.add_common_cause("both", ["a", "b"], rn.BetaFactor(0.2))
    found = rn.availability(net, values=dict.fromkeys("ab", PUMP))
    assert found.availability == pytest.approx((1 - (0.08 / 1.08) ** 2) / 1.02)
    with pytest.raises(rn.ModelError, match="constant failure rate"):
        rn.availability(net, values=dict.fromkeys("ab", rn.Repairable(rn.Weibull(2, 1), 1)))


@pytest.mark.parametrize("when", [{}, {"t": 1.0}, {"period": 2.0}])
def test_sampled_intervals_hold_the_exact_figures(when):
    for chain in chains(range(1, 5)):
        exact = rn.availability(chain.net, **when)
        options = {"method": "monte_carlo", "samples": 20_000, "seed": 1, "confidence": 0.9999}
        found = rn.availability(chain.net, **when, **options)
        for name, (low, high) in found.intervals.items():
            assert low <= getattr(exact, name) <= high
        assert "from" in repr(found) or "low" in repr(found)
        json.dumps(found.to_dict())


def test_a_sampled_frequency_counts_instant_and_slow_repairs_alike():
    values = {
        "a": rn.Repairable(rn.Exponential(rate=1), 0),
        "b": rn.Repairable(rn.Exponential(rate=1), 3),
    }
    options = {"method": "monte_carlo", "samples": 50_000, "seed": 1, "confidence": 0.9999}
    found = rn.availability(rn.series("a", "b"), values=values, **options)
    low, high = found.intervals["failure_frequency"]
    assert 0.45 < low < 0.5 < high < 0.55  # up a quarter of the time, and then failing at rate 2


def test_a_network_beyond_the_limits_is_sampled():
    import networkx as nx

    net = rn.from_networkx(nx.complete_graph(14), 0, 1, rn.Repairable(rn.Exponential(rate=1), 4))
    found = rn.availability(net, memory_limit=1e5, samples=5000, seed=1)
    assert not found.exact
    assert found.intervals["failure_frequency"][0] > 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: alone(0.9), "No component has repair data"),
        (lambda: alone(rn.Exponential(rate=1), 1.0), "No component has repair data"),
        (lambda: alone(PUMP, 1.0, period=2), "Both t and period"),
        (lambda: alone(PUMP, period=0), "The period"),
        (lambda: alone(PUMP, -1), "The time t"),
        (lambda: alone(rn.CompetingModes([PUMP, PUMP])), "outermost"),
        (
            lambda: alone(rn.Repairable(rn.Exponential(rate=1), rn.Exponential(rate=0))),
            "finite mean",
        ),
        (lambda: rn.Repairable(0.9, 1), "life of Repairable"),
        (lambda: rn.Repairable(PUMP, 1), "repairable itself"),
        (lambda: rn.Repairable(rn.Exponential(rate=1), -1), "repair time"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(rn.ModelError, match=message):
        call()


def test_other_analyses_see_only_the_life():
    net, values = rn.parallel("a", "b"), dict.fromkeys("ab", PUMP)
    assert rn.evaluate(net, 5, values=values).unreliability == pytest.approx(math.expm1(-0.5) ** 2)
    assert rn.lifetime(net, values=values).mttf() == pytest.approx(15)
