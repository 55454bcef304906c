"""The named laws, against published values and against SciPy."""

import math

import numpy as np
import pytest
from scipy import stats

import relnet as rn
from relnet.models.base import Model


def close(expected, rel=1e-8):
    return pytest.approx(expected, rel=rel, abs=0)


PEERS = [
    (rn.Exponential(rate=0.3), stats.expon(scale=1 / 0.3)),
    (rn.Weibull(3.9, 297.3, 200), stats.weibull_min(3.9, 200, 297.3)),
    (rn.Weibull(0.5, 1e9), stats.weibull_min(0.5, 0, 1e9)),
    (rn.Gamma(2.5, rate=1e3), stats.gamma(2.5, scale=1e-3)),
    (rn.Normal(-3, 10), stats.norm(-3, 10)),
    (rn.Lognormal(mu=3.5, sigma=0.5), stats.lognorm(0.5, scale=math.exp(3.5))),
    (rn.Gumbel(119, 73.64), stats.gumbel_r(119, 73.64)),
    (rn.Gumbel(5, 2, minimum=True), stats.gumbel_l(5, 2)),
    (rn.Uniform(-1, 3), stats.uniform(-1, 4)),
]


@pytest.mark.parametrize(("law", "peer"), PEERS, ids=lambda x: type(x).__name__)
def test_a_law_agrees_with_scipy_in_both_tails(law, peer):
    p = np.array([1e-14, 1e-5, 0.3, 0.9])
    x = np.concatenate([peer.ppf(p), peer.isf([1e-5, 1e-14])])
    assert law.sf(x) == close(peer.sf(x))
    assert law.cdf(x) == close(peer.cdf(x))
    assert law.pdf(x) == close(peer.pdf(x))
    assert law.hazard(x) == close(peer.pdf(x) / peer.sf(x))
    assert law.quantile(p) == close(peer.ppf(p))
    assert (law.mean(), law.sd()) == close((peer.mean(), peer.std()))
    assert list(law.cdf([-np.inf, np.inf])) == [0, 1]
    assert stats.kstest(law.sample(2000, seed=1), peer.cdf).pvalue > 0.01


def test_the_laws_give_the_published_values():
    weibull = rn.Weibull(shape=3.6, scale=3)
    assert rn.Exponential(mttf=50000).sf(8760) == close(0.8392891462)
    assert rn.Exponential(mttf=30).quantile(0.05) == close(1.538798832)
    assert (weibull.sf(2.5), weibull.hazard(2.5)) == close((0.5952716969, 0.7469817756))
    assert (weibull.mttf(), weibull.quantile(0.1)) == close((2.703317050, 1.605620447))
    assert rn.Weibull(3.9, 297.3, 200).mttf() == close(469.0874447)
    assert rn.Normal(75, 10).cdf(65) == close(0.1586552539)
    assert rn.Lognormal(mu=3.5, sigma=0.5).cdf(60) == close(0.8827189891)
    assert rn.Gamma([2, 3], rate=1).sf(1) == close([0.7357588823, 0.9196986029])
    assert rn.Gumbel(119, 73.64).cdf(400) == close(0.9782218938)
    assert rn.Weibull(mean=38, cov=0.15).cdf(1600 / 50.3) == close(0.1408369539)


@pytest.mark.parametrize("law", [rn.Weibull, rn.Gamma, rn.Normal, rn.Lognormal, rn.Gumbel])
def test_a_law_given_by_its_moments_has_them(law):
    model = law(mean=38, cov=[0.01, 0.15, 2])
    assert model.mean() == close([38] * 3)
    assert model.sd() == close([0.38, 5.7, 76])


def test_hazards_survive_where_the_reliability_underflows():
    assert rn.Gamma(2, scale=1).hazard(5000) == close(5000 / 5001)
    assert rn.Gamma(2, scale=1).logsf(5000) == close(math.log(5001) - 5000)
    assert rn.Normal(0, 1).hazard(1e3) == close(1e3 + 1e-3)
    assert rn.Gumbel(0, 2).hazard(1e4) == 0.5


def test_the_mttf_counts_a_negative_life_as_zero():
    assert rn.Normal(0, 1).mttf() == close(1 / math.sqrt(2 * math.pi))


class Bare(Model):
    def __init__(self, law):
        super().__init__(law=law)

    def sf(self, t):
        return self.arguments["law"].sf(t)

    def cdf(self, t):
        return self.arguments["law"].cdf(t)


@pytest.mark.parametrize("shape", [0.4, 1, 3.6, 40])
def test_sf_and_cdf_alone_give_the_rest_at_every_scale(shape):
    scale = np.array([1e-3, 1, 1e9])
    peer = stats.weibull_min(shape, scale=scale)
    model, p = Bare(peer), np.array([[1e-12], [0.5], [1 - 1e-9]])
    t = peer.ppf(p)
    assert model.mttf() == close(peer.mean())
    assert model.quantile(p) == close(t)
    assert model.pdf(t) == close(peer.pdf(t), 1e-6)
    assert model.hazard(t) == close(peer.pdf(t) / peer.sf(t), 1e-6)
    assert model.sample(4, seed=1).shape == (4, 3)


def test_an_endless_life_has_an_infinite_mttf():
    for model in rn.Fixed(0.9), rn.Exponential(rate=0), Bare(stats.lomax(1)):
        assert model.mttf() == math.inf


def test_a_failed_calculation_is_an_error():
    with pytest.raises(rn.ConvergenceError, match="too heavy"):
        Bare(stats.lomax(1.01)).mttf()
    with pytest.raises(rn.ConvergenceError, match="derivative"):
        Bare(stats.poisson(3)).hazard(2)
    with pytest.raises(rn.ConvergenceError, match="integral"):
        rn.HazardFunction(lambda t: 1 / abs(t - 0.7)).sf(1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: rn.Weibull(shape=-1, scale=1), "shape of Weibull"),
        (lambda: rn.Weibull(shape=2), "shape= with scale="),
        (lambda: rn.Exponential(rate=-1), "rate of Exponential"),
        (lambda: rn.Exponential(rate=1, mttf=1), "Give rate=, or mttf="),
        (lambda: rn.Exponential(rate="lam").sf(1), "no value for 'lam'"),
        (lambda: rn.Normal(-1, cov=0.1), "mean of Normal"),
        (lambda: rn.Uniform(2, 1), "high of Uniform"),
        (lambda: rn.Arrhenius(b=1, c=1, stress=0), "kelvin"),
        (lambda: rn.Eyring(a=1, b=1, stress=-20), "kelvin"),
        (lambda: rn.Mixture([0.9, 0.8], [0.5, 0.6]), "sum to 1"),
        (lambda: rn.Standby([]), "one or more"),
        (lambda: rn.Renewed(rn.Exponential(rate=1), every=0), "every="),
        (lambda: rn.Renewed(0.9, every=1), "nothing to renew"),
        (lambda: rn.HazardFunction(lambda t: -t).sf(1), "rate of 0 or more"),
        (lambda: rn.Exponential(rate=1).quantile(10), "fraction p"),
        (lambda: rn.fit_lifetime(rn.Weibull, [5, 5]), "two different"),
        (lambda: rn.fit_lifetime(rn.Weibull, [], censored=[5]), "no failures"),
        (lambda: rn.beta_posterior(5, 3), "passes first"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(rn.ModelError, match=message):
        build()
