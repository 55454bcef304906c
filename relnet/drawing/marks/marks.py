"""Everything that is shown on a component or a collapsed network, besides its name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from relnet.drawing.geometry import Label, Look
from relnet.drawing.marks.quantities import Quantity
from relnet.drawing.marks.reach import Reach, spread
from relnet.drawing.text import label
from relnet.network.elements import Node
from relnet.network.nesting import common_causes, innermost_first
from relnet.network.network import Network

Part: TypeAlias = str | Network

CAUSE_SIGN, FAILED = "◆", "✕ failed"
_MOST_CAUSES_A_BOX = 4


def name_of(part: Part) -> str:
    if isinstance(part, str):
        return part
    return part.name or "sub-network"


class Marks:
    """`highlighted` gives each name the word for its state, or "". `given` is None if not shown."""

    def __init__(
        self,
        net: Network,
        *,
        written: Quantity | None = None,
        coloured: Quantity | None = None,
        highlighted: Mapping[str, str] | None = None,
        given: Mapping[str, bool] | None = None,
    ) -> None:
        self.written, self.coloured, self.given = written, coloured, given
        self.highlighted = highlighted or {}
        self.causes = common_causes(innermost_first(net), net.components)
        self._tags = _shared_tags(net)
        self._struck_by: dict[str, list[str]] = {}
        for cause, members in self.causes.items():
            for member in spread(members, self.causes) - {cause}:
                self._struck_by.setdefault(member, []).append(cause)
        self._emphasised = spread(self.highlighted, self.causes)
        self._contents: dict[Network, list[str]] = {}
        failed = [name for name, works in (given or {}).items() if not works]
        self.reach = None if given is None else Reach(net, spread(failed, self.causes))

    def unreached(
        self, net: Network, at_source: bool = True, at_terminal: bool = False
    ) -> frozenset[Node]:
        if self.reach is None:
            return frozenset()
        return frozenset(net.nodes) - self.reach.nodes(net, at_source, at_terminal)

    def look(self, part: Part) -> Look:
        reading = self.coloured.of(part) if self.coloured else None
        return Look(
            tag=self._tags.get(part) if isinstance(part, str) else None,
            level=reading.level if reading else None,
            highlighted=bool(self._emphasised) and not self._emphasised.isdisjoint(self._in(part)),
            failed=self.reach is not None and part in self.reach.failed,
        )

    def remarks(self, part: Part) -> list[Label]:
        """The lines under a name: its number, its state and its common causes."""
        return [label(text, role) for text, role in self._remarks(part)]

    def causes_of(self, part: Part) -> list[str]:
        names = self._in(part) if self.causes else []
        return list(dict.fromkeys(c for name in names for c in self._struck_by.get(name, ())))

    def _remarks(self, part: Part) -> Iterator[tuple[str, str]]:
        if self.reach and part in self.reach.failed:
            yield FAILED, "state"
        elif self.written and (reading := self.written.of(part)):
            yield reading.text, "value"
        if isinstance(part, str) and self.highlighted.get(part):
            yield f"while {self.highlighted[part]}", "state"
        causes = self.causes_of(part)
        if len(causes) > _MOST_CAUSES_A_BOX:
            causes[_MOST_CAUSES_A_BOX - 1 :] = [f"{len(causes) - _MOST_CAUSES_A_BOX + 1} more"]
        for cause in causes:
            yield f"{CAUSE_SIGN} {cause}", "cause"

    def _in(self, part: Part) -> list[str]:
        if isinstance(part, str):
            return [part]
        if part not in self._contents:
            inner = (p for net in innermost_first(part) for p in _parts(net))
            self._contents[part] = [name for name in inner if isinstance(name, str)]
        return self._contents[part]


def _parts(net: Network) -> list[Part]:
    on_edges = (edge.component for edge in net.edges if edge.component is not None)
    return [*on_edges, *net.node_components.values()]


def _shared_tags(net: Network) -> dict[str, int]:
    """A number for each component that occurs more than once, at whatever depth."""
    copies: Counter[Part] = Counter({net: 1})
    for outer in reversed(innermost_first(net)):
        for part in _parts(outer):
            copies[part] += min(copies[outer], 2)
    shared = (name for name, count in copies.items() if count > 1 and isinstance(name, str))
    return {name: tag for tag, name in enumerate(shared, 1)}
