"""What is left of a network when the states of some components are known."""

from __future__ import annotations

from collections.abc import Mapping

from relnet.network.nesting import common_causes, innermost_first
from relnet.network.network import Network


def residual(net: Network, given: Mapping[str, bool], models: Mapping[str, object]) -> Network:
    """A copy in which the edges of `given` components always conduct, or are gone.

    The other components get their model from `models`. A node that is known to have failed stays,
    with a reliability of 0, since it may be a source or a terminal. Common causes and their members
    stay too, with 0 or 1.
    """
    networks = innermost_first(net)
    causes = common_causes(networks, net.components)
    models = {**models, **{name: float(state) for name, state in given.items()}}
    staying = {*causes, *(member for members in causes.values() for member in members)}
    given = {name: state for name, state in given.items() if name not in staying}
    copies: dict[object, Network] = {}
    for old in networks:
        new = copies[old] = Network(old.source, old.terminals, old.require, old.name)
        for node in old.nodes:
            new.add_node(node, attributes=old.node_attributes(node))
        for node, name in old.node_components.items():
            if not given.get(name):
                new.set_node(node, name, models[name])
        for edge in old.edges:
            if isinstance(edge.component, Network):
                new._add_like(edge._replace(component=copies[edge.component]))
            elif edge.component is None or edge.component not in given:
                new._add_like(edge, None if edge.component is None else models[edge.component])
            elif given[edge.component] != edge.negated:
                new._add_like(edge._replace(component=None, negated=False))
    for cause, members in causes.items():
        copies[net].add_common_cause(cause, members)
        copies[net]._add_model(cause, models[cause])  # without warning of it again
    if costs := net.costs:
        left = copies[net].components
        copies[net]._costs = {name: cost for name, cost in costs.items() if name in left}
    return copies[net]
