import math

import numpy as np
import pytest
from scipy import integrate, stats

import relnet as rn
from relnet.models.strength.fatigue import ParisLife, SNLife
from relnet.models.strength.fracture import FastFracture, Flaws
from relnet.models.strength.sizing import design_value
from tests.models.strength.common import close, lognormal

PLATE = {"crack": 0.006, "stress_range": 300, "coefficient": 2.7e-11, "exponent": 3}
BLOCK = [(100, 2e5), (150, 5e4), (200, 1e4)]


def test_lognormal_inputs_give_a_lognormal_life():
    life = SNLife(coefficient=lognormal(1e12, 0.2), stress=lognormal(100, 0.3), exponent=3)
    known = stats.lognorm(0.9026737945, scale=math.exp(13.92516675))
    assert life.sf(1e6) == close(0.5483442984)
    assert life.cdf([0, 2e3]) == close(known.cdf([0, 2e3]), 1e-7)
    assert life.sf(1e9) == close(known.sf(1e9), 1e-7)
    assert life.mttf() == close(1677100.111)


def test_damage_adds_up_by_miners_rule():
    life = SNLife(coefficient=1e12, exponent=3, spectrum=BLOCK)
    assert life.mttf() == life.quantile(0.1) == close(2.228412256)
    assert life.sf([2.2, 2.3]).tolist() == [1, 0]
    limit = lognormal(1, 0.3)
    scattered = SNLife(**life.arguments, critical_damage=limit, frequency=2)
    assert scattered.cdf([0.2, 1]) == close(limit.cdf([0.4 * 0.44875, 2 * 0.44875]))


def test_a_crack_grows_until_the_plate_breaks():
    assert ParisLife(**PLATE, toughness=66, final_crack=0.05).mttf() == close(2391.211682)
    assert ParisLife(**PLATE, toughness=66, frequency=8).mttf() == close(298.9014603)
    assert ParisLife(**PLATE, toughness=10).sf(0) == 0
    assert FastFracture(stress=300, crack=0, toughness=66).critical_crack() == close(0.01540619849)


@pytest.mark.parametrize("exponent", [1.5, 2, 2 + 1e-12, 4])
def test_the_paris_life_is_the_integral_of_the_growth_law(exponent):
    def slowness(a):
        return 1 / (2.7e-11 * (300 * math.sqrt(math.pi * a)) ** exponent)

    life = ParisLife(**{**PLATE, "exponent": exponent}, toughness=66, final_crack=0.01)
    assert life.mttf() == close(integrate.quad(slowness, 0.006, 0.01)[0])


def test_the_largest_stress_for_a_required_life_is_found():
    life = ParisLife(
        crack=0.001,
        stress_range="s",
        coefficient=2.1e-12,
        exponent=3.1,
        toughness=65,
        geometry=1.12,
    )
    assert design_value(life, (100, 900), reliability=0.5, t=43800) == close(345.3483217)
    assert life.bind({"s": 380.6}).mttf() == close(30846.95211)


def test_a_random_crack_and_toughness_agree_with_simulation():
    crack, toughness = lognormal(0.004, 0.5), stats.norm(66, 8)
    random, times = np.random.default_rng(3), np.array([0, 2000, 6000])
    first = crack.rvs(200_000, random)
    last = (toughness.rvs(200_000, random) / 300) ** 2 / math.pi
    lives = 2 * (first**-0.5 - last**-0.5) / (2.7e-11 * (300 * math.sqrt(math.pi)) ** 3)
    model = ParisLife(**{**PLATE, "crack": crack}, toughness=toughness)
    assert model.cdf(times) == pytest.approx((lives[:, None] <= times).mean(axis=0), abs=0.004)
    certain_toughness = ParisLife(**{**PLATE, "crack": crack}, toughness=66)
    assert certain_toughness.cdf(2391.211682) == close(crack.sf(0.006))


def test_critical_cracks_and_mixed_mode_have_the_known_values():
    part = FastFracture(stress=840, crack=1e-3, toughness=[70, 35], geometry=1.12)
    assert part.critical_crack() == close([1.762185364e-3, 0.4405463410e-3])
    assert part.sf().tolist() == [1, 0]
    least, _, most = np.linalg.eigvalsh([[-145, 225, 218], [225, 258, 93], [218, 93, 330]])
    mixed = {"stress": most, "least_stress": least, "toughness": 50, "shear_toughness": 50}
    assert FastFracture(crack=0.002, **mixed).severity() == close(1.118806332)
    crack = stats.expon(scale=1e-4)
    assert FastFracture(crack=crack, **mixed).cdf() == close(crack.sf(0.002 / 1.118806332**2), 1e-7)


@pytest.mark.parametrize("pascal", [1, 1e-6])
def test_fracture_keeps_tiny_chances_in_any_units(pascal):
    crack, toughness = stats.lognorm(0.6, scale=1e-3), stats.lognorm(0.1, scale=5e7 * pascal)
    part = FastFracture(stress=1e8 * pascal, crack=crack, toughness=toughness)
    index = math.log(0.5 / math.sqrt(math.pi * 1e-3)) / math.hypot(0.3, 0.1)
    assert rn.evaluate(rn.series("A"), values={"A": part}).unreliability == close(
        stats.norm.sf(index)
    )


def test_flaws_fail_a_part_with_the_known_chances():
    one = Flaws(volume=0.25, density=1)
    assert one.cdf() == close(0.2211992169)
    both = rn.evaluate(rn.series("A", "B"), values={"A": one, "B": one})
    assert both.unreliability == close(0.3934693403)
    parts = Flaws(volume=[36, 84, 71.4], density=0.1, critical=[0.33, 0.043, 0.05])
    assert parts.cdf() == close([0.6951696846, 0.3031603834, 0.3002275023])
    wire = Flaws(volume="v", density=0.001, critical=0.2)
    assert design_value(wire, (0, 1e4), failure=0.05) == close(256.4664719)


def test_flaws_may_grow_as_cracks():
    crack = stats.expon(scale=2e-4)
    growth = ParisLife(**{**PLATE, "crack": crack}, toughness=66)
    model = Flaws(volume=5, density=2, critical=growth)
    assert model.cdf(2391.211682) == close(10 * math.exp(-30), 1e-7)
    assert type(model)(**model.arguments) == model


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SNLife(coefficient=1, exponent=3), "exactly one"),
        (lambda: SNLife(coefficient=1, exponent=3, spectrum=[1, 2]), "pairs"),
        (lambda: SNLife(coefficient=1, exponent=-3, stress=1), "exponent"),
        (lambda: ParisLife(**PLATE), "needs an end"),
        (lambda: FastFracture(stress=1, crack=1, toughness=1, least_stress=0), "Mixed mode"),
        (lambda: FastFracture(stress=1, crack=stats.expon(), toughness=1).severity(), "varies"),
        (
            lambda: FastFracture(**dict.fromkeys(["stress", "crack", "toughness"], stats.expon())),
            "two",
        ),
        (lambda: Flaws(volume=1, density=1, critical=2), "probability"),
    ],
)
def test_senseless_input_is_refused(call, message):
    with pytest.raises(rn.ModelError, match=message):
        call()
