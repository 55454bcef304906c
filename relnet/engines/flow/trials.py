"""Trials of a flow: arrays of trials go through the terms, and meshes through a kernel."""

from __future__ import annotations

import threading
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.compiling import kernels_of, prepare
from relnet.engines.flow import kernels
from relnet.engines.flow.distributions import Distribution
from relnet.engines.flow.expression import Expression
from relnet.engines.flow.terms import Levels, Mesh, combined, workspace
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities

(_flows_of_trials,) = kernels_of(kernels, "flows_of_trials")


class _Chain(NamedTuple):
    """Capacities and unshared components in series: one draw decides them all."""

    level: int
    failed: Floats  # at each point

    def drawn(self, random: np.random.Generator, at: Any, size: int, out: Any = None) -> Any:
        out = np.multiply(_working(random, self.failed[at], size), self.level + 1, out=out)
        out -= 1
        return out


class Trials:
    """Each trial is at one of the points of `chances`, drawn by their `shares`."""

    def __init__(self, flow: Expression, chances: Probabilities, shares: Floats, seed: int) -> None:
        self.flow, self._shares, self._seed = flow, shares, seed
        terms = flow.terms
        uses = Counter(part for term in terms for part in term.parts)
        self._meshes = {i: _arrays(t.mesh) for i, t in enumerate(terms) if t.mesh is not None}
        self._chains = _chains(flow, chances, uses)
        # A chain with one use is drawn by its user, and only for the trials that need it.
        self._steps = [i for i in range(len(terms)) if i not in self._chains or uses[i] != 1]
        self._last_use = {part: i for i in self._steps for part in terms[i].parts}
        # No more can pass through a term than through the one it is in series with.
        pairs = (term.parts for term in terms if term.kind == "series")
        self._limits = {later: earlier for earlier, later in pairs if uses[later] == 1}
        self.work = len(terms) + sum(len(mesh.heads) for mesh in self._meshes.values())

    def prepare(self, budget: Budget) -> None:
        for mesh in list(self._meshes.values())[:1]:
            example = mesh, np.empty((2, 2), np.int64), _space(mesh), np.empty(2, np.int64)
            prepare(_flows_of_trials, example, budget, "the flow kernel")

    def run(self, chunk: range, stop: threading.Event) -> Distribution:
        random, size = np.random.default_rng([self._seed, chunk.start]), len(chunk)
        points = len(self._shares)
        at = random.choice(points, size, p=self._shares) if points > 1 else 0
        top = np.array([self.flow.top])
        levels: dict[int, Levels] = {}

        def level_of(index: int) -> Levels:
            if index not in levels:
                levels[index] = self._chains[index].drawn(random, at, size)
            return levels[index]

        for index in self._steps:
            term = self.flow.terms[index]
            if index in self._meshes:
                limit = level_of(self._limits[index]) if index in self._limits else top
                levels[index] = np.full(size, limit, np.int64)
                self._through_mesh(index, levels, random, at)
            elif index not in self._chains:
                levels[index] = combined(term, [level_of(part) for part in term.parts], top)
            elif term.kind in ("capacity", "unlimited"):
                levels[index] = np.array([self._chains[index].level])
            else:
                level_of(index)
            for part in term.parts:
                if self._last_use[part] == index:
                    levels.pop(part, None)
        flows = np.broadcast_to(np.maximum(levels[self._steps[-1]], 0), size)
        return Distribution(*np.unique(flows, return_counts=True))

    def _through_mesh(
        self, index: int, levels: dict[int, Levels], random: np.random.Generator, at: Any
    ) -> None:
        """Lowers `levels[index]` from the most that is of use to what the mesh carries."""
        mesh, limits = self._meshes[index], levels[index]
        alive = np.flatnonzero(limits >= 0)
        at = at[alive] if np.ndim(at) else at
        table = np.empty((len(mesh.two_way), len(alive)), np.int64)
        for row, part in zip(table, self.flow.terms[index].parts, strict=True):
            if part in levels:
                row[:] = np.broadcast_to(levels[part], len(limits))[alive]
            else:
                self._chains[part].drawn(random, at, len(alive), out=row)
        flows = limits[alive]
        _flows_of_trials(mesh, table, _space(mesh), flows)
        limits[alive] = flows


def _chains(flow: Expression, chances: Probabilities, uses: Counter[int]) -> dict[int, _Chain]:
    chains: dict[int, _Chain] = {}
    never, top = np.zeros(chances.point_count), np.array([flow.top])
    for index, term in enumerate(flow.terms):
        if term.kind == "component":
            chains[index] = _Chain(flow.top, chances.failed[chances.rows[term.number]])
        elif not term.parts:
            chains[index] = _Chain(int(combined(term, [], top)[0]), never)
        elif term.kind == "series" and all(
            part in chains and (uses[part] == 1 or chains[part].failed is never)
            for part in term.parts
        ):
            a, b = (chains[part] for part in term.parts)
            chains[index] = _Chain(min(a.level, b.level), a.failed + b.failed * (1 - a.failed))
    return chains


def _working(random: np.random.Generator, failed: Any, size: int) -> Any:
    """Sixteen random bits decide nearly every trial, and ties draw more."""
    draws = random.bit_generator.random_raw(size // 4 + 1).view(np.uint16)[:size]
    scaled = failed * 2**16
    whole = np.minimum(scaled, 2**16 - 1).astype(np.uint16)
    working = draws > whole
    if (ties := (draws == whole).nonzero()[0]).size:
        working[ties] = random.random(ties.size) >= np.broadcast_to(scaled - whole, size)[ties]
    return working


def _arrays(mesh: Mesh) -> Mesh:
    first, arcs, heads, two_way, is_terminal = (np.array(field, np.uint32) for field in mesh[:-1])
    return Mesh(first, arcs, heads, two_way, is_terminal, mesh.required)


def _space(mesh: Mesh) -> tuple[Any, ...]:
    room, via, queue = workspace(mesh)
    return np.array(room, np.int64), np.array(via, np.int64), np.array(queue, np.uint32)
