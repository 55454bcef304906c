"""Models and lifetimes at the ends of their ranges."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import relnet as rn
from relnet import Exponential, Uniform, Weibull

UNIT, WEAR = Exponential(rate=1), Weibull(2, 1)


def close(value, rel=1e-7):
    return pytest.approx(value, rel=rel, abs=0)


def pair_of(model):
    return rn.lifetime(rn.parallel("a", "b"), values={"a": model, "b": model})


@pytest.mark.parametrize(
    ("model", "end"),
    [
        (rn.Standby([UNIT, UNIT]), math.inf),
        (rn.Standby([Uniform(0, 1), Uniform(0, 2)]), 3),
        (rn.CompetingModes([UNIT, WEAR]), math.inf),
        (rn.CompetingModes([UNIT, Uniform(0, 2)]), 2),
        (rn.Mixture([UNIT, WEAR], [0.5, 0.5]), math.inf),
        (rn.Mixture([UNIT, Uniform(0, 2)], [0, 1]), 2),
        (rn.Renewed(Uniform(0, 2), every=1), math.inf),
        (rn.Renewed(Uniform(0, 2), every=3), 2),
        (rn.HazardFunction(lambda t: t), math.inf),
        (rn.SNLife(coefficient=1e12, exponent=3, stress=rn.Lognormal(mean=99, sd=5)), math.inf),
    ],
)
def test_the_last_quantile_is_the_end_of_the_life(model, end):
    assert model.quantile(1) == close(end)
    assert pair_of(model).quantile(1) == close(end)


@pytest.mark.parametrize(
    ("model", "lasting"),
    [
        (rn.Renewed(WEAR, every=1), 0),
        (rn.Renewed(Uniform(2, 3), every=1), 1),
        (rn.Standby([WEAR, WEAR]), 0),
        (rn.Standby([UNIT, Exponential(rate=0)], switch=0.9), 0.9),
        (rn.HazardFunction(lambda t: 1 / (1 + t)), 0),
        (rn.HazardFunction(lambda t: 1 + np.sin(t)), 0),
        (rn.HazardFunction(lambda t: np.exp(-t)), math.exp(-1)),
    ],
)
def test_an_infinite_time_gives_the_share_that_never_fails(model, lasting):
    assert model.sf([0, math.inf]) == close([1, lasting])
    assert (model.cdf(math.inf), model.pdf(math.inf)) == close((1 - lasting, 0))


def test_any_chance_of_never_failing_makes_the_mttf_infinite_alone_and_in_a_network():
    part = rn.SNLife(coefficient=1e12, exponent=3, stress=rn.Normal(100, 5))
    assert part.mttf() == rn.lifetime(rn.series("a"), values={"a": part}).mttf() == math.inf


@pytest.mark.parametrize("location", [1e-3, 1, 1e6])
@pytest.mark.parametrize(("shape", "limit"), [(0.5, 1), (0.7, 0), (0.3, math.inf)])
def test_the_hazard_at_a_location_is_its_limit(location, shape, limit):
    assert pair_of(Weibull(shape, 1, location)).hazard(location) == close(limit)


def test_a_mode_that_comes_too_late_adds_no_density():
    assert rn.CompetingModes([Uniform(0, 1), Weibull(0.5, 1, location=2)]).pdf(2) == 0


@pytest.mark.parametrize("cov", [1e-9, 1e-6, 0.06, 0.07])
def test_a_narrow_weibull_keeps_its_digits(cov):
    assert Weibull(mean=1, cov=cov).sd() == close(cov, 1e-11)
    assert Weibull(shape=1e12, scale=1).sd() == close(math.pi / math.sqrt(6) / 1e12, 1e-10)
    assert Weibull(shape=21, scale=1).sd() == close(stats.weibull_min(21).std(), 1e-10)


def test_scipy_laws_and_mixtures_have_hazards_in_the_far_tail():
    assert pair_of(stats.weibull_min(2)).hazard([30, 1e6]) == close([60, 2e6])
    assert pair_of(stats.expon()).hazard(800) == close(1)
    mixed = rn.Mixture([stats.expon(), Exponential(rate=2), Uniform(0, 1)], [0.25, 0.5, 0.25])
    assert (mixed.logsf(800), mixed.hazard(800)) == close((math.log(0.25) - 800, 1))
    with pytest.raises(rn.RelnetError, match="survivors"):
        rn.Mixture([rn.Standby([UNIT, UNIT]), Exponential(rate=2)], [0.5, 0.5]).hazard(1000)


def test_a_seasonal_hazard_has_an_mttf():
    rate, turn = 1e-4, 2 * math.pi / 8760
    model = rn.HazardFunction(lambda t: rate * (1 + np.sin(turn * t)))
    year = integrate.quad(lambda t: np.exp(-rate * (t + (1 - np.cos(turn * t)) / turn)), 0, 8760)
    expected = close(year[0] / -math.expm1(-rate * 8760))
    assert model.mttf() == expected
    assert rn.lifetime(rn.series("a"), values={"a": model}).mttf() == expected


def test_a_heavily_censored_weibull_fit_solves_the_likelihood_equations():
    times = np.array([0.1, 0.2, *[1.0] * 10_000])

    def score(k):
        return 1 / k + np.log(times[:2]).mean() - times**k @ np.log(times) / (times**k).sum()

    shape = optimize.brentq(score, 0.1, 5)
    scale = 1000 * ((times**shape).sum() / 2) ** (1 / shape)
    found = rn.fit_lifetime(Weibull, [100, 200], censored=[1000] * 10_000)
    assert dict(found.arguments) == close({"shape": shape, "scale": scale}, 1e-5)


def test_a_narrow_gamma_fit_is_all_but_normal():
    found = rn.fit_lifetime(rn.Gamma, [10001, 10002, 10004], censored=[10005])
    mean, sd = stats.norm.fit(stats.CensoredData([1, 2, 4], right=[5]))
    assert (found.mean() - 10_000, found.sd()) == close((mean, sd), 1e-3)
