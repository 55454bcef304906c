"""The joins of one run, recorded: an arithmetic circuit to replay forwards and backwards."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.elimination.tables import Targets
from relnet.network.flat import TRUE


class Arithmetic(NamedTuple):
    """See `arithmetic_kernels`."""

    accumulate: Callable[..., None]
    distribute: Callable[..., None]


def _accumulate(targets: Targets, start: int, large: Any, small: Any, joined: Any) -> None:
    pairs = np.flatnonzero(targets >= 0)
    j, i = np.divmod(pairs + start, len(large))
    np.add.at(joined, targets[pairs], large[i] * small[j])


def _distribute(
    targets: Targets, large: Any, small: Any, joined: Any, to_large: Any, to_small: Any
) -> None:
    pairs = np.flatnonzero(targets >= 0)
    j, i = np.divmod(pairs, len(large))
    np.add.at(to_large, i, joined[targets[pairs]] * small[j])
    np.add.at(to_small, j, joined[targets[pairs]] * large[i])


# Needs no compilation, and takes any kind of number in arrays of objects.
UNCOMPILED = Arithmetic(_accumulate, _distribute)


def compiled_arithmetic(budget: Budget, backwards: bool = False) -> Arithmetic:
    from relnet.engines.compiling import prepare
    from relnet.engines.elimination.arithmetic_kernels import accumulate, distribute

    targets, values = np.zeros(0, dtype=np.int32), np.zeros((1, 1))
    prepare(accumulate, (targets, 0, values, values, values), budget, None)
    if backwards:
        prepare(distribute, (targets, *[values] * 5), budget, None)
    return Arithmetic(accumulate, distribute)


def input_rows(true: Any, false: Any) -> Any:
    """Certainty, and then for each input its chance of being true, false, and either.

    The last keeps every input in every product, even where its state does not matter.
    """
    rows = np.ones((3 * len(true) + 1, true.shape[1]), dtype=true.dtype)
    rows[1::3], rows[2::3], rows[3::3] = true, false, true + false
    return rows


def row_numbers(inputs: Sequence[int]) -> dict[int, int]:
    """The row of each `LeafState.weight`."""
    weights = [TRUE, *(weight for x in inputs for weight in (x, x ^ 1, -x))]
    return {weight: row for row, weight in enumerate(weights)}


class LeafStep(NamedTuple):
    """Pushes a table whose states have the chances in these rows of `input_rows`."""

    rows: list[int]


class JoinStep(NamedTuple):
    """Pops two tables, and pushes their join of `size` states."""

    targets: Targets  # for pair `j * len(large) + i` of `small[j]` and `large[i]`
    size: int
    is_large_on_top: bool

    def operands(self, stack: list[Any]) -> tuple[Any, Any]:
        """Pop the large table and the small one."""
        top, below = stack.pop(), stack.pop()
        return (top, below) if self.is_large_on_top else (below, top)


@dataclass
class Recording:
    """A program for a stack of tables. It leaves the root, whose states have the `verdicts`."""

    steps: list[LeafStep | JoinStep] = field(default_factory=list)
    verdicts: list[bool] = field(default_factory=list)
    pair_count: int = 0
    state_count: int = 0

    def forward(
        self, inputs: Any, arithmetic: Arithmetic, budget: Budget, kept: list[Any] | None = None
    ) -> Any:
        """The root's values. The operands of each join are appended to `kept`."""
        stack: list[Any] = []
        for step in self.steps:
            if isinstance(step, LeafStep):
                stack.append(inputs.take(step.rows, axis=0))
                continue
            large, small = step.operands(stack)
            stack.append(np.zeros((step.size, inputs.shape[1]), dtype=inputs.dtype))
            arithmetic.accumulate(step.targets, 0, large, small, stack[-1])
            if kept is not None:
                kept.append((large, small))
            budget.check_time()
        return stack.pop()

    def backward(self, true: Any, false: Any, arithmetic: Arithmetic, budget: Budget) -> Any:
        """At one point: the derivatives of working and failing by `true`, and then by `false`."""
        inputs = input_rows(true, false)
        kept: list[Any] = []
        self.forward(inputs, arithmetic, budget, kept)
        seed = [(int(works), int(not works)) for works in self.verdicts]
        stack = [np.array(seed, dtype=inputs.dtype)]
        derivatives = np.zeros((len(inputs), 2), dtype=inputs.dtype)
        for step in reversed(self.steps):
            if isinstance(step, LeafStep):
                np.add.at(derivatives, step.rows, stack.pop())
                continue
            large, small = kept.pop()
            parts = [np.zeros((len(table), 2), dtype=inputs.dtype) for table in (large, small)]
            arithmetic.distribute(step.targets, large, small, stack.pop(), *parts)
            stack += parts[::-1] if step.is_large_on_top else parts
            budget.check_time()
        either = derivatives[3::3]
        return (*(derivatives[1::3] + either).T, *(derivatives[2::3] + either).T)
