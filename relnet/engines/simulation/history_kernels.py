"""Histories of a system whose components fail and are repaired, one event at a time.

Random numbers come from *pools* that the caller fills, so any distribution is sampled exactly. All
progress is kept in arrays: the kernel returns when a pool runs low, and goes on where it stopped.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from relnet.engines.compiling import kernel, step

LIFE, REPAIR, COST = range(3)  # what is drawn for a component
FIRST, DOWNTIME, OUTAGES, LOSS = range(4)  # what is recorded of a history
TRIAL, STARTED, IS_LOW, WORK, TRIAL_BEGAN = range(5)  # the counters
CHARGE_FIRST, CHARGE_OUTAGES, CHARGE_ALL = range(3)
RESERVE = 2  # the most numbers that one step takes from a pool
_EVENT_WORK = 16  # in visits to an arc


@step
def _reaches(graph: Any, stage: int, space: Any) -> bool:
    stages, first_arc, arcs, is_terminal, _ = graph
    holds, seen, queue = space
    source, missing = stages[stage, 0], stages[stage, 3]
    for node in range(source, stages[stage + 1, 0]):
        seen[node] = False
    seen[source], queue[0], size = True, source, 1
    while size and missing > 0:
        size -= 1
        node = queue[size]
        for arc in range(first_arc[node], first_arc[node + 1]):
            head = arcs[arc, 0]
            if holds[arcs[arc, 1]] and not seen[head]:
                seen[head], queue[size] = True, head
                size += 1
                missing -= is_terminal[head]
    return bool(missing <= 0)


@step
def _set(holds: Any, variable: int, state: bool) -> None:
    holds[2 * variable], holds[2 * variable + 1] = state, not state


@step
def _works(graph: Any, components: int, space: Any) -> bool:
    stages, terms, holds = graph[0], graph[4], space[0]
    works = True
    for stage in range(len(stages) - 1):
        for index in range(stages[stage, 2], stages[stage + 1, 2]):
            row = terms[index, 0]
            is_new = index == 0 or terms[index - 1, 0] != row
            _set(holds, row, (is_new or holds[2 * row]) and holds[terms[index, 1]])
        works = _reaches(graph, stage, space)
        _set(holds, components + 1 + stage, works)
    return works


@step
def _draw(supply: Any, counters: Any, component: int, what: int) -> float:
    sources, scales, pools, used = supply
    pool, scale = sources[component, what], float(scales[component, what])
    if pool < 0:
        return scale
    used[pool] += 1
    if used[pool] + RESERVE > pools.shape[1]:
        counters[IS_LOW] = 1
    return float(scale * pools[pool, used[pool] - 1])


@step
def _play(due: Any, winners: Any, match: int) -> None:
    """`winners` is a knockout tournament, which the component that changes next wins."""
    left, right = winners[2 * match], winners[2 * match + 1]
    winners[match] = left if due[left] <= due[right] else right


@step
def _schedule(due: Any, winners: Any, component: int, time: float) -> None:
    due[component] = time
    match = (len(due) + component) >> 1
    while match:
        _play(due, winners, match)
        match >>= 1


@step
def _start_component(plant: Any, supply: Any, state: Any, holds: Any) -> None:
    fixed_failure, counters, due, winners = plant[0], state[0], state[1], state[2]
    component = counters[STARTED]
    life = _draw(supply, counters, component, LIFE)
    if fixed_failure[component] >= 0:  # then the draw is uniform
        life = 0.0 if life < fixed_failure[component] else np.inf
    due[component] = life
    _set(holds, component + 1, True)
    counters[STARTED] += 1
    counters[WORK] += 4
    if counters[STARTED] == len(due):
        for match in range(len(due) - 1, 0, -1):
            _play(due, winners, match)


@step
def _change(supply: Any, state: Any, holds: Any, component: int) -> None:
    counters, due, winners = state[0], state[1], state[2]
    is_up = not holds[2 * component + 2]
    _set(holds, component + 1, is_up)
    duration = _draw(supply, counters, component, LIFE if is_up else REPAIR)
    _schedule(due, winners, component, due[component] + duration)
    counters[WORK] += _EVENT_WORK


@step
def _charge(supply: Any, state: Any, record: Any, component: int) -> None:
    cost = _draw(supply, state[0], component, COST)
    record[LOSS] += cost
    state[4][0, component] += 1
    state[4][1, component] += cost


@step
def _finish(state: Any, record: Any, end: float, totals: Any) -> None:
    counters, down_since, charged = state[0], state[3], state[4]
    if down_since[0] >= 0:
        record[DOWNTIME] += end - down_since[0]
    for component in range(charged.shape[1]):
        for kind in range(2):
            totals[0, kind, component] += charged[kind, component]
            totals[1, kind, component] += charged[kind, component] ** 2
            charged[kind, component] = 0.0
    down_since[0] = np.nan
    counters[TRIAL] += 1
    counters[STARTED], counters[TRIAL_BEGAN] = 0, counters[WORK]


@kernel
def advance(
    graph: Any, plant: Any, supply: Any, state: Any, space: Any, found: Any, totals: Any, work: int
) -> None:
    """Go on filling `found`, by trial, and `totals`: sums and squares of charges by component.

    `down_since` is NaN before the system's state is known, and negative while it works.
    """
    _, can_break, period, charge, stops_at_first = plant
    counters, due, winners, down_since, _ = state
    holds, last = space[0], counters[WORK] + work
    while counters[TRIAL] < len(found) and not counters[IS_LOW] and counters[WORK] < last:
        if counters[STARTED] < len(due):
            _start_component(plant, supply, state, holds)
            continue
        record, component = found[counters[TRIAL]], winners[1]
        now, is_known = due[component], not np.isnan(down_since[0])
        if now <= 0:  # what happens at time 0 only settles the state at the start
            _change(supply, state, holds, component)
            continue
        is_over = now > period or now == np.inf or (stops_at_first and record[FIRST] < np.inf)
        if is_known and is_over:
            _finish(state, record, record[FIRST] if stops_at_first else period, totals)
            continue
        worked, is_charged = down_since[0] < 0, False
        if is_known:
            _change(supply, state, holds, component)
            is_charged = charge == CHARGE_ALL and holds[2 * component + 3]
        works = worked
        # A change that cannot break the system cannot mend it when it goes the other way.
        if not is_known or can_break[component, int(holds[2 * component + 2] == worked)]:
            works = _works(graph, len(due), space)
            counters[WORK] += len(graph[2])
        if not is_known:
            down_since[0], record[FIRST] = (-1.0, np.inf) if works else (0.0, 0.0)
        elif works and not worked:
            record[DOWNTIME] += now - down_since[0]
            down_since[0] = -1.0
        elif worked and not works:
            is_first = charge == CHARGE_FIRST and record[FIRST] == np.inf
            is_charged = is_charged or is_first or charge == CHARGE_OUTAGES
            down_since[0], record[FIRST] = now, min(now, record[FIRST])
            record[OUTAGES] += 1
        if is_charged:
            _charge(supply, state, record, component)


@kernel
def score_pivots(
    graph: Any, states: Any, picked: Any, weights: Any, space: Any, scores: Any
) -> None:
    """For each row of `states`, add the weights of the tried components that decide the system."""
    if_down, if_picked, can_break = weights
    holds, components = space[0], states.shape[1]
    for trial in range(len(states)):
        for component in range(components):
            _set(holds, component + 1, states[trial, component])
        works = _works(graph, components, space)
        for component in range(components):
            is_up = states[trial, component]
            weight = if_down[component] * (not is_up) + if_picked * (component == picked[trial])
            if weight > 0 and can_break[component, int(is_up != works)]:
                _set(holds, component + 1, not is_up)
                scores[trial] += weight * (works != _works(graph, components, space))
                _set(holds, component + 1, is_up)
