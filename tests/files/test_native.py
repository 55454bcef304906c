import json
import tomllib
from math import exp, inf
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import relnet as rn
from tests.files.comparing import contents, reloaded, written

FORMAT_1 = Path(__file__).with_name("format_1.toml")
LIFE, LOAD = rn.Weibull(2, 100), rn.Normal(10, 2)
MODELS = [
    rn.Fixed(failure=1e-18),
    rn.Fixed(np.array([[0.9], [0.8]])),
    rn.Gamma(2, rate="lam"),
    rn.Gumbel(1, 2, minimum=True),
    rn.Lognormal(median=rn.Arrhenius(b=461, c=2, stress="T"), sigma=1),
    rn.Exponential(mttf=rn.Eyring(a=1, b=2, stress=300)),
    rn.Weibull(2, rn.InversePower(k=1, n=2, stress=[1, 2])),
    rn.Mixture([LIFE, stats.fisk(3, scale=4)], [0.5, 0.5]),
    rn.CompetingModes([LIFE, "other", rn.Uniform(0, 1)]),
    rn.Standby([LIFE, LIFE], switch=0.9),
    rn.Renewed(LIFE, every=5),
    rn.CapacityDemand(LIFE, stats.norm(1, 2), rate=0.5, ageing="d"),
    rn.NormalMargin([LOAD, LOAD, 3], [2, -1, 1], correlation=np.eye(3)),
    rn.OutCrossing(mean=12, sd=3, derivative_sd=6),
    rn.SNLife(coefficient=LIFE, exponent=3, spectrum=[(1, 2), (3, "n")]),
    rn.ParisLife(crack=0.006, stress_range=300, coefficient=1e-11, exponent=3, toughness=66),
    rn.Flaws(volume=2, density=5, critical=rn.FastFracture(stress=LOAD, crack=1, toughness=50)),
    rn.BetaFactor(0.1),
    stats.truncnorm(0, inf, loc=2),
    stats.poisson(3),
    stats.Normal(mu=5, sigma=2),
]


@pytest.fixture(params=["toml", "json"])
def path(request, tmp_path):
    return tmp_path / f"net.{request.param}"


def test_a_format_1_file_keeps_its_meaning():
    p = exp(-0.2)
    expected = 0.98 * 0.99 * (3 * p**2 - 2 * p**3) * 0.999
    expected *= exp(-0.01) * (0.95 * 0.7 + 0.05 * exp(-0.1))
    expected *= 0.999 * (0.25 * exp(-0.1) + 0.75 * exp(-0.5))
    result = rn.evaluate(rn.load(FORMAT_1), 100, values={"seal": 0.8, "lam": 0.002, "spare": 0.7})
    assert result.reliability == pytest.approx(expected, rel=1e-12)


def test_every_feature_comes_back(path):
    net = rn.load(FORMAT_1)
    assert contents(reloaded(net, path)) == contents(net)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)
def test_every_model_comes_back(path, model):
    net = rn.series("a")
    net.set_component("a", model)
    assert reloaded(net, path).components == net.components


@pytest.mark.parametrize(
    "node", [1, 1.0, "1", True, (1, ("a", 2.0)), (), inf, frozenset({1}), 10**30, 'a"\\\r\n', ""]
)
def test_nodes_keep_their_types(path, node):
    net = rn.Network(node, [node, "t"])
    net.add_edge(node, "t", model=0.5, attributes={"tuple": [node, None]})
    net.add_node(node, attributes={"pos": (1, 2.0), 3: {"none": 1}})
    assert contents(reloaded(net, path)) == contents(net)


def test_json_is_strict_even_with_infinities(tmp_path):
    rn.save(rn.load(FORMAT_1), tmp_path / "a.json")
    document = json.loads((tmp_path / "a.json").read_text(), parse_constant=pytest.fail)
    assert document["edges"][0]["capacity"] == {"float": "inf"}


def test_deep_and_shared_networks_come_back(path):
    net = rn.series("a").prefixed("x.")
    for _ in range(1200):
        net = rn.parallel(net, net, name="same")
    assert contents(reloaded(net, path)) == contents(net)


def test_blocks_are_written_as_blocks(tmp_path):
    rn.save(rn.series("a", rn.k_of_n(1, "b", rn.failed("c"), name="V")), tmp_path / "a.toml")
    assert tomllib.loads((tmp_path / "a.toml").read_text()) == {
        "format": 1,
        "series": ["a", {"network": "V"}],
        "networks": {"V": {"name": "V", "k": 1, "k_of_n": ["b", {"failed": "c"}]}},
    }


def test_unnamed_components_of_two_loads_do_not_merge(path):
    net = rn.Network()
    net.add_edge("s", "t", model=0.9)
    with pytest.raises(rn.ModelError, match="unnamed"):
        rn.evaluate(rn.parallel(reloaded(net, path), rn.load(path)))


def test_a_made_up_name_avoids_one_that_comes_later(tmp_path):
    edges = '{from="s",to="t",model=0.9},{from="s",to="t",component="s-t",model=0.9}'
    net = rn.load(written(tmp_path / "a.toml", f"format=1\nedges=[{edges}]"))
    assert rn.evaluate(net).reliability == pytest.approx(0.99)


def test_a_function_is_refused_by_name_and_the_old_file_stays(path):
    net = rn.series("pump")
    net.set_component("pump", rn.HazardFunction(lambda t: t))
    with pytest.raises(rn.FileFormatError, match=r"'pump'.*Python function"):
        rn.save(net, written(path, "old"))
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format=2\nnovel=1", "format 2.*Upgrade"),
        ("series=['a']", "no format number"),
        ("format=1\nedgs=[]", "Did you mean 'edges'"),
        ("format=1\nedges=[{from=1,to=2,modle=1}]", "entry 1 of edges.*'model'"),
        ("format=1\nedges=[{from=1}]", "no 'to'"),
        ("format=1\nseries=['a']\nedges=[]", "beside"),
        ("format=1\nseries=['pump']\ncomponents.pmp=0.9", "Did you mean 'pump'"),
        ("format=1\nseries=['a']\ncomponents.a=95", "95"),
        ("format=1\nseries=['a']\ncomponents.a={type='load'}", "no model 'load'"),
        ("format=1\nseries=['a']\ncomponents.a={scipy='describe'}", "no distribution"),
        ("format=1\nseries=['a']\ncomponents.a={type='Weibull',shap=1}", "'shape'"),
        ("format=1\nseries=['a']\nnetworks.b.series=['c']", "Nothing uses"),
        ("format=1\nseries=[{network='b'}]\nnetworks.b.series=[{network='b'}]", "itself"),
        ("format=1\nname=", "not valid TOML"),
        pytest.param("a=" + "[" * 5000, "levels deep", id="brackets"),
        pytest.param("a." * 50_000 + "a=1", "levels deep", id="dots"),
    ],
)
def test_mistakes_are_named(tmp_path, text, message):
    with pytest.raises(rn.FileFormatError, match=message):
        rn.load(written(tmp_path / "a.toml", text))


def test_a_repeated_json_key_is_refused(tmp_path):
    with pytest.raises(rn.FileFormatError, match="'series' occurs twice"):
        rn.load(written(tmp_path / "a.json", '{"format":1,"series":["a"],"series":["b"]}'))
