import _thread
import threading

import numpy as np
import pytest

import relnet as rn
from tests import oracle
from tests.networks import bridge, bridge_reliability, grid


def sampled(net, **arguments):
    return rn.evaluate(net, method="monte_carlo", **{"seed": 1, **arguments})


@pytest.mark.parametrize("rule", [{"samples": 3000}, {"rtol": 0.05}])
@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_intervals_cover_at_their_stated_rate(rule, confidence):
    net, truth = bridge(0.8), bridge_reliability(0.8)
    intervals = [
        sampled(net, seed=seed, confidence=confidence, workers=1, **rule).interval
        for seed in range(600)
    ]
    coverage = np.mean([low <= truth <= high for low, high in intervals])
    assert coverage == pytest.approx(
        confidence, abs=3.5 * np.sqrt(confidence * (1 - confidence) / 600)
    )


@pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")
def test_standard_errors_are_right_on_random_systems():
    scores = []
    for seed in range(5001, 5250):
        case = oracle.random_case(seed, 6)
        if 0.01 < (truth := case.chances()[0]) < 0.99:
            result = sampled(case.network(), values=case.values, samples=20_000, seed=seed)
            scores.append((result.reliability - truth) / result.std_error)
    assert len(scores) > 100
    assert abs(np.mean(scores)) < 0.3
    assert 0.8 < np.std(scores) < 1.2


@pytest.mark.parametrize("rule", [{"samples": 1_234_567}, {"rtol": 0.01}, {}])
def test_a_seed_gives_one_answer_whatever_the_workers(rule):
    first, *others = (sampled(grid(6), workers=n, **rule).to_dict() for n in (1, 2, 5))
    assert others == [first, first]
    assert sampled(grid(6), seed=2, **rule).reliability != first["reliability"]


def test_the_reported_seed_and_samples_repeat_any_run():
    first = sampled(grid(4), seed=np.random.default_rng(3), time_limit=0.1)
    again = sampled(grid(4), seed=first.seed, samples=first.samples)
    assert again.reliability == first.reliability


def test_the_narrow_strips_of_huge_networks_give_the_same_trials(monkeypatch):
    wide = sampled(grid(5), samples=100_001).reliability
    monkeypatch.setattr("relnet.engines.monte_carlo.sampler._MOST_WIDE_ROWS", 0)
    assert sampled(grid(5), samples=100_001).reliability == wide


def test_the_order_of_the_edges_does_not_change_the_trials():
    backwards = rn.Network()
    for edge in reversed(bridge().edges):
        backwards.add_edge(edge.v, edge.u, edge.component, 0.9)
    assert (
        sampled(backwards, samples=10**5).reliability
        == sampled(bridge(), samples=10**5).reliability
    )


@pytest.mark.parametrize("samples", [1, 63, 64, 65, 2048, 10_001])
def test_exactly_the_wanted_trials_are_counted(samples):
    result = sampled(rn.series("a"), values={"a": [0, 1]}, samples=samples)
    assert result.samples == samples
    assert result.reliability.tolist() == [0, 1]


@pytest.mark.parametrize("p", [1e-4, 0.25, 1 / 3, 0.5, 0.9, 0.9999])
def test_a_component_works_as_often_as_it_should(p):
    result = sampled(rn.series("a"), values={"a": p}, samples=10**8)
    assert result.reliability == pytest.approx(p, abs=4.5 * np.sqrt(p * (1 - p) / 1e8))


def test_rtol_is_relative_to_the_rarer_outcome():
    for p in (0.05, 0.95):
        result = sampled(bridge(p), rtol=0.02)
        half_width = (result.interval[1] - result.interval[0]) / 2
        assert 0.01 < half_width / min(result.reliability, result.unreliability) <= 0.02


def test_with_no_failure_seen_there_is_an_upper_bound():
    result = sampled(bridge(rn.Fixed(failure=1e-12)), samples=10**5)
    assert result.unreliability_interval == pytest.approx((0, 1 - 0.025**1e-5), rel=1e-6)
    assert result.std_error > 0
    assert "No failure was seen" in str(result)
    assert "upper bound" in str(result)


def test_a_missed_rtol_is_reported():
    with pytest.warns(rn.RelnetWarning, match="short of rtol"):
        result = sampled(bridge(), rtol=1e-4, samples=1000)
    assert "short of rtol" in result.notes[0]


def test_auto_samples_a_network_that_is_too_wide_and_says_so():
    result = rn.evaluate(grid(30), seed=1, time_limit=2, samples=20_000)
    assert (result.method, result.exact) == ("monte_carlo", False)
    assert "no exact method fits" in result.notes[0]
    assert result.reliability == pytest.approx(0.9756616, abs=5 * result.std_error)


def test_progress_goes_to_standard_error_only_when_wanted(capsys):
    sampled(grid(4), samples=10**6, progress=False)
    assert capsys.readouterr() == ("", "")
    sampled(grid(4), samples=10**6, progress=True)
    output = capsys.readouterr()
    assert "Sampling" in output.err
    assert output.out == ""


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_stops_the_workers_and_keeps_the_count(workers):
    net = grid(5)
    sampled(net, samples=1)
    timer = threading.Timer(1.0, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt) as interrupt:
        sampled(net, time_limit=30, workers=workers)
    assert "failures in" in interrupt.value.__notes__[0]
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("relnet")]
