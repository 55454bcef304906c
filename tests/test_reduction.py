import math
import random

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import relnet as rn
from tests import oracle
from tests.networks import bridge, bridge_reliability, grid


def reduced(net, **arguments):
    return rn.evaluate(net, method="reduction", **arguments)


def test_a_shuffled_chain_of_100_000_edges_reduces():
    net = rn.Network(0, 100_000)
    for i in random.Random(0).sample(range(100_000), 100_000):
        net.add_edge(i, i + 1, f"e{i}", "p")
    result = reduced(net, values={"p": rn.Fixed(failure=1e-6)})
    assert result.unreliability == pytest.approx(-math.expm1(1e5 * math.log1p(-1e-6)), rel=1e-10)


def test_blocks_nested_far_past_the_recursion_limit_reduce_and_copy():
    net, expected = rn.series("c0"), 0.7
    for i in range(1, 5000):
        net = (rn.series if i % 2 else rn.parallel)(net, f"c{i}")
        expected = expected * 0.7 if i % 2 else 1 - (1 - expected) * 0.3
    values = {f"c{i}": 0.7 for i in range(5000)}
    assert reduced(net.prefixed("x"), values=values).reliability == pytest.approx(
        expected, rel=1e-12
    )


def test_500_of_1000_unlike_components_follow_the_poisson_binomial_law():
    p = np.random.default_rng(0).uniform(0.3, 0.75, 1000)
    values = {f"c{i}": x for i, x in enumerate(p)}
    result = reduced(rn.k_of_n(500, *values), values=values)
    assert result.unreliability == pytest.approx(stats.poisson_binom(p).cdf(499), rel=1e-10)


def test_a_ring_of_terminals_survives_one_break():
    result = reduced(rn.from_networkx(nx.cycle_graph(50), 0, rn.ALL_NODES, 0.99))
    assert result.reliability == pytest.approx(0.99**50 + 50 * 0.01 * 0.99**49, rel=1e-12)


@pytest.mark.parametrize(("require", "length"), [("any", 2), (2, 4), ("all", 7)])
def test_a_chain_through_terminals_needs_only_its_first_part(require, length):
    net = rn.from_networkx(nx.path_graph(10), 0, [2, 4, 7], 0.9, require=require)
    assert reduced(net).reliability == pytest.approx(0.9**length, rel=1e-12)


def test_an_irreducible_part_that_dangles_is_dropped():
    net = rn.series("a")
    for u, v in nx.complete_graph(["s", 1, 2, 3, 4]).edges:
        net.add_edge(u, v, model=0.5)
    assert reduced(net, values={"a": 0.9}).reliability == 0.9


def test_any_series_parallel_shape_reduces_whatever_its_directions_and_failing_nodes():
    for seed in range(60):
        rng, pairs, node_count = random.Random(seed), [(0, 1)], 2
        for _ in range(6):
            u, v = pairs.pop(rng.randrange(len(pairs)))
            is_series = rng.random() < 0.5
            pairs += [(u, node_count), (node_count, v)] if is_series else [(u, v), (u, v)]
            node_count += is_series
        edges = [(u, v, f"e{i}", rng.random() < 0.4, False) for i, (u, v) in enumerate(pairs)]
        failing = {node: f"n{node}" for node in range(node_count) if rng.random() < 0.4}
        spec = oracle.Spec(list(range(node_count)), edges, [0], [1], 1, failing)
        case = oracle.Case(spec, {name: rng.random() for name in oracle.components(spec)})
        result = reduced(case.network(), values=case.values)
        assert result.reliability == pytest.approx(case.chances()[0], rel=1e-12), seed


def test_an_irreducible_network_says_what_is_left():
    with pytest.raises(rn.TooLargeError, match=r"5 edges on 4 nodes.*\('x', 'y'\).*method='exact'"):
        reduced(bridge())


def test_the_components_that_block_reduction_are_named():
    net = rn.parallel(rn.series("a", "b"), rn.series(rn.failed("a"), "c"))
    with pytest.raises(rn.TooLargeError, match="share the components 'a'"):
        reduced(net, values=dict.fromkeys("abc", 0.5))


def test_a_bridge_reduces_once_its_tie_is_given():
    assert reduced(bridge(), given={"c": True}).reliability == pytest.approx(0.99**2, rel=1e-12)


def test_a_bridge_of_bridges_is_solved_a_block_at_a_time():
    net = rn.Network()
    for edge in bridge().edges:
        net.add_edge(edge.u, edge.v, bridge(0.6).prefixed(edge.component))
    expected = bridge_reliability(bridge_reliability(0.6))
    assert rn.evaluate(net, method="enumeration").reliability == pytest.approx(expected, rel=1e-12)


def test_decomposition_solves_a_5_by_5_grid():
    result = rn.evaluate(grid(5), method="decomposition")
    assert result.reliability == pytest.approx(
        0.9755565895053692, rel=1e-11
    )  # from Graphillion 2.1


def test_enumeration_takes_25_components():
    net = rn.k_of_n(20, *(f"c{i}" for i in range(25)))
    result = rn.evaluate(net, values=dict.fromkeys(net.parameters, 0.9), method="enumeration")
    assert result.unreliability == pytest.approx(stats.binom(25, 0.9).cdf(19), rel=1e-12)


def test_enumeration_refuses_above_its_stated_size():
    with pytest.raises(rn.TooLargeError, match="at most 30 components.*has 40"):
        rn.evaluate(grid(5), method="enumeration")


def test_decomposition_keeps_to_its_limits():
    with pytest.raises(rn.TooLargeError, match="within 0.2 s"):
        rn.evaluate(grid(15), method="decomposition", time_limit=0.2)
    with pytest.raises(rn.TooLargeError, match="memory"):
        rn.evaluate(grid(15), method="decomposition", memory_limit=1e6)
