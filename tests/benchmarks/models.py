"""Speed of the component models that need integrals."""

import numpy as np
from scipy import integrate, stats

import relnet as rn
from tests.benchmarks.harness import command_line, heading, row, timed

STRENGTH = stats.weibull_min(3.9, loc=200, scale=297.3)
LOAD = stats.gumbel_r(119, 73.64)
RATE = 0.5


def wear(t):
    return 1 - 0.002 * t


def by_nested_quad(t):
    def surviving(capacity):
        breaking = integrate.quad(lambda u: LOAD.sf(capacity * wear(u)), 0, t)[0]
        return STRENGTH.pdf(capacity) * np.exp(-RATE * breaking)

    return integrate.quad(surviving, 200, np.inf)[0]


def ageing_pulses(_):
    heading(
        "Poisson pulses on an ageing capacity, 1,000 times",
        "relnet, s",
        "nested quad, s (from every 100th time)",
        "ratio",
        "largest relative difference",
    )
    times = np.linspace(0.1, 100, 1000)
    ours, curve = timed(lambda: rn.CapacityDemand(STRENGTH, LOAD, ageing=wear, rate=RATE).sf(times))
    theirs, points = timed(lambda: [by_nested_quad(t) for t in times[99::100]], 1)
    row(ours, 100 * theirs, 100 * theirs / ours, np.abs(curve[99::100] / points - 1).max())


if __name__ == "__main__":
    command_line(__doc__, {"ageing_pulses": ageing_pulses})
