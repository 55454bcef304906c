"""A system as the arrays that the sampling kernel reads."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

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


def program_of(system: System) -> Program:
    stages = system.stages
    bases = np.cumsum([0, *(stage.node_count for stage in stages)])
    literals, terms, first_terms = _literals_and_terms(system)
    tails, heads, literals = _arcs(stages, bases, literals)
    number, first_nodes = _breadth_first_numbers(bases, tails, heads)
    is_reached = number[tails] >= 0
    tails, heads, literals = (
        number[tails[is_reached]],
        number[heads[is_reached]],
        literals[is_reached],
    )
    by_tail = np.lexsort((heads, tails))
    terminals = number[_gathered([stage.terminals for stage in stages], bases)]
    terminals = np.sort(terminals[terminals >= 0])
    first_terminals = np.searchsorted(terminals, first_nodes)
    required = [*(stage.required for stage in stages), 0]
    return Program(
        np.column_stack([first_nodes, first_terminals, first_terms, required]).astype(np.int64),
        np.searchsorted(tails[by_tail], np.arange(first_nodes[-1] + 1)).astype(np.int64),
        np.column_stack([heads[by_tail], literals[by_tail]]).astype(np.int32),
        terminals,
        np.array(terms, dtype=np.int64).reshape(-1, 2),
        terms[-1][0] + 1 if terms else system.first_stage_variable + len(stages),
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


def _literals_and_terms(system: System) -> tuple[Indices, list[tuple[int, int]], list[int]]:
    """One literal for each link; a link that has several gets a new row for their conjunction."""
    row = system.first_stage_variable + len(system.stages)
    literals: list[int] = []
    terms: list[tuple[int, int]] = []
    first_terms = [0]
    for stage in system.stages:
        conjunctions: dict[Literals, int] = {(): TRUE}
        for _, _, _, own in stage.links:
            if len(own) > 1 and own not in conjunctions:
                conjunctions[own] = 2 * row
                terms += [(row, literal) for literal in own]
                row += 1
            literals.append(own[0] if len(own) == 1 else conjunctions[own])
        first_terms.append(len(terms))
    return np.array(literals, dtype=np.int64), terms, first_terms


def _arcs(stages: list[Stage], bases: Indices, literals: Indices) -> tuple[Indices, ...]:
    """Tails, heads and literals, with an undirected link as two arcs."""
    tails, heads, directed = (
        _gathered([list(map(itemgetter(field), s.links)) for s in stages], bases * (field < 2))
        for field in range(3)
    )
    back = directed == 0
    pairs = ((tails, heads), (heads, tails), (literals, literals))
    return tuple(np.concatenate([ahead, behind[back]]) for ahead, behind in pairs)


def _gathered(by_stage: list[list[int]], bases: Indices) -> Indices:
    """The stages' numbers end to end, each raised by its stage's base."""
    numbers = np.fromiter(chain.from_iterable(by_stage), dtype=np.int64)
    return numbers + np.repeat(bases[:-1], list(map(len, by_stage)))


def _breadth_first_numbers(
    bases: Indices, tails: Indices, heads: Indices
) -> tuple[Indices, Indices]:
    """Each node's new number, or -1 if no arcs lead to it; and where each stage's numbers start."""
    root, sources = bases[-1], bases[:-1] + SOURCE
    ends = np.append(tails, np.full(len(sources), root)), np.append(heads, sources)
    graph = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(root + 1, root + 1))
    order = csgraph.breadth_first_order(graph, root, return_predecessors=False)[1:]
    stage_of = np.searchsorted(bases, order, side="right") - 1
    by_stage = np.argsort(stage_of, kind="stable")
    number = np.full(root, -1, dtype=np.int64)
    number[order[by_stage]] = np.arange(len(order))
    return number, np.searchsorted(stage_of[by_stage], np.arange(len(bases)))
