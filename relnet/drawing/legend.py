"""The key to a picture: only the symbols that it uses, and its colour bar."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from relnet.drawing.arranging import in_rows, stacked, written
from relnet.drawing.geometry import Arrow, Box, Diagram, Dot, Frame, Look, Shape, Wire, level_wire
from relnet.drawing.marks.quantities import Quantity
from relnet.drawing.marks.scale import Scale
from relnet.drawing.text import label, with_corner

_Entry = tuple[Sequence[Shape], str]  # a symbol centred on the origin, and its meaning
_HALF = 11.0
_BOX = Box(0, 0, 2 * _HALF, 12, "component", "")
_LINE = Wire(((-_HALF, 0), (_HALF, 0)), "thin")
_BAR_WIDTH, _BAR_STEPS = 240.0, 48
_LEAST_WIDTH = 330.0


def legend(
    diagram: Diagram, numbers: Quantity | None, width: float, emphasis: str = "Highlighted"
) -> list[Diagram]:
    """Nothing if there are only boxes and wires between a source and a terminal."""
    entries = [*_on_boxes(diagram, emphasis), *_on_lines(diagram), *_in_common(diagram, numbers)]
    if not entries:
        return []
    ends = {dot.kind for dot in diagram.all(Dot)}
    entries[:0] = [([Dot(0, 0, k)], k.capitalize()) for k in ("source", "terminal") if k in ends]
    items = [_item(*entry) for entry in entries]
    return [in_rows(items, max(width, _LEAST_WIDTH), across=18, down=5, centred=True)]


def colour_bar(scale: Scale) -> Diagram:
    step = _BAR_WIDTH / _BAR_STEPS
    shapes: list[Shape] = []
    for number in range(_BAR_STEPS):
        look = Look(level=scale.level((number + 0.5) / _BAR_STEPS))
        shapes.append(Box((number + 0.5) * step, 0, step, 9, "swatch", "", look=look))
    for share, text in scale.ticks():
        x = share * _BAR_WIDTH
        shapes += [Wire(((x, 4.5), (x, 7.5))), replace(label(text, "place"), x=x, y=14)]
    return stacked([written(scale.title, "aside"), Diagram(tuple(shapes))], 3)


def _item(symbol: Sequence[Shape], meaning: str) -> Diagram:
    text = label(meaning, "aside")
    start = max(Diagram(tuple(symbol)).bounds.right, 5) + 6
    room = Box(0, 0, 10, 12, "swatch", "")  # unpainted: a dot has no size of its own
    return Diagram((room, *symbol, with_corner(text, start, -text.height / 2)))


def _on_boxes(diagram: Diagram, emphasis: str) -> Iterator[_Entry]:
    boxes = diagram.all(Box)
    kinds = {box.kind for box in boxes}
    if any(box.look.tag for box in boxes):
        number = replace(label("1", "tag"), x=6, y=-1)
        yield [replace(_BOX, look=Look(tag=1)), number], "Same number, same component"
    if any(box.negated for box in boxes) or any(frame.negated for frame in diagram.all(Frame)):
        yield (
            [replace(_BOX, negated=True), replace(label("a", "tag", barred=True), y=1.5)],
            "Conducts while failed",
        )
    if "node" in kinds:
        yield [replace(_BOX, kind="node")], "Node that can fail"
    if "gate" in kinds:
        yield [replace(_BOX, kind="gate"), label("k/n", "tag")], "Vote: needs k of its n inputs"
    if "network" in kinds:
        yield [replace(_BOX, kind="network")], "Collapsed sub-network"
    if any(box.look.highlighted for box in boxes):
        yield [replace(_BOX, look=Look(highlighted=True))], emphasis
    has_level = {box.look.level is not None for box in boxes if box.kind != "gate"}
    if len(has_level) > 1:
        yield [replace(_BOX, name="any")], "No value to colour by"
    if any(box.look.failed for box in boxes):
        yield [replace(_BOX, look=Look(failed=True))], "Failed"


def _on_lines(diagram: Diagram) -> Iterator[_Entry]:
    lines = [wire for wire in diagram.all(Wire) if wire.kind == "thin"]
    nodes = [dot for dot in diagram.all(Dot) if dot.kind.startswith("failing")]
    looks = [line.look for line in lines] + [node.look for node in nodes]
    levels = [line.look.level for line in lines if line.look.level is not None]
    if lines:
        palest = replace(_LINE, look=Look(level=min(levels, default=None)))
        yield [palest], "Edge; lines meet only at dots"
    if 0 < len(levels) < len(lines):
        yield [_LINE], "No value to colour by"
    if any(line.negated for line in lines):
        yield [replace(_LINE, negated=True)], "Conducts while failed"
    if any(line.look.tag for line in lines) and not levels:
        yield [replace(_LINE, look=Look(tag=1))], "Component with several edges"
    if nodes:
        yield [Dot(0, 0, "failing")], "Node that can fail"
    if any(look.highlighted for look in looks):
        yield [replace(_LINE, look=Look(highlighted=True))], "Highlighted"
    if any(look.failed for look in looks):
        yield [replace(_LINE, look=Look(failed=True))], "Failed"


def _in_common(diagram: Diagram, numbers: Quantity | None) -> Iterator[_Entry]:
    lead = level_wire(-_HALF, _HALF, 0)
    if diagram.all(Arrow):
        yield [lead, Arrow(0, 0, (1, 0))], "One way only"
    if any(shape.look.faded for shape in diagram.shapes):
        yield [replace(lead, look=Look(faded=True))], "Not reached"
    if numbers:
        sign = {"reliability": "R", "unreliability": "Q"}.get(numbers.kind, "0.1")
        yield [label(sign, "value")], numbers.title
