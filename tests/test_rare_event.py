import numpy as np
import pytest

import relnet as rn
from relnet.engines.rare_event import estimator
from tests import oracle
from tests.networks import RARE_CASES, RARE_FAILURES, bridge, grid, plate, with_failure


def rare(net, **arguments):
    return rn.evaluate(net, method="rare_event", **{"seed": 1, "workers": 1, **arguments})


def holds(interval, value):
    return interval[0] <= value * (1 + 1e-12) and value * (1 - 1e-12) <= interval[1]


@pytest.mark.parametrize("name", RARE_CASES)
def test_known_rare_failures_are_found_within_two_percent(name):
    *network, known = RARE_CASES[name]
    result = rare(with_failure(*network, RARE_FAILURES), rtol=0.02, confidence=0.999)
    low, high = result.unreliability_interval
    assert all((low <= known) & (known <= high) & (high - low <= 0.04 * result.unreliability))
    assert (result.method, result.exact, result.notes) == ("rare_event", False, ())


def test_the_relative_error_does_not_grow_as_failures_get_rarer():
    result = rare(grid(4, rn.Fixed(failure=[1e-2, 1e-10, 1e-40])), samples=20_000)
    errors = result.std_error / result.unreliability
    assert errors[0] > errors[1] >= 0.99 * errors[2] > 0


@pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")
@pytest.mark.parametrize("make", [oracle.dense_case, oracle.random_case])
def test_intervals_hold_the_enumerated_value_on_random_systems(make):
    sampled = vouched = 0
    for seed in range(80):
        case = make(seed)
        result = rare(
            case.network(), values=case.values, samples=16_000, seed=seed, confidence=0.9999
        )
        reliability, unreliability = case.chances()
        assert holds(result.interval, reliability), seed
        assert holds(result.unreliability_interval, unreliability), seed
        sampled += not result.exact
        vouched += not result.exact and not result.notes
    assert vouched > 0.8 * sampled > 10


@pytest.mark.parametrize("variant", ["with cuts", "splitting alone", "splitting with moves"])
def test_estimates_are_unbiased_and_their_intervals_cover(monkeypatch, variant):
    if variant != "with cuts":
        monkeypatch.setattr(estimator, "minimal_cuts", lambda *_: [])
    if variant == "splitting with moves":
        monkeypatch.setattr(estimator, "_ORDINARY_TRIALS", 1)
    net = plate(3, 5, 0.1)
    exact = rn.evaluate(net).unreliability
    results = [rare(net, samples=16_000, seed=seed) for seed in range(60)]
    ratios = np.array([result.unreliability / exact for result in results])
    assert ratios.mean() == pytest.approx(1, abs=3.5 * ratios.std() / np.sqrt(60))
    assert sum(holds(result.unreliability_interval, exact) for result in results) >= 54


def test_a_tiny_reliability_is_found_as_well_as_a_tiny_unreliability():
    assert rare(bridge(1e-10), rtol=0.01).reliability == pytest.approx(2e-20, rel=0.01, abs=0)


def test_cuts_that_splitting_may_miss_widen_the_interval_and_are_owned_up_to(monkeypatch):
    """A wide plate fails along one of its 13 straight lines; most cuts on the way are ragged."""
    monkeypatch.setattr(estimator, "_MOVES", 0)  # they only make the test slow
    monkeypatch.setattr(estimator, "minimal_cuts", lambda *_: [])
    with pytest.warns(rn.RelnetWarning, match="cannot vouch"):
        result = rare(plate(14, 14, 1e-6), samples=4096)
    assert result.unreliability_interval[1] > 13e-84
    assert "cannot vouch" in str(result)


def test_a_point_that_underflows_does_not_spoil_the_others():
    result = rare(bridge(rn.Fixed(failure=[1e-200, 1e-9])), rtol=0.02)
    assert result.unreliability.tolist() == pytest.approx([0, 2e-18], rel=0.02, abs=0)
    assert 0 < result.unreliability_interval[1][0] <= 1e-290
    assert "given as 0" in result.notes[0]


def test_a_network_that_reduces_is_solved_exactly():
    result = rare(rn.parallel("a", "b"), values=dict.fromkeys("ab", rn.Fixed(failure=1e-9)))
    assert (result.exact, result.unreliability) == (True, pytest.approx(1e-18, rel=1e-12, abs=0))


def test_a_seed_gives_one_answer_whatever_the_workers():
    assert rare(plate(4, 6, 0.05), rtol=0.01) == rare(plate(4, 6, 0.05), rtol=0.01, workers=3)


def test_auto_turns_to_it_and_compare_ranks_very_reliable_meshes():
    designs = {
        "worse": grid(40, rn.Fixed(failure=1.1e-5)),
        "better": grid(40, rn.Fixed(failure=1e-5)),
    }
    found = rn.compare(designs, seed=1)
    assert found.ranking == ["better", "worse"]
    assert found.differences["better", "worse"].significant
    assert found.results["better"].method == "rare_event"
    assert found.results["better"].unreliability == pytest.approx(2e-10, rel=0.01)
