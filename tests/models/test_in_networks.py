"""Every model as a component, other libraries' distributions, and life under stress."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import relnet as rn
from relnet.models.specification import as_model
from tests.models.test_laws import PEERS, close

METHODS = ["auto", "exact", "reduction", "decomposition", "enumeration", "elimination"]
WEAR = rn.Weibull(2, 3)
MODELS = [
    *(law for law, _ in PEERS),
    rn.Mixture([WEAR, 0.9], [0.3, 0.7]),
    rn.CompetingModes([WEAR, stats.expon()]),
    rn.HazardFunction(np.sqrt),
    rn.Standby([WEAR, rn.Exponential(rate=1)], switch=0.9),
    rn.Renewed(WEAR, every=0.7),
    rn.Exponential(mttf=rn.Eyring(a=1.8, b=3684.8, stress=413)),
    as_model(stats.Normal(mu=2, sigma=1), "it"),
]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)
def test_every_model_works_with_every_method(model):
    net, t = rn.series("a", rn.parallel("b", "c")), [0, 1, 2.5]
    values = dict.fromkeys("abc", model)
    expected = model.sf(t) ** 2 * (1 + model.cdf(t))
    for method in METHODS:
        assert rn.evaluate(net, t, values=values, method=method).reliability == close(expected)
    sampled = rn.evaluate(net, t, values=values, method="monte_carlo", samples=40_000, seed=1)
    assert sampled.reliability == pytest.approx(expected, abs=0.01)
    assert type(model)(**model.arguments) == model
    assert pickle.loads(pickle.dumps(model)).sf(1) == model.sf(1)


def switched_supply(directed):
    net = rn.Network(source=1, terminals=[9, 10, 11, 12])
    net.add_edge(1, 2, "supply", "supply")
    for bus in 3, 4:
        net.add_edge(2, bus, f"cable {bus}", "cable")
        for feeder in range(5, 9):
            net.add_edge(bus, feeder, f"switch {bus}-{feeder}", "switch", directed=directed)
    for feeder in range(5, 9):
        net.add_edge(feeder, feeder + 4, f"device {feeder}", "device")
    return net


@pytest.mark.parametrize(
    ("directed", "expected"),
    [(False, [0.1613868358, 0.6325685814]), (True, [0.08507437352, 0.6172867900])],
)
def test_exponential_lives_under_stress_give_the_published_system_values(directed, expected):
    values = {
        "supply": rn.Exponential(mttf=rn.Arrhenius(b=461.64, c=2, stress="air")),
        "cable": rn.Exponential(mttf=rn.Arrhenius(b=118.77, c=1.4, stress="air")),
        "switch": rn.Exponential(mttf=rn.Eyring(a=1.8, b=3684.8, stress="contacts")),
        "device": rn.Exponential(mttf=rn.InversePower(k=9e-5, n=1.7, stress="load")),
        "air": [333, 293],
        "contacts": [413, 293],
        "load": [60, 1],
    }
    assert rn.evaluate(switched_supply(directed), 1.5, values=values).reliability == close(expected)


@pytest.mark.parametrize(
    ("directed", "expected"),
    [(False, [0.6210666455, 0.09842054271]), (True, [0.5703609614, 0.05387483876])],
)
def test_weibull_lives_under_stress_give_the_published_system_values(directed, expected):
    hot = rn.Weibull(shape=2.3, scale=rn.Arrhenius(b=461, c=2, stress="temperature"))
    values = dict.fromkeys(["supply", "cable", "switch"], hot)
    values |= {"device": rn.Exponential(mttf=60), "temperature": [293, 523]}
    assert rn.evaluate(switched_supply(directed), 4, values=values).reliability == close(expected)


def alone(model, t, **values):
    return rn.evaluate(rn.series("a"), t, values={"a": model, **values})


def assert_is_unit_weibull(distribution):
    t = np.array([[6, 0], [1e-9, 6]])
    result = alone(distribution, t)
    assert result.reliability == close(np.exp(-(t**2)))
    assert result.unreliability == close(-np.expm1(-(t**2)))
    assert alone(distribution, 0).reliability == 1
    model = as_model(distribution, "it")
    assert (model.mttf(), model.hazard(2)) == close((math.sqrt(math.pi) / 2, 4))


def test_scipy_distributions_keep_both_tails():
    assert_is_unit_weibull(stats.weibull_min(2))
    assert_is_unit_weibull(stats.make_distribution(stats.weibull_min)(c=2))


def test_surpyval_distributions_keep_both_tails():
    assert_is_unit_weibull(pytest.importorskip("surpyval").Weibull.from_params([1, 2]))


def test_reliability_distributions_keep_both_tails():
    peer = pytest.importorskip("reliability.Distributions")
    assert_is_unit_weibull(peer.Weibull_Distribution(alpha=1, beta=2))
    lognormal = peer.Lognormal_Distribution(mu=0, sigma=1)
    assert alone(lognormal, math.exp(-10)).unreliability == close(stats.norm.cdf(-10))


def test_an_sf_written_for_one_time_at_once_is_enough():
    class Own:
        def sf(self, t):
            return math.exp(-t)

    assert alone(Own(), [2, 1]).reliability == close(np.exp([-2, -1]))


def test_equal_distributions_are_one_model():
    net = rn.Network()
    net.add_edge("s", "m", "a", stats.weibull_min(2, scale=3))
    net.add_edge("m", "t", "a", stats.weibull_min(c=2, loc=0, scale=3.0))
    assert rn.evaluate(net, 3).reliability == close(math.exp(-1))
    with pytest.raises(rn.ModelError, match="two different models"):
        net.add_edge("s", "t", "a", stats.weibull_min(2, scale=4))


def test_nested_models_take_parameters():
    model = rn.Renewed(rn.CompetingModes([rn.Exponential(rate="lam"), "other"]), every="period")
    result = alone(model, 2, lam=[1, 2], other=stats.expon(), period=0.3)
    assert result.reliability == close(np.exp([-4, -6]))


@pytest.mark.parametrize(
    ("model", "t", "message"),
    [
        (WEAR, None, "Pass a time"),
        (WEAR, -1, "0 or more"),
        (stats.expon, 1, "not frozen"),
        (rn.Weibull, 1, "class Weibull"),
        (stats.Normal, 1, "class Normal"),
        (stats.weibull_min(-2), 1, "Check its parameters"),
        (rn.Exponential(rate=[1, 2]), [1, 2, 3], "do not broadcast"),
    ],
)
def test_a_misused_model_is_named(model, t, message):
    with pytest.raises(rn.ModelError, match=message):
        alone(model, t)
