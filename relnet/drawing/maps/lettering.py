"""Placing text on a map: never on other text or on a dot, and clear of lines where possible."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from relnet.drawing.geometry import Dot, Label, Point, Wire

_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])
_DISTANCES = (0.0, 4.0, 9.0)  # beyond the least
_CLEARANCE = 1.0
_DOT_RADIUS = {"minor": 1.0, "junction": 2.5}
_LARGE_DOT_RADIUS = 5.0


class Lettering:
    def __init__(self, wires: Sequence[Wire], dots: Sequence[Dot]) -> None:
        lines = [(*a, *b) for wire in wires for a, b in itertools.pairwise(wire.points)]
        self._lines = np.array(lines).reshape(-1, 4)
        radii = [(d.x, d.y, _DOT_RADIUS.get(d.kind, _LARGE_DOT_RADIUS)) for d in dots]
        self._dots = np.array([(x, y, r, r) for x, y, r in radii])  # centres and half sizes
        self._texts = np.empty((0, 4))

    def beside(self, text: Label, at: Point, gap: float, *, on_dots: bool = False) -> Label | None:
        """`text` at its best place around `at`, or None if every place is taken."""
        half = np.array([text.width, text.height]) / 2
        gaps = np.repeat(gap + np.array(_DISTANCES), len(_SIDES))[:, None]
        sides = np.tile(_SIDES, (len(_DISTANCES), 1))
        centres = at + sides * (half + gaps / np.hypot(*sides.T)[:, None])
        covered = _overlaps(centres, half, self._dots)
        is_free = _overlaps(centres, half, self._texts) + covered * (not on_dots) == 0
        if not is_free.any():
            return None
        costs = self._crossings(centres, half) + covered + gaps[:, 0] / 12
        x, y = centres[np.where(is_free, costs, np.inf).argmin()].tolist()
        self._texts = np.vstack([self._texts, (x, y, *half)])
        return replace(text, x=x, y=y)

    def _crossings(self, centres: Any, half: Any) -> Any:
        """How many lines run through the rectangle around each centre."""
        starts, ends = self._lines[:, :2], self._lines[:, 2:]
        offsets, along = centres[:, None] - (starts + ends) / 2, (ends - starts) / 2
        aside = abs(offsets[..., 0] * along[:, 1] - offsets[..., 1] * along[:, 0])
        is_near = (abs(offsets) < half + abs(along)).all(axis=2)
        return (is_near & (aside < abs(along[:, ::-1]) @ half)).sum(axis=1)


def _overlaps(centres: Any, half: Any, others: Any) -> Any:
    room = half + others[:, 2:] + _CLEARANCE
    return (abs(centres[:, None] - others[:, :2]) < room).all(axis=2).sum(axis=1)
