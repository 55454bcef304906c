"""Runs trials of a system's first failure. A trial depends only on its number and the seed."""

from __future__ import annotations

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.compiling import prepare
from relnet.engines.monte_carlo.program import program_of, random_streams
from relnet.engines.simulation.kernels import first_failures
from relnet.models.base import Floats
from relnet.network.flat import System


class FirstFailure:
    def __init__(self, system: System, seed: int, budget: Budget) -> None:
        self._program = program = program_of(system)
        self._streams = random_streams(system.components, seed).tolist()
        is_terminal = np.bincount(program.terminals, minlength=program.node_count)
        self._graph = (program.stages, program.first_arc, program.arcs, is_terminal)
        example = self._arguments(np.zeros((1, len(system.components))))
        prepare(first_failures, example, budget, "the lifetime kernel")

    def fractions(self, trials: range) -> Floats:
        """Uniform numbers above 0, as components by trials, keyed by the components' names."""
        drawn = np.empty((len(self._streams), len(trials)))
        for row, stream in zip(drawn, self._streams, strict=True):
            np.random.Generator(np.random.PCG64(stream).advance(trials.start)).random(out=row)
        return np.maximum(drawn, 2.0**-54)

    def times(self, lives: Floats) -> Floats:
        """When the system first fails in each trial, from `lives` as components by trials."""
        arguments = self._arguments(np.ascontiguousarray(lives.T))
        first_failures(*arguments)
        return arguments[-1]

    def _arguments(self, lives: Floats) -> tuple[object, object, Floats, object, Floats]:
        program = self._program
        entries = len(program.arcs) + 1  # each arc enters the heap at most once
        holds, best = np.empty(2 * program.row_count), np.empty(program.node_count)
        space = (holds, best, np.empty(entries), np.empty(entries, dtype=np.int64))
        return self._graph, program.terms, lives, space, np.empty(len(lives))
