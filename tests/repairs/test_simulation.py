import math
import pickle
from concurrent.futures import Executor, Future

import numpy as np
import pytest

import relnet as rn
from tests.repairs.markov import chains

pytestmark = pytest.mark.filterwarnings("ignore:In <Network")
SURE = {"samples": 10_000, "seed": 3, "confidence": 0.9999}


def pair(life=None, repair=None):
    net = rn.parallel("a", "b")
    for name in "ab":
        model = rn.Repairable(life or rn.Exponential(rate=0.1), repair or rn.Exponential(rate=1.0))
        net.set_component(name, model)
        net.set_cost(name, rn.Gamma(2, scale=50))
    return net


def holds(interval, value):
    return interval[0] - 1e-9 <= value <= interval[1] + 1e-9


def test_a_repaired_pair_has_the_textbook_time_to_first_failure():
    first = rn.simulate_repairs(pair(), **SURE).first_failure
    assert holds(first.interval, (3 * 0.1 + 1) / (2 * 0.1**2))
    assert first.interval[1] < 1.1 * first.interval[0]


def test_histories_match_a_markov_chain_on_any_network():
    for chain in chains(range(20)):
        run, spent = rn.simulate_repairs(chain.net, 3, **SURE), chain.time_spent(3)
        assert holds(run.downtime.interval, spent @ ~chain.up)
        assert holds(run.outages.interval, (spent @ chain.outages).sum())
        assert holds(run.loss.interval, sum(chain.loss(3).values()))
        failing = (chain.time_spent(3, until_failure=True) @ chain.outages).sum()
        assert holds(run.first_failure.sf_interval(3), chain.up[0] - failing)


def test_wearing_parts_agree_with_the_renewal_equation():
    net = pair(rn.Weibull(0.7, 2), rn.Lognormal(mean=0.5, cov=1))
    run = rn.simulate_repairs(net, 6, **SURE)
    assert holds(run.downtime.interval, 6 * rn.availability(net, period=6).unavailability)
    assert holds(run.loss.interval, rn.expected_loss(net, 6).expected_loss)


def test_the_loss_with_instant_repairs_is_poisson():
    net = rn.series("a")
    net.set_component("a", rn.Repairable(rn.Exponential(rate=0.08), 0))
    net.set_cost("a", 1000)
    loss = rn.simulate_repairs(net, 6, **SURE).loss
    assert holds(loss.sf_interval(2000), 1 - 0.9870832666)
    assert (loss.quantile(0.95), loss.quantile_interval(0.95)) == (2000, (2000, 2000))


class Pickling(Executor):
    def submit(self, function, *arguments):
        future = Future()
        function, arguments = pickle.loads(pickle.dumps((function, arguments)))
        future.set_result(function(*arguments))
        return future


def test_the_seed_alone_settles_the_histories():
    net = pair(rn.Weibull(2, 3))
    first, *others = (
        rn.simulate_repairs(net, 20, samples=500, seed=5, **how).loss.values
        for how in ({"workers": 1}, {"workers": 3}, {"executor": Pickling()})
    )
    assert all(np.array_equal(first, other) for other in others)
    assert not np.array_equal(first, rn.simulate_repairs(net, 20, samples=500, seed=6).loss.values)


def test_a_period_leaves_later_first_failures_unknown():
    first = rn.simulate_repairs(pair(), 5, **SURE).first_failure
    assert math.isnan(first.mean)
    assert math.isnan(first.quantile(0.5))
    with pytest.raises(rn.ModelError, match="end at 5"):
        first.sf(6)


def test_a_fixed_probability_holds_for_a_whole_history():
    net = rn.series(pair(rn.Exponential(rate=0)), "c")
    run = rn.simulate_repairs(net, 2, values={"c": 0.7}, **SURE)
    assert set(run.downtime.values) == {0, 2}
    assert holds(run.downtime.interval, 0.6)
    assert run.outages.mean == 0


def test_seeing_no_downtime_does_not_claim_that_there_is_none():
    run = rn.simulate_repairs(pair(rn.Exponential(rate=1e-9)), 1, samples=100, seed=1)
    assert run.downtime.interval[1] == pytest.approx(1 - 0.025**0.01)
    assert "only 0 histories" in run.notes[0]


def test_a_system_that_never_fails_ends_in_an_error():
    with pytest.raises(rn.TooLargeError, match="period"):
        rn.simulate_repairs(pair(), given={"a": True}, time_limit=0.05)


def test_every_result_can_be_plotted():
    from matplotlib.figure import Figure

    def plotted(result, **options):
        return rn.plot(result, Figure().add_subplot(), **options)

    net = pair()
    over_time = rn.availability(net, [0, 1, 2])
    assert plotted(over_time).lines[0].get_ydata() == pytest.approx(over_time.unavailability)
    assert plotted(rn.availability(net)).get_xlabel() == "unavailability"
    assert plotted(rn.simulate_repairs(net, 9, **SURE), quantity="loss").get_xlabel() == "loss"
    loss = rn.expected_loss(net, 9)
    assert sum(bar.get_width() for bar in plotted(loss).patches) == loss.expected_loss
