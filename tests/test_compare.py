import json
import math

import numpy as np
import pytest

import relnet as rn
from tests.networks import bridge, grid

SAMPLED = {"method": "monte_carlo", "samples": 20_000}


def test_designs_are_ranked_best_first():
    designs = {"one": rn.series("a"), "both": rn.series("a", "b"), "either": rn.parallel("a", "b")}
    found = rn.compare(designs, values={"a": 0.9, "b": 0.8})
    assert found.ranking == ["either", "one", "both"]
    assert found.results["both"].reliability == pytest.approx(0.72)
    assert found.differences["either", "both"].difference == pytest.approx(0.26)
    assert found.to_pandas()["design"].tolist() == found.ranking
    assert json.loads(json.dumps(found.to_dict()))["ranking"] == found.ranking


def test_designs_whose_reliabilities_round_to_one_are_still_ranked():
    designs = {"worse": bridge(rn.Fixed(failure=2e-12)), "better": bridge(rn.Fixed(failure=1e-12))}
    found = rn.compare(designs)
    assert found.ranking == ["better", "worse"]
    assert found.differences["better", "worse"].difference == pytest.approx(6e-24, rel=1e-9, abs=0)


def test_equal_designs_are_called_equal():
    designs = {"abc": rn.series("a", "b", "c"), "cba": rn.series("c", rn.series("b", "a"))}
    found = rn.compare(designs, values={"a": 0.1, "b": 0.7, "c": 0.3})
    assert "are equal" in str(found)


def test_a_sampled_difference_within_the_noise_is_marked():
    found = rn.compare(
        {"left": bridge().prefixed("l"), "right": bridge().prefixed("r")}, seed=1, **SAMPLED
    )
    assert "not significant" in str(found)


def test_common_random_numbers_resolve_a_difference_far_below_the_standard_error():
    improved = grid(4, 0.7)
    improved.set_component("(1, 1)-(1, 2)", 0.73)
    found = rn.compare({"old": grid(4, 0.7), "new": improved}, seed=1, **SAMPLED)
    lead = found.differences["new", "old"]
    assert lead.significant
    assert lead.difference < found.results["old"].std_error


@pytest.mark.parametrize("shared", [True, False])
def test_the_interval_of_a_difference_covers_it(shared):
    designs = {"a": rn.series("x", "a"), "b": rn.series("x", "a" if shared else "b")}
    designs["a"].set_component("a", 0.9)
    designs["b"].set_component("a" if shared else "b", 0.895)
    covered = 0
    for seed in range(300):
        found = rn.compare(
            designs, values={"x": 0.8}, seed=seed, method="monte_carlo", samples=4000
        )
        (lead,) = found.differences.values()
        covered += lead.interval[0] <= (0.004 if lead.better == "a" else -0.004) <= lead.interval[1]
    assert covered >= 275


def test_an_exact_design_is_compared_with_a_sampled_one():
    designs = {"mesh": grid(30), "wire": rn.series("w")}
    found = rn.compare(designs, values={"w": 0.5}, seed=1, samples=5000, time_limit=4)
    assert [found.results[name].exact for name in found.ranking] == [False, True]
    low, high = found.differences["mesh", "wire"].interval
    assert 0.46 < low < 0.4756616 < high < 0.49


def test_an_order_that_changes_along_an_array_is_noted():
    designs = {"vote": rn.k_of_n(2, "a", "b", "c"), "one": rn.series("a")}
    found = rn.compare(designs, values=dict.fromkeys("abc", np.array([0.3, 0.9])))
    assert found.ranking == ["vote", "one"]
    assert "not the same" in found.notes[0]


def test_errors_name_the_design_or_the_key():
    designs = {"one": rn.series("pump"), "two": rn.series("valve")}
    with pytest.raises(rn.ModelError, match="Design 'two'.*'valve'"):
        rn.compare(designs, values={"pump": 0.9})
    with pytest.raises(rn.ModelError, match="Did you mean 'valve'"):
        rn.compare(designs, values={"pump": 0.9, "vlave": 0.9})
    with pytest.raises(rn.ModelError, match="Did you mean 'samples'"):
        rn.compare(designs, sample=5)
    with pytest.raises(rn.ModelError, match="names"):
        rn.compare(list(designs.values()))


def test_names_stay_text():
    found = rn.compare({"<script>\x1b[31m": bridge(), "b": bridge(0.5)})
    assert "<script>" not in found._repr_html_()
    assert "\x1b" not in str(found)


VOTE_OR_ONE = {"vote": rn.k_of_n(2, "a", "b", "c"), "one": rn.series("a")}
UNIT_RATES = dict.fromkeys("abc", rn.Exponential(rate=1))


@pytest.mark.parametrize("t", [0.1, 5, [0, 3], np.linspace(2, 0, 9)])
def test_a_vote_and_a_single_unit_cross_at_the_half_life(t):
    (crossing,) = rn.compare(VOTE_OR_ONE, t, values=UNIT_RATES).crossings
    assert crossing.t == pytest.approx(math.log(2), rel=1e-10)
    assert (crossing.pair, crossing.leader) == (("vote", "one"), "one")


