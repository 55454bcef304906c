"""Pruning and the local rules in turn, until neither finds anything."""

from __future__ import annotations

from typing import NamedTuple

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit
from relnet.engines.core import Core
from relnet.engines.reduction.pruning import (
    contracted,
    with_private_literals,
    without_irrelevant_parts,
)
from relnet.engines.reduction.rules import Observer, Rules, Step, without_constants
from relnet.engines.reduction.voting import TreeVote
from relnet.network.flat import FALSE


class Reduced(NamedTuple):
    """The original works if `factor` holds and so does the independent `rest`, if there is one."""

    factor: int
    rest: Core | None


def reduce(
    core: Core,
    circuit: Circuit,
    budget: Budget,
    *,
    read_once: bool = False,
    observer: Observer | None = None,
) -> Reduced:
    """Reduce `core` as far as it goes, recording the arithmetic in `circuit`."""
    factors: list[int] = []
    has_changed = True
    while core.required > 0 and has_changed:
        budget.check_time()
        core = contracted(core)
        if core.required <= 0:
            break
        core = _pruned(core, factors, observer)
        if sum(core.weights.values()) < core.required or FALSE in factors:
            return Reduced(FALSE, None)
        if observer is None:  # only a short cut: the rules do the same, step by step
            core = with_private_literals(core, circuit)
        rules = Rules(core, circuit, factors, read_once, observer)
        core = rules.run(budget)
        has_changed = rules.has_changed
        if not has_changed and (literal := _needed_at_the_source(core)) is not None:
            core, has_changed = _set_aside(literal, core, factors, observer), True
    if core.required > 0 and not TreeVote.applies_to(core):
        return Reduced(circuit.all_of(factors), core)
    if core.required > 0:
        vote = TreeVote(core)
        factors.append(circuit.solved(vote))
        if observer is not None:
            step = Step("vote", (core.source,), without_constants(vote.inputs), (factors[-1],))
            observer(step, factors, lambda: Core([], core.source, {}, 0))
    return Reduced(circuit.all_of(factors), None)


def _needed_at_the_source(core: Core) -> int | None:
    """A shared literal that is on every wire of the source, such as a cause common to them all."""
    conditions = [set(wire[4]) for wire in core.wires if core.source in wire[:2]]
    return min(set.intersection(*conditions), default=None) if conditions else None


def _set_aside(literal: int, core: Core, factors: list[int], observer: Observer | None) -> Core:
    rest = core.assuming(literal)
    factors.append(literal)
    if observer is not None:
        observer(Step("required", (core.source,), (literal,), ()), factors, lambda: rest)
    return rest


def _pruned(core: Core, factors: list[int], observer: Observer | None) -> Core:
    pruned = without_irrelevant_parts(core)
    if observer is not None and len(pruned.wires) < len(core.wires):
        kept = set(pruned.wires)
        dropped = [wire for wire in core.wires if wire not in kept]
        literals = tuple(x for _, _, ahead, back, shared in dropped for x in (ahead, back, *shared))
        observer(Step("irrelevant", (), without_constants(literals), ()), factors, lambda: pruned)
    return pruned
