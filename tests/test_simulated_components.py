"""A simulated lifetime as a component is never passed off as exact."""

from decimal import Decimal

import pytest

import relnet as rn
from relnet.cli.requirement import verdict
from relnet.errors import RelnetWarning

ONE = rn.series("x")


@pytest.fixture(scope="module")
def simulated():
    net = rn.parallel("a", rn.series(rn.failed("b"), "c"))
    return rn.lifetime(net, values=dict.fromkeys("abc", rn.Weibull(3, 1000)), seed=1)


def warned(analysis, *arguments, **named):
    with pytest.warns(RelnetWarning, match="simulated lifetime"):
        return analysis(*arguments, **named)


@pytest.mark.parametrize(
    "nest",
    [
        lambda life: life,
        lambda life: rn.Mixture([rn.Renewed(life, every=500), rn.Exponential(rate=1)], [0.5, 0.5]),
        lambda life: rn.CompetingModes([warned(rn.lifetime, ONE, values={"x": life})]),
    ],
)
def test_every_analysis_tells_of_it_at_any_depth(simulated, nest):
    values = {"x": nest(simulated)}
    for found in (
        warned(rn.evaluate, ONE, 10, values=values),
        warned(rn.importance, ONE, 10, values=values),
        warned(rn.lifetime, ONE, values=values),
        warned(rn.uncertainty, rn.series("x", "y"), 10, {"y": [0.8, 0.9]}, values=values),
    ):
        assert not found.exact
        assert "'x' rests on a simulated lifetime" in found.notes[0]
        assert "exact" not in str(found).lower()


@pytest.mark.parametrize("method", ["auto", "monte_carlo"])
def test_it_shows_no_requirement_and_no_lead(simulated, method):
    values = {"x": simulated, "y": 0.9}
    designs = {"x": ONE, "y": rn.series("y")}
    found = warned(rn.compare, designs, 10, values=values, method=method, samples=1000, seed=1)
    assert "NOT shown" in verdict(found.results["x"], Decimal("0.5"))[1]
    assert not found.differences["x", "y"].significant
    assert str(found).count("rests on a simulated lifetime") == 1
    with pytest.raises(rn.ModelError, match="noise"):
        _ = found.crossings


def test_its_mttf_is_the_mean_of_its_lives(simulated):
    for model in warned(rn.lifetime, ONE, values={"x": simulated}), rn.CompetingModes([simulated]):
        assert model.mttf() == pytest.approx(simulated.mttf(), rel=1e-4)
