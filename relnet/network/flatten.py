"""From a `Network` to its integer form: one stage for each network in it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from relnet.errors import ModelError, listing, warn
from relnet.garbage import collection_paused
from relnet.models.beta_factor import BetaFactor
from relnet.models.specification import Specification
from relnet.network.checks import Goal, check_given, check_network, goal_of
from relnet.network.elements import Node
from relnet.network.flat import FALSE, SOURCE, TRUE, Link, Literals, Stage, System, conjunction
from relnet.network.modules import independent_stages
from relnet.network.nesting import common_causes, component_models, innermost_first
from relnet.network.network import Network
from relnet.network.slips import warn_of_alike_components, warn_of_alike_nodes
from relnet.network.time_units import check_nested_units


@dataclass(frozen=True)
class Flattened:
    """A system, with what the engines need not know about it."""

    system: System  # without the components whose state is given
    models: dict[str, Specification]  # of all components, given or not
    given: dict[str, bool]
    causes: dict[str, list[str]]  # the members of each common cause

    @property
    def beta_groups(self) -> dict[str, list[str]]:
        """The common causes that take their model from their members."""
        return {
            c: group for c, group in self.causes.items() if isinstance(self.models[c], BetaFactor)
        }


@collection_paused()
def flatten(net: Network, given: object = None) -> Flattened:
    """Check `net`, and turn its failing nodes, sources and nested networks into plain links."""
    networks = innermost_first(check_network(net))
    check_nested_units(networks)
    models = component_models(networks)
    states = check_given(given, models)
    causes = common_causes(networks, models)
    system = _system(networks, models, causes, states={})
    _check_negated_networks(networks, system)
    warn_of_alike_components(networks, models)
    for network, stage in zip(networks, system.stages, strict=True):
        warn_of_alike_nodes(network, *goal_of(network)[:2])
        _warn_of_unreachable_terminals(network, stage)
    if states:
        system = _system(networks, models, causes, states)
    return Flattened(system, models, states, causes)


def _system(
    networks: list[Network],
    models: Mapping[str, object],
    causes: Mapping[str, list[str]],
    states: Mapping[str, bool],
) -> System:
    components = tuple(name for name in models if name not in states)
    conditions: dict[object, Literals] = {
        item: (2 * variable,) for variable, item in enumerate((*components, *networks), 1)
    }
    conditions.update({name: (TRUE if state else FALSE,) for name, state in states.items()})
    for cause, own in [(cause, conditions[cause]) for cause in causes]:
        for member in struck_by(cause, causes):
            conditions[member] += own
    return System(components, [_stage(net, conditions) for net in networks])


def struck_by(cause: str, causes: Mapping[str, list[str]]) -> list[str]:
    """The members of `cause`, their members, and so on."""
    struck, seen = [cause], {cause}
    for component in struck:
        new = [member for member in causes.get(component, ()) if member not in seen]
        struck += new
        seen.update(new)
    return struck[1:]


def _stage(net: Network, conditions: Mapping[object, Literals]) -> Stage:
    """`conditions` holds, for each component and network, the literals that mean it works."""
    goal = goal_of(net)
    number, names = _number_nodes(net, goal)
    # A failing node is a further condition on every link that touches it.
    guards = {node: conditions[name] for node, name in net.node_components.items()}
    links: list[Link] = []
    for u, v, component, directed, negated, _, _ in net.edges:
        works = () if component is None else conditions[component]
        for literals in [(literal ^ 1,) for literal in works] if negated else (works,):
            if guards:
                literals += guards.get(u, ()) + guards.get(v, ())
            _add_link(links, number[u], number[v], directed, literals)
    for node in goal.sources:
        if node in guards:
            _add_link(links, SOURCE, number[node], False, guards[node])
    terminals = [number[node] for node in goal.terminals if number[node] != SOURCE]
    already_reached = len(goal.terminals) - len(terminals)
    return Stage(len(names), links, terminals, max(goal.required - already_reached, 0), names)


def _number_nodes(net: Network, goal: Goal) -> tuple[dict[Node, int], list[Node]]:
    """Sources that cannot fail become one node."""
    failing = net.node_components
    number = {node: SOURCE for node in goal.sources if node not in failing}
    names = [next(iter(number), goal.sources[0])]
    for node in net.nodes:
        if node not in number:
            number[node] = len(names)
            names.append(node)
    return number, names


def _add_link(links: list[Link], tail: int, head: int, directed: bool, literals: Literals) -> None:
    is_tidy = len(literals) == 1 and literals[0] > FALSE
    tidy = literals if is_tidy else conjunction(literals)
    if tidy is not None and tail != head:
        links.append((tail, head, directed, tidy))


def _check_negated_networks(networks: list[Network], system: System) -> None:
    negated = {
        edge.component
        for net in networks
        for edge in net.edges
        if edge.negated and isinstance(edge.component, Network)
    }
    if not negated:
        return
    for net, is_independent in zip(networks, independent_stages(system), strict=True):
        if net in negated and not is_independent:
            raise ModelError(
                f"{net!r} is negated, but some of its components ({listing(net.components)}) "
                "also occur outside it. Negate a prefixed() copy if they are separate parts, or "
                "negate the components themselves: failed(series(a, b)) is "
                "parallel(failed(a), failed(b))."
            )


def _warn_of_unreachable_terminals(net: Network, stage: Stage) -> None:
    onward: list[list[int]] = [[] for _ in range(stage.node_count)]
    for tail, head, directed, _ in stage.links:
        onward[tail].append(head)
        if not directed:
            onward[head].append(tail)
    reached, queue = {SOURCE}, [SOURCE]
    for node in queue:
        for neighbour in onward[node]:
            if neighbour not in reached:
                reached.add(neighbour)
                queue.append(neighbour)
    if lost := [stage.node_names[node] for node in stage.terminals if node not in reached]:
        is_fatal = len(stage.terminals) - len(lost) < stage.required
        warn(
            f"In {net!r}, no path leads from the source to the terminal {listing(lost)}"
            f"{', so it never works' if is_fatal else ''}. Check the edges and their directions."
        )