def test_the_table_warns_when_the_order_by_mttf_differs():
    early, late = (rn.compare(VOTE_OR_ONE, t, values=UNIT_RATES) for t in (0.1, 2))
    assert early.mttf == pytest.approx({"vote": 5 / 6, "one": 1})
    assert early.to_pandas()["B10"][1] == pytest.approx(-math.log(0.9))
    assert "order by MTTF" in str(early)
    assert "order by MTTF" not in str(late)
    assert json.loads(json.dumps(early.to_dict()))["crossings"][0]["leader"] == "one"


@pytest.mark.parametrize("options", [{}, SAMPLED])
@pytest.mark.parametrize("t", [1, np.linspace(0, 4, 60)])
def test_noise_is_no_crossing(t, options):
    designs = {"sum": rn.series("x", "y"), "whole": rn.series("z")}
    values = {
        "x": rn.Exponential(rate=0.1),
        "y": rn.Exponential(rate=0.7),
        "z": rn.Exponential(rate=0.8),
    }
    found = rn.compare(designs, t, values=values, seed=1, **options)
    assert found.crossings == []
    assert "order by MTTF" not in str(found)


@pytest.mark.parametrize("t", [0.1, np.linspace(0, 2, 21)])
def test_sampled_curves_cross_near_the_true_time(t):
    (crossing,) = rn.compare(VOTE_OR_ONE, t, values=UNIT_RATES, seed=1, **SAMPLED).crossings
    assert crossing.t == pytest.approx(math.log(2), abs=0.06)
    assert not crossing.exact


def test_an_infinite_or_unknown_mttf_does_not_stop_a_comparison():
    from scipy import stats

    designs = {"fixed": rn.series("f"), "heavy": rn.series("h")}
    found = rn.compare(designs, 2, values={"f": 0.9, "h": stats.pareto(1.001)})
    assert found.mttf == {"fixed": math.inf, "heavy": None}
    assert "heavy: No MTTF" in str(found)


def test_crossings_are_refused_for_arrays_of_values():
    found = rn.compare(VOTE_OR_ONE, 0.1, values=dict.fromkeys("abc", rn.Exponential(rate=[1, 2])))
    assert found.mttf["one"] == pytest.approx(0.5)
    assert found.to_dict()["crossings"] is None
    with pytest.raises(rn.ModelError, match="arrays"):
        _ = found.crossings


def test_a_missing_time_and_a_key_are_refused():
    with pytest.raises(rn.ModelError, match="Pass a time"):
        rn.compare(VOTE_OR_ONE, values=UNIT_RATES)
    with pytest.raises(rn.ModelError, match="takes no key"):
        rn.compare(VOTE_OR_ONE, 1, values=UNIT_RATES, key="a")


def test_with_assumptions_the_order_may_be_partial():
    vote = rn.k_of_n(2, *"xyz")
    for name in "xyz":
        vote.set_component(name, "a")
    designs = {"one": rn.series("a"), "vote": vote, "pair": rn.parallel("a", "b")}
    found = rn.compare(designs, assume="a < b")
    assert (found.ranking[0], found.is_total) == ("pair", False)
    assert found.pairs["one", "vote"].verdict == "depends"
    assert json.loads(json.dumps(found.to_dict()))["pairs"][1]["verdict"] == "second"
    assert rn.compare(designs, assume="0.5 < a < b").ranking == ["pair", "vote", "one"]
    assert "beats" in [text.get_text() for text in rn.plot(found).texts]
    (curve,) = (line for line in rn.plot(found.pairs["one", "vote"]).lines if line.get_gid())
    a, gap = curve.get_data()
    np.testing.assert_allclose(gap, a * (1 - a) * (1 - 2 * a), atol=1e-15)
    with pytest.raises(rn.ModelError, match="no time"):
        rn.compare(designs, 5.0, assume="a < b")


def test_designs_that_have_both_underflowed_are_ranked_by_earlier_times():
    designs = {"bad": rn.series("a"), "good": rn.series("b")}
    values = {"a": rn.Weibull(shape=2, scale=0.5), "b": rn.Weibull(shape=2, scale=1)}
    found = rn.compare(designs, np.linspace(0, 30, 31), values=values)
    assert found.ranking == ["good", "bad"]
    assert "not the same" not in str(found)
    assert "where floats end" in str(found)


@pytest.mark.parametrize(
    ("t", "first", "second", "when"),
    [
        ([0, 0.5, float("inf")], rn.Weibull(2, 1), rn.Exponential(rate=1), 1),
        (1, rn.Fixed(failure=1e-10), rn.Exponential(rate=1e-5), 1e-5),
        (1, rn.Fixed(failure=1e-40), rn.Exponential(rate=1e-5), 1e-35),
        ([0, 1000], rn.Exponential(rate=1e-9), rn.Weibull(1.5, 1e5), 1e-3),
    ],
)
def test_crossings_are_found_very_early_and_in_an_endless_span(t, first, second, when):
    designs = {"x": rn.series("a"), "y": rn.series("b")}
    found = rn.compare(designs, t, values={"a": first, "b": second}).crossings
    assert [crossing.t for crossing in found] == pytest.approx([when], rel=1e-8, abs=0)
