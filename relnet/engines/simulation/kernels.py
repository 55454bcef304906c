"""The first failure of a system, from the lives of its components.

At any moment each literal *holds* until some time, as far as can be told without counting on
anything that is yet to change in its favour; a false one holds until now. A stage surely works
until its longest-lasting paths break, and surely stays failed until its earliest paths could
close. The clock jumps to the time until which the system surely works, and stops when it cannot
move. A coherent system needs one jump.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from relnet.engines.compiling import kernel, step


@step
def _push(keys: Any, nodes: Any, size: int, key: float, node: int) -> None:
    """Add to a heap of `size` entries that has its greatest key first."""
    while size > 0 and keys[(size - 1) >> 1] < key:
        parent = (size - 1) >> 1
        keys[size], nodes[size] = keys[parent], nodes[parent]
        size = parent
    keys[size], nodes[size] = key, node


@step
def _drop_first(keys: Any, nodes: Any, size: int) -> None:
    """Leaves `size` entries."""
    place, child = 0, 1
    while child < size:
        if child + 1 < size and keys[child + 1] > keys[child]:
            child += 1
        if keys[child] <= keys[size]:
            break
        keys[place], nodes[place] = keys[child], nodes[child]
        place, child = child, 2 * child + 1
    keys[place], nodes[place] = keys[size], nodes[size]


@step
def _bottleneck(graph: Any, stage: int, opposite: int, floor: float, space: Any) -> float:
    """The greatest level, above `floor`, at which arcs reach enough terminals.

    An arc's level is how long its literal holds or, if `opposite`, minus how long it stays false.
    """
    stages, first_arc, arcs, is_terminal = graph
    holds, best, keys, nodes = space
    source, missing = stages[stage, 0], stages[stage, 3]
    if missing <= 0:
        return np.inf
    for node in range(source, stages[stage + 1, 0]):
        best[node] = floor
    best[source], keys[0], nodes[0], size = np.inf, np.inf, source, 1
    while size:
        level, node = keys[0], nodes[0]
        size -= 1
        _drop_first(keys, nodes, size)
        if level < best[node]:
            continue
        missing -= is_terminal[node]
        if missing <= 0:
            return float(level)
        for arc in range(first_arc[node], first_arc[node + 1]):
            head = arcs[arc, 0]
            onward = min(level, (1 - 2 * opposite) * holds[arcs[arc, 1] ^ opposite])
            if onward > best[head]:
                best[head] = onward
                _push(keys, nodes, size, onward, head)
                size += 1
    return floor


@step
def _conjoin(holds: Any, terms: Any, first: int, end: int) -> None:
    for index in range(first, end):
        row, literal = 2 * terms[index, 0], terms[index, 1]
        if index == first or terms[index - 1, 0] != terms[index, 0]:
            holds[row], holds[row + 1] = np.inf, 0.0
        holds[row] = min(holds[row], holds[literal])
        holds[row + 1] = max(holds[row + 1], holds[literal ^ 1])


@step
def _works_until(graph: Any, terms: Any, lives: Any, now: float, space: Any) -> float:
    stages, holds = graph[0], space[0]
    holds[0], holds[1] = np.inf, now
    for c in range(len(lives)):
        holds[2 * c + 2] = max(lives[c], now)
        holds[2 * c + 3] = np.inf if lives[c] <= now else now
    until = now
    for stage in range(len(stages) - 1):
        _conjoin(holds, terms, stages[stage, 2], stages[stage + 1, 2])
        until = _bottleneck(graph, stage, 0, now, space)
        if stage < len(stages) - 2:
            row = 2 * (len(lives) + 1 + stage)
            holds[row], holds[row + 1] = until, now
            if until <= now:
                holds[row + 1] = -_bottleneck(graph, stage, 1, -np.inf, space)
    return until


@kernel
def first_failures(graph: Any, terms: Any, lives: Any, space: Any, found: Any) -> None:
    """Fill `found` from `lives`, an array of trials by components."""
    for trial in range(len(lives)):
        now = 0.0
        while now < np.inf:
            until = _works_until(graph, terms, lives[trial], now, space)
            if until <= now:
                break
            now = until
        found[trial] = now
