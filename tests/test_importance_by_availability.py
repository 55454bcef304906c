import numpy as np
import pytest

import relnet as rn


def repaired(mttf, repair):
    return rn.Repairable(rn.Exponential(mttf=mttf), repair)


def bridge():
    net = rn.Network()
    for i, (u, v, name) in enumerate(["sxa", "syb", "xyc", "xtd", "yte"], 1):
        net.add_edge(u, v, name, repaired(10 * i, 7 - i))
    net.add_edge("s", "t", "bypass", 0.9, negated=True)
    net.add_common_cause("flood", ["a", "b"], repaired(900, rn.Exponential(mttf=50)))
    return net


@pytest.mark.parametrize("t", [None, 3.0, [1.0, 40.0]])
def test_the_measures_agree_with_conditioning_the_availability(t):
    net = bridge()
    found = rn.importance(net, t, by="availability")
    total = rn.availability(net, t).unavailability
    assert found.unreliability == pytest.approx(total)
    for name in net.components:
        up, down = (rn.availability(net, t, given={name: x}).unavailability for x in (True, False))
        assert found.birnbaum[name] == pytest.approx(down - up)
        assert found.raw[name] == pytest.approx(down / total)
        assert found.rrw[name] == pytest.approx(total / up)
        assert found.criticality[name] == pytest.approx((total - up) / total)


def test_a_rare_failure_with_a_long_repair_leads_only_by_availability():
    net, values = rn.series("a", "b"), {"a": repaired(999, 1), "b": repaired(49_500, 500)}
    found = rn.importance(net, by="availability", values=values)
    assert list(found.criticality) == ["b", "a"]
    assert found.fussell_vesely["b"] == pytest.approx(0.01 / (1 - 0.99 * 0.999))
    assert list(rn.importance(net, 1000, values=values).criticality) == ["a", "b"]


def test_the_title_says_that_it_is_by_availability():
    assert "by long-run availability" in str(rn.importance(bridge(), by="availability"))
    assert "by availability" in str(rn.importance(bridge(), 2, by="availability"))


def test_sampled_importance_by_availability_is_near_the_exact():
    exact = rn.importance(bridge(), by="availability")
    found = rn.importance(bridge(), by="availability", method="monte_carlo", samples=50_000, seed=1)
    assert "availability, sampled" in str(found)
    for name, value in exact.birnbaum.items():
        assert np.abs(found.birnbaum[name] - value) < 4 * found.std_error["birnbaum"][name]


@pytest.mark.parametrize(
    ("model", "by", "message"),
    [
        (0.9, "availability", "No component has repair data"),
        (0.9, "availabilty", "Did you mean 'availability'"),
        (repaired(9, 1), "reliability", "by='availability'"),
    ],
)
def test_a_ranking_that_makes_no_sense_is_refused(model, by, message):
    with pytest.raises(rn.ModelError, match=message):
        rn.importance(rn.series("a"), by=by, values={"a": model})
