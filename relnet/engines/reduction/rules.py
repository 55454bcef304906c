"""The local rules of series-parallel reduction, applied from a work list in linear time."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit
from relnet.engines.core import Core, Wire
from relnet.network.flat import FALSE, TRUE, Literals, conjunction

_MOST_SHARED = 8  # on one wire; without a cap, joining a long chain would take quadratic time

# Wires with the same key are in parallel: ends in order, shared literals, and direction.
_Key: TypeAlias = tuple[int, int, Literals, int]


class Step(NamedTuple):
    """One rule applied: it replaced the literals in `inputs` by those in `outputs`."""

    rule: str
    nodes: tuple[int, ...]
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]


# Called after each step, with the literals set aside as required and a way to see what is left.
Observer: TypeAlias = Callable[[Step, list[int], Callable[[], Core]], None]


class Rules:
    """Reduces a core. It works if all `factors` hold and what is left of it works.

    With `read_once`, only those rules apply that use each literal in one gate. Then every gate is
    a true Boolean function of its own components, which importance and formulas rely on.
    """

    def __init__(
        self,
        core: Core,
        circuit: Circuit,
        factors: list[int],
        read_once: bool,
        observer: Observer | None,
    ) -> None:
        self._circuit, self._factors = circuit, factors
        self._read_once, self._observer = read_once, observer
        self._source, self._required = core.source, core.required
        self._weights = dict(core.weights)
        self._spare_weight = sum(core.weights.values()) - core.required
        self._wires: dict[_Key, Wire] = {}
        self._at: dict[int, dict[_Key, None]] = {}
        self._users: dict[int, dict[_Key, None]] = {}
        self._nodes_to_visit: deque[int] = deque()
        self._ends_to_visit: deque[int] = deque()  # last, so that a chain is joined in series
        self._variables_to_visit: list[int] = []
        self._wires_to_add = core.wires[::-1]
        self.has_changed = False

    def run(self, budget: Budget) -> Core:
        count = 0
        while self._required > 0:
            if self._wires_to_add:
                self._add(*self._wires_to_add.pop())
            elif self._variables_to_visit:
                self._visit_variable(self._variables_to_visit.pop())
            elif self._nodes_to_visit:
                self._visit_node(self._nodes_to_visit.popleft())
            elif self._ends_to_visit:
                self._visit_end(self._ends_to_visit.popleft())
            else:
                break
            count += 1
            if count % 4096 == 0:
                budget.check_time()
        return self._core()

    def _core(self) -> Core:
        wires = [*self._wires.values(), *self._wires_to_add] if self._required > 0 else []
        return Core(wires, self._source, dict(self._weights), self._required)

    def _visit_node(self, node: int) -> None:
        keys = self._at[node]
        if len(keys) == 1:
            if node == self._source or self._is_essential(node):
                self._ends_to_visit.append(node)
            elif node not in self._weights:
                _, other, ahead, _, shared = self._take(next(iter(keys)), node)
                self._report("irrelevant", (other, node), (ahead, *shared), ())
        elif len(keys) == 2 and node != self._source:
            if node not in self._weights:
                self._join_in_series(node, *keys)
            elif not self._read_once:
                self._bypass_terminal(node, *keys)

    def _visit_end(self, node: int) -> None:
        if len(self._at[node]) == 1 and (node == self._source or self._is_essential(node)):
            self._require_only_wire(node)

    def _visit_variable(self, variable: int) -> None:
        """A variable that is down to one wire is no longer shared."""
        if len(self._users[variable]) != 1:
            return
        key = next(iter(self._users[variable]))
        u, v, ahead, back, shared = self._take(key, key[0])
        literal = next(x for x in shared if x >> 1 == variable)
        joined = self._circuit.both(ahead, literal), self._circuit.both(back, literal)
        self._wires_to_add.append((u, v, *joined, tuple(x for x in shared if x != literal)))
        self._report("series", (u, v), (ahead, back, literal), joined)

    def _join_in_series(self, node: int, first: _Key, second: _Key) -> None:
        shared = conjunction(first[2] + second[2]) if first[2] or second[2] else ()
        if shared is not None and len(shared) > _MOST_SHARED:
            return
        _, u, to_u, from_u, _ = self._take(first, node)
        _, v, to_v, from_v, _ = self._take(second, node)
        inputs = (from_u, to_u, to_v, from_v)
        joined = self._circuit.both(from_u, to_v), self._circuit.both(from_v, to_u)
        if shared is None or u == v or joined == (FALSE, FALSE):
            self._report("irrelevant", (u, v), (*inputs, *first[2], *second[2]), ())
        else:
            self._wires_to_add.append((u, v, *joined, shared))
            self._report("series", (u, v), inputs, joined)

    def _require_only_wire(self, node: int) -> None:
        """The source, or a needed terminal, has one wire: set it aside and move in along it."""
        _, other, outward, inward, shared = self._take(next(iter(self._at[node])), node)
        is_source = node == self._source
        literal = outward if is_source else inward
        if is_source:
            self._source = other
            self._required -= self._weights.pop(other, 0)
        else:
            self._move_weight(node, other)
        self._factors += (literal, *shared)
        for held in shared:
            self._assume(held)
        if is_source or self._is_sink(other):
            self._orient(other)
        self._report("required", (node, other), (literal, *shared), ())

    def _bypass_terminal(self, node: int, first: _Key, second: _Key) -> None:
        """A needed terminal between two others needs one wire, and joins them if it has both."""
        wires = self._wires[first], self._wires[second]
        ends = {*first[:2], *second[:2]}
        if any(shared or ahead != back for _, _, ahead, back, shared in wires) or not all(
            end == self._source or self._is_essential(end) for end in ends
        ):
            return
        _, u, a, _, _ = self._take(first, node)
        _, v, b, _, _ = self._take(second, node)
        needed, through = self._circuit.either(a, b), self._circuit.both_given_either(a, b)
        self._factors.append(needed)
        self._move_weight(node, u)
        self._wires_to_add.append((u, v, through, through, ()))
        self._report("terminal", (u, node, v), (a, b), (needed, through))

    def _assume(self, literal: int) -> None:
        affected = [self._take(key, key[0]) for key in list(self._users[literal >> 1])]
        self._wires_to_add = Core(self._wires_to_add + affected, 0, {}, 0).assuming(literal).wires

    def _move_weight(self, node: int, to: int) -> None:
        weight = self._weights.pop(node)
        if to == self._source:
            self._required -= weight
        else:
            self._weights[to] = self._weights.get(to, 0) + weight

    def _is_essential(self, node: int) -> bool:
        return self._weights.get(node, 0) > self._spare_weight

    def _is_sink(self, node: int) -> bool:
        return len(self._weights) == 1 and node in self._weights

    def _orient(self, node: int) -> None:
        one_way = [key for key in self._at[node] if self._wires[key][2] != self._wires[key][3]]
        self._wires_to_add += [self._take(key, key[0]) for key in one_way]

    def _add(self, u: int, v: int, ahead: int, back: int, shared: Literals) -> None:
        if u > v:
            u, v, ahead, back = v, u, back, ahead
        if ahead != back:
            # Flow into the source or out of the only terminal is useless, so allowing it is
            # harmless, and it lets directed wires there merge with undirected ones.
            if u == self._source or self._is_sink(v):
                back = ahead
            elif v == self._source or self._is_sink(u):
                ahead = back
            self.has_changed |= ahead == back
        if ahead == back == FALSE:
            self._revisit(u, v, shared)
            return
        direction = (ahead == FALSE) - (back == FALSE) if self._read_once else 0
        key = (u, v, shared, direction)
        twin = self._wires.get(key)
        if twin is None:
            self._wires[key] = (u, v, ahead, back, shared)
            self._at.setdefault(u, {})[key] = self._at.setdefault(v, {})[key] = None
            for literal in shared:
                self._users.setdefault(literal >> 1, {})[key] = None
        else:
            merged = self._circuit.either(twin[2], ahead), self._circuit.either(twin[3], back)
            self._wires[key] = (u, v, *merged, shared)
            self._report("parallel", (u, v), (twin[2], twin[3], ahead, back), merged)
        self._revisit(u, v, shared)

    def _take(self, key: _Key, start: int) -> Wire:
        """Remove a wire, and give it as seen from its end `start`."""
        u, v, ahead, back, shared = self._wires.pop(key)
        del self._at[u][key], self._at[v][key]
        for literal in shared:
            del self._users[literal >> 1][key]
        self._revisit(u, v, shared)
        return (u, v, ahead, back, shared) if start == u else (v, u, back, ahead, shared)

    def _revisit(self, u: int, v: int, shared: Literals) -> None:
        for node in (u, v):
            if 0 < len(self._at.get(node, ())) <= 2:
                self._nodes_to_visit.append(node)
        for literal in shared:
            if len(self._users.get(literal >> 1, ())) == 1:
                self._variables_to_visit.append(literal >> 1)

    def _report(
        self, rule: str, nodes: tuple[int, ...], inputs: tuple[int, ...], outputs: tuple[int, ...]
    ) -> None:
        self.has_changed = True
        if self._observer is not None:
            step = Step(rule, nodes, without_constants(inputs), without_constants(outputs))
            self._observer(step, self._factors, self._core)


def without_constants(literals: tuple[int, ...]) -> tuple[int, ...]:
    """The literals once each, without `TRUE` and `FALSE`."""
    return tuple(x for x in dict.fromkeys(literals) if x not in (TRUE, FALSE))
