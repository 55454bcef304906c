"""The exact engine beside Graphillion and RePyability. Our times are warm, and include planning."""

import json
import os
import random
import subprocess
import sys
import tempfile

import networkx as nx
import numpy as np

import relnet as rn
from tests.benchmarks.harness import command_line, heading, isolated, real_networks, row, timed
from tests.networks import grid, mixed_network


def directed_grid(size, share):
    rng, net = random.Random(0), rn.Network((0, 0), (size - 1, size - 1))
    edges = list(nx.grid_2d_graph(size, size).edges)
    directed = set(rng.sample(edges, round(share * len(edges))))
    for edge in edges:
        net.add_edge(*edge, model=0.9, directed=edge in directed)
    return net


def warm_up():
    for net in (grid(7), directed_grid(6, 0.5)):
        rn.evaluate(net, method="elimination")


def ours(net, repeats=3, **arguments):
    """Each run gets a copy, which has no plan yet."""
    warm_up()
    copies = [net.copy() for _ in range(repeats)]
    seconds, result = timed(
        lambda: rn.evaluate(copies.pop(), method="elimination", **arguments), repeats
    )
    return seconds, result.reliability


def best_time(function):
    """A peer's quick runs are repeated, so that it is warm too."""
    first = timed(function, 1)
    return min(first, timed(function)) if first[0] < 1 else first


def graphillion(edges, terminals, traversal):
    from graphillion import GraphSet

    def solve():
        GraphSet.set_universe(edges, traversal=traversal, source=terminals[0])
        return GraphSet.reliability(dict.fromkeys(edges, 0.9), terminals)

    return best_time(solve)


def repyability(edges, terminals):
    import repyability

    links = {f"link {i}": (u, v, 0.1) for i, (u, v) in enumerate(edges)}
    try:
        return best_time(lambda: float(repyability.Network(links, *terminals).sf()))
    except (ValueError, NotImplementedError):
        return "refuses"


def peer_times(graph, source, terminal, seconds=30):
    """Graphillion's best time over its edge orders, and RePyability's; or why there is none."""
    number = {node: i for i, node in enumerate(graph)}
    edges = [(number[u], number[v]) for u, v in graph.edges]
    others = [node for node in graph if node != source] if terminal is None else [terminal]
    terminals = [number[node] for node in (source, *others)]
    orders = ("bfs", "greedy", "as-is")
    runs = [isolated(graphillion, edges, terminals, order, timeout=seconds)[0] for order in orders]
    best = min((run for run in runs if isinstance(run, tuple)), default=runs[0])
    if terminal is None:
        return best, "cannot express it"
    return best, isolated(repyability, edges, terminals, timeout=seconds)[0]


def report(name, net, known=None, peers=("", ""), repeats=3):
    (seconds, value), peak = isolated(ours, net, repeats)
    references = [known] * (known is not None) + [run[1] for run in peers if isinstance(run, tuple)]
    error = max((abs(value / reference - 1) for reference in references), default="")
    cells = [
        f"{run[0]:.3g} ({run[0] / seconds:.3g}×)" if isinstance(run, tuple) else run
        for run in peers
    ]
    row(name, seconds, peak, error and f"{error:.0e}", *cells)


def table(title):
    heading(
        title,
        "network",
        "relnet, s",
        "peak GB",
        "relative error",
        "Graphillion, s",
        "RePyability, s",
    )


def real(folder):
    table("Real networks")
    for name, network in real_networks(folder).items():
        graph = network.graph()
        for every_node in (False, True):
            peers = peer_times(graph, network.source, None if every_node else network.terminal, 10)
            label = (
                f"{name}, {len(graph.edges):,} edges, {'all' if every_node else 'two'} terminals"
            )
            report(label, network.network(every_node), network.reliability(every_node), peers)


def mixed(folder):
    table("Directed, shared and negated edges")
    for case in json.loads((folder / "mixed.json").read_text()) if folder else ():
        report(case["name"], mixed_network(case), case["reliability"], ["cannot express it"] * 2)
    for size, share in ((12, 1.0), (7, 0.5)):
        report(
            f"{size}×{size} grid, {share:.0%} directed",
            directed_grid(size, share),
            None,
            ["cannot express it"] * 2,
        )


