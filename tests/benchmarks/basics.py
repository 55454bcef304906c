"""Monte Carlo beside NetworkX and SciPy loops, the small exact methods, and start-up."""

import random
import subprocess
import sys
from itertools import compress

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

import relnet as rn
from tests.benchmarks.harness import command_line, heading, isolated, real_networks, row, timed
from tests.networks import grid


def networkx_loop(graph, source, terminal, trials):
    rng, edges, works = np.random.default_rng(0), list(graph.edges), 0
    for _ in range(trials):
        survivors = nx.Graph()
        survivors.add_nodes_from([source, terminal])
        survivors.add_edges_from(compress(edges, (rng.random(len(edges)) < 0.9).tolist()))
        works += nx.has_path(survivors, source, terminal)
    return works / trials


def csgraph_loop(graph, source, terminal, trials):
    number = {node: i for i, node in enumerate(graph)}
    tails, heads = np.array([(number[u], number[v]) for u, v in graph.edges]).T
    rng, shape, works = np.random.default_rng(0), (len(number), len(number)), 0
    for _ in range(trials):
        up = rng.random(len(tails)) < 0.9
        matrix = sparse.csr_array((np.ones(up.sum()), (tails[up], heads[up])), shape=shape)
        _, labels = csgraph.connected_components(matrix, directed=False)
        works += labels[number[source]] == labels[number[terminal]]
    return works / trials


def loop_rate(loop, case, trials):
    return trials / timed(lambda: loop(*case, trials))[0]


def our_rate(case, workers):
    net, samples = rn.from_networkx(*case, 0.9), int(1e10 / len(case[0].edges))
    arguments = {"method": "monte_carlo", "samples": samples, "seed": 0, "workers": workers}
    return samples / timed(lambda: rn.evaluate(net, **arguments))[0]


def speed(folder):
    heading(
        "Trials a second", "network", "relnet, one core", "times NetworkX", "times csgraph",
        "two workers over one",
    )  # fmt: skip
    cases = {f"{n}×{n} grid": (nx.grid_2d_graph(n, n), (0, 0), (n - 1, n - 1)) for n in (10, 100)}
    net6 = real_networks(folder)["Net6"]
    cases["Net6"] = (net6.graph(), net6.source, net6.terminal)
    for name, (graph, source, terminal) in cases.items():
        number = {node: i for i, node in enumerate(graph)}  # the peers are fastest on integers
        case = (nx.relabel_nodes(graph, number), number[source], number[terminal])
        trials = 10**6 // len(graph.edges)
        ours, both = (isolated(our_rate, case, workers)[0] for workers in (1, 2))
        peers = [
            isolated(loop_rate, loop, case, trials)[0] for loop in (networkx_loop, csgraph_loop)
        ]
        row(name, ours, *(round(ours / peer) for peer in peers), both / ours)


def large_run(shape, edge_count, shuffled):
    side = round((edge_count / 2) ** 0.5)
    if shape == "chain":
        edges, last, p = [(i, i + 1) for i in range(edge_count)], edge_count, 1 - 1 / edge_count
    else:
        edges = [(i, i + 1) for i in range(side * side) if (i + 1) % side]
        edges += [(i, i + side) for i in range(side * side - side)]
        last, p = side * side - 1, 0.9
    if shuffled:
        random.Random(0).shuffle(edges)
    net = rn.Network(0, last)
    for u, v in edges:
        net.add_edge(u, v, model=p)
    rn.evaluate(grid(3), method="monte_carlo", samples=1)
    return timed(lambda: rn.evaluate(net, method="monte_carlo", samples=20_000, seed=0), 1)[0]


def scale(_):
    heading("20,000 trials", "network", "100,000 edges, s", "1,000,000 edges, s", "peak GB")
    for shape in ("chain", "grid"):
        for shuffled in (False, True):
            small, large = (isolated(large_run, shape, n, shuffled) for n in (10**5, 10**6))
            row(f"{shape}{', shuffled' * shuffled}", small[0], *large)


def agreement(folder):
    heading(
        "A million trials", "network", "terminals", "estimate", "known", "in the 99.9% interval"
    )
    for name, real in real_networks(folder).items():
        for every_node in (False, True):
            net, known = real.network(every_node), real.reliability(every_node)
            result = rn.evaluate(net, method="monte_carlo", samples=10**6, seed=0, confidence=0.999)
            is_inside = result.interval[0] <= known <= result.interval[1]
            row(name, "all" if every_node else "two", result.reliability, known, is_inside)


def chain(length):
    return rn.series(*(f"c{i}" for i in range(length)))


def nest(depth):
    net = rn.series("c0")
    for i in range(1, depth):
        net = (rn.series if i % 2 else rn.parallel)(net, f"c{i}")
    return net


def small_methods(_):
    heading("Exact methods", "method", "network", "seconds")
    wheel = rn.from_networkx(nx.wheel_graph(13), 1, 7)
    wheel.add_edge(2, 9, "chord")
    cases = [
        *(("reduction", f"chain of {n:,}", chain(n)) for n in (10**4, 10**5)),
        *(("reduction", f"nested {n:,} deep", nest(n)) for n in (10**4, 10**5)),
        ("reduction", "500 of 1,000", rn.k_of_n(500, *(f"c{i}" for i in range(1000)))),
        ("decomposition", "5×5 grid", grid(5)),
        ("enumeration", "wheel with a chord, 25 components", wheel),
    ]
    for method, name, net in cases:
        values = {key: random.uniform(0.5, 1) for key in net.parameters}
        seconds, _ = timed(lambda: rn.evaluate(net, values=values, method=method), 1)  # noqa: B023
        row(method, name, seconds)


def start_up(_):
    heading("A new process", "import numpy, networkx, s", "solve the bridge, s", "ratio")
    bridge = (
        "import relnet as rn; net = rn.Network()\n"
        "for u, v in ('sx', 'sy', 'xy', 'xt', 'yt'): net.add_edge(u, v, model=0.9)\n"
        "rn.evaluate(net)"
    )
    base, ours = (
        timed(lambda code=code: subprocess.run([sys.executable, "-c", code], check=True), 9)[0]
        for code in ("import numpy, networkx", bridge)
    )
    row(base, ours, ours / base)


if __name__ == "__main__":
    sections = (speed, scale, agreement, small_methods, start_up)
    command_line(__doc__, {section.__name__: section for section in sections})
