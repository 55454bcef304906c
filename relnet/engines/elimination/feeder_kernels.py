"""Joins of tables for any network. A state is a run of 32-bit words:

    | variables | status | a row for each exit ... | feeders, weight | feeders, weight | ...

An *exit* is a boundary node that an outside arc leaves, or a terminal that one enters. Its row is
`REACHED`, or else its *feeders*: the boundary nodes that lead to it and that an outside arc enters.
The pairs that follow are *demands*: unreached terminals that only their feeders can still reach.
The status is the weight of the terminals lost for good, or `DEAD`, or `WORKS`.

This is plain Python that Numba can compile. Small networks run it as it is, on memory views.
"""

from __future__ import annotations

from typing import Any, NamedTuple

SLOTS = 30
REACHED = 1 << SLOTS
DEAD, WORKS = -1, -2
HEAD = 2  # words before the rows


class Context(NamedTuple):
    """What one join keeps. Sets of nodes or variables are masks of slots."""

    width: int  # slots in use
    large_exits: int
    small_exits: int
    exits: int
    entries: int  # the boundary nodes that an outside arc enters
    pivots: int  # the nodes in both tables
    closing: int  # terminals whose last way in is now inside: they become demands
    open_terminals: int  # those that still have a way in from outside
    # The open terminals that have a way in from inside too. They become demands in a later join of
    # this table, so a demand that they meet can be dropped. Any other might be dropped in turn,
    # in another table, on the strength of the first.
    guarantors: int
    agreed: int
    kept: int
    needs_all: int
    has_sink: int  # there is one terminal
    has_source_outside: int
    spare_weight: int  # may be lost
    wanted_weight: int  # the required weight less that of all terminals closed so far


def _slots_in(mask: int, into: Any, at: int) -> int:
    """List the slots of `mask` in `into` from `at`, and give the end."""
    for slot in range(SLOTS):
        if mask >> slot & 1:
            into[at] = slot
            at += 1
    return at


def _load(
    words: Any,
    at: int,
    end: int,
    lists: Any,
    first: int,
    last: int,
    rows: Any,
    weights: Any,
    n: int,
) -> int:
    """Add a state's rows, for the slots `lists[first:last]`, and its demands after the `n` rows."""
    at += HEAD
    for index in range(first, last):
        rows[lists[index]] |= words[at]
        at += 1
    while at < end:
        rows[n], weights[n] = words[at], words[at + 1]
        n += 1
        at += 2
    return n


def _close(rows: Any, n: int, lists: Any, first: int, last: int) -> None:
    """Warshall's closure. Each table is closed already, so paths turn only at the pivots."""
    for index in range(first, last):
        pivot = lists[index]
        feeders = rows[pivot]
        for r in range(n):
            rows[r] |= feeders & -(rows[r] >> pivot & 1)


def _keep_demand(out: Any, first: int, end: int, feeders: int, weight: int) -> int:
    """Insert a demand in the sorted `out[first:end]`, merging equal ones. Gives the new end."""
    at = first
    while at < end and out[at] < feeders:
        at += 2
    if at < end and out[at] == feeders:
        out[at + 1] += weight
        return end
    for k in range(end - 1, at - 1, -1):
        out[k + 2] = out[k]
    out[at], out[at + 1] = feeders, weight
    return end + 2


def _keep_minimal(out: Any, first: int, end: int) -> int:
    """When all are needed, a demand is met along with any whose feeders it includes."""
    kept = first
    for at in range(first, end, 2):
        is_implied = False
        for k in range(first, kept, 2):
            is_implied |= out[k] & ~out[at] == 0
        if not is_implied:
            out[kept], out[kept + 1] = out[at], 1
            kept += 2
    return kept


def _write_demands(
    rows: Any, weights: Any, width: int, n: int, c: Context, out: Any, at: int, first: int
) -> int:
    """Write the demands from `out[first]` on, add the lost ones to the status, and give the end."""
    end = first
    for r in range(0 if c.closing else width, n):
        if (r < width and not c.closing >> r & 1) or rows[r] & REACHED:
            continue
        feeders = rows[r] & c.entries
        if feeders == 0:
            out[at + 1] += weights[r]
        elif not (c.needs_all and feeders & c.guarantors):
            end = _keep_demand(out, first, end, feeders, weights[r])
    return _keep_minimal(out, first, end) if c.needs_all else end


def _write_rows(
    rows: Any, lists: Any, first: int, last: int, c: Context, goal: int, out: Any, at: int
) -> int:
    """Write the rows, and give the reached exits.

    `goal` holds the feeders of the only terminal. Reaching one is success, so nothing else about
    them matters.
    """
    reached = 0
    for index in range(first, last):
        slot = lists[index]
        row = rows[slot] & c.entries & ~(1 << slot)
        if not c.open_terminals >> slot & 1:
            row = 0 if goal >> slot & 1 else row & ~goal
        if rows[slot] & REACHED:
            row = REACHED
            reached |= 1 << slot
        out[at + index - first] = row
    return reached


