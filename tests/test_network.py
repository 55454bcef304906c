import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest

import relnet as rn
from tests.networks import bridge, bridge_reliability


def reliability(net, **arguments):
    return rn.evaluate(net, **arguments).reliability


def edge_with(*arguments, **keywords):
    net = rn.Network()
    net.add_edge("s", "t", *arguments, **keywords)
    return net


def test_components_that_share_a_parameter_are_alike_but_independent():
    net = edge_with("a", "seal")
    net.add_edge("s", "t", "b", "seal")
    assert reliability(net, values={"seal": 0.9}) == pytest.approx(0.99)
    assert reliability(net, values={"seal": 0.9, "b": 0.5}) == pytest.approx(0.95)


def test_one_name_is_one_component_until_it_is_prefixed():
    line = rn.series("a", "b")
    values = {"a": 0.9, "b": 0.8}
    assert reliability(rn.parallel(line, line), values=values) == pytest.approx(0.72)
    pair = rn.parallel(line, line.prefixed("left."))
    assert reliability(pair, values=values) == pytest.approx(1 - 0.28**2)
    pair.set_component("left.a", 0.5)
    assert reliability(pair, values=values) == pytest.approx(1 - 0.28 * 0.6)


def test_a_nested_network_can_be_filled_in_afterwards():
    inner = rn.Network()
    outer = rn.series(inner)
    inner.add_edge("s", "t", "a", 0.9)
    snapshot = outer.copy()
    assert reliability(outer) == pytest.approx(0.9)
    inner.add_edge("s", "t", "b", 0.9)
    assert reliability(outer) == pytest.approx(0.99)
    assert reliability(snapshot) == pytest.approx(0.9)


def test_the_inner_nodes_of_a_nested_network_are_not_terminals():
    outer = edge_with(bridge())
    outer.terminals = rn.ALL_NODES
    assert reliability(outer) == pytest.approx(bridge_reliability(0.9))
    assert reliability(pickle.loads(pickle.dumps(outer))) == pytest.approx(bridge_reliability(0.9))


def test_a_network_used_twice_at_every_level_is_solved_once():
    net = edge_with("a", 0.9)
    for _ in range(80):
        net = rn.parallel(net, net)
    assert reliability(net) == 0.9


def test_arrays_broadcast_with_each_other_and_with_time():
    a, b = np.array([[0.1], [0.2]]), np.array([0.5, 0.6, 0.7])
    found = reliability(rn.series("a", "b"), t=np.zeros((4, 1, 1)), values={"a": a, "b": b})
    np.testing.assert_allclose(found, np.broadcast_to(a * b, (4, 2, 3)))


def test_a_model_may_have_a_parameter_of_the_components_name():
    net = edge_with("a", rn.Fixed(failure="a"))
    assert rn.evaluate(net, values={"a": 1e-20}).unreliability == 1e-20


@pytest.mark.parametrize("model", [0, 1, np.float32(0.5), np.int64(1), np.array(0.25)])
def test_integers_and_numpy_scalars_are_reliabilities(model):
    assert reliability(edge_with("a", model)) == float(model)


def test_tuples_self_loops_and_a_source_among_the_terminals_just_work():
    net = rn.Network((0, 0), [(0, 0), (0, 1)])
    net.add_edge((0, 0), (0, 1), "a", 0.9)
    net.add_edge((0, 1), (0, 1), "loop", 0.1)
    assert reliability(net) == 0.9
    net.require = "any"
    assert reliability(net) == 1


@pytest.mark.parametrize("method", ["auto", "reduction", "enumeration", "monte_carlo"])
def test_a_terminal_that_cannot_be_reached_gives_zero_and_a_warning(method):
    net = rn.Network()
    net.add_edge("t", "s", "a", 0.9, directed=True)
    with pytest.warns(rn.RelnetWarning, match="terminal 't'") as caught:
        assert reliability(net, method=method, samples=100) == 0
    assert caught[0].filename == __file__


def nested_in_itself():
    inner = edge_with("a", 0.9)
    outer = rn.series(inner)
    inner.add_edge("s", "t", outer)
    return rn.evaluate(outer)


def with_setting(method, *arguments):
    net = bridge()
    getattr(net, method)(*arguments)
    return rn.evaluate(net)


