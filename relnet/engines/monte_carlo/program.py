"""A system as the arrays that the sampling kernel reads."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.garbage import collection_paused
from relnet.network.flat import SOURCE, TRUE, Literals, Stage, System

Indices = NDArray[np.int64]


class Program(NamedTuple):
    """The stages side by side as one graph. A *row* holds a variable's state in many trials.

    Rows are numbered as the variables are, and then come rows for conjunctions of literals. Each
    stage's nodes are numbered breadth first from its source.
    """

    # Per stage, and one more to end the ranges: first node, first terminal, first conjunction
    # term, and the number of terminals required.
    stages: Indices
    first_arc: Indices  # per node
    arcs: NDArray[np.int32]  # head and literal
    terminals: Indices
    terms: Indices  # the row of a conjunction, and one of its literals
    row_count: int
    component_count: int

    @property
    def node_count(self) -> int:
        return len(self.first_arc) - 1


@collection_paused()
def program_of(system: System) -> Program:
    row_count = system.first_stage_variable + len(system.stages)
    stages, first_arc, arcs = [], [0], []
    terminals: list[int] = []
    terms: list[tuple[int, int]] = []
    for stage in system.stages:
        base = len(first_arc) - 1
        stages.append((base, len(terminals), len(terms), stage.required))
        conjunctions: dict[Literals, int] = {}
        for literals in (link[3] for link in stage.links if len(link[3]) > 1):
            if literals not in conjunctions:
                conjunctions[literals] = 2 * row_count
                terms += [(row_count, literal) for literal in literals]
                row_count += 1
        onward = _onward(stage, conjunctions)
        order, number = [SOURCE], {SOURCE: base}
        for node in order:
            for head, literal in onward[node]:
                if head not in number:
                    number[head] = base + len(order)
                    order.append(head)
                arcs.append((number[head], literal))
            first_arc.append(len(arcs))
            onward[node].clear()
        terminals += [number[node] for node in stage.terminals if node in number]
    stages.append((len(first_arc) - 1, len(terminals), len(terms), 0))
    return Program(
        np.array(stages, dtype=np.int64),
        np.array(first_arc, dtype=np.int64),
        np.fromiter(chain.from_iterable(arcs), dtype=np.int32).reshape(-1, 2),
        np.array(terminals, dtype=np.int64),
        np.array(terms, dtype=np.int64).reshape(-1, 2),
        row_count,
        len(system.components),
    )


def random_streams(components: Iterable[str], seed: int) -> NDArray[np.uint64]:
    """A key for each component's random numbers.

    It depends on the name and the seed alone, so a component fails in the same trials in every
    design that has it, whatever the order of the edges.
    """
    prefix = b"%x:" % seed
    digests = (
        hashlib.blake2b(prefix + name.encode(errors="surrogatepass"), digest_size=8).digest()
        for name in components
    )
    return np.frombuffer(b"".join(digests), dtype="<u8").astype(np.uint64)


def _onward(stage: Stage, conjunctions: dict[Literals, int]) -> list[list[tuple[int, int]]]:
    onward: list[list[tuple[int, int]]] = [[] for _ in range(stage.node_count)]
    for tail, head, directed, literals in stage.links:
        literal = literals[0] if len(literals) == 1 else conjunctions.get(literals, TRUE)
        if head != SOURCE:
            onward[tail].append((head, literal))
        if not directed and tail != SOURCE:
            onward[head].append((tail, literal))
    return onward