def _goal(rows: Any, width: int, c: Context, out: Any, first: int, end: int) -> int:
    feeders = 0
    if c.has_sink:
        feeders = out[first] if end > first else 0
        for slot in range(width if c.open_terminals else 0):
            feeders |= rows[slot] & c.entries & -(c.open_terminals >> slot & 1)
    return feeders


def _status(c: Context, lost: int, reached: int, out: Any, first: int, end: int) -> int:
    if lost > c.spare_weight:
        return DEAD
    if c.needs_all:  # here `wanted_weight` is that of the terminals not yet touched
        if c.wanted_weight <= 0 and end == first and c.open_terminals & ~reached == 0:
            return WORKS
    else:
        wanted = c.wanted_weight + lost
        for at in range(first, end, 2):
            wanted += out[at + 1]
        if wanted <= 0:
            return WORKS
    return lost if reached or c.has_source_outside else DEAD


def _hash(words: Any, at: int, end: int) -> int:
    mixed = 0
    for k in range(at, end):
        mixed = ((mixed ^ words[k]) & 0xFFFFFFFF) * 0x61C88647
        mixed ^= mixed >> 29
    return (mixed & 0xFFFFFFFF) * 0x2C1B3C6D >> 24


def _number(words: Any, starts: Any, lookup: Any, count: int, end: int) -> int:
    """The row of the state just written after the `count` found; `count` if it is new."""
    at = starts[count]
    place = _hash(words, at, end) & (len(lookup) - 1)
    while lookup[place]:
        row: int = lookup[place] - 1
        other = starts[row]
        if starts[row + 1] - other == end - at:
            differs = 0
            for k in range(end - at):
                differs |= words[other + k] ^ words[at + k]
            if differs == 0:
                return row
        place = (place + 1) & (len(lookup) - 1)
    lookup[place], starts[count + 1] = count + 1, end
    return count


def join(
    large: Any,
    small: Any,
    c: Context,
    scratch: Any,
    start: int,
    targets: Any,
    found: Any,
    count: int,
) -> tuple[int, int]:
    """Put in `targets` the row in `found` of each pair from number `start` on, or -1.

    Pair number `j * len(large) + i` is `small[j]` with `large[i]`. Gives the number of pairs done,
    which is short if `found` is full, and the new `count` of states found.
    """
    (a, a_starts), (b, b_starts), (out, starts, lookup) = large, small, found
    lists, rows, weights = scratch  # `weights` starts with those of the closing terminals
    a_end = _slots_in(c.large_exits, lists, 0)
    b_end = _slots_in(c.small_exits, lists, a_end)
    pivots_end = _slots_in(c.pivots, lists, b_end)
    exits_end = _slots_in(c.exits, lists, pivots_end)
    width = c.width
    j, i = divmod(start, len(a_starts) - 1)
    for done in range(len(targets)):
        at, a_at, b_at = starts[count], a_starts[i], b_starts[j]
        if count + 1 == len(starts) or at + HEAD + 2 * len(rows) > len(out):
            return done, count
        row = -1
        if (a[a_at] ^ b[b_at]) & c.agreed == 0:
            out[at] = (a[a_at] | b[b_at]) & c.kept
            status = min(a[a_at + 1], b[b_at + 1])
            first = end = at + HEAD + exits_end - pivots_end
            if status >= 0:
                for slot in range(width):
                    rows[slot] = 0
                n = _load(a, a_at, a_starts[i + 1], lists, 0, a_end, rows, weights, width)
                n = _load(b, b_at, b_starts[j + 1], lists, a_end, b_end, rows, weights, n)
                _close(rows, n, lists, b_end, pivots_end)
                out[at + 1] = a[a_at + 1] + b[b_at + 1]
                end = _write_demands(rows, weights, width, n, c, out, at, first)
                goal = _goal(rows, width, c, out, first, end)
                reached = _write_rows(rows, lists, pivots_end, exits_end, c, goal, out, at + HEAD)
                status = _status(c, out[at + 1], reached, out, first, end)
            out[at + 1] = status
            row = _number(out, starts, lookup, count, end if status >= 0 else at + HEAD)
        targets[done] = row
        count += row == count
        j, i = (j, i + 1) if i + 2 < len(a_starts) else (j + 1, 0)
    return len(targets), count


def reindex(words: Any, starts: Any, lookup: Any, count: int) -> None:
    """Fill an empty `lookup` with the first `count` states."""
    for row in range(count):
        _number(words, starts, lookup, row, starts[row + 1])
