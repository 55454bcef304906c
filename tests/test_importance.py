import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import relnet as rn
from tests import oracle
from tests.networks import bridge, grid
from tests.real_networks import REAL_NETWORKS
from tests.textbook import SYSTEMS


def test_the_bridge_has_its_textbook_importances():
    found = rn.importance(bridge())
    measures = found.birnbaum["a"], found.criticality["a"], found.fussell_vesely["a"]
    assert measures == pytest.approx((0.1062, 0.493494, 0.506506), abs=5e-7)
    assert found.to_pandas()["component"].tolist() == list("abdec")
    assert json.loads(json.dumps(found.to_dict()))["fussell_vesely"] == found.fussell_vesely
    assert pickle.loads(pickle.dumps(found)).raw == found.raw


def test_a_component_that_can_save_the_system_alone_has_infinite_rrw():
    found = rn.importance(rn.parallel("a", rn.series("b", "c")), values=dict.fromkeys("abc", 0.9))
    assert found.rrw["a"] == math.inf


def test_a_component_whose_failure_helps_has_negative_importance():
    assert rn.importance(SYSTEMS["changeover"].network()).birnbaum["a"] == pytest.approx(-0.3)


def test_a_single_edge_works_and_ratios_of_zeros_are_nan():
    found = rn.importance(rn.series("a"), values={"a": [0.9, 1.0]})
    np.testing.assert_allclose(found.birnbaum["a"], [1, 1])
    np.testing.assert_allclose(found.raw["a"], [10, np.inf])
    np.testing.assert_allclose(found.fussell_vesely["a"], [1, np.nan])


@pytest.mark.filterwarnings("ignore:In <Network")
@pytest.mark.filterwarnings("error:Fussell")
@pytest.mark.parametrize("make", [oracle.dense_case, lambda seed: oracle.random_case(seed, 6)])
def test_every_measure_agrees_with_exact_fractions(make):
    for seed in range(500, 530):
        case = make(seed)
        failure, names = case.failure, oracle.components(case.spec)
        total = oracle.chances(case.spec, failure)[1]
        if total == 0:
            continue
        found, cuts = (
            rn.importance(case.network(), values=case.values),
            oracle.prime_implicants(case.spec, False),
        )
        occurred = dict.fromkeys(names, Fraction(0))
        for state in oracle.states(names):
            weight = math.prod(1 - failure[n] if up else failure[n] for n, up in state.items())
            for name in {n for cut in cuts if cut <= state.items() for n, up in cut if not up}:
                occurred[name] += weight
        for name, (up, down) in oracle.conditionals(case.spec, failure).items():
            expected = {
                "birnbaum": up - down,
                "criticality": (up - down) * failure[name] / total,
                "fussell_vesely": occurred[name] / total,
                "raw": (1 - down) / total,
                "rrw": total / (1 - up) if up < 1 else math.inf,
                "improvement": up - (1 - total),
            }
            for measure, value in expected.items():
                wanted = pytest.approx(float(value), rel=1e-8, abs=0)
                assert getattr(found, measure)[name] == wanted, (seed, name, measure)


def test_fussell_vesely_holds_along_a_very_long_series():
    names = [f"c{i}" for i in range(3000)]
    found = rn.importance(rn.series(*names), values=dict.fromkeys(names, rn.Fixed(failure=1e-9)))
    assert list(found.fussell_vesely.values()) == pytest.approx([1 / 3000] * 3000, rel=1e-5)


def test_a_large_network_agrees_with_conditioning_and_marks_its_bounds():
    net = REAL_NETWORKS["ky4"].network()
    found = rn.importance(net)
    for name in list(found.birnbaum)[:400:100]:
        up, down = (rn.evaluate(net, given={name: state}).reliability for state in (True, False))
        assert found.birnbaum[name] == pytest.approx(up - down, rel=1e-8)
    with pytest.warns(rn.RelnetWarning, match="only a lower bound"):
        bounds = found.fussell_vesely
    assert all(found.criticality[name] <= bounds[name] * (1 + 1e-9) <= 1 for name in bounds)


def test_importances_lost_in_rounding_are_named():
    found = rn.importance(grid(7, rn.Fixed(failure=1e-9)))
    assert found.birnbaum["(0, 0)-(0, 1)"] == pytest.approx(1e-9, rel=1e-6)
    assert min(found.birnbaum.values()) >= 0
    assert "rounding blurs" in found.notes[0]


def test_sampled_importances_have_honest_errors():
    exact = rn.importance(grid(5, 0.7))
    scores = {measure: [] for measure in ("birnbaum", "criticality", "raw", "rrw", "improvement")}
    for seed in range(10):
        found = rn.importance(grid(5, 0.7), method="monte_carlo", samples=30_001, seed=seed)
        for measure, values in scores.items():
            truth, errors = getattr(exact, measure), found.std_error[measure]
            values += [
                (x - truth[name]) / errors[name] for name, x in getattr(found, measure).items()
            ]
    for measure, values in scores.items():
        assert (np.mean(values), np.std(values)) == pytest.approx((0, 1), abs=0.15), measure


def test_a_network_too_wide_to_solve_is_sampled():
    found = rn.importance(grid(25), samples=100_000, seed=1, time_limit=5)
    assert not found.exact
    corner = "(0, 0)-(0, 1)"
    known = rn.importance(grid(9)).birnbaum[corner]
    assert found.birnbaum[corner] == pytest.approx(
        known, abs=4 * found.std_error["birnbaum"][corner]
    )
    assert "sampled" in str(found)
