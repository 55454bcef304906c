"""Formulas of grids, and proofs for random designs of 30 components of four types."""

import random
import statistics
from collections import Counter
from functools import partial

import relnet as rn
from relnet.analysis.formula import formula
from relnet.analysis.proofs.dominance import dominance
from tests.benchmarks.harness import command_line, heading, row, timed
from tests.networks import grid


def terms_of(net):
    try:
        return len(formula(net).args)
    except rn.TooLargeError:
        return "refused"


def formulas(_):
    heading("Formulas of grids in one parameter", "side", "seconds", "terms")
    terms_of(grid(5, "p"))
    for size in (6, 7, 8, 10, 20):
        row(size, *timed(partial(terms_of, grid(size, "p")), 1))


def design(shape, kinds):
    rng = random.Random(shape)
    parts = [f"x{i}" for i in range(len(kinds))]
    while len(parts) > 1:
        rng.shuffle(parts)
        if len(parts) > 2 and rng.random() < 0.15:
            parts[-3:] = [rn.k_of_n(2, *parts[-3:])]
        else:
            parts[-2:] = [rng.choice((rn.series, rn.parallel))(*parts[-2:])]
    for i, kind in enumerate(kinds):
        parts[0].set_component(f"x{i}", kind)
    return parts[0]


def rivals(seed, change):
    kinds = random.Random(seed).sample(("abcd" * 8)[:30], 30)
    if change == "unrelated":
        return design(seed, kinds), design(seed + 1000, kinds)
    other = list(kinds)
    i = next(i for i, kind in enumerate(kinds) if kind != kinds[0])
    other[0], other[i] = other[i], other[0]
    return design(seed, kinds), design(seed, other)


def proofs(_):
    heading("30 components", "designs", "assume", "median s", "longest s", "verdicts")
    for change in ("unrelated", "two swapped"):
        for assume in ("a < b < c < d", "0.9 <= a < b < c < d"):
            runs = [
                timed(partial(dominance, *rivals(seed, change), assume), 1) for seed in range(10)
            ]
            times = [seconds for seconds, _ in runs]
            verdicts = dict(Counter(result.verdict for _, result in runs))
            row(change, assume, statistics.median(times), max(times), verdicts)


if __name__ == "__main__":
    command_line(__doc__, {"formulas": formulas, "proofs": proofs})
