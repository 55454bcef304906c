"""The sums and products of a join, compiled. Values are arrays of states by points."""

from __future__ import annotations

from typing import Any

from relnet.engines.compiling import kernel, step


@step
def _add_products(targets: Any, large: Any, factor: float, joined: Any) -> None:
    for i in range(len(targets)):
        if targets[i] >= 0:
            joined[targets[i], 0] += large[i, 0] * factor


@step
def _add_rows(first: Any, second: Any, total: Any) -> None:
    for point in range(len(total)):
        total[point] += first[point] * second[point]


@kernel
def accumulate(targets: Any, start: int, large: Any, small: Any, joined: Any) -> None:
    """Add the product of each pair, from number `start` on, to its target."""
    done, points = 0, joined.shape[1]
    while done < len(targets):
        j, first = divmod(start + done, len(large))
        size = min(len(large) - first, len(targets) - done)
        if points == 1:
            _add_products(targets[done : done + size], large[first:], small[j, 0], joined)
        else:
            for i in range(size):
                if targets[done + i] >= 0:
                    _add_rows(large[first + i], small[j], joined[targets[done + i]])
        done += size


@kernel
def distribute(
    targets: Any, large: Any, small: Any, joined: Any, to_large: Any, to_small: Any
) -> None:
    """The reverse: from derivatives by the `joined` values to those by the two tables' values.

    Derivatives are of the reliability and of the unreliability, so arrays of states by two, at
    one point.
    """
    for j in range(len(small)):
        of_working = of_failed = 0.0
        for i in range(len(large)):
            target = targets[j * len(large) + i]
            if target >= 0:
                to_large[i, 0] += joined[target, 0] * small[j, 0]
                to_large[i, 1] += joined[target, 1] * small[j, 0]
                of_working += joined[target, 0] * large[i, 0]
                of_failed += joined[target, 1] * large[i, 0]
        to_small[j, 0], to_small[j, 1] = of_working, of_failed
