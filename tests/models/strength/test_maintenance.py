"""Capacity against demand together with the package's own distributions and renewal."""

import numpy as np
import pytest
from scipy import special

import relnet as rn
from relnet import Exponential, Gumbel, Lognormal, Mixture, Normal, Renewed, Uniform, Weibull
from tests.models.strength.common import close, wear

MEMBER = rn.CapacityDemand(
    Normal(mean=20, sd=2), Normal(mean=10, sd=3), ageing=lambda t: np.exp(-t / 150)
)
TIMES, RELIABILITY, HAZARD, REPAIRED = np.transpose(
    [
        (0, 0.9972271663, 0.0002674046568, 0.9972271663),
        (10, 0.9931212044, 0.0005927873162, 0.9931212044),
        (20, 0.9846266917, 0.001176072817, 0.9818964857),
        (30, 0.9689182984, 0.002103362334, 0.9778536459),
        (50, 0.9036373589, 0.005126450863, 0.9628208004),
        (70, 0.7828044348, 0.009363577585, 0.9480190593),
        (100, 0.5337212263, 0.01603540169, 0.9228946411),
    ]
)


def test_an_ageing_member_has_the_known_reliability_and_hazard():
    assert MEMBER.sf(TIMES) == close(RELIABILITY)
    assert MEMBER.hazard(TIMES) == close(HAZARD, 1e-6)
    assert MEMBER.quantile(0.05) == close(37.66671495)
    assert MEMBER.hazard(29.06154121) == close(0.002, 1e-6)


def test_periodic_repair_has_the_known_reliability_and_hazard():
    repaired = Renewed(MEMBER, every=20)
    result = rn.evaluate(rn.series("member"), TIMES, values={"member": repaired})
    assert result.reliability == close(REPAIRED)
    assert repaired.hazard([30, 50, 70]) == close([HAZARD[1]] * 3, 1e-6)
    assert repaired.sf(100 - 1e-9) == close(0.9254607899)
    assert repaired.quantile(0.05) == close(65.90710216)


def test_our_distributions_serve_as_capacities_and_demands():
    strength, load = (
        Weibull(shape=3.9, scale=297.3, location=200),
        Gumbel(location=119, scale=73.64),
    )
    assert rn.CapacityDemand(strength, load, ageing=wear, rate=0.5).sf(100) == close(0.4212093519)
    proven = rn.CapacityDemand(Exponential(mttf=10), Exponential(mttf=2), proof_load=5)
    assert proven.sf() == close(0.9863191669)
    assert rn.CapacityDemand(*[Uniform(low=-1, high=2)] * 2, rate=1).sf(1.7) == close(0.4807743976)
    life = rn.SNLife(
        coefficient=Lognormal(mean=1e12, cov=0.2), stress=Lognormal(mean=100, cov=0.3), exponent=3
    )
    assert life.sf(1e6) == close(0.5483442984)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_parameters_inside_a_distribution_are_swept(unit):
    capacity, demand = Normal(mean="c", sd=4 * unit), Normal(mean=0, sd=3 * unit)
    for model in rn.CapacityDemand(capacity, demand), rn.NormalMargin([capacity, demand], [1, -1]):
        values = {"A": model, "c": np.array([10, 35, -35]) * unit}
        result = rn.evaluate(rn.series("A"), values=values)
        assert result.unreliability == close(special.ndtr([-2, -7, 7]))
        assert result.reliability == close(special.ndtr([2, 7, -7]))


def test_a_rare_weak_batch_is_not_missed():
    batches = Mixture([Normal(mean=5, sd=0.01), Normal(mean=50, sd=1)], [1e-12, 1 - 1e-12])
    assert rn.CapacityDemand(batches, Normal(mean=5, sd=1)).cdf() == close(5e-13, 1e-7)
