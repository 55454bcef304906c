"""Fits and bounds from test data."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import relnet as rn
from tests.models.test_laws import close

SCATTERED = np.array([5, 21, 52, 4131, 8032, 12170, 16209])
WORN = np.array([412, 608, 823, 1105, 1291, 1477])


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_weibull_fits_give_the_published_values_in_any_unit(unit):
    for lives, shape, scale in (
        (SCATTERED, 0.4112404395, 2806.314653),
        (WORN, 2.857955633, 1073.455118),
    ):
        fit = rn.fit_lifetime(rn.Weibull, lives * unit)
        assert dict(fit.arguments) == close({"shape": shape, "scale": scale * unit}, 1e-6)


def test_a_censored_fit_solves_the_likelihood_equations():
    ages = np.concatenate([WORN, [1500.0] * 20])

    def score(m):
        return 1 / m + np.log(WORN).mean() - np.average(np.log(ages), weights=ages**m)

    shape = brentq(score, 0.1, 10)
    scale = ((ages**shape).sum() / 6) ** (1 / shape)
    fit = rn.fit_lifetime(rn.Weibull, WORN, censored=[1500] * 20)
    assert dict(fit.arguments) == close({"shape": shape, "scale": scale}, 1e-6)


def test_other_fits_match_their_closed_forms():
    assert rn.fit_lifetime(rn.Normal, WORN).sd() == close(WORN.std())
    assert rn.fit_lifetime(rn.Gamma, WORN).mean() == close(WORN.mean())
    assert rn.fit_lifetime(rn.Lognormal, WORN).quantile(0.5) == close(np.exp(np.log(WORN).mean()))
    assert -np.log(rn.fit_lifetime(rn.Gumbel, WORN).cdf(WORN)).mean() == close(1, 1e-6)


def test_mttf_bounds_give_the_published_values():
    test = {"total_time": 5716, "failures": 6, "confidence": 0.9, "stopped_at_failure": True}
    assert rn.mttf_bounds(**test) == close((543.7059850, 2187.511576))
    assert rn.mttf_bounds(**test, one_sided=True) == close((616.3019925, math.inf))
    assert rn.mttf_bounds(1000, 0, confidence=0.9, one_sided=True).lower == close(1e3 / np.log(10))


def test_the_posterior_after_only_passes_is_a_power_law():
    assert rn.beta_posterior(9, 9).cdf(0.8) == close(0.8**10)
    assert rn.beta_posterior(7, 10, prior=(0.5, 0.5)).mean() == close(7.5 / 11)
