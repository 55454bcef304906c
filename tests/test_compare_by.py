import json
import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import relnet as rn

DESIGNS = {
    "2 of 3": rn.k_of_n(2, "a", "b", "c"),
    "one": rn.series("a"),
    "pair": rn.parallel("a", "b"),
}
LIVES = dict.fromkeys("abc", rn.Exponential(mttf=600))


def repaired(mttf, repair):
    return rn.Repairable(life=rn.Exponential(mttf=mttf), repair=repair)


def branches(*capacities):
    net = rn.Network()
    for name, capacity in zip("abc", capacities, strict=False):
        net.add_edge("s", "t", name, capacity=capacity)
    return net


def costly_series(rates, costs):
    net = rn.series(*"abc"[: len(rates)])
    for name, rate, cost in zip("abc", rates, costs, strict=False):
        net.set_component(name, repaired(1 / rate, 0))
        net.set_cost(name, cost)
    return net


def test_the_order_by_mttf_is_not_the_order_of_a_short_mission():
    found = rn.compare(DESIGNS, by="mttf", values=LIVES)
    assert isinstance(found, rn.Comparison)
    assert found.ranking == ["pair", "one", "2 of 3"]
    assert found.mttf == pytest.approx({"pair": 900, "one": 600, "2 of 3": 500})
    assert found.results["one"].sf(600) == pytest.approx(math.exp(-1))
    assert found.differences["pair", "2 of 3"].difference == pytest.approx(400)
    assert found.to_pandas()["MTTF"].tolist() == pytest.approx([900, 600, 500])
    assert json.loads(json.dumps(found.to_dict()))["by"] == "mttf"
    bars = rn.plot(found, Figure().add_subplot()).patches
    assert [bar.get_width() for bar in bars] == pytest.approx([900, 600, 500])


def test_designs_that_may_never_fail_lead_and_tie():
    designs = {"one": rn.series("a"), "x": rn.parallel("a", "k"), "y": rn.series("k")}
    found = rn.compare(designs, by="mttf", values={"a": LIVES["a"], "k": 0.5})
    assert found.ranking[-1] == "one"
    assert found.differences["x", "one"].significant
    assert "'x' and 'y' are equal." in found.notes


def test_sampled_differences_say_whether_they_are_significant():
    designs = {"one": rn.series("a"), "twin": rn.series("b"), "pair": rn.parallel("a", "b")}
    values = dict.fromkeys("ab", LIVES["a"])
    found = rn.compare(
        designs, by="mttf", values=values, method="monte_carlo", samples=4000, seed=2
    )
    low, high = found.differences["pair", "one"].interval
    assert 0 < low < 300 < high < 360
    assert not found.differences[tuple(found.ranking[1:])].significant
    assert "not significant" in str(found)


def test_availabilities_that_round_to_one_are_ranked_by_unavailability():
    designs = {"2 of 3": DESIGNS["2 of 3"], "pair": DESIGNS["pair"]}
    found = rn.compare(designs, by="availability", values=dict.fromkeys("abc", repaired(1e12, 1)))
    assert found.ranking == ["pair", "2 of 3"]
    lead = found.differences["pair", "2 of 3"]
    assert lead.significant
    assert lead.difference / 2e-24 == pytest.approx(1)
    assert rn.plot(found, Figure().add_subplot()).get_xlabel() == "unavailability"


def test_availability_over_time_is_ranked_at_the_latest_time():
    designs = {"sturdy": rn.series("a"), "quick": rn.series("b")}
    values = {
        "a": repaired(100, rn.Exponential(mttf=50)),
        "b": repaired(10, rn.Exponential(mttf=1)),
    }
    assert rn.compare(designs, by="availability", period=1, values=values).ranking[0] == "sturdy"
    found = rn.compare(designs, [2000, 1], by="availability", values=values)
    assert found.to_pandas()["availability"].tolist() == pytest.approx([10 / 11, 2 / 3])
    assert "order is not the same" in found.notes[0]
    assert len(rn.plot(found, Figure().add_subplot()).lines) == 2


def test_production_availability_is_a_share_of_each_designs_own_flow():
    designs = {"large": branches(50, 150), "small": branches(60, 40)}
    found = rn.compare(designs, by="production_availability", values={"a": 0.9, "b": 0.8})
    assert found.ranking == ["small", "large"]
    assert found.differences["small", "large"].difference == pytest.approx(0.86 - 0.825)
    assert found.results["large"].expected_flow == pytest.approx(165)
    assert "full flows differ" in str(found)


@pytest.mark.parametrize(
    ("rates", "costs", "period", "losses"),
    [
        ([(4, 1), (1, 2)], (300, 200_000), 1, (201_200, 400_300)),
        ([(0.2, 0.3, 0.21), (0.1, 0.1, 0.26)], (2500, 1500, 230_000), 2, (98_500, 120_400)),
    ],
)
def test_the_more_reliable_design_may_lose_more(rates, costs, period, losses):
    designs = {"reliable": costly_series(rates[1], costs), "cheap": costly_series(rates[0], costs)}
    assert rn.compare(designs, period).ranking == ["reliable", "cheap"]
    found = rn.compare(designs, by="expected_loss", period=period)
    assert found.ranking == ["cheap", "reliable"]
    assert found.to_pandas()["expected loss"].tolist() == pytest.approx(losses)
    assert found.differences["cheap", "reliable"].difference == pytest.approx(np.ptp(losses))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"by": "MTBF"}, "cannot be ranked by 'MTBF'"),
        ({"by": "mttf", "t": 3}, "no use for t="),
        ({"period": 3}, "not period="),
        ({"by": "expected_loss"}, "Pass period="),
        ({"by": "mttf", "assume": "a < b"}, "by reliability only"),
        ({"by": "availability"}, "Design '2 of 3'"),
        ({"by": "mttf", "given": {"z": True}}, "'z'"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(rn.ModelError, match=message):
        rn.compare(DESIGNS, values=LIVES, **arguments)
