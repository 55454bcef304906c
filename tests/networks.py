"""Networks that several tests and benchmarks build."""

import networkx as nx

import relnet as rn


def grid(size, model=0.9, terminals=None):
    graph = nx.grid_2d_graph(size, size)
    return rn.from_networkx(graph, (0, 0), terminals or (size - 1, size - 1), model)


def bridge(model=0.9):
    net = rn.Network()
    for (u, v), name in zip(("sx", "sy", "xy", "xt", "yt"), "abcde", strict=True):
        net.add_edge(u, v, name, model)
    return net


def bridge_reliability(p):
    return 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


def with_failure(graph, source, terminals, failure, **goal):
    return rn.from_networkx(graph, source, terminals, rn.Fixed(failure=failure), **goal)


# Unreliabilities in exact arithmetic, with each edge failing with each of these probabilities.
RARE_FAILURES = (1e-1, 1e-3, 1e-6)
RARE_CASES = {
    "dodecahedron": (
        nx.dodecahedral_graph(),
        0,
        15,
        [2.879601253e-3, 2.006018089e-9, 2.000006e-18],
    ),
    "dodecahedron, all terminals": (
        nx.dodecahedral_graph(),
        0,
        rn.ALL_NODES,
        [2.286916406e-2, 2.003001184e-8, 2.000003e-17],
    ),
    "6×6 grid, four corners": (
        nx.grid_2d_graph(6, 6),
        (0, 0),
        [(0, 5), (5, 0), (5, 5)],
        [4.809717616e-2, 4.008001992e-6, 4.000008e-12],
    ),
    "complete graph of 10": (nx.complete_graph(10), 0, 1, [2.000001430e-9, 2e-27, 2e-54]),
}


def plate(width, length, failure):
    """From any node of one side to any of the other: many cuts, and none close to a terminal."""
    sides = ([(x, y) for y in range(width)] for x in (0, length - 1))
    return with_failure(nx.grid_2d_graph(length, width), *sides, failure, require="any")


def mixed_network(case, failure_scale=1):
    """From edges written as [u, v, component, flags], and each component's failure probability."""
    net = rn.Network(case["source"], case["terminals"])
    for u, v, name, flags in case["edges"]:
        model = rn.Fixed(failure=case["failure"][name] * failure_scale)
        net.add_edge(u, v, name, model, directed=">" in flags, negated="!" in flags)
    return net
