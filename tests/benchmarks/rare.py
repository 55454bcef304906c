"""The rare-event method: time to ±2%, gain over plain sampling, coverage, and its two halves."""

import json
import warnings
from functools import partial
from unittest import mock

import networkx as nx
import numpy as np

import relnet as rn
from relnet.engines.rare_event import estimator
from tests import oracle
from tests.benchmarks.harness import command_line, heading, row, timed
from tests.networks import RARE_CASES, RARE_FAILURES, mixed_network, plate, with_failure
from tests.real_networks import REAL_NETWORKS

rare = partial(rn.evaluate, method="rare_event")


def one_way(graph):
    return nx.DiGraph(list(graph.edges))


def spread_out(net, rng):
    for name in net.components:
        net.set_component(name, rn.Fixed(failure=10 ** rng.uniform(-7, -3)))
    return net


def large_cases(folder):
    mesh, torus = nx.grid_2d_graph(30, 30), nx.grid_2d_graph(20, 20, periodic=True)
    yield "30×30 grid, 1e-4", with_failure(mesh, (0, 0), (29, 29), 1e-4), 2.0004e-8
    yield "the same, directed", with_failure(one_way(mesh), (0, 0), (29, 29), 1e-4), 2.0004e-8
    yield "20×20 torus, all terminals, 1e-3", with_failure(torus, (0, 0), rn.ALL_NODES, 1e-3), 4e-10
    yield "8-cube, 0.05", with_failure(nx.hypercube_graph(8), (0,) * 8, (1,) * 8, 0.05), 7.8125e-11
    solved = {
        "germany50, 1e-7 to 1e-3": spread_out(
            REAL_NETWORKS["germany50"].network(), np.random.default_rng(0)
        ),
        "8×40 plate, side to side, 0.05": plate(8, 40, 0.05),
    }
    if folder:
        case = json.loads((folder / "mixed.json").read_text())[0]
        solved[f"{case['name']}, failures / 1e4"] = mixed_network(case, 1e-4)
    for name, net in solved.items():
        yield name, net, rn.evaluate(net, method="exact").unreliability


def precision(folder):
    heading(
        "To ±2%",
        "case",
        "seconds",
        "half-width",
        "estimate / known",
        "known inside",
        "gain over plain sampling",
    )
    small = [
        (f"{name}, {q:g}", with_failure(*network, q), value)
        for name, (*network, known) in RARE_CASES.items()
        for q, value in zip(RARE_FAILURES, known, strict=True)
    ]
    rare(small[0][1])
    for name, net, known in [*small, *large_cases(folder)]:
        seconds, result = timed(partial(rare, net, rtol=0.02, seed=0), 1)
        plain = partial(rn.evaluate, net, method="monte_carlo", samples=int(1e9 / len(net.edges)))
        plain_seconds, plain_result = timed(plain, 2)
        gain = (
            known
            * (1 - known)
            / plain_result.samples
            * plain_seconds
            / result.std_error**2
            / seconds
        )
        low, high = result.unreliability_interval
        row(
            name,
            seconds,
            f"{(high - low) / 2 / known:.2%}",
            f"{result.unreliability / known:.4f}",
            low <= known <= high,
            f"{gain:.1g}",
        )


def every_feature():
    case = next(c for c in map(oracle.dense_case, range(0, 999, 10)) if _has_every_feature(c))
    net = case.network()
    for name, model in case.values.items():
        net.set_component(name, model)
    return net


def _has_every_feature(case):
    kinds = [{edge[field] for edge in case.spec.edges} for field in (3, 4)]
    is_mixed = kinds == [{True, False}] * 2 and len(case.spec.terminals) > 1
    return (
        is_mixed
        and 0 < case.chances()[1] < 1e-6
        and not rare(case.network(), values=case.values).exact
    )


def coverage(_):
    heading("200 seeds at ±2%", "case", "95% intervals that hold the exact value", "mean / exact")
    mesh = nx.grid_2d_graph(6, 6)
    cases = {
        "6×6 grid, 1e-4": with_failure(mesh, (0, 0), (5, 5), 1e-4),
        "the same, directed": with_failure(one_way(mesh), (0, 0), (5, 5), 1e-4),
        "5×5 torus, all terminals, 1e-3": with_failure(
            nx.grid_2d_graph(5, 5, True), (0, 0), rn.ALL_NODES, 1e-3
        ),
        "4-cube, 0.05": with_failure(nx.hypercube_graph(4), (0,) * 4, (1,) * 4, 0.05),
        "germany50, 1e-7 to 1e-3": spread_out(
            REAL_NETWORKS["germany50"].network(), np.random.default_rng(1)
        ),
        "directed, shared and negated": every_feature(),
        "4×10 plate, 0.05": plate(4, 10, 0.05),
    }
    for name, net in cases.items():
        exact = rn.evaluate(net, method="exact").unreliability
        results = [rare(net, rtol=0.02, seed=seed) for seed in range(200)]
        held = np.mean(
            [low <= exact <= high for low, high in (r.unreliability_interval for r in results)]
        )
        row(name, f"{held:.1%}", f"{np.mean([r.unreliability for r in results]) / exact:.4f}")


def alternatives(_):
    heading(
        "Relative variance times seconds, from 50,000 trials", "case", "cuts and splitting",
        "splitting alone", "cuts alone: estimate / known",
    )  # fmt: skip
    variants = [
        ("minimal_cuts", estimator.minimal_cuts),
        ("minimal_cuts", lambda *_: []),
        (
            "Replicate",
            lambda within, _, chances, kind=estimator.Replicate: kind(within, 0, chances),
        ),
    ]
    for name, net, known in large_cases(None):
        runs = []
        for variant in variants:
            with mock.patch.object(estimator, *variant):
                runs.append(timed(partial(rare, net, samples=50_000, seed=0), 1))
        costs = [f"{(result.std_error / known) ** 2 * seconds:.0e}" for seconds, result in runs[:2]]
        row(name, *costs, f"{runs[2][1].unreliability / known:.3f}")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "In <Network")
    command_line(
        __doc__, {section.__name__: section for section in (precision, coverage, alternatives)}
    )
