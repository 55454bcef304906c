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
