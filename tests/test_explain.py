import json

import pytest

import relnet as rn
from tests import oracle
from tests.networks import bridge, grid
from tests.textbook import SYSTEMS

pytestmark = pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")


def test_the_comparator_decomposes_on_its_cable():
    m, d = 0.9, 0.8
    work = rn.explain(SYSTEMS["comparator"].network(), key="c")
    assert [branch.given for branch in work.branches] == [{"c": True}, {"c": False}]
    assert [branch.probability for branch in work.branches] == pytest.approx([0.7, 0.3])
    expected = [m**2 * d * (2 - m * d) * (2 - m), d * m**2 * (2 - d * m**2)]
    assert [branch.reliability for branch in work.branches] == pytest.approx(expected, rel=1e-12)
    assert "m1 and d1 in series: G1 = 0.72" in str(work)
    assert all("c" not in branch.network.components for branch in work.branches)


def test_the_dual_control_decomposes_on_both_modules():
    k, d = 0.8, 0.95
    work = rn.explain(SYSTEMS["dual control"].network(), key=["CM1", "CM2"])
    assert [b.probability for b in work.branches] == pytest.approx([0.81, 0.09, 0.09, 0.01])
    expected = [d**4 * (1 - (1 - k) ** 2) ** 4, (k * d) ** 4, (k * d) ** 4, 0]
    assert [b.reliability for b in work.branches] == pytest.approx(expected, rel=1e-12)
    assert all(branch.is_reduced for branch in work.branches)


def test_the_program_picks_the_key_that_a_textbook_would():
    assert rn.explain(bridge()).key == ("c",)
    assert rn.explain(SYSTEMS["comparator"].network()).key == ("c",)
    assert rn.explain(SYSTEMS["changeover"].network()).key == ("a",)


def test_a_series_parallel_network_has_steps_and_no_branches():
    work = rn.explain(SYSTEMS["production line"].network())
    assert work.branches == []
    assert (work.steps[0].rule, work.steps[0].components) == ("parallel", ("CM1", "CM2"))
    assert work.steps[0].groups == pytest.approx({"G1": 0.96})


def test_every_group_is_defined_before_it_is_used():
    work = rn.explain(rn.parallel("a", rn.series("b", "c")), values=dict.fromkeys("abc", 0.5))
    assert [step.description for step in work.steps] == [
        "b and c in series: G1 = 0.25",
        "a and G1 in parallel: G2 = 0.625",
    ]
    for seed in range(4200, 4300):
        case = oracle.random_case(seed, 8)
        known = set(case.failure)
        for step in rn.explain(case.network(), values=case.values).steps:
            assert {name.removeprefix("not ") for name in step.components} <= known, (seed, step)
            known |= {name.removeprefix("not ") for name in step.groups}


def test_a_network_too_tangled_to_show_whole_says_which_branches_are_cut_short():
    work = rn.explain(grid(5))
    assert len(work.branches) == 16
    assert "solved whole" in str(work)


def test_branches_and_their_networks_agree_with_the_enumerator():
    for seed in range(4000, 4080):
        case = oracle.random_case(seed, 8)
        work = rn.explain(case.network(), values=case.values)
        assert work.unreliability == pytest.approx(case.chances()[1], rel=1e-12, abs=0), seed
        assert not work.branches or sum(b.probability for b in work.branches) == pytest.approx(1)
        for branch in work.branches:
            expected = pytest.approx(case.chances(branch.given)[0], rel=1e-12, abs=0)
            assert branch.reliability == expected, seed
            assert rn.evaluate(branch.network).reliability == expected, seed
        json.dumps(work.to_dict())


def test_no_step_changes_the_reliability():
    checked = 0
    for seed in range(4100, 4200):
        case = oracle.random_case(seed, 8, depth=0, negated=0)
        expected = pytest.approx(case.chances()[0], rel=1e-9, abs=1e-15)
        for step in rn.explain(case.network(), values=case.values).steps:
            assert rn.evaluate(step.network).reliability == expected, (seed, step)
            checked += 1
    assert checked > 200


def test_a_steps_network_keeps_a_tiny_reliability():
    (step,) = rn.explain(rn.series("a", "b"), values={"a": 1e-20, "b": 1e-10}).steps
    assert rn.evaluate(step.network).reliability == pytest.approx(1e-30, rel=1e-12, abs=0)


def test_a_misspelt_key_gets_the_nearest():
    with pytest.raises(rn.ModelError, match="'CM3'.*Did you mean 'CM"):
        rn.explain(SYSTEMS["dual control"].network(), key="CM3")
