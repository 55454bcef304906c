import json

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import relnet as rn
from relnet.analysis.uncertainty import propagation
from relnet.analysis.uncertainty.analysis import uncertainty
from tests import oracle
from tests.networks import bridge, bridge_reliability


def alike(block, count, model="p"):
    net = block(*(f"c{i}" for i in range(count)))
    for name in list(net.components):
        net.set_component(name, model)
    return net


def is_near(spread, expected):
    return np.all(np.abs(spread.mean - expected) <= 4 * spread.std_error + 1e-15)


@pytest.mark.parametrize(
    "prior", [stats.uniform(), stats.Uniform(a=0, b=1), rn.Uniform(0, 1), np.linspace(0, 1, 20001)]
)
def test_components_of_one_type_share_a_draw(prior):
    found = uncertainty(alike(rn.series, 2), priors={"p": prior}, seed=1, confidence=0.8)
    assert is_near(found.reliability, 1 / 3)  # independent draws would give 1/4
    assert found.reliability.sd == pytest.approx(np.sqrt(1 / 5 - 1 / 9), rel=0.03)
    assert found.reliability.median == pytest.approx(0.25, abs=0.02)
    assert found.reliability.interval == pytest.approx((0.01, 0.81), abs=0.02)
    assert found.unreliability.quantile([0.1, 0.9]) == pytest.approx([0.19, 0.99], abs=0.02)


def test_two_parameters_with_one_prior_are_independent():
    priors = dict.fromkeys("ab", stats.uniform())
    assert is_near(uncertainty(rn.series("a", "b"), None, priors, seed=2).reliability, 1 / 4)


def test_a_gamma_rate_gives_the_lomax_law_at_each_time():
    t, prior = np.array([0, 100, 1000]), stats.gamma(6, scale=1 / 5716)
    found = uncertainty(alike(rn.series, 1, rn.Exponential(rate="lam")), t, {"lam": prior}, seed=3)
    assert is_near(found.reliability, (5716 / (5716 + t)) ** 6)
    assert found.reliability.quantile(0.05) == pytest.approx(np.exp(-t * prior.ppf(0.95)), rel=0.05)


def test_tiny_unreliabilities_keep_their_digits_and_their_order():
    model, q = rn.Fixed(failure="q"), np.array([1e-60, 2e-60, 3e-60])
    designs = {"two": alike(rn.parallel, 2, model), "three": alike(rn.parallel, 3, model)}
    found = uncertainty(designs, priors={"q": q})
    three = found.results["three"]
    assert three.unreliability.draws == pytest.approx(q**3, rel=1e-12, abs=0)
    assert three.reliability.sd * 1e180 == pytest.approx(np.std([1, 8, 27], ddof=1))
    assert found.probability_best == {"three": 1, "two": 0}


@pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")
@pytest.mark.parametrize("seed", range(1, 25))
def test_each_row_of_samples_agrees_with_enumeration(seed):
    case, rng = oracle.random_case(seed, 6), np.random.default_rng(seed)
    rows = {name: rng.random(20) for name in case.failure}
    if not rows:
        pytest.skip("no components")
    found = uncertainty(case.network(), priors=rows)
    working, failed = oracle.chances(case.spec, {name: 1 - p for name, p in rows.items()})
    assert np.allclose(found.reliability.draws, working, rtol=1e-10, atol=0)
    assert np.allclose(found.unreliability.draws, failed, rtol=1e-10, atol=0)


@pytest.mark.parametrize("draws", [30, 500])
def test_rows_stay_together_when_there_are_more_or_fewer_draws(draws):
    a = np.linspace(0, 1, 100)
    found = uncertainty(rn.series("a", "b"), priors={"a": a, "b": 1 - a}, draws=draws)
    drawn = found.parameters["a"]
    assert found.reliability.draws == pytest.approx(drawn * (1 - drawn))
    assert len(set(drawn)) == min(draws, 100)
    assert bool(found.notes) == (draws > 100)


def test_values_broadcast_with_the_times_and_given_holds():
    net, lam = rn.series("a", "b", "c"), np.array([1.0, 2.0])
    t, b = np.array([1.0, 2.0]), np.array([[0.5], [0.6], [0.7]])
    values = {"a": rn.Exponential(rate="lam"), "b": b}
    found = uncertainty(net, t, {"lam": lam}, values=values, given={"c": True})
    assert found.reliability.draws == pytest.approx(np.exp(-lam[:, None, None] * t) * b)
    assert len(found.to_pandas()) == 12


def test_the_chance_of_being_best_has_ties_shared():
    vote = alike(lambda *names: rn.k_of_n(2, *names), 3)
    designs = {"one": alike(rn.series, 1), "vote": vote, "copy": alike(rn.parallel, 1)}
    found = uncertainty(designs, priors={"p": stats.beta(2, 1)}, seed=4)
    assert found.probability_best["vote"] == pytest.approx(0.75, abs=0.02)  # P(p > 1/2)
    assert found.probability_best["one"] == found.probability_best["copy"]
    assert sum(found.probability_best.values()) == pytest.approx(1)
    assert found.std_error["vote"] == pytest.approx(np.sqrt(0.75 * 0.25 / 1e4), rel=0.05)
    assert found.ranking[0] == "vote"
    assert json.loads(json.dumps(found.to_dict()))["ranking"] == found.ranking


