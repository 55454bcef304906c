"""The colour scale: from a level to a share of the way from lightest to darkest."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from relnet.drawing.marks.quantities import Quantity, chance_text, number_text

_LOGARITHMIC_FROM = 100.0  # the ratio of the largest level to the smallest
_DECADES_OF_IMPORTANCE = 4  # more would darken components that do not matter


class Scale(NamedTuple):
    title: str
    kind: str
    low: float
    high: float
    is_logarithmic: bool
    is_cut: tuple[bool, bool]  # whether some levels lie below it, and above it

    def share(self, level: float) -> float:
        if self.low == self.high:
            return 1.0 if level > self.high else 0.3
        low, high, level = self.low, self.high, min(max(level, self.low), self.high)
        if self.is_logarithmic:
            low, high, level = math.log(low), math.log(high), math.log(level)
        return (level - low) / (high - low)

    def level(self, share: float) -> float:
        if self.is_logarithmic:
            return float(self.low ** (1 - share) * self.high**share)
        return self.low + share * (self.high - self.low)

    def ticks(self) -> list[tuple[float, str]]:
        """Shares, and what to write at them."""
        if self.low == self.high:
            return [(0.5, self._text(self.low))]
        shares = [0, 0.5, 1.0]
        if self.is_logarithmic:
            decades = round(math.log10(self.high) - math.log10(self.low))
            shares = [n / decades for n in range(0, decades, math.ceil(decades / 4))]
            shares = [*(share for share in shares if share < 0.8), 1.0]
        signs = ("≥ ", "≤ ") if self.kind == "reliability" else ("≤ ", "≥ ")
        prefixes = {end: signs[end] for end in (0, 1) if self.is_cut[end]}
        return [(s, prefixes.get(s, "") + self._text(self.level(s))) for s in shares]  # type: ignore[call-overload]

    def _text(self, level: float) -> str:
        level = float(f"{level:.12g}")
        return chance_text(1 - level, level) if self.kind == "reliability" else number_text(level)


def scale_of(quantity: Quantity, levels: Iterable[float]) -> Scale:
    levels = list(levels)
    finite = [level for level in levels if math.isfinite(level)] or [0.0]
    low, high = min(finite), max(finite)
    least = min((level for level in finite if level > 0), default=math.inf)
    is_logarithmic = low >= 0 and high >= _LOGARITHMIC_FROM * least
    if is_logarithmic:
        top, bottom = math.ceil(math.log10(high)), max(math.floor(math.log10(least)), -300)
        if quantity.kind == "importance":
            bottom = max(bottom, top - _DECADES_OF_IMPORTANCE)
        low, high = 10.0 ** min(bottom, top - 1), 10.0**top
    elif 0 < low < high and quantity.kind != "value":
        low = 0.0  # or small differences would look large
    is_cut = any(x < low * (1 - 1e-9) for x in levels if low > 0), math.inf in levels
    return Scale(quantity.title, quantity.kind, low, high, is_logarithmic, is_cut)
