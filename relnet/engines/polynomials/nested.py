"""The reliability as an expression that keeps the shape of a read-once circuit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit, Gate, Solver
from relnet.engines.polynomials.expanded import solved
from relnet.engines.polynomials.sparse import Algebra
from relnet.errors import TooLargeError
from relnet.network.flat import TRUE

_MOST_SYMBOLS = 100_000  # as written out
_DEEPEST = 50  # SymPy prints and substitutes by recursion


class _Part(NamedTuple):
    expression: Any
    size: int = 1
    depth: int = 0


def nested(circuit: Circuit, reliabilities: Sequence[Any], budget: Budget) -> Any:
    """`reliabilities` has a SymPy expression for each component."""
    parts = {2 * i: _Part(chance) for i, chance in enumerate(reliabilities, 1)}
    parts[TRUE] = _Part(sympy.S.One)
    gates = dict(circuit.live_gates())
    whole = {x & ~1 for gate in gates.values() for x in gate.inputs if gate.solver or x & 1}
    whole.add(circuit.output & ~1)

    def part(literal: int) -> _Part:
        found = parts[literal & ~1]
        return found._replace(expression=1 - found.expression) if literal & 1 else found

    for literal, gate in gates.items():
        budget.check_time()
        if gate.solver is not None:
            parts[literal] = _solved(gate.solver, [part(x) for x in gate.inputs], budget)
        elif literal in whole:
            factors = [part(x) for x in _factors(literal, gates)]
            measures = _measured(sum(factor.size for factor in factors), factors)
            parts[literal] = _Part(sympy.Mul(*(f.expression for f in factors)), *measures)
    return part(circuit.output).expression


def _factors(literal: int, gates: dict[int, Gate]) -> list[int]:
    """All of a series at once: multiplying them two by two takes quadratic time."""
    factors, waiting = [], [literal]
    while waiting:
        x = waiting.pop()
        if x in gates and gates[x].solver is None:
            waiting += gates[x].inputs
        else:
            factors.append(x)
    return factors


def _solved(solver: Solver, inputs: Sequence[_Part], budget: Budget) -> _Part:
    """A polynomial in the distinct inputs."""
    sizes = {part.expression: part.size for part in inputs if not part.expression.is_Rational}
    stand_ins = {expression: sympy.Dummy() for expression in sizes}
    algebra = Algebra(list(stand_ins.values()), budget)
    chances = [algebra.linear(stand_ins.get(part.expression, part.expression)) for part in inputs]
    polynomial = solved(solver, chances, algebra)
    written = sum(
        size
        for term in polynomial.terms()
        for size, exponent in zip(sizes.values(), term.exponents, strict=True)
        if exponent
    )
    measures = _measured(written, inputs)
    return _Part(polynomial.expression(list(sizes)), *measures)


def _measured(size: int, inputs: Sequence[_Part]) -> tuple[int, int]:
    depth = max((p.depth + 1 for p in inputs if not p.expression.is_Rational), default=0)
    if size > _MOST_SYMBOLS:
        raise TooLargeError(f"The formula would be over {_MOST_SYMBOLS:,} symbols long.")
    if depth > _DEEPEST:
        raise TooLargeError(f"The formula would have brackets over {_DEEPEST} deep.")
    return size, depth