def test_a_design_that_uses_no_prior_is_compared_too():
    designs = {"known": alike(rn.series, 1, 0.85), "new": rn.series("x")}
    found = uncertainty(designs, priors={"x": [0.7, 0.8, 0.9, 0.6]})
    assert found.probability_best == {"known": 0.75, "new": 0.25}


def test_the_reported_seed_repeats_the_run_whatever_the_order_of_the_priors():
    a, b = stats.beta(2, 1), rn.Uniform(0.5, 1)
    first = uncertainty(rn.series("a", "b"), priors={"a": a, "b": b}, draws=50)
    again = uncertainty(rn.series("a", "b"), priors={"b": b, "a": a}, draws=50, seed=first.seed)
    assert np.array_equal(first.reliability.draws, again.reliability.draws)


def test_sampling_reports_its_share_of_the_variance():
    how = {"method": "monte_carlo", "samples": 500, "seed": 5}
    with pytest.warns(rn.RelnetWarning, match="Sampling noise"):
        found = uncertainty(bridge("p"), priors={"p": stats.uniform(0.6, 0.05)}, **how)
    exact = bridge_reliability(found.parameters["p"])
    noise = np.mean(exact * (1 - exact)) / 500
    assert found.noise_share == pytest.approx(noise / (noise + exact.var()), rel=0.15)
    assert np.var(found.reliability.draws - exact) == pytest.approx(noise, rel=0.15)
    assert abs(np.mean(found.reliability.draws - exact)) < 4 * np.sqrt(noise / 1000)


def test_a_network_too_wide_to_solve_is_sampled():
    net = rn.from_networkx(nx.complete_graph(40), 0, 1, 1.0 - 1e-3)
    wide = rn.series(net, "x")
    found = uncertainty(wide, priors={"x": [0.2, 0.8]}, samples=4096, time_limit=20, seed=6)
    assert not found.exact
    assert found.reliability.draws == pytest.approx([0.2, 0.8], abs=0.03)


def test_seeing_no_failure_is_not_passed_off_as_certainty():
    with pytest.warns(rn.RelnetWarning, match="not resolved"):
        uncertainty(bridge("p"), priors={"p": [1 - 1e-9, 1 - 2e-9]}, method="monte_carlo", seed=7)


def test_a_run_cut_short_keeps_a_fair_share_of_the_rows(monkeypatch):
    class Short(propagation.Budget):
        checks = 0

        def check_time(self):
            self.checks += 1
            if self.checks > 10:
                raise rn.TooLargeError("late")

    monkeypatch.setattr(propagation, "exact_budget", lambda *_: Short())
    with pytest.warns(rn.RelnetWarning, match="Time ran out"):
        found = uncertainty(rn.series("a"), priors={"a": np.linspace(0, 1, 10**5)}, seed=8)
    assert np.array_equal(found.reliability.draws, found.parameters["a"])
    assert is_near(found.reliability, 0.5)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        ("p", {"priors": {"p": stats.norm(0.9, 0.03)}, "draws": 2}, "prior of 'p' strays"),
        ("p", {"priors": {"p": [0.5] * 999 + [1.2]}, "draws": 2}, "prior of 'p' strays"),
        (rn.Exponential(rate="p"), {"t": 1, "priors": {"p": rn.Normal(mean=1, sd=1)}}, "strays"),
        ("p", {"priors": {"p": stats.beta}}, "Call it"),
        ("p", {"priors": {"p": stats.beta(-1, 1)}}, "Check its arguments"),
        ("p", {"priors": {"p": stats.beta([1, 2], 1)}}, "single numbers"),
        ("p", {"priors": {"p": 0.9}}, "values="),
        ("p", {"priors": {"p": rn.Fixed(0.9)}}, "values="),
        ("p", {"priors": {"p": [0.9, np.nan]}}, "nan"),
        ("p", {"priors": {"p": np.ones((2, 2))}}, "ravel"),
        ("p", {"priors": {"z": [0, 1]}}, "priors names 'z'"),
        ("p", {"priors": {"p": [0, 1]}, "values": {"p": 1}}, "Both"),
        ("p", {"priors": {"p": [0, 1]}, "draws": 1}, "draws is 1"),
        ("p", {"t": {"p": [0, 1]}}, "priors="),
        ("p", {}, "priors is None"),
    ],
)
def test_bad_input_is_refused_by_name(model, arguments, message):
    with pytest.raises(rn.ModelError, match=message):
        uncertainty(alike(rn.series, 2, model), **arguments)
