import _thread
import os
import random
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import relnet as rn
from relnet.analysis.problem import problem_of
from relnet.engines.backward import sensitivity
from relnet.engines.budget import Budget
from relnet.engines.elimination import run, solver
from relnet.engines.elimination.parts import Joiner
from relnet.engines.exact import Recorder
from tests import oracle
from tests.networks import RARE_CASES, RARE_FAILURES, grid, with_failure
from tests.real_networks import REAL_NETWORKS

pytestmark = pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")


def eliminated(net, **arguments):
    return rn.evaluate(net, method="elimination", **arguments)


@pytest.fixture(params=["planned", "random tree", "random line"])
def any_plan(request, monkeypatch):
    """Replaces the planner, so that joins of every shape come up."""
    rng = random.Random(request.param)

    def random_plan(graph, budget):
        joiner = Joiner(graph)
        parts = rng.sample(joiner.leaf_parts(), len(graph.leaves))
        while len(parts) > 1:
            if request.param == "random tree":
                rng.shuffle(parts)
            parts.append(joiner.join(parts.pop(), parts.pop()))
        return parts[0]

    if request.param != "planned":
        monkeypatch.setattr(solver, "best_plan", random_plan)
        monkeypatch.setattr(solver, "_check_estimate", lambda *_: None)


@pytest.fixture(params=["uncompiled", "compiled"])
def any_kernel(request, monkeypatch):
    monkeypatch.setattr(solver, "_SMALL_COST", 0 if request.param == "compiled" else np.inf)
    monkeypatch.setattr(solver, "_SMALL_WIRES", np.inf)


@pytest.mark.usefixtures("any_plan", "any_kernel")
def test_any_plan_agrees_with_the_enumerator():
    for seed in range(120):
        case = oracle.dense_case(seed) if seed < 80 else oracle.random_case(seed)
        result = eliminated(case.network(), values=case.values)
        expected = pytest.approx(case.chances(), rel=1e-12, abs=0)
        assert (result.reliability, result.unreliability) == expected, seed


@pytest.mark.usefixtures("any_plan", "any_kernel")
def test_terminals_on_a_directed_cycle_cannot_vouch_for_each_other():
    for seed in range(60):
        rng, nodes = random.Random(seed), list(range(6))
        ring = [(node, node % 5 + 1) for node in nodes[1:]]
        arcs = [(0, 1), (0, 3), *ring, *(rng.sample(nodes[1:], 2) for _ in range(2))]
        edges = [(u, v, f"c{i}", True, False) for i, (u, v) in enumerate(arcs)]
        terminals = rng.sample(nodes[1:], rng.randint(2, 5))
        spec = oracle.Spec(nodes, edges, [0], terminals, len(terminals))
        case = oracle.Case(spec, {name: rng.uniform(0.1, 0.5) for name in oracle.components(spec)})
        result = eliminated(case.network(), values=case.values)
        assert result.reliability == pytest.approx(case.chances()[0], rel=1e-12), seed


def check_derivatives(case, method):
    problem, budget = problem_of(case.network(), case.values), Budget()
    circuit = Recorder(problem.system, method, budget, read_once=True).record()
    found = sensitivity(circuit, problem.probabilities(None), budget).components
    exact = oracle.conditionals(case.spec, case.failure)
    for index, name in enumerate(problem.system.components):
        working, failed = exact[name]
        expected = [working, 1 - working, failed, 1 - failed]
        outcomes = [field[index, 0] for field in found[:4]]
        assert outcomes == pytest.approx([float(x) for x in expected], rel=1e-11, abs=0), name
        slack = found.rounding[index, 0] if method == "enumeration" else 0
        assert found.difference[index, 0] == pytest.approx(
            float(working - failed), rel=1e-9, abs=slack
        )


@pytest.mark.usefixtures("any_plan", "any_kernel")
def test_the_backward_pass_agrees_with_exact_fractions():
    for seed in range(200, 230):
        check_derivatives(oracle.dense_case(seed), "elimination")


@pytest.mark.parametrize("method", ["exact", "enumeration"])
def test_derivatives_pass_through_blocks_votes_and_negation(method):
    for seed in range(300, 420):
        check_derivatives(oracle.random_case(seed, 7), method)


