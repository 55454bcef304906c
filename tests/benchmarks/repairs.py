"""Long-run availability beside one evaluation, and the simulation beside a plain Python loop."""

import heapq
import random

import networkx as nx

import relnet as rn
from tests.benchmarks.harness import command_line, heading, row, timed

MODEL = rn.Repairable(rn.Exponential(mttf=20), rn.Exponential(mttf=1))
PERIOD = 100


def plain_downtime(graph, source, terminal):
    graph, edges, downtime, now, works = graph.copy(), list(graph.edges), 0.0, 0.0, True
    events = sorted((random.expovariate(1 / 20), edge) for edge in edges)
    while events[0][0] < PERIOD:
        time, edge = events[0]
        downtime, now = downtime + (not works) * (time - now), time
        fails = graph.has_edge(*edge)
        (graph.remove_edge if fails else graph.add_edge)(*edge)
        heapq.heapreplace(events, (now + random.expovariate(1 if fails else 1 / 20), edge))
        if fails == works:
            works = nx.has_path(graph, source, terminal)
    return downtime + (not works) * (PERIOD - now)


def measure(side):
    graph, ends = nx.grid_2d_graph(side, side), ((0, 0), (side - 1, side - 1))
    evaluation = timed(lambda: rn.evaluate(rn.from_networkx(graph, *ends, MODEL), 1))[0]
    long_run = timed(lambda: rn.availability(rn.from_networkx(graph, *ends, MODEL)))[0]
    net = rn.from_networkx(graph, *ends, MODEL)
    ours = timed(lambda: rn.simulate_repairs(net, PERIOD, samples=2000, workers=1))[0] / 2000
    plain = timed(lambda: [plain_downtime(graph, *ends) for _ in range(10)])[0] / 10
    ratios = f"{long_run / evaluation:.1f}", f"{1 / ours:,.0f}", f"{plain / ours:.0f}"
    row(f"{side} by {side}", f"{long_run:.3f} s", *ratios)


def grids(_):
    columns = ("grid", "long run", "over evaluate", "histories a second", "times a NetworkX loop")
    heading("Repairable grids", *columns)
    for side in (3, 7):
        measure(side)


if __name__ == "__main__":
    command_line(__doc__, {"grids": grids})