def with_goal(**goal):
    net = rn.Network(**goal)
    net.add_edge("supply", "motor", "a", 0.9)
    return rn.evaluate(net)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: edge_with("pump", 1.5), "'pump' is 1.5.*0 to 1"),
        (lambda: edge_with("pump", float("nan")), "'pump' is nan"),
        (lambda: edge_with("pump", "90%"), "'pump' is the text '90%'.*0.9"),
        (lambda: edge_with("pump", True), "given="),
        (lambda: edge_with("pump", [0.5, -1]), "'pump' contains -1"),
        (lambda: edge_with(0.9), "name is text"),
        (lambda: edge_with(negated=True), "no component"),
        (lambda: edge_with("a", directed="no"), "True or False"),
        (lambda: edge_with(bridge(), 0.9), "its own components"),
        (lambda: rn.Network().add_edge(["a"], "b"), "hashable"),
        (lambda: rn.Fixed(0.9, failure=0.1), "exactly one"),
        (lambda: rn.evaluate(edge_with("pump")), "no value for 'pump'.*values="),
        (lambda: rn.evaluate(edge_with("pump"), values={"pmup": 1}), "Did you mean 'pump'"),
        (lambda: rn.evaluate(edge_with("pump"), values={"pump": "90%"}), "'pump'.*text"),
        (lambda: rn.evaluate(edge_with("pump"), given={"pmup": True}), "Did you mean 'pump'"),
        (lambda: rn.evaluate(edge_with("pump"), given={"pump": 0.5}), "True.*False"),
        (lambda: rn.evaluate(bridge(), values={"a": [0.1] * 2, "b": [0.1] * 3}), "'b'.*shape"),
        (lambda: rn.evaluate(bridge(), method="montecarlo"), "Did you mean 'monte_carlo'"),
        (lambda: rn.evaluate(bridge(), samples=0), "samples is 0"),
        (lambda: rn.evaluate(bridge(), confidence=95), "0.95"),
        (lambda: rn.evaluate(bridge(), seed="x"), "seed"),
        (lambda: rn.evaluate(bridge(), t=-1), "time"),
        (lambda: rn.evaluate(bridge(), key="c"), "method='decomposition'"),
        (lambda: rn.evaluate(rn.Network()), "empty"),
        (lambda: rn.evaluate({}), "from_networkx"),
        (lambda: with_goal(source="suply", terminals="motor"), "'suply'.*mean 'supply'"),
        (lambda: with_goal(source="supply", terminals=["Motor"]), "'Motor'.*mean 'motor'"),
        (lambda: with_goal(source="supply", terminals=("supply", "motor")), "for several, write"),
        (lambda: with_goal(source="supply", terminals="motor", require=2), "only 1"),
        (lambda: with_goal(require="most"), "'all', 'any'"),
        (lambda: with_setting("set_node", "xx", "flange", 0.9), "'xx'.*mean 'x'"),
        (lambda: with_setting("set_component", "A", 0.9), "'A'.*mean 'a'"),
        (lambda: with_setting("add_edge", "s", "t", "a", 0.8), "'a' has two different models"),
        (lambda: rn.evaluate(rn.series(bridge(), bridge(0.8))), "two different.*prefixed"),
        (lambda: rn.k_of_n(4, "a", "b", "c"), "k = 4 of only 3"),
        (lambda: rn.series(["a", "b"]), r"Unpack a list with \*"),
        (lambda: rn.parallel(), "no items"),
        (nested_in_itself, "nested in itself"),
        (lambda: rn.evaluate(rn.parallel(rn.failed(bridge()), "a")), "negated.*outside"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(mistake, message):
    with pytest.raises(rn.ModelError, match=message):
        mistake()


def test_unnamed_components_of_different_networks_never_merge():
    first, second = edge_with(model=0.9), edge_with(model=0.9)
    with pytest.raises(rn.ModelError, match="unnamed component.*'s-t'.*prefixed"):
        rn.evaluate(rn.parallel(first, second))
    assert reliability(rn.parallel(first, second.prefixed("b."))) == pytest.approx(0.99)
    assert reliability(rn.parallel(first, first.copy())) == 0.9


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_copies_of_any_depth_are_separate(duplicate):
    net = edge_with("a", 0.9)
    for _ in range(2000):
        net = rn.series(net)
    twin = duplicate(net)
    twin.add_edge("s", "t", "b", 0.9)
    assert (reliability(net), reliability(twin)) == pytest.approx((0.9, 0.99))


def test_a_key_with_two_meanings_gets_a_warning():
    net = edge_with("pump", 0.99)
    net.add_edge("s", "t", "spare", "pump")
    with pytest.warns(rn.RelnetWarning, match="both a parameter and a component"):
        rn.evaluate(net, values={"pump": 0.5})


@pytest.mark.parametrize("method", ["reduction", "monte_carlo"])
def test_the_time_limit_holds_for_many_points(method):
    net = rn.series(*(f"c{i}" for i in range(5000)))
    values = dict.fromkeys(net.parameters, np.linspace(0.99, 1, 200_000))
    with pytest.raises(rn.TooLargeError):
        rn.evaluate(net, values=values, method=method, time_limit=0.5)


def test_results_with_arrays_can_be_compared():
    assert (
        rn.evaluate(bridge([0.5, 0.9])) == rn.evaluate(bridge([0.5, 0.9])) != rn.evaluate(bridge())
    )


def test_a_refused_edge_leaves_the_network_as_it_was():
    net = bridge()
    with pytest.raises(rn.ModelError):
        net.add_edge("new", "t", "f", 2.0)
    assert (net.nodes, net.edges, net.components) == (
        bridge().nodes,
        bridge().edges,
        bridge().components,
    )


def test_a_result_never_hides_a_small_risk():
    assert "2e-24" in str(rn.evaluate(bridge(rn.Fixed(failure=1e-12))))
    assert "0.999999988" in str(rn.evaluate(edge_with("a", 0.999999988)))


def test_solving_the_bridge_loads_no_heavy_library():
    script = (
        "import sys, relnet as rn\n"
        "net = rn.Network()\n"
        "for u, v in ('sx', 'sy', 'xy', 'xt', 'yt'): net.add_edge(u, v, model=0.9)\n"
        "print(round(rn.evaluate(net).reliability, 9))\n"
        "print({'numba', 'matplotlib', 'sympy', 'scipy', 'networkx'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["0.97848", "set()"]
