"""Zero-suppressed decision diagrams: families of sets, shared so that huge ones stay small.

The elements of variable `v` are `2v` and `2v + 1`, its two states; no set holds both. A family is
an integer that names a node, and larger elements are nearer the root.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from relnet.engines.budget import Budget
from relnet.errors import TooLargeError

NONE, ONLY_EMPTY = 0, 1  # the family of no sets, and that of the empty set
_BYTES_A_STEP = 250


class Diagrams:
    """`sizes` says how many components each element stands for at least, or 0 if no set has it.

    A variable is *two-way* if both its elements can be in sets.
    """

    def __init__(self, sizes: Sequence[int], budget: Budget, most_steps: float) -> None:
        # A node: its element, the sets without it, and the sets with it (less the element).
        self.nodes: list[tuple[int, int, int]] = [(-1, NONE, NONE), (-1, NONE, NONE)]
        self._sizes, self._budget, self._most_steps = sizes, budget, most_steps
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[str, int, float], int] = {}
        self._steps = 0

    @contextmanager
    def recursing(self) -> Iterator[None]:
        """The operations go a few calls deep for each element, which Python can do on its heap."""
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(limit + 4 * len(self._sizes))
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)

    def node(self, element: int, without: int, within: int) -> int:
        self._steps += 1
        if self._steps % 4096 == 0:
            self._budget.check_time()
            self._budget.check_memory(self._steps * _BYTES_A_STEP)
            if self._steps > self._most_steps:
                raise TooLargeError("The sets are too many and too tangled to hold.")
        if within == NONE:
            return without
        key = (element, without, within)
        number = self._numbers.setdefault(key, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(key)
        return number

    def union(self, a: int, b: int) -> int:
        if a == b or not (a and b):
            return a or b
        if self.nodes[a] < self.nodes[b]:
            a, b = b, a
        if (found := self._known.get(("union", a, b))) is None:
            top, a0, a1 = self.nodes[a]
            b0, b1 = self._cofactors(b, top)
            found = self.node(top, self.union(a0, b0), self.union(a1, b1))
            self._known["union", a, b] = found
        return found

    def above(self, upper: int, lower: int) -> int:
        """Each set of `upper` with each of `lower`, whose elements must all be smaller."""
        if upper <= ONLY_EMPTY or lower <= ONLY_EMPTY:
            return upper * lower
        if (found := self._known.get(("above", upper, lower))) is None:
            top, without, within = self.nodes[upper]
            found = self.node(top, self.above(without, lower), self.above(within, lower))
            self._known["above", upper, lower] = found
        return found

    def minimal(self, family: int) -> int:
        """The sets that include no other."""
        if family <= ONLY_EMPTY:
            return family
        if (found := self._known.get(("minimal", family, 0))) is None:
            top, without, within = self.nodes[family]
            without = self.minimal(without)
            found = self.node(top, without, self._unimplied(self.minimal(within), without))
            self._known["minimal", family, 0] = self._known["minimal", found, 0] = found
        return found

    def up_to(self, family: int, size: float, lenient: bool = False) -> int:
        """The sets of at most `size` components; if `lenient`, two-way variables do not count."""
        if size < 0:
            return NONE
        if family <= ONLY_EMPTY or size == float("inf"):
            return family
        key = ("leniently up to" if lenient else "up to", family, size)
        if (found := self._known.get(key)) is None:
            top, without, within = self.nodes[family]
            own = 0 if lenient and self._sizes[top ^ 1] else self._sizes[top]
            without, within = (
                self.up_to(without, size, lenient),
                self.up_to(within, size - own, lenient),
            )
            found = self._known[key] = self.node(top, without, within)
        return found

    def holding(self, family: int, element: int) -> int:
        """The sets that hold `element`, less that element."""
        top, without, within = self.nodes[family]
        if top <= element:
            return within if top == element else NONE
        if (found := self._known.get(("holding", family, element))) is None:
            found = self.node(top, self.holding(without, element), self.holding(within, element))
            self._known["holding", family, element] = found
        return found

    def primes(self, family: int, size: float) -> int:
        """The prime implicants, up to `size`, of the function that holds if some set does."""
        if family <= ONLY_EMPTY:
            return family
        if (found := self._known.get(("primes", family, size))) is None:
            even = self.nodes[family][0] & ~1
            rest, with_even, with_odd = self._by_state(family, even)
            if_even = self.primes(self.minimal(self.union(rest, with_even)), size)
            if_odd = self.primes(self.minimal(self.union(rest, with_odd)), size)
            if with_even and with_odd:
                always = self.minimal(self.up_to(self._merged(if_even, if_odd), size))
            else:
                always = if_odd if with_even else if_even
            found = self.node(even, always, self._unimplied(if_even, always))
            found = self.up_to(self.node(even + 1, found, self._unimplied(if_odd, always)), size)
            self._known["primes", family, size] = found
        return found

    def chance(self, family: int, chances: Sequence[Any], known: dict[int, Any]) -> Any:
        """The probability that some set holds, from each element's. `family` must be minimal."""
        if family <= ONLY_EMPTY:
            return float(family)
        if family not in known:
            even = self.nodes[family][0] & ~1
            rest, *by_state = self._by_state(family, even)
            given = [self.union(self._unimplied(rest, sets), sets) for sets in by_state]
            if_even, if_odd = (self.chance(sets, chances, known) for sets in given)
            known[family] = chances[even] * if_even + chances[even + 1] * if_odd
        return known[family]

    def _cofactors(self, family: int, element: int) -> tuple[int, int]:
        top, without, within = self.nodes[family]
        return (without, within) if top == element else (family, NONE)

    def _by_state(self, family: int, even: int) -> tuple[int, int, int]:
        """The sets with neither element of the top variable, with its even one, and its odd one."""
        rest, with_odd = self._cofactors(family, even + 1)
        return (*self._cofactors(rest, even), with_odd)

    def _unimplied(self, family: int, others: int) -> int:
        """The sets of `family` that include no set of `others`."""
        while self.nodes[others][0] > self.nodes[family][0]:
            others = self.nodes[others][1]
        if others == NONE:
            return family
        if family in (NONE, others) or others == ONLY_EMPTY:
            return NONE
        if (found := self._known.get(("unimplied", family, others))) is None:
            top, without, within = self.nodes[family]
            others_without, others_within = self._cofactors(others, top)
            within = self._unimplied(self._unimplied(within, others_within), others_without)
            found = self.node(top, self._unimplied(without, others_without), within)
            self._known["unimplied", family, others] = found
        return found

    def _merged(self, a: int, b: int) -> int:
        """The union of each set of `a` with each of `b` that does not contradict it."""
        if a <= ONLY_EMPTY or b <= ONLY_EMPTY:
            return a * b
        if (found := self._known.get(("merged", a, b))) is None:
            even = max(self.nodes[a][0], self.nodes[b][0]) & ~1
            (a_rest, *a_states), (b_rest, *b_states) = (
                self._by_state(a, even),
                self._by_state(b, even),
            )
            found = self._merged(a_rest, b_rest)
            for element, a_in, b_in in zip((even, even + 1), a_states, b_states, strict=True):
                within = self._merged(a_in, self.union(b_rest, b_in))
                found = self.node(element, found, self.union(within, self._merged(a_rest, b_in)))
            found = self._known["merged", a, b] = self.minimal(found)
        return found
