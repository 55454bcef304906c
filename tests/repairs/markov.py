"""Random repairable systems, solved as Markov chains over every state."""

import random

import numpy as np
from scipy.linalg import expm

import relnet as rn
from tests import oracle


class Chain:
    def __init__(self, seed, repaired=True, **features):
        case = oracle.random_case(seed, most_components=4, **{"negated": 0.3, **features})
        rng = random.Random(seed)
        self.names = names = oracle.components(case.spec)
        rates = {name: (rng.uniform(0.2, 1), repaired * rng.uniform(1, 4)) for name in names}
        self.net = case.network()
        for name, (failing, mending) in rates.items():
            life = rn.Exponential(rate=failing)
            self.net.set_component(
                name, rn.Repairable(life, rn.Exponential(rate=mending)) if repaired else life
            )
            self.net.set_cost(name, rng.randint(1, 100))
        states = list(oracle.states(names))
        self.up = np.array([oracle.works(case.spec, state) for state in states])
        self.rates = np.zeros((len(states), len(states)))
        self.outages = np.zeros((len(states), len(names)))  # the rate, by state and cause
        for i, state in enumerate(states):
            for k, name in enumerate(names):
                j = states.index({**state, name: not state[name]})
                self.rates[i, j] = rates[name][not state[name]]
                self.outages[i, k] = self.rates[i, j] * (self.up[i] and not self.up[j])
        self.rates -= np.diag(self.rates.sum(axis=1))

    def at(self, t):
        return expm(self.rates * t)[0]

    def time_spent(self, period, until_failure=False):
        size = len(self.up)
        rates = self.rates * self.up[:, None] if until_failure else self.rates
        block = np.block([[rates, np.eye(size)], [np.zeros((size, 2 * size))]])
        return expm(block * period)[0, size:]

    def loss(self, period, until_failure=False):
        counts = self.time_spent(period, until_failure) @ self.outages
        return {name: n * self.net.costs[name] for name, n in zip(self.names, counts, strict=True)}


def chains(seeds, **how):
    return [chain for seed in seeds if (chain := Chain(seed, **how)).names]
