import math
import pickle

import pytest
from scipy import stats

import relnet as rn
from tests.repairs.markov import chains

pytestmark = pytest.mark.filterwarnings("ignore:In <Network")


def priced(rates, costs, repair=None, block=rn.series):
    net = block(*"abc"[: len(rates)])
    for name, rate, cost in zip("abc", rates, costs, strict=False):
        life = rn.Exponential(rate=rate)
        net.set_component(name, life if repair is None else rn.Repairable(life, repair))
        net.set_cost(name, cost)
    return net


@pytest.mark.parametrize("repair", [None, 2.0])
def test_the_first_failure_of_a_series_has_the_known_loss(repair):
    net = priced((0.0043, 0.0014, 0.016), (350, 850, 2300), repair)
    found = rn.expected_loss(net, 12, charge="first", method="exact")
    assert found.expected_loss == pytest.approx(417.2578920, rel=1e-9)
    assert found.failures == pytest.approx(
        {"a": 0.0454287615, "b": 0.01479075956, "c": 0.1690372521}
    )
    assert found.sf(500) == pytest.approx(0.1838280117)
    assert list(found.shares) == ["c", "a", "b"]


@pytest.mark.parametrize(
    ("rates", "costs", "period", "loss", "reliability"),
    [
        ((0.0043, 0.0014, 0.016), (350, 850, 2300), 12, 473.94, 1 - 0.2292567732),
        ((4, 1), (300, 200000), 1, 201200, math.exp(-5)),
        ((1, 2), (300, 200000), 1, 400300, math.exp(-3)),
        ((0.2, 0.3, 0.21), (2500, 1500, 230000), 2, 98500, 0.2417140169),
        ((0.1, 0.1, 0.26), (2500, 1500, 230000), 2, 120400, 0.3985190411),
    ],
)
def test_the_more_reliable_repaired_series_may_lose_more(rates, costs, period, loss, reliability):
    net = priced(rates, costs, repair=0)
    assert rn.expected_loss(net, period).expected_loss == pytest.approx(loss, rel=1e-10)
    assert rn.evaluate(net, period).reliability == pytest.approx(reliability)


@pytest.mark.parametrize("repaired", [True, False])
def test_outages_are_charged_as_in_a_markov_chain(repaired):
    for chain in chains(range(10, 25), repaired=repaired):
        found = rn.expected_loss(chain.net, 2, charge="outages")
        assert found.losses == pytest.approx(chain.loss(2), rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("repaired", [True, False])
def test_first_failures_are_charged_as_in_a_markov_chain(repaired):
    for chain in chains(range(12), repaired=repaired):
        options = {"seed": 1, "samples": 5000, "confidence": 0.9999}
        found = rn.expected_loss(chain.net, 2, charge="first", **options)
        expected = sum(chain.loss(2, until_failure=True).values())
        low, high = found.interval or [found.expected_loss] * 2
        assert low - 1e-7 <= expected <= high + 1e-7


@pytest.mark.parametrize("method", ["auto", "monte_carlo"])
def test_all_failures_are_charged_even_where_a_spare_covers(method):
    net = priced((1, 2), (10, rn.Lognormal(mean=100, cov=0.3)), 0, rn.parallel)
    found = rn.expected_loss(net, 3, charge="all", method=method, seed=1, samples=20_000)
    assert found.losses == pytest.approx({"a": 30, "b": 600}, rel=1e-9 if found.exact else 0.02)
    assert rn.expected_loss(net, 3).expected_loss == 0


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_an_infinite_density_at_the_start_is_integrated_at_any_scale(scale):
    values = {"a": rn.Weibull(0.3, scale), "b": rn.Weibull(0.3, 2 * scale)}
    found = rn.expected_loss(priced((1, 1), (1, 0)), 1, values=values)
    a, b = scale**-0.3, (2 * scale) ** -0.3
    assert found.expected_loss == pytest.approx(-math.expm1(-a - b) * a / (a + b), rel=1e-8)


def test_arrays_of_values_give_arrays_of_losses():
    found = rn.expected_loss(priced(("rate", 1), (10, 1), 0), 2, values={"rate": [1, 3]})
    assert found.expected_loss == pytest.approx([22, 62])
    assert "outages" in repr(found)


def test_missing_costs_are_pointed_out():
    net = rn.series(priced((1,), (5,)), "z")
    assert "'z'" in rn.expected_loss(net, 1, values={"z": rn.Exponential(rate=1)}).notes[0]
    with pytest.raises(rn.ModelError, match="set_cost"):
        rn.expected_loss(rn.series("z"), 1, values={"z": rn.Exponential(rate=1)})
    with pytest.raises(rn.ModelError, match="lifetime"):
        rn.expected_loss(net, 1, values={"a": 0.9, "z": 0.9})


@pytest.mark.parametrize(
    "cost", [-1, math.nan, math.inf, "dear", [1, 2], True, rn.Normal(1, 1), rn.Fixed(0.5)]
)
def test_a_bad_cost_is_refused(cost):
    with pytest.raises(rn.ModelError, match="cost of component 'a'"):
        rn.series("a").set_cost("a", cost)


def test_a_cost_must_name_a_component_and_agree_with_nested_ones():
    for name, message in (("z", "no edge or node"), ("a", "two different costs")):
        net = rn.series(priced((1,), (5,)))
        net.set_cost(name, 6)
        with pytest.raises(rn.ModelError, match=message):
            _ = net.costs


def test_costs_and_repairs_survive_copies_and_files(tmp_path):
    net = priced((1, 2, 3), (5, rn.Gamma(2, scale=3), stats.expon(scale=4)), 0.5)
    net.set_component("b", rn.Repairable(stats.fisk(3), rn.Lognormal(mean="mttr", cov=1)))
    copies = [net.copy(), pickle.loads(pickle.dumps(net)), rn.from_networkx(rn.to_networkx(net))]
    for extension in ("toml", "json", "graphml", "gml"):
        rn.save(net, tmp_path / f"net.{extension}")
        copies.append(rn.load(tmp_path / f"net.{extension}"))
    for copy in copies:
        assert (copy.costs, copy.components) == (net.costs, net.components)
    assert rn.series(net).prefixed("x.").costs["x.a"] == 5
    with pytest.raises(rn.FileFormatError, match="costs"):
        rn.save(priced((1,), (5,)), tmp_path / "net.csv")
