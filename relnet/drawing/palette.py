"""Colours and line styles. Each meaning also has a weight, a dash or a sign, for print in grey."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.colors import LinearSegmentedColormap, to_hex

from relnet.drawing.geometry import Box, Label, Look, Wire
from relnet.drawing.marks.scale import Scale

INK, PAPER = "#26303a", "#ffffff"
ACCENT, ALARM, CAUSE = "#1f66b3", "#b3261e", "#6a3d9a"
DASHES = (0, (3.5, 1.8))
_SOFT_INK, _FADED, _FADED_TEXT = "#56616c", "#aab2ba", "#7d8791"
_FILLS = {"gate": PAPER, "network": "#e4e8ec", "cause": "#f5f0fa"}
_PLAIN_FILL, _FAILED_FILL, _NO_VALUE = "#f3f5f7", "#fbe3e0", "#e6edf4"
_NO_VALUE_LINE = "#8fb0d0"
_TINTS = ("#cfe0f1", "#f6dfbd", "#d2e8cd", "#ecd2dd", "#dcd5ee", "#c9e7e4", "#efebbb", "#e3d3c6")
_SHADES = ("#3f77ad", "#c2802a", "#4f9147", "#b1557d", "#7762b0", "#35938b", "#9a922b", "#8c6446")
_WIRE_WIDTHS = {"lead": 1.1, "perfect": 1.1, "bus": 3.2}
# Both darken steadily. Boxes must stay light enough for their text, and lines dark enough to see.
_BOX_RAMP = LinearSegmentedColormap.from_list("", ["#fffdf6", "#fbe6b4", "#f3b574", "#de7a56"], 64)
_LINE_RAMP = LinearSegmentedColormap.from_list("", ["#cfcabf", "#e3a34e", "#c4502f", "#6b1519"], 64)
_WHITE_TEXT_FROM = 0.55  # of the lines' ramp


class Stroke(NamedTuple):
    ink: str
    width: float
    style: str = "solid"
    layer: float = 2


def ink_of(look: Look) -> str:
    return ALARM if look.failed else _FADED if look.faded else INK


class Palette(NamedTuple):
    scale: Scale | None
    is_map: bool
    is_dense: bool  # a map with so many lines that they must be fine

    def fill(self, look: Look, otherwise: str) -> str:
        share = self._share(look)
        return (
            otherwise
            if share is None
            else to_hex((_LINE_RAMP if self.is_map else _BOX_RAMP)(share))
        )

    def box_fill(self, box: Box) -> str:
        if self.scale:  # one meaning for colour at a time
            return self.fill(box.look, _NO_VALUE if box.name and box.kind != "gate" else PAPER)
        if box.look.failed:
            return _FAILED_FILL
        if box.look.tag and not box.look.faded:
            return _TINTS[(box.look.tag - 1) % len(_TINTS)]
        return PAPER if box.negated or box.look.faded else _FILLS.get(box.kind, _PLAIN_FILL)

    def text_ink(self, label: Label) -> str:
        if (share := self._share(label.look)) is not None:
            return PAPER if self.is_map and share > _WHITE_TEXT_FROM else INK
        if label.role == "state":
            return ALARM if label.look.failed else INK
        if label.role == "cause":
            return CAUSE
        if label.look.faded and not label.look.failed:
            return _FADED_TEXT
        return _SOFT_INK if label.role in ("aside", "frame", "value") and not label.barred else INK

    def strokes(self, wire: Wire) -> Iterator[Stroke]:
        if wire.kind == "thin":
            yield from self._map_strokes(wire)
        elif wire.look.faded:
            yield Stroke(_FADED, _WIRE_WIDTHS[wire.kind], "dotted", 1.9)
        else:
            yield Stroke(INK, _WIRE_WIDTHS[wire.kind])

    def _map_strokes(self, wire: Wire) -> Iterator[Stroke]:
        look, share = wire.look, self._share(wire.look)
        style = "dashed" if wire.negated else "dotted" if look.faded else "solid"
        width = 0.8 if self.is_dense else 1.1
        if share is not None:
            width = round(width * (1.1 + 3.4 * share**2), 1)
        if look.highlighted:
            yield Stroke(ACCENT, width + 3.4, layer=1.5)
        if share is not None:
            yield Stroke(self.fill(look, PAPER), width, style, 2 + round(share, 1) / 2)
        elif look.failed or look.faded:
            yield Stroke(ink_of(look), width, style)
        elif self.scale and not look.highlighted:
            yield Stroke(_NO_VALUE_LINE, 0.6 * width, style)
        elif look.tag and not self.scale:
            yield Stroke(_SHADES[(look.tag - 1) % len(_SHADES)], 2 * width, style)
        else:
            yield Stroke(PAPER if look.highlighted and wire.negated else _SOFT_INK, width, style)

    def _share(self, look: Look) -> float | None:
        return None if self.scale is None or look.level is None else self.scale.share(look.level)
