"""Mixtures, competing modes, given hazards, standby and renewal."""

import math

import numpy as np
import pytest
from scipy import stats

import relnet as rn
from tests.models.test_laws import close


def test_a_mixture_gives_the_published_values():
    batches = [rn.Normal(800, 20), stats.norm(600, 25), rn.Normal(900, 10)]
    mixture = rn.Mixture(batches, [0.55, 0.35, 0.1])
    assert (mixture.mean(), mixture.sd()) == close((740, 108.8519637))
    assert mixture.sf(620) == close(0.7241493895)


def test_a_mixture_has_negative_quantiles():
    mixture = rn.Mixture([rn.Uniform(-4, -2), rn.Uniform(2, 4)], [0.5, 0.5])
    assert mixture.quantile([0.25, 0.75]) == close([-3, 3])


def test_competing_modes_give_the_published_values():
    modes = rn.CompetingModes([rn.Weibull(3.6, 3), rn.Weibull(1.8, 2.7)])
    assert modes.sf(2.5) == close(0.2492311286)
    assert modes.first_to_strike(2.5) == close((0.2387904228, 0.5119784486))
    bathtub = rn.CompetingModes(
        [rn.Weibull(0.5, 100), rn.Exponential(rate=0.02), rn.Weibull(4, 15)]
    )
    assert (bathtub.sf(10), bathtub.hazard(10)) == close((0.4897997572, 0.1148237340))
    assert bathtub.mttf() == close(9.278082279)


def test_constant_modes_strike_in_proportion_to_their_rates():
    modes = rn.CompetingModes([rn.Exponential(rate=1e-12), rn.Exponential(rate=1), 0.9])
    assert modes.first_to_strike() == close((0.9e-12, 0.9, 0.1))


def test_a_given_hazard_is_integrated():
    rising = rn.HazardFunction(lambda t: 1e-6 * t)
    assert rising.cdf([0, 1e-3, 1000]) == close([0, 5e-13, 1 - 0.6065306597])
    assert rising.mttf() == close(math.sqrt(math.pi / 2e-6))
    assert rn.HazardFunction(lambda t: 0.5 / math.sqrt(t)).logsf(9) == close(-3)
    peak = rn.HazardFunction(lambda t: 5 if 700 < t < 700.1 else 0, breaks=[700, 700.1])
    assert peak.logsf(1000) == close(-0.5)


def test_unlike_exponential_units_with_a_poor_switch_match_the_closed_form():
    t = np.array([0.1, 1, 80])
    standby = rn.Standby([rn.Exponential(rate=1), rn.Exponential(rate=3)], switch=0.9)
    assert standby.sf(t) == close(np.exp(-t) + 0.45 * (np.exp(-t) - np.exp(-3 * t)))
    assert standby.pdf(t) == close(1.45 * np.exp(-t) - 1.35 * np.exp(-3 * t))
    assert standby.mttf() == close(1.3)


@pytest.mark.parametrize("shapes", [(1, 1, 1, 1, 1), (0.5, 2), (2, 0.7, 3)])
def test_gamma_lives_in_standby_add_their_shapes(shapes):
    units = [rn.Exponential(mttf=1e6) if k == 1 else rn.Gamma(k, scale=1e6) for k in shapes]
    standby, total = rn.Standby(units), stats.gamma(sum(shapes), scale=1e6)
    t = np.array([total.ppf(1e-15), total.median(), total.isf(1e-15)])
    assert standby.cdf(t) == close(total.cdf(t), 1e-7)
    assert standby.sf(t) == close(total.sf(t), 1e-7)
    assert standby.hazard(t[1]) == close(2 * total.pdf(t[1]), 1e-6)


def test_standby_integrates_corners_and_units_that_may_not_start():
    assert rn.Standby([rn.Uniform(1, 2)] * 2).cdf([1, 2.5, 3, 5]) == close([0, 0.125, 0.5, 1])
    assert rn.Standby([0.9, 0.8], switch=0.5).sf(1) == close(0.94)


class Corroding:
    def sf(self, t):
        return stats.norm.cdf((20 - 10 * np.exp(t / 150)) / np.sqrt(4 + 9 * np.exp(t / 75)))


def test_renewal_gives_the_published_table():
    renewed = rn.Renewed(Corroding(), every=20)
    table = [0.9972271663, 0.9931212044, 0.9818964857, 0.9778536459, 0.9628208004, 0.9228946411]
    assert renewed.sf([0, 10, 20, 30, 50, 100]) == close(table)
    assert renewed.sf(100 - 1e-9) == close(0.9254607899)
    assert renewed.hazard([0, 40, 70]) == close([0.0002674046568] * 2 + [0.0005927873162], 1e-6)
    assert renewed.quantile(0.05) == close(65.90710216)


def test_a_multiple_of_the_period_is_a_renewal_despite_rounding():
    life = rn.Normal(1, 1)
    assert rn.Renewed(life, every=0.1).sf(0.3) == close(life.sf(0.1) ** 3 * life.sf(0))


def test_renewal_does_nothing_for_an_exponential_life():
    renewed = rn.Renewed(rn.Exponential(rate=1e-15), every=[0.1, 7])
    assert renewed.cdf(100) == close([1e-13] * 2)
    assert renewed.mttf() == close([1e15] * 2)
