"""Decomposition on key components: R = p R(key works) + q R(key failed)."""

from __future__ import annotations

from collections.abc import Generator, Hashable

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit
from relnet.engines.core import Core
from relnet.engines.reduction.reduce import reduce
from relnet.network.flat import TRUE

_BYTES_A_WIRE = 150  # of a remembered core


def decompose(core: Core, circuit: Circuit, budget: Budget) -> int:
    """The literal of a reduced `core`, by splitting and reducing until nothing is left.

    Keys are taken next to the source, in one breadth-first order for all branches. Merging such a
    wire's ends is right even if it is directed, and different branches often come to the same
    residual network, which is solved once.
    """
    rank = {node: position for position, node in enumerate(core.breadth_first())}
    known: dict[Hashable, int] = {}
    remembered_wires = 0

    def solve(core: Core) -> Generator[Core, int, int]:
        nonlocal remembered_wires
        signature = _signature(core)
        if signature not in known:
            remembered_wires += len(core.wires)
            budget.check_memory(remembered_wires * _BYTES_A_WIRE)
            key, *branches = _split(core, rank)
            outcomes = []
            for branch in branches:
                factor, rest = reduce(branch, circuit, budget)
                outcomes.append(factor if rest is None else circuit.both(factor, (yield rest)))
            known[signature] = circuit.choice(key, *outcomes)
        return known[signature]

    # Generators on a stack of our own: a long network would overflow Python's.
    stack = [solve(core)]
    answer: int | None = None
    while True:
        try:
            rest = next(stack[-1]) if answer is None else stack[-1].send(answer)
        except StopIteration as finished:
            stack.pop()
            answer = int(finished.value)
            if not stack:
                return answer
        else:
            stack.append(solve(rest))
            answer = None


def _split(core: Core, rank: dict[int, int]) -> tuple[int, Core, Core]:
    """A key literal, the core when it holds, and the core when it does not."""
    _, _, index = min(
        (not shared, rank[v if u == core.source else u], index)
        for index, (u, v, _, _, shared) in enumerate(core.wires)
        if core.source in (u, v)
    )
    u, v, key, _, shared = core.wires[index]
    if shared:
        return shared[0], core.assuming(shared[0]), core.assuming(shared[0] ^ 1)
    others = core.wires[:index] + core.wires[index + 1 :]
    conducting = core._replace(wires=[*others, (u, v, TRUE, TRUE, ())])
    return key, conducting, core._replace(wires=others)


def _signature(core: Core) -> Hashable:
    """Equal for equal cores, whatever their source is called and however they list their wires."""
    wires = frozenset(
        (v if u == core.source else u, ahead, shared)
        if core.source in (u, v)
        else (u, v, ahead, back, shared)
        for u, v, ahead, back, shared in core.wires
    )
    return wires, frozenset(core.weights.items()), core.required