def test_joins_done_in_short_stretches_without_recording_agree(monkeypatch):
    p = np.linspace(0.5, 0.99, 40)
    designs = [
        grid(5, "p"),
        rn.from_networkx(nx.grid_2d_graph(4, 4), (0, 0), rn.ALL_NODES, "p", require=14),
    ]
    expected = [rn.evaluate(net, values={"p": p}, method="decomposition") for net in designs]
    monkeypatch.setattr(solver, "_SMALL_COST", 0)
    monkeypatch.setattr(run, "_STRETCH", 37)
    for records in (True, False):
        if not records:
            monkeypatch.setattr(
                run.Run, "_room_to_record", lambda self, _: setattr(self, "recording", None)
            )
        for net, known in zip(designs, expected, strict=True):
            found = eliminated(net.copy(), values={"p": p})
            np.testing.assert_allclose(found.unreliability, known.unreliability, rtol=1e-12)


@pytest.mark.parametrize("every_node", [False, True])
@pytest.mark.parametrize("name", [name for name in REAL_NETWORKS if not name.startswith("case")])
def test_auto_solves_real_networks_exactly(name, every_node):
    result = rn.evaluate(REAL_NETWORKS[name].network(every_node))
    assert (result.method, result.exact) == ("elimination", True)
    known = REAL_NETWORKS[name].reliability(every_node)
    assert result.reliability == pytest.approx(known, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("size", "terminals", "known"),
    [(8, None, 0.975661264482), (10, None, 0.975661623142), (11, rn.ALL_NODES, 0.908736661888)],
)
def test_grids_have_their_known_reliability(size, terminals, known):
    assert eliminated(grid(size, terminals=terminals)).reliability == pytest.approx(
        known, rel=1e-11
    )


@pytest.mark.parametrize("name", RARE_CASES)
def test_tiny_unreliabilities_keep_their_digits(name):
    *network, known = RARE_CASES[name]
    found = eliminated(with_failure(*network, RARE_FAILURES))
    np.testing.assert_allclose(found.unreliability, known, rtol=1e-9)


def test_independent_opposite_arcs_act_as_an_undirected_edge():
    net = rn.Network((0, 0), (5, 5))
    for edge in grid(6).edges:
        net.add_edge(edge.u, edge.v, edge.component, 0.9, directed=True)
        net.add_edge(edge.v, edge.u, edge.component + " back", 0.9, directed=True)
    assert eliminated(net).reliability == pytest.approx(0.975644995285, rel=1e-11)


def test_failing_nodes_agree_with_splitting_each_node_into_an_arc():
    plain, split = grid(6), rn.Network(((0, 0), "in"), ((5, 5), "out"))
    for node in plain.nodes:
        plain.set_node(node, f"node {node}", 0.95)
        split.add_edge((node, "in"), (node, "out"), model=0.95, directed=True)
    for u, v, *_ in plain.edges:
        split.add_edge((u, "out"), (v, "in"), model=0.9, directed=True)
        split.add_edge((v, "out"), (u, "in"), model=0.9, directed=True)
    assert eliminated(plain).reliability == pytest.approx(eliminated(split).reliability, rel=1e-11)


def test_a_wide_vote_that_shares_a_component_is_solved_exactly():
    names = [f"c{i}" for i in range(200)]
    net = rn.series(rn.k_of_n(120, *names), rn.parallel("c0", "spare"))
    values = dict.fromkeys([*names, "spare"], 0.6)
    others = stats.binom(199, 0.6)
    expected = 0.6 * others.sf(118) + 0.4 * 0.6 * others.sf(119)
    assert rn.evaluate(net, values=values, method="exact").reliability == pytest.approx(
        expected, rel=1e-11
    )
    problem, budget = problem_of(net, values), Budget()
    circuit = Recorder(problem.system, "exact", budget, read_once=True).record()
    slopes = sensitivity(circuit, problem.probabilities(None), budget).components.difference[:, 0]
    assert slopes[0] == pytest.approx(others.sf(118) - 0.6 * others.sf(119), rel=1e-10)
    assert slopes[-1] == pytest.approx(0.4 * others.sf(119), rel=1e-10)


