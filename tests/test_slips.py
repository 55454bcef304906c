"""Mistakes that would otherwise get a silent answer, or a puzzling error."""

from pathlib import Path

import pytest

import relnet as rn

pytestmark = pytest.mark.filterwarnings("error::relnet.RelnetWarning")

LIFE = rn.Exponential(mttf=100)


def pair(model=LIFE, unit=None, names="ab"):
    net = rn.parallel(*names)
    for name in names:
        net.set_component(name, model)
    if unit:
        net.attributes["time_unit"] = unit
    return net


def wired(*ends, terminals="t", directed=False):
    net = rn.Network(terminals=terminals)
    for u, v in [("s", "t"), *ends]:
        net.add_edge(u, v, model=0.9, directed=directed)
    return net


def two(net):
    return {"one": rn.series(net, "c"), "other": rn.parallel(net, "c")}


@pytest.mark.parametrize(
    "ask",
    [
        lambda net: rn.evaluate(net, 50),
        lambda net: rn.evaluate(net, 50, method="monte_carlo", samples=1000, seed=1),
        rn.lifetime,
        lambda net: rn.importance(net, 50),
        lambda net: rn.explain(net, t=50),
        lambda net: rn.explain(net, "a", t=50),
        lambda net: rn.compare(two(net), 50, values={"c": LIFE}),
        lambda net: rn.compare(two(net), by="mttf", values={"c": LIFE}),
        lambda net: rn.uncertainty(rn.series(net, "c"), 50, {"c": [0.8, 0.9]}),
        lambda net: rn.uncertainty(two(net), 50, {"c": [0.8, 0.9]}),
    ],
)
def test_an_analysis_that_ignores_repairs_says_so_once(ask):
    assert str(ask(pair(rn.Repairable(LIFE, 1)))).count("simulate_repairs") == 1
    assert "epairs" not in str(ask(pair()))


def test_analyses_that_count_repairs_have_no_such_note():
    net = rn.Network()
    net.add_edge("s", "t", "a", rn.Repairable(LIFE, 1), capacity=1)
    net.set_cost("a", 5)
    for found in (
        rn.availability(net),
        rn.availability(net, 5, method="monte_carlo", samples=1000, seed=1),
        rn.throughput(net),
        rn.expected_loss(net, 10),
        rn.importance(net, by="availability"),
        rn.compare({"x": net, "y": net}, by="availability"),
    ):
        assert "Repairs are ignored" not in str(found)


@pytest.mark.parametrize("how", [{"t": 1}, {"by": "mttf"}, {"assume": []}])
def test_designs_in_different_time_units_are_not_compared(how):
    with pytest.raises(rn.ModelError, match="'x' has the time unit 'hour' but 'y' has 'year'"):
        rn.compare({"x": pair(unit="hour"), "y": rn.series(pair(unit="year"))}, **how)


def test_a_unit_agrees_with_its_plural_and_with_none():
    designs = {"x": pair(unit="hour"), "y": pair(unit="Hours"), "z": pair()}
    assert len(rn.compare(designs, 1).ranking) == 3


def test_networks_in_different_time_units_are_not_nested():
    hours, years = pair(unit="hour"), pair(unit="year", names="cd")
    for nest in (
        lambda: rn.series(hours, years),
        lambda: hours.add_edge("s", "t", years),
        lambda: rn.evaluate(rn.series(rn.series(hours), rn.series(years)), 1),
    ):
        with pytest.raises(rn.ModelError, match="cannot be nested together"):
            nest()


@pytest.mark.parametrize(("one", "other"), [("Bus 1", "bus1"), ("x", "x "), (1, "1"), (" 2", 2)])
def test_a_dead_end_named_like_another_node_gets_a_warning(one, other):
    with pytest.warns(rn.RelnetWarning, match="is a dead end"):
        rn.evaluate(wired(("s", one), (other, "t")))


def test_a_node_with_no_way_out_is_a_dead_end():
    with pytest.warns(rn.RelnetWarning, match="'X' is a dead end"):
        rn.evaluate(wired(("s", "x"), ("x", "t"), ("s", "X"), ("t", "X"), directed=True))


def test_legitimate_nodes_get_no_warning():
    for net in (
        wired(("s", "J-1"), ("s", "J-11"), ("s", "1 12"), ("s", "11 2")),
        wired(("s", "a"), ("a", "t"), ("s", "A"), ("A", "t")),
        wired(("s", "T"), terminals=["t", "T"]),
    ):
        assert rn.evaluate(net).exact


def test_components_named_alike_get_a_warning_across_nested_networks():
    with pytest.warns(rn.RelnetWarning, match="'Pump 1' and 'pump1'"):
        rn.evaluate(rn.series(pair(names=["Pump 1", "a"]), pair(names=["pump1", "b"])), 1)


@pytest.mark.parametrize("item", ["a", rn.failed("a"), rn.series("a", "c")])
def test_an_item_that_is_its_own_spare_gets_a_warning(item):
    for block in (rn.parallel, lambda *items: rn.k_of_n(2, *items)):
        with pytest.warns(rn.RelnetWarning, match=r"One name is one component.*prefixed\(\)"):
            block(item, "b", item)


def test_a_common_cause_with_a_small_bare_number_gets_one_warning():
    net = pair()
    with pytest.warns(rn.RelnetWarning, match=r"Fixed\(failure=0.01\).*BetaFactor"):
        net.add_common_cause("flood", ["a", "b"], 0.01)
    rn.explain(net.copy(), "a", t=1)
    net.set_component("flood", rn.Fixed(reliability=0.01))
    net.add_common_cause("fire", ["a", "b"], 0.99)
    with pytest.warns(rn.RelnetWarning, match="'fire'"):
        net.set_component("fire", 0.02)


@pytest.mark.parametrize("ask", [rn.evaluate, rn.importance, rn.explain, rn.compare])
def test_values_in_second_place_are_sent_to_their_keyword(ask):
    net = rn.series("a")
    with pytest.raises(rn.ModelError, match="second argument is the .* values="):
        ask({"x": net} if ask is rn.compare else net, {"a": 0.9})


@pytest.mark.parametrize("ask", [rn.evaluate, rn.lifetime, rn.compare, rn.cut_sets])
@pytest.mark.parametrize("path", ["plant.toml", Path("plant.toml")])
def test_a_path_in_place_of_a_network_points_to_load(ask, path):
    with pytest.raises(rn.ModelError, match=r"load\('plant.toml'\)"):
        ask(path)
