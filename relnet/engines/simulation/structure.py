"""A system as the history kernels read it."""

from __future__ import annotations

from typing import Any

import numpy as np

from relnet.engines.monte_carlo.program import program_of
from relnet.network.flat import TRUE, System


class Structure:
    def __init__(self, system: System) -> None:
        program = program_of(system)
        is_terminal = np.bincount(program.terminals, minlength=program.node_count)
        self.graph = (program.stages, program.first_arc, program.arcs, is_terminal, program.terms)
        self._rows, self._nodes = program.row_count, program.node_count

    def space(self) -> tuple[Any, ...]:
        """Room for one thread: the literals' states, the nodes that were seen, and a stack."""
        holds = np.zeros(2 * self._rows, dtype=np.bool_)
        holds[TRUE] = True
        return holds, np.zeros(self._nodes, dtype=np.bool_), np.zeros(self._nodes, dtype=np.int64)