def test_few_components_on_a_wide_mesh_are_enumerated():
    net = rn.Network((0, 0), (29, 29))
    for u, v in nx.grid_2d_graph(30, 30).edges:
        net.add_edge(u, v, "down" if u[0] != v[0] else f"across {u[0] % 3}", 0.9)
    result = rn.evaluate(net)
    assert (result.method, result.reliability) == ("enumeration", pytest.approx(0.9 * 0.999))


def test_few_components_in_many_votes_are_enumerated_without_planning(monkeypatch):
    rng, names = random.Random(1), [f"c{i}" for i in range(12)]
    net = rn.k_of_n(10, *(rn.k_of_n(3, *rng.sample(names, 5)) for _ in range(14)))
    monkeypatch.delattr(solver, "best_plan")
    assert rn.evaluate(net, values=dict.fromkeys(names, 0.99)).method == "enumeration"


def test_a_replay_follows_new_values_and_a_changed_network_is_solved_afresh():
    net = grid(6, "p")
    assert eliminated(net, values={"p": 0.5}).reliability < 0.5
    assert eliminated(net, values={"p": 0.9}).reliability == pytest.approx(
        0.975644995285, rel=1e-11
    )
    net.add_edge((0, 0), (5, 5), "bypass", 0.5)
    assert eliminated(net, values={"p": 0.9}).unreliability == pytest.approx(
        0.024355004715 / 2, rel=1e-9
    )


def test_a_hopeless_network_is_refused_with_the_estimate_and_the_alternatives():
    with pytest.raises(rn.TooLargeError, match=r"estimated .*pairs of states.*monte_carlo"):
        rn.evaluate(grid(40), method="exact")


@pytest.mark.parametrize("limit", [{"memory_limit": 3e7}, {"time_limit": 0.5}])
def test_the_limits_hold_when_the_estimate_is_wrong(monkeypatch, limit):
    monkeypatch.setattr(solver, "_check_estimate", lambda *_: None)
    with pytest.raises(rn.TooLargeError):
        eliminated(grid(15), **limit)


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_stops_a_long_run():
    eliminated(grid(8))
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        eliminated(grid(14))


def in_a_new_process(script, **environment):
    header = "import sys, networkx as nx, relnet as rn\n"
    command = [sys.executable, "-c", header + script]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True
    )


def test_the_same_input_gives_the_same_plan_in_every_process():
    script = (
        "graph = nx.relabel_nodes(nx.random_regular_graph(3, 60, seed=1), str)\n"
        "print(rn.evaluate(rn.from_networkx(graph, '0', {'1', '2', '3'}, 0.7)).reliability.hex())"
    )
    first, second = (in_a_new_process(script, PYTHONHASHSEED=seed).stdout for seed in "12")
    assert first == second


def test_small_networks_need_no_compilation():
    script = (
        "net = rn.from_networkx(nx.grid_2d_graph(4, 4), (0, 0), (3, 3), 0.9)\n"
        "print(rn.evaluate(net, method='elimination').method, 'numba' in sys.modules)"
    )
    assert in_a_new_process(script).stdout.split() == ["elimination", "False"]


def test_compilation_is_announced_once_and_cached_even_with_no_writable_home(tmp_path):
    script = (
        "from numba.core import caching\n"
        "def read_only(self): raise PermissionError\n"
        "caching.InTreeCacheLocator.ensure_cache_path = read_only\n"
        "caching.UserWideCacheLocator.ensure_cache_path = read_only\n"
        "net = rn.from_networkx(nx.grid_2d_graph(8, 8), (0, 0), (7, 7), 0.9)\n"
        "print(rn.evaluate(net).reliability)"
    )
    first, second = (
        in_a_new_process(script, TMPDIR=str(tmp_path), NUMBA_CACHE_DIR="") for _ in "12"
    )
    assert float(second.stdout) == pytest.approx(0.975661264482, rel=1e-11)
    assert ("compiling" in first.stderr, second.stderr) == (True, "")
