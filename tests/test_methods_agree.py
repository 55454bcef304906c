"""Every method against the textbook answers, and against the enumerator on random systems."""

import random

import numpy as np
import pytest

import relnet as rn
from tests import oracle
from tests.textbook import SYSTEMS

pytestmark = pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")

EXACT = ["auto", "exact", "decomposition", "enumeration", "elimination"]
REDUCIBLE = [
    "production line", "seals", "valves closing", "toxic gas, pump cut-off", "bridge, every node",
    "bridge, either terminal", "repeated component", "both states",
]  # fmt: skip


def exactly(*expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("name", "method"),
    [(name, method) for name in SYSTEMS for method in EXACT]
    + [(n, "reduction") for n in REDUCIBLE],
)
def test_exact_methods_give_the_textbook_answers(name, method):
    system = SYSTEMS[name]
    result = rn.evaluate(system.network(), method=method)
    assert (result.reliability, result.unreliability) == exactly(
        system.reliability, system.unreliability
    )
    assert result.exact
    assert result.method == method or method in ("auto", "exact")


@pytest.mark.parametrize("name", SYSTEMS)
def test_monte_carlo_brackets_the_textbook_answers(name):
    system = SYSTEMS[name]
    result = rn.evaluate(
        system.network(), method="monte_carlo", samples=10**6, seed=1, confidence=0.9999
    )
    assert result.interval[0] <= system.reliability <= result.interval[1]
    low, high = result.unreliability_interval
    assert low <= system.unreliability <= high < low + 0.005
    assert (result.method, result.exact) == ("monte_carlo", False)


@pytest.mark.parametrize("batch", range(8))
def test_all_methods_agree_with_the_enumerator_on_random_systems(batch):
    reduced = 0
    for seed in range(50 * batch, 50 * batch + 50):
        case = oracle.random_case(seed)
        net, expected = case.network(), case.chances()
        for method in [*EXACT, "reduction"]:
            try:
                result = rn.evaluate(net, values=case.values, method=method)
            except rn.TooLargeError:
                assert method == "reduction"
                continue
            reduced += method == "reduction"
            assert (result.reliability, result.unreliability) == exactly(*expected), (seed, method)
        sampled = rn.evaluate(
            net,
            values=case.values,
            method="monte_carlo",
            samples=50_000,
            seed=seed,
            confidence=1 - 1e-6,
        )
        low, high = sampled.unreliability_interval
        assert low <= expected[1] <= high + 1e-12, seed
    assert 10 < reduced < 50


@pytest.mark.parametrize("method", [*EXACT, "monte_carlo"])
def test_given_states_agree_with_the_enumerator(method):
    for seed in range(1000, 1060):
        case, rng = oracle.random_case(seed), random.Random(seed)
        given = {name: rng.random() < 0.6 for name in case.failure if rng.random() < 0.3}
        values = {name: model for name, model in case.values.items() if name not in given}
        result = rn.evaluate(
            case.network(), values=values, given=given, method=method, seed=1, samples=10**5
        )
        tolerance = {"rel": 1e-12, "abs": 0} if result.exact else {"abs": 0.008}
        assert result.unreliability == pytest.approx(case.chances(given)[1], **tolerance), seed


@pytest.mark.parametrize("method", EXACT)
def test_arrays_of_values_agree_with_the_enumerator_at_certain_states_too(method):
    for seed in range(2000, 2040):
        case, rng = oracle.random_case(seed, 7), np.random.default_rng(seed)
        failure = {name: rng.choice([0, 0.2, 0.7, 1], size=6) for name in case.failure}
        values = {name: rn.Fixed(failure=q) for name, q in failure.items()}
        result = rn.evaluate(case.network(), values=values, method=method)
        expected = oracle.chances(case.spec, failure)
        np.testing.assert_allclose(result.reliability, expected[0], rtol=1e-12, err_msg=str(seed))
        np.testing.assert_allclose(result.unreliability, expected[1], rtol=1e-12, err_msg=str(seed))


def test_decomposition_on_any_keys_agrees_with_the_enumerator():
    for seed in range(3001, 3060):
        case = oracle.random_case(seed)
        key = random.Random(seed).sample(sorted(case.failure), min(2, len(case.failure))) or None
        result = rn.evaluate(case.network(), values=case.values, method="decomposition", key=key)
        assert (result.reliability, result.unreliability) == exactly(*case.chances()), seed
