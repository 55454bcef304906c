"""From networks to a whole picture: diagrams with their titles, notes and key."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from relnet.drawing.arranging import in_rows, stacked, written
from relnet.drawing.blocks.ends import is_voting_block
from relnet.drawing.blocks.schematic import Opens, schematic
from relnet.drawing.blocks.symbols import box_tile
from relnet.drawing.geometry import Diagram, Dot
from relnet.drawing.legend import colour_bar, legend
from relnet.drawing.maps.overview import is_lattice, overview
from relnet.drawing.marks.marks import CAUSE_SIGN, Marks
from relnet.drawing.marks.scale import Scale, scale_of
from relnet.network.checks import goal_of
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

PAGE_WIDTH = 1150.0
_MOST_LISTED = 12
_MOST_CAUSES = 24


class Picture(NamedTuple):
    diagram: Diagram
    scale: Scale | None = None


class Panel(NamedTuple):
    """One network of a picture."""

    net: Network
    marks: Marks
    title: str | None = None
    opens: Opens = lambda net, depth: True  # noqa: E731
    pos: object = None


def lay_out(panel: Panel) -> Diagram:
    """A block diagram if there is room for one and no positions are given, or else a map."""
    net, marks, _, opens, pos = panel
    for nested in innermost_first(net):
        goal_of(nested)  # a mistake is an error even in a network that is drawn collapsed
    blocks = schematic(net, marks, opens) if pos is None and not is_lattice(net) else None
    return blocks or overview(net, marks, pos)


def picture_of(panels: Sequence[Panel], *, with_legend: bool = True) -> Picture:
    """The panels side by side, with one colour scale and one legend."""
    bodies = [lay_out(panel) for panel in panels]
    parts = [_captioned(panel, body) for panel, body in zip(panels, bodies, strict=True)]
    area = sum(math.prod(part.size) for part in parts)
    whole = in_rows(parts, max(PAGE_WIDTH, 1.8 * math.sqrt(area)), across=44, down=30)
    marks, scale, key = panels[0].marks, None, []
    levels = [shape.look.level for shape in whole.shapes if shape.look.level is not None]
    if marks.coloured and levels:
        scale = scale_of(marks.coloured, levels)
        key.append(colour_bar(scale))
    if with_legend:
        drawn = Diagram(tuple(shape for body in bodies for shape in body.shapes))
        key += legend(drawn, marks.written, whole.size[0])
    return Picture(stacked([whole, *key], 14), scale)


def _captioned(panel: Panel, body: Diagram) -> Diagram:
    net, marks, title, *_ = panel
    width = max(body.size[0], 300)
    notes = [*_requirement(net), *_size(net, body), *_state(net, marks), *_highlight(marks)]
    below = [stacked([written(n, "aside", int(width / 4.8)) for n in notes], 2)] if notes else []
    above = [written(title, "title")] if title else []
    return stacked([*above, body, *_causes(marks, width), *below], 14)


def _causes(marks: Marks, width: float) -> list[Diagram]:
    """A common cause is on no wire, so it gets a box under the diagram."""
    items = []
    for cause, members in list(marks.causes.items())[:_MOST_CAUSES]:
        box = box_tile(f"{CAUSE_SIGN} {cause}", "cause", marks.look(cause), marks.remarks(cause))
        text = written(f"Common cause. It fails {_listed(members, 6)}.", "aside", 46)
        items.append(in_rows([Diagram(box.shapes), text], math.inf, across=7, down=0, centred=True))
    if len(marks.causes) > _MOST_CAUSES:
        items.append(written(f"And {len(marks.causes) - _MOST_CAUSES:,} more causes.", "aside"))
    return [in_rows(items, width, across=22, down=8, centred=True)] if items else []


def _requirement(net: Network) -> Iterator[str]:
    _, terminals, required = goal_of(net)
    count = len(terminals)
    if count == 1 or (is_voting_block(net) and count <= 20):
        return
    ends = "nodes" if count == len(net.nodes) else "terminals"
    if required == count:
        yield f"All {count:,} {ends} must be reached."
    elif required == 1:
        yield f"Any one of the {count:,} {ends} must be reached."
    else:
        yield f"At least {required:,} of the {count:,} {ends} must be reached."


def _size(net: Network, body: Diagram) -> Iterator[str]:
    if any(dot.kind == "minor" for dot in body.all(Dot)):
        yield f"{len(net.nodes):,} nodes and {len(net.edges):,} edges."


def _state(net: Network, marks: Marks) -> Iterator[str]:
    if marks.reach is None:
        return
    failed = [name for name, works in (marks.given or {}).items() if not works]
    outcome = "fails" if net in marks.reach.failed else "works"
    if failed:
        yield f"Failed: {_listed(failed)}. With no other fault, the system {outcome}."
    else:
        yield f"With no fault, the system {outcome}."
    terminals = goal_of(net).terminals
    if len(terminals) > 1:
        reached = len(set(terminals) - marks.unreached(net))
        yield f"Terminals reached: {reached:,} of {len(terminals):,}."


def _highlight(marks: Marks) -> Iterator[str]:
    names = [f"{name} ({state})" if state else name for name, state in marks.highlighted.items()]
    if names:
        yield f"Highlighted: {_listed(names)}."


def _listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
