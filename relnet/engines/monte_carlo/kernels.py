"""The compiled loops. They work on *blocks* of `WORDS` 64-bit words, one bit a trial.

A huge network takes each block in narrower *strips* to save memory, with the same outcomes.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from relnet.engines.compiling import kernel, lowest_bit, step

WORDS = 32
_NONE = np.uint64(0)
_ALL = ~np.uint64(0)
_ONE = np.uint64(1)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@step
def _scrambled(x: Any) -> Any:
    """SplitMix64's output function: it turns a counter into a random word."""
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@step
def _draw(row: Any, counter: Any, working: float, failed: float, undecided: Any) -> None:
    """Set a bit where a uniform number is not below `failed`.

    Each random word gives the next binary digit of 64 such numbers, and a trial is decided at the
    first digit that differs from the probability's. The smaller probability is the one expanded,
    as it is the more precise; mirroring the digits keeps the same uniform numbers for both.
    """
    mirror = _ALL if working < failed else _NONE
    rest = min(working, failed)
    for w in range(len(row)):
        row[w], undecided[w] = ~mirror, _ALL
    remaining = _ALL
    while remaining != _NONE and rest > 0.0:
        rest *= 2.0
        digit = _ALL if rest >= 1.0 else _NONE
        rest -= 1.0 if rest >= 1.0 else 0.0
        remaining = _NONE
        for w in range(len(row)):
            counter += _GOLDEN
            differs = (_scrambled(counter) ^ mirror ^ digit) & undecided[w]
            row[w] ^= differs & digit
            undecided[w] ^= differs
            remaining |= undecided[w]
        counter += np.uint64(WORDS - len(row)) * _GOLDEN


@step
def _inversion(literal: Any) -> Any:
    return _ALL if literal & 1 else _NONE


@step
def _conjoin(rows: Any, terms: Any) -> None:
    for index in range(len(terms)):
        target, literal = terms[index, 0], terms[index, 1]
        fresh = _ALL if index == 0 or terms[index - 1, 0] != target else _NONE
        row, term, inversion = rows[target], rows[literal >> 1], _inversion(literal)
        for w in range(len(row)):
            row[w] = (row[w] | fresh) & (term[w] ^ inversion)


@step
def _carry(tail: Any, head: Any, row: Any, inversion: Any) -> bool:
    """Extend reach along one arc, and tell whether it grew."""
    grown = _NONE
    for w in range(len(row)):
        arriving = tail[w] & (row[w] ^ inversion) & ~head[w]
        head[w] |= arriving
        grown |= arriving
    return bool(grown != _NONE)


@step
def _spread(
    source: int, end: int, first_arc: Any, arcs: Any, rows: Any, reach: Any, waiting: Any
) -> None:
    """Find in which trials each node is reached.

    `waiting` has a bit for each node whose reach has grown. The one nearest to the source goes
    first, so that detours are settled before the front moves on.
    """
    for node in range(source, end):
        for w in range(reach.shape[1]):
            reach[node, w] = _ALL if node == source else _NONE
    group = last_group = source >> 6
    waiting[group] = _ONE << np.uint64(source & 63)
    while group <= last_group:
        if waiting[group] == _NONE:
            group += 1
            continue
        node = (group << 6) + lowest_bit(waiting[group])
        waiting[group] &= waiting[group] - _ONE
        for arc in range(first_arc[node], first_arc[node + 1]):
            head, literal = arcs[arc, 0], arcs[arc, 1]
            if _carry(reach[node], reach[head], rows[literal >> 1], _inversion(literal)):
                waiting[head >> 6] |= _ONE << np.uint64(head & 63)
                group, last_group = min(group, head >> 6), max(last_group, head >> 6)


@step
def _at_least(required: int, terminals: Any, reach: Any, digits: Any, result: Any) -> None:
    """Count in binary, one row a digit, from a start that overflows at `required`.

    Counting misses instead, where few are allowed, keeps the counter short.
    """
    fatal = len(terminals) - required + 1
    inversion = _ALL if fatal < required else _NONE
    goal = min(fatal, required)
    width = 0
    while 1 << width < goal:
        width += 1
    for w in range(len(result)):
        result[w] = _ALL if goal <= 0 else _NONE
    for place in range(width):
        for w in range(len(result)):
            digits[place, w] = _inversion(((1 << width) - goal) >> place)
    carry = digits[width]
    for terminal in terminals:
        for w in range(len(result)):
            carry[w] = reach[terminal, w] ^ inversion
        for place in range(width):
            for w in range(len(result)):
                digits[place, w], carry[w] = (
                    digits[place, w] ^ carry[w],
                    digits[place, w] & carry[w],
                )
        for w in range(len(result)):
            result[w] |= carry[w]
    for w in range(len(result)):
        result[w] ^= inversion


@step
def _evaluate(program: Any, space: Any, works: Any) -> None:
    """Find in which trials the system works, from the components' rows."""
    stages, first_arc, arcs, terminals, terms, _, component_count = program
    rows, reach, waiting, digits = space
    for s in range(len(stages) - 1):
        _conjoin(rows, terms[stages[s, 2] : stages[s + 1, 2]])
        _spread(stages[s, 0], stages[s + 1, 0], first_arc, arcs, rows, reach, waiting)
        result = works if s == len(stages) - 2 else rows[component_count + 1 + s]
        own_terminals = terminals[stages[s, 1] : stages[s + 1, 1]]
        _at_least(stages[s, 3], own_terminals, reach, digits, result)


@kernel
def evaluate_rows(program: Any, space: Any, works: Any) -> None:
    _evaluate(program, space, works)


@kernel
def draw_rows(rows: Any, seed: int, chances: Any, complements: Any) -> None:
    """Set each bit of `rows` with its row's chance, leaving those that are set already."""
    drawn, undecided = np.empty(WORDS, dtype=np.uint64), np.empty(WORDS, dtype=np.uint64)
    for r in range(len(rows)):
        row, full = rows[r], _ALL
        for w in range(len(row)):
            full &= row[w]
        if full != _ALL:
            counter = _scrambled(np.uint64(seed) + np.uint64(r) * _GOLDEN)
            _draw(drawn, counter, chances[r], complements[r], undecided)
            for w in range(len(row)):
                row[w] |= drawn[w]


@kernel
def run_blocks(
    program: Any, streams: Any, working: Any, failed: Any, first_word: int, space: Any, works: Any
) -> None:
    """Fill each row of `works` with the outcomes of one strip of trials."""
    rows, _, _, digits = space
    for strip in range(len(works)):
        block, word = divmod(first_word + strip * works.shape[1], WORDS)
        salt, offset = (
            _scrambled(np.uint64(block) * _GOLDEN),
            np.uint64(word) * _GOLDEN,
        )
        for c in range(len(streams)):
            counter = _scrambled(streams[c] ^ salt) + offset
            _draw(rows[c + 1], counter, working[c], failed[c], digits[0])
        _evaluate(program, space, works[strip])


def workspace(row_count: int, node_count: int, words: int) -> tuple[Any, ...]:
    """The scratch arrays of `run_blocks`, for one thread."""
    rows = _aligned_rows(row_count, words)
    rows[0] = _ALL
    waiting = np.zeros(node_count // 64 + 1, dtype=np.uint64)
    return rows, _aligned_rows(node_count, words), waiting, _aligned_rows(64, words)


def _aligned_rows(count: int, words: int) -> Any:
    """Rows that start on a cache line, so that no vector load straddles two."""
    raw = np.zeros(count * words + 8, dtype=np.uint64)
    start = -raw.ctypes.data % 64 // 8
    return raw[start : start + count * words].reshape(count, words)