def failing_nodes(folder):
    table("Every node at 0.99 too, two terminals")
    networks = real_networks(folder)
    for name in ("germany50", "ky4", "Net6"):
        net = networks[name].network()
        for node in net.nodes:
            net.set_node(node, f"node {node}", 0.99)
        report(name, net, repeats=1)


def grids(_):
    table("Grids")
    peers = peer_times(nx.grid_2d_graph(10, 10), (0, 0), (9, 9))
    report("10×10, corner to corner", grid(10), 0.975661623142, peers)
    peers = peer_times(nx.grid_2d_graph(11, 11), (0, 0), None)
    report("11×11, all terminals", grid(11, terminals=rn.ALL_NODES), 0.908736661888, peers)
    report("13×13, corner to corner", grid(13), repeats=1)


def ladders(_):
    table("Ladders")
    for rungs in (10_000, 100_000):
        net = rn.from_networkx(nx.ladder_graph(rungs), 0, 2 * rungs - 1, 0.999)
        report(f"{rungs:,} rungs", net, repeats=1)


def replay(folder):
    heading(
        "1,000 sets of probabilities",
        "network",
        "one set, s",
        "1,000 sets, s",
        "ratio",
        "1,000 more, s",
    )
    networks = real_networks(folder)
    for name in sorted({"Kdl", "ky4"} & set(networks)):
        net = networks[name].network()
        values = {
            key: np.random.default_rng(i).uniform(0.8, 1, 1000)
            for i, key in enumerate(net.components)
        }
        first, many = ours(net, 5)[0], ours(net, 5, values=values)[0]
        again = timed(lambda: rn.evaluate(net, values=values))[0]  # noqa: B023
        row(name, first, many, many / first, again)


def shuffled(net, seed):
    rng = random.Random(seed)
    rename = dict(zip(net.nodes, rng.sample(range(10**6), len(net.nodes)), strict=True))
    copy = rn.Network(rename[net.source], rename.get(net.terminals, rn.ALL_NODES))
    for edge in rng.sample(net.edges, len(net.edges)):
        copy.add_edge(rename[edge.u], rename[edge.v], model=0.9, directed=edge.directed)
    return copy


def shuffles(folder):
    heading("Six shuffles of the edges and the names", "network", "least, s", "most, s", "ratio")
    cases = {"10×10 grid": grid(10), "7×7 grid, 50% directed": directed_grid(7, 0.5)}
    for name, network in real_networks(folder).items():
        cases.update({f"{name}, two": network.network(), f"{name}, all": network.network(True)})
    for name, net in cases.items():
        times = [ours(shuffled(net, seed), 1 if "pegase" in name else 3)[0] for seed in range(6)]
        row(name, min(times), max(times), max(times) / min(times))


def refusal(_):
    heading("Refusing a 40×40 grid", "seconds")

    def refuse():
        try:
            rn.evaluate(grid(40), method="exact")
        except rn.TooLargeError:
            return
        raise AssertionError("it was solved")

    row(timed(refuse, 1)[0])


def compilation(_):
    heading("The first call ever, in a new process", "kernels", "seconds", "once cached")
    start = "import relnet as rn; from tests.benchmarks.exact import *; rn.evaluate"
    calls = {
        "undirected": "(grid(8))",
        "directed": "(directed_grid(7, 0.5))",
        "sampling": "(grid(8), method='monte_carlo', samples=1)",
    }
    for name, call in calls.items():
        with tempfile.TemporaryDirectory() as cache:
            how = {
                "env": os.environ | {"NUMBA_CACHE_DIR": cache},
                "check": True,
                "capture_output": True,
            }
            command = [sys.executable, "-c", start + call]
            row(name, *(timed(lambda: subprocess.run(command, **how), 1)[0] for _ in "12"))  # noqa: B023


if __name__ == "__main__":
    sections = (real, mixed, failing_nodes, grids, ladders, replay, shuffles, refusal, compilation)
    command_line(__doc__, {section.__name__: section for section in sections})
