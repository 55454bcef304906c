"""Random systems with common causes are in the tests of every method; these are closed forms."""

import numpy as np
import pytest

import relnet as rn


def pair(block, model, beta):
    net = block("A", "B")
    for name in "AB":
        net.set_component(name, model)
    net.add_common_cause("both", ["A", "B"], rn.BetaFactor(beta))
    return net


def test_a_cause_fails_its_members_together_across_nested_blocks():
    net = rn.parallel(rn.series("A", "x"), rn.series("B", "y"))
    net.add_common_cause("flood", ["A", "B"], 0.99)
    values = dict.fromkeys("ABxy", 0.9)
    expected = 0.99 * (1 - 0.19**2)
    assert rn.evaluate(net, values=values, method="reduction").reliability == pytest.approx(
        expected
    )
    assert rn.evaluate(net, values=values, given={"flood": False, "A": True}).reliability == 0
    twice = rn.series(net, net.prefixed("other "))
    assert rn.evaluate(twice, values=values).reliability == pytest.approx(expected**2)


def test_a_cause_common_to_a_whole_vote_reduces():
    net = rn.k_of_n(2, *"abc")
    net.add_common_cause("all", list("abc"), 0.99)
    result = rn.evaluate(net, values=dict.fromkeys("abc", 0.9), method="reduction")
    assert result.reliability == pytest.approx(0.99 * 0.972)


def test_a_beta_factor_splits_the_failure_rate():
    t, beta = np.array([0, 1e-6, 1, 50]), np.array([[0], [0.1], [1]])
    net = pair(rn.parallel, rn.Exponential(rate="rate"), "beta")
    result = rn.evaluate(net, t, values={"rate": 0.2, "beta": beta})
    own = np.expm1(-(1 - beta) * 0.2 * t)
    expected = -np.expm1(-beta * 0.2 * t) + np.exp(-beta * 0.2 * t) * own**2
    np.testing.assert_allclose(result.unreliability, expected, rtol=1e-12)


@pytest.mark.parametrize("model", [0.7, 0.0, 1.0, rn.Weibull(shape=2, scale=3)])
def test_a_beta_factor_leaves_each_member_its_total(model):
    net = pair(rn.parallel, model, 0.3)
    total = model if isinstance(model, float) else np.exp(-4 / 9)
    assert rn.evaluate(net, 2, given={"B": False}).reliability == pytest.approx(total, rel=1e-12)


def test_a_beta_factor_is_the_share_of_a_fixed_probability():
    explanation = rn.explain(pair(rn.parallel, 0.9, 0.2), key="both")
    assert explanation.branches[1].probability == pytest.approx(0.02)


def test_a_beta_factor_keeps_a_tiny_reliability():
    assert rn.evaluate(pair(rn.parallel, 1e-20, 0.1)).reliability == pytest.approx(
        2e-20, rel=1e-12, abs=0
    )


def test_mistakes_with_common_causes_are_named():
    net = rn.parallel("pump 1", "pump 2")
    with pytest.raises(rn.ModelError, match="list of names"):
        net.add_common_cause("flood", "pump 1", 0.9)
    net.add_common_cause("flood", ["pump 1", "pump2"], 0.9)
    with pytest.raises(rn.ModelError, match="'pump2'.*Did you mean 'pump 2'"):
        rn.evaluate(net)
    with pytest.raises(rn.ModelError, match="alike members"):
        rn.evaluate(pair(rn.parallel, 0.9, 0.1), values={"A": 0.8})
    with pytest.raises(rn.ModelError, match="another BetaFactor"):
        rn.evaluate(pair(rn.parallel, 0.9, 0.1), values={"both": 0.8})
    twice = pair(rn.parallel, 0.9, 0.1)
    twice.add_common_cause("again", ["A", "B"], rn.BetaFactor(0.1))
    with pytest.raises(rn.ModelError, match="two beta-factor groups"):
        rn.evaluate(twice)
