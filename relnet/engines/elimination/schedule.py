"""A join tree as a list of steps, with every boundary vertex in a fixed *slot* of the state.

Slots are handed out from the root down. A vertex keeps its slot in every table that holds it, so
two tables can be combined without moving anything.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, product
from typing import NamedTuple

from relnet.engines.elimination.leaves import Leaf
from relnet.engines.elimination.parts import Part
from relnet.network.flat import TRUE


class LeafState(NamedTuple):
    conducts: bool
    variables: int  # a bit in the slot of each shared variable that is true
    weight: int  # the literal whose chance is this state's; negative if it may be either way


def slots_of(root: Part) -> dict[int, int]:
    """Each vertex's slot. Nodes and variables are counted apart."""
    slots: dict[int, int] = {}
    stack = [root]
    while stack:
        part = stack.pop()
        taken = {(vertex < 0, slots[vertex]) for vertex in part.boundary}
        for child in part.children:
            for vertex in child.boundary:
                if vertex not in slots:
                    slots[vertex] = next(s for s in count() if (vertex < 0, s) not in taken)
                    taken.add((vertex < 0, slots[vertex]))
        stack += part.children
    return slots


def leaf_states(leaf: Leaf, slots: dict[int, int]) -> Iterator[LeafState]:
    """The states of a leaf. A shared variable's chance is only in the leaf made for it."""
    if not leaf.arcs:
        yield LeafState(False, 1 << slots[-leaf.literal], leaf.literal)
        yield LeafState(False, 0, leaf.literal ^ 1)
        return
    for holds in product((True, False), repeat=len(leaf.shared)):
        variables = sum(
            (is_held != x & 1) << slots[-(x & ~1)]
            for x, is_held in zip(leaf.shared, holds, strict=True)
        )
        yield LeafState(all(holds), variables, leaf.literal if all(holds) else -(leaf.literal & ~1))
        if all(holds) and leaf.literal != TRUE:
            yield LeafState(False, variables, leaf.literal ^ 1)


def variable_masks(part: Part, slots: dict[int, int]) -> tuple[int, int]:
    """The variables on which the two children must agree, and those that the join keeps."""
    first, second = (child.boundary for child in part.children)
    agreed = sum(1 << slots[vertex] for vertex in first if vertex < 0 and vertex in second)
    return agreed, sum(1 << slots[vertex] for vertex in part.boundary if vertex < 0)
