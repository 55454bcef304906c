import math

import numpy as np
import pytest
from scipy import special, stats
from scipy.stats import norm

import relnet as rn
from relnet.models.strength.capacity_demand import CapacityDemand
from relnet.models.strength.margins import NormalMargin, OutCrossing
from relnet.models.strength.sizing import design_value
from tests.models.strength.common import LOAD, close


@pytest.mark.parametrize(
    ("first", "second", "low", "high", "outside"),
    [
        ((80, 16), (84, 8), -25, 25, 0.1727032065),
        ((80, 0.5), (79, 0.3), 0.4, 1.5, 0.3473280934),
        ((120, 20), (120, 15), -40, 30, 0.1698689619),
        ((250, 1), (250, 1), *(s * 150 * math.sin(math.radians(1)) for s in (-1, 1)), 0.0641541266),
        ((200, 0.5), (200, 0.5), -0.3, 0.3, 0.6713732405),
    ],
)
def test_a_difference_falls_outside_its_limits(first, second, low, high, outside):
    fit = NormalMargin([norm(*first), norm(*second), low], [1, -1, -1], upper=high - low)
    assert (fit.cdf(), fit.sf()) == close((outside, 1 - outside))
    assert fit.reliability_index() == close(norm.isf(outside))


def test_correlated_demands_cause_a_brownout():
    margin = NormalMargin(
        [norm(8, 1.6), norm(2, 0.4), norm(3, 0.9), 0.2],
        [1, -1, -1, -1],
        correlation=[[1, 0, 0, 0], [0, 1, "rho", 0], [0, "rho", 1, 0], [0, 0, 0, 1]],
    )
    known = margin.bind({"rho": 0.2})
    assert (known.mean(), known.sd() ** 2) == close((2.8, 3.674))
    assert known.reliability_index() == close(1.460792247)
    result = rn.evaluate(rn.series("grid"), values={"grid": margin, "rho": [0.2, 0]})
    assert result.unreliability == close([0.07203623201, norm.sf(2.8 / math.sqrt(3.53))])


def test_a_margin_keeps_both_tails():
    margin = NormalMargin([norm([800, 1200, 200], 40), norm(700, 30)], [1, -1])
    assert margin.sf() == close([0.9772498681, 1, norm.sf(10)])
    assert margin.cdf()[1] == close(norm.sf(10))


def test_a_gaussian_process_crosses_at_the_known_rate():
    model = OutCrossing(mean=12, sd=3, derivative_sd=6)
    assert (model.hazard(7), model.sf(50)) == close((0.0001067810709, 0.9946436713))
    assert model.mttf() == close(norm.cdf(4) / 0.0001067810709)
    rare = OutCrossing(mean=10, sd=1, derivative_sd=2 * math.pi)
    assert rare.cdf(3) == close(norm.sf(10) + 3 * math.exp(-50))


@pytest.mark.parametrize(
    ("shape", "failure", "area", "scale"),
    [
        (8, 0.1385548001, 94.02459981, 75.42665408),
        (7.906926805, 0.1408369539, 94.93092978, 76.19714238),
    ],
)
def test_a_cable_is_sized_by_area_or_by_strength(shape, failure, area, scale):
    def cable(area=50.3, scale=38 / special.gamma(1 + 1 / shape)):  # noqa: B008
        return CapacityDemand(stats.weibull_min(shape, scale=scale), 1600 / area)

    assert cable().cdf() == close(failure)
    assert design_value(cable, (10, 1000), failure=0.001) == close(area)
    assert design_value(lambda u: cable(scale=u), (1, 1e6), reliability=0.999) == close(scale)


def test_a_cantilever_is_sized_for_correlated_loads():
    def beam(modulus):
        return NormalMargin(
            [norm(modulus, 0.07 * modulus), norm(3, 0.45), norm(0.5, 0.1)],
            [36, -120, -600],
            correlation=[[1, 0, 0], [0, 1, 0.2], [0, 0.2, 1]],
        )

    assert design_value(beam, (1, 100), reliability=0.999) == close(28.04794726)


def test_a_parameter_is_sized_for_a_tiny_chance_over_a_design_life():
    model = CapacityDemand("c", LOAD, rate=2)
    assert design_value(model, (1e5, 0), failure=1e-18, t=50) == close(LOAD.isf(1e-20))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: NormalMargin([LOAD], [1]), "not normal"),
        (lambda: NormalMargin([norm()], [1, 2]), "one weight for each"),
        (lambda: NormalMargin([norm()] * 2, [1, 1], correlation=2), "from -1 to 1"),
        (lambda: NormalMargin([1, 2], [1, 1], correlation=[[1, 0], [0.5, 1]]), "symmetric"),
        (lambda: NormalMargin([1] * 3, [1] * 3, correlation=np.eye(2)), "3 by 3"),
        (lambda: NormalMargin([1] * 3, [1] * 3, correlation=2 * np.eye(3) - 1), "eigenvalue"),
        (lambda: OutCrossing(mean=1, sd=0, derivative_sd=1), "sd of OutCrossing"),
        (lambda: OutCrossing(mean=1, sd=1, derivative_sd=1).sf(), "Pass a time"),
        (lambda: design_value(CapacityDemand("c", LOAD), (0, 9), failure=0.1), "not bracket"),
        (lambda: design_value(CapacityDemand("c", "q"), (0, 9), failure=0.1), "one parameter"),
        (lambda: design_value(CapacityDemand("c", LOAD), (0, 9)), "exactly one"),
        (lambda: design_value(CapacityDemand("c", 1, rate=1), (0, 9), failure=0.1), "design life"),
    ],
)
def test_senseless_input_is_refused(call, message):
    with pytest.raises(rn.ModelError, match=message):
        call()
