"""Production availability: sampling beside a NetworkX loop, and exact answers by size."""

import random
from functools import partial

import networkx as nx

import relnet as rn
from tests.benchmarks.harness import command_line, heading, row, timed
from tests.real_networks import REAL_NETWORKS

PEER_TRIALS = 500


def rated(graph, source, terminal, capacity):
    net = rn.Network(source, terminal)
    for u, v, data in graph.edges(data=True):
        data["capacity"] = capacity()
        net.add_edge(u, v, model=0.9, capacity=data["capacity"])
    return net


def networkx_mean(graph, source, terminal):
    rng, total = random.Random(0), 0
    for _ in range(PEER_TRIALS):
        left = nx.create_empty_copy(graph)
        left.add_edges_from(edge for edge in graph.edges(data=True) if rng.random() < 0.9)
        total += nx.maximum_flow(left, source, terminal)[0]
    return total / PEER_TRIALS


def sampling(_):
    columns = "capacities", "production availability", "± %", "trials", "s"
    heading("Net3 to ±0.1%", *columns, "NetworkX, 500 trials", "trials a second, ratio")
    real, rng = REAL_NETWORKS["Net3"], random.Random(1)
    for name, capacity in {"unit": lambda: 1, "random": lambda: rng.uniform(1, 10)}.items():
        ends = real.graph(), real.source, real.terminal
        net = rated(*ends, capacity)
        rn.throughput(net, method="monte_carlo", samples=10)  # compiles
        seconds, found = timed(partial(rn.throughput, net, rtol=1e-3, seed=0), repeats=1)
        peer_seconds, mean = timed(partial(networkx_mean, *ends), repeats=1)
        value, (low, high) = found.production_availability, found.interval or (0, 0)
        trials = found.samples or 0
        ratio = trials / seconds * peer_seconds / PEER_TRIALS
        width, peer = 50 * (high - low) / value, mean / found.full_flow
        row(name, f"{value:.5f}", width, f"{trials:,}", seconds, peer, f"{ratio:,.0f}")


def exact(_):
    heading("Exact, capacities from 1 to 5", "network", "edges", "levels", "s")
    capacity = partial(random.Random(1).randint, 1, 5)
    cases = {f"{n} by {n} grid": (nx.grid_2d_graph(n, n), (0, 0), (n - 1, n - 1)) for n in (3, 4)}
    lines = nx.Graph()
    for line in range(1000):
        nx.add_path(lines, ["s", *((line, i) for i in range(9)), "t"])
    cases["1,000 lines of 10"] = lines, "s", "t"
    for name, ends in cases.items():
        net = rated(*ends, capacity)
        seconds, found = timed(partial(rn.throughput, net, method="exact"), repeats=1)
        row(name, len(net.edges), len(found.flows), seconds)


if __name__ == "__main__":
    command_line(__doc__, {"sampling": sampling, "exact": exact})
