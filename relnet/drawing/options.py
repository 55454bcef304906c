"""The options of `draw`, checked, and turned into a panel for each network."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from relnet.analysis.minimal_sets import MinimalSets
from relnet.analysis.problem import Problem, bound_problem
from relnet.drawing.blocks.schematic import Opens
from relnet.drawing.layout import Panel
from relnet.drawing.marks.marks import Marks
from relnet.drawing.marks.quantities import Source, check_quantity
from relnet.errors import ModelError, suggestion
from relnet.models.resolution import check_values
from relnet.network.checks import check_given
from relnet.network.elements import Failed, Working
from relnet.network.flatten import flatten
from relnet.network.nesting import innermost_first
from relnet.network.network import Network


@dataclass(frozen=True)
class Options:
    t: object = None
    values: object = None
    given: object = None
    label: object = None
    color: object = None
    highlight: object = None
    expand: object = True
    pos: object = None

    def panels(self, designs: Mapping[Any, Network]) -> list[Panel]:
        """`designs` are by title. A name in an option need only mean something in one of them."""
        models = [net.components for net in designs.values()]
        components = {name: None for own in models for name in own}
        values, given = check_values(self.values, *models), check_given(self.given, components)
        for option, asked in (("label", self.label), ("color", self.color)):
            if asked is not None:
                check_quantity(asked, option, components)
        label = self.label
        if label is None and self.color is None and (self.t is not None or self.values is not None):
            label = "reliability"
        highlighted = _highlighted(self.highlight, components)
        opens = _opens(self.expand, list(designs.values()))
        panels = []
        for (title, net), own in zip(designs.items(), models, strict=True):
            states = {name: state for name, state in given.items() if name in own}
            source = Source(functools.partial(_problem, net, values, states), self.t, values)
            marks = Marks(
                net,
                written=source.quantity(label),
                coloured=source.quantity(self.color),
                highlighted={name: highlighted[name] for name in own if name in highlighted},
                given=None if self.given is None else states,
            )
            panels.append(Panel(net, marks, None if title is None else str(title), opens, self.pos))
        return panels


def _problem(net: Network, values: Mapping[str, Any], given: Mapping[str, bool]) -> Problem:
    return bound_problem(net, flatten(net, given), values)


def _highlighted(members: object, components: Mapping[str, object]) -> dict[str, str]:
    """Each name, with the word for its state if it was given as failed() or working()."""
    if members is None:
        return {}
    if isinstance(members, str | Failed | Working):
        members = [members]
    if isinstance(members, MinimalSets) or not isinstance(members, Iterable):
        raise ModelError(
            f"highlight is of type {type(members).__name__}. Give components' names, or one cut "
            "set or path set, such as next(iter(cut_sets(net)))."
        )
    states = {}
    for member in members:
        name = member.component if isinstance(member, Failed | Working) else member
        if not isinstance(name, str):
            raise ModelError(f"highlight holds {member!r}. Give one set of components' names.")
        if name not in components:
            hint = suggestion(name, components)
            raise ModelError(f"highlight names {name!r}, which is not a component. {hint}")
        states[name] = {Failed: "failed", Working: "working"}.get(type(member), "")
    return states


def _opens(expand: object, designs: Sequence[Network]) -> Opens:
    """Only networks with a name are ever collapsed: a box must say what it stands for."""
    if expand is True:
        return lambda net, depth: True
    if isinstance(expand, Integral) and int(expand) >= 0:
        return lambda net, depth: not net.name or depth <= int(expand)
    names = [expand] if isinstance(expand, str) else expand
    if not isinstance(names, list | tuple | set | frozenset):
        raise ModelError(
            f"expand is {expand!r}. Give True, False, a depth from 0, or names of sub-networks."
        )
    nested = [inner for net in designs for inner in innermost_first(net)[:-1]]
    known = dict.fromkeys(inner.name for inner in nested if inner.name)
    for name in names:
        if not isinstance(name, str) or name not in known:
            hint = suggestion(name, known)
            raise ModelError(f"expand names {name!r}, which is not a sub-network. {hint}")
    wanted: set[object] = set()
    for inner in nested:
        if inner.name in names or any(edge.component in wanted for edge in inner.edges):
            wanted.add(inner)
    return lambda net, depth: not net.name or net in wanted
