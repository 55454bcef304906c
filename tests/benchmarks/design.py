"""Speed of the design decisions. The knapsack's peer is scipy.optimize.milp with no gap."""

from functools import partial

import networkx as nx
import numpy as np
from scipy.optimize import LinearConstraint, milp

import relnet as rn
from tests.benchmarks.harness import command_line, heading, row, timed

SECONDS = 5


def budgets(_):
    heading("1,000 options", "risks", "s", "proved", "milp s", "milp proved", "ratio", "lead")
    rng = np.random.default_rng(0)
    costs, long_costs = rng.integers(1, 10_000, 1000), rng.uniform(1, 10_000, 1000)
    kinds = {
        "uncorrelated": (rng.integers(1, 10_000, 1000), costs),
        "cost + 1000": (costs + 1000, costs),
        "cost + 1000, in cents": ((long_costs.round(2) + 1000).round(2), long_costs.round(2)),
        "cost + 1000, 16 digits": (long_costs + 1000, long_costs),
    }
    for kind, (risk, cost) in kinds.items():
        options, budget = dict(enumerate(zip(risk, cost, strict=True))), cost.sum() // 2
        ours, found = timed(partial(rn.allocate_budget, options, budget, time_limit=SECONDS), 1)
        within = LinearConstraint(cost, ub=budget)
        limits = {"mip_rel_gap": 0, "time_limit": SECONDS}
        solve = partial(milp, -risk, integrality=1, bounds=(0, 1), constraints=within)
        theirs, peer = timed(partial(solve, options=limits), 1)
        lead = found.removed_risk + peer.fun
        row(kind, ours, found.optimal, theirs, peer.success, theirs / ours, lead)


def grid(rows, columns):
    net = rn.Network((0, 0), (rows - 1, columns - 1))
    rng = np.random.default_rng(0)
    for u, v in nx.grid_2d_graph(rows, columns).edges:
        net.add_edge(u, v, model=rng.uniform(0.6, 0.95))
    return net


def networks(_):
    heading("Decisions on grids", "decision", "s", "proved", "unreliability before", "after")
    calls = {}
    for net in (grid(3, 4), grid(4, 4), grid(4, 5), grid(7, 7)):
        offers = [rn.Upgrade(name, 0.99, 3 + i % 7) for i, name in enumerate(net.components)]
        calls[f"{len(offers)} upgrades"] = partial(rn.best_upgrades, net, offers, 2 * len(offers))
    for net in (grid(2, 4), grid(3, 3), grid(4, 4)):
        parts = list(net.components)
        calls[f"{len(parts)} parts"] = partial(rn.best_arrangement, net, parts)
    for name, call in calls.items():
        seconds, found = timed(partial(call, time_limit=SECONDS), 1)
        row(name, seconds, found.optimal, found.unreliability_before, found.unreliability)


if __name__ == "__main__":
    command_line(__doc__, {"budgets": budgets, "networks": networks})
