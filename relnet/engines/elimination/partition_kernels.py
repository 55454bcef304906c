"""Joins of undirected tables. A state is two 64-bit words:

    labels   | 15 | 14 | ... | 1 | 0 |      four bits a slot: the lowest slot of its block
    extras   | variables | W | D | marks |  from bit 18, bit 17, bit 16, bits 0 to 15

A block's mark, at its lowest slot, says that it holds a terminal. D and W stand for all states in
which the system is sure to be dead, or to work. A slot that is not in use is a block of its own.

States are transformed a batch at a time, without branches, so that the compiler vectorises it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from relnet.engines.compiling import kernel, lowest_bit, prefetch, step

SLOTS = 16
FIRST_VARIABLE = 18
DEAD, WORKS = 1 << 16, 1 << 17
SEPARATE = 0xFEDCBA9876543210 - 2**64  # as a signed word
BATCH = 256
_MARKS = 0xFFFF
_LOW_BITS = 0x1111111111111111


@step
def _label(labels: int, slot: int) -> int:
    return (labels >> 4 * slot) & 15


@step
def _slots_labelled(labels: int, label: int) -> int:
    """The low bit of each slot that has `label`."""
    differs = labels ^ (label * _LOW_BITS)
    differs |= differs >> 2
    return ~(differs | differs >> 1) & _LOW_BITS


@step
def _with_mark_moved(extras: int, old: int, new: int) -> int:
    return (extras & ~(1 << old)) | ((extras >> old) & 1) << new


@step
def _connect(labels: Any, extras: Any, first: int, second: int) -> None:
    for i in range(len(labels)):
        a, b = _label(labels[i], first), _label(labels[i], second)
        kept, gone = min(a, b), max(a, b)
        labels[i] ^= _slots_labelled(labels[i], gone) * (kept ^ gone)
        extras[i] = _with_mark_moved(extras[i], gone, kept)


@step
def _absorb(labels: Any, extras: Any, other_labels: int, other_extras: int, slots: int) -> None:
    """Add the connections and marks of one state of the other table."""
    for slot in range(slots):
        if _label(other_labels, slot) != slot:
            _connect(labels, extras, slot, _label(other_labels, slot))
        if (other_extras >> slot) & 1:
            for i in range(len(labels)):
                extras[i] |= 1 << _label(labels[i], slot)


@step
def _forget(labels: Any, extras: Any, slot: int) -> None:
    """A marked block that leaves the boundary can never meet the other terminals."""
    for i in range(len(labels)):
        followers = _slots_labelled(labels[i], slot) & ~(1 << 4 * slot)
        heir = (lowest_bit(followers) >> 2) & 15
        relabelled = labels[i] ^ followers * (slot ^ heir)
        labels[i] = (relabelled & ~(15 << 4 * slot)) | slot << 4 * slot
        extras[i] = _with_mark_moved(extras[i], slot, heir if followers else SLOTS)


@step
def _combine(labels: Any, extras: Any, other: Any, context: Any) -> None:
    slots, forgotten, has_all_terminals, _, _ = context
    _absorb(labels, extras, other[0], other[1], slots)
    if has_all_terminals:
        for i in range(len(labels)):
            marks = extras[i] & _MARKS
            is_one_block = (marks & (marks - 1) == 0) & ((extras[i] | other[1]) & DEAD == 0)
            extras[i] |= WORKS if is_one_block else 0
    for slot in range(slots):
        if (forgotten >> slot) & 1:
            _forget(labels, extras, slot)


@step
def _settle(labels: Any, extras: Any, other_extras: int, kept: int) -> None:
    """Collapse decided states, and keep only the variables that are still on the boundary."""
    for i in range(len(labels)):
        both = extras[i] | (other_extras & ~_MARKS)
        verdict = WORKS if both & WORKS else both & DEAD
        labels[i] = SEPARATE if verdict else labels[i]
        extras[i] = (verdict if verdict else both & _MARKS) | (both & kept)


@step
def _hash(labels: int, extras: int) -> int:
    mixed = (labels + extras * 0x2545F4914F6CDD1D) * 0x61C8864680B583EB
    return ((mixed ^ (mixed >> 29)) * 0x3C79AC492BA7B653 >> 32) & 0x7FFFFFFF


@step
def _gather(states: Any, other_extras: int, agreed: int, batch: Any, targets: Any) -> int:
    """Copy the states that agree on the variables, and their positions; give how many."""
    count = 0
    for i in range(len(states)):
        batch[0, count], batch[1, count], batch[3, count] = states[i, 0], states[i, 1], i
        count += (states[i, 1] ^ other_extras) & agreed == 0
        targets[i] = -1
    return count


@step
def _locate(labels: Any, extras: Any, places: Any, found: Any, lookup: Any) -> None:
    for i in range(len(labels)):
        places[i] = _hash(labels[i], extras[i]) & (len(lookup) - 1)
    if len(lookup) > 1 << 16:  # beyond the nearest caches
        for i in range(len(labels)):
            prefetch(lookup, places[i])
        for i in range(len(labels)):
            prefetch(found, 2 * (lookup[places[i]] - 1))


@step
def _number(labels: int, extras: int, place: int, found: Any, lookup: Any, count: int) -> int:
    """The state's row in `found`; `count` if it is new."""
    while True:
        row: int = lookup[place] - 1
        if row < 0:
            found[count, 0], found[count, 1], lookup[place] = labels, extras, count + 1
            return count
        if (found[row, 0] == labels) & (found[row, 1] == extras):
            return row
        place = (place + 1) & (len(lookup) - 1)


@kernel
def join(
    large: Any,
    small: Any,
    context: Any,
    start: int,
    targets: Any,
    found: Any,
    lookup: Any,
    count: int,
) -> tuple[int, int]:
    """Put in `targets` the row in `found` of each pair from number `start` on, or -1.

    Pair number `j * len(large) + i` is `small[j]` with `large[i]`. Gives the number of pairs done,
    which is short if `found` is full, and the new `count` of states found.
    """
    agreed, kept = context[3], context[4]
    batch = np.empty((4, BATCH), dtype=np.int64)
    done = 0
    while done < len(targets):
        j, first = divmod(start + done, len(large))
        size = min(BATCH, len(large) - first, len(targets) - done)
        if count + size > len(found):
            break
        own_targets = targets[done : done + size]
        fitting = _gather(large[first : first + size], small[j, 1], agreed, batch, own_targets)
        labels, extras, places = batch[0, :fitting], batch[1, :fitting], batch[2, :fitting]
        _combine(labels, extras, small[j], context)
        _settle(labels, extras, small[j, 1], kept)
        _locate(labels, extras, places, found, lookup)
        for i in range(fitting):
            row = _number(labels[i], extras[i], places[i], found, lookup, count)
            own_targets[batch[3, i]] = row
            count += row == count
        done += size
    return done, count


@kernel
def reindex(found: Any, lookup: Any, count: int) -> None:
    """Fill an empty `lookup` with the first `count` states."""
    for row in range(count):
        place = _hash(found[row, 0], found[row, 1]) & (len(lookup) - 1)
        while lookup[place]:
            place = (place + 1) & (len(lookup) - 1)
        lookup[place] = row + 1
