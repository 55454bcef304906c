"""Walking networks within networks, without recursion."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from relnet.errors import ModelError, suggestion
from relnet.models.specification import ImpliedParameter, Specification, reconcile

if TYPE_CHECKING:
    from relnet.network.network import Network


def innermost_first(net: Network) -> list[Network]:
    """`net` and every network in it, once each, and each after all those that it contains."""
    done: dict[Network, None] = {}
    open_networks = {net}
    stack = [(net, iter(net._nested))]
    while stack:
        outer, remaining = stack[-1]
        inner = next(remaining, None)
        if inner is None:
            stack.pop()
            open_networks.remove(outer)
            done[outer] = None
        elif inner in open_networks:
            raise ModelError(
                f"{inner!r} is nested in itself, by way of {outer!r}. Nest a prefixed() copy."
            )
        elif inner not in done:
            open_networks.add(inner)
            stack.append((inner, iter(inner._nested)))
    return list(done)


def component_models(networks: Sequence[Network]) -> dict[str, Specification]:
    """The one model of each component in `networks`, in order of first use."""
    _check_made_up_names(networks)
    models: dict[str, Specification | None] = dict.fromkeys(
        name for net in networks for name in _own_components(net)
    )
    for net in networks:
        for name, model in net._models.items():
            if name not in models:
                raise ModelError(
                    f"set_component named {name!r}, but no edge or node uses it. "
                    + suggestion(name, models)
                )
            models[name] = reconcile(name, models[name], model)
    return {
        name: ImpliedParameter(name) if model is None else model for name, model in models.items()
    }


def common_causes(networks: Sequence[Network], components: Collection[str]) -> dict[str, list[str]]:
    """The members of every common cause in `networks`."""
    causes: dict[str, dict[str, None]] = {}
    for net in networks:
        for cause, members in net._common_causes.items():
            for member in members:
                if member not in components:
                    raise ModelError(
                        f"The common cause {cause!r} has the member {member!r}, which is not a "
                        f"component. {suggestion(member, components)}"
                    )
                causes.setdefault(cause, {})[member] = None
    return {cause: list(members) for cause, members in causes.items()}


def disassembled(net: Network) -> list[dict[str, Any]]:
    """The fields of each network, with nested ones as positions, to pickle without recursion."""
    networks = innermost_first(net)
    position = {network: number for number, network in enumerate(networks)}
    return [_with_nested_replaced(vars(network), position) for network in networks]


def reassembled(kind: type[Network], parts: list[dict[str, Any]]) -> Network:
    networks: dict[int, Network] = {}
    for number, fields in enumerate(parts):
        networks[number] = kind.__new__(kind)
        vars(networks[number]).update(_with_nested_replaced(fields, networks))
    return networks[len(parts) - 1]


def _with_nested_replaced(fields: dict[str, Any], new: dict[Any, Any]) -> dict[str, Any]:
    nested = fields["_nested"]
    edges = [
        edge._replace(component=new[edge.component]) if edge.component in nested else edge
        for edge in fields["_edges"]
    ]
    return {**fields, "_edges": edges, "_nested": dict.fromkeys(new[inner] for inner in nested)}


def _check_made_up_names(networks: Sequence[Network]) -> None:
    """Unnamed edges of different networks must not become one component by their names."""
    if sum(bool(net._made_up_by) for net in networks) < 2:
        return
    makers: dict[str, object] = {}
    for net in networks:
        for name, maker in net._made_up_by.items():
            if makers.setdefault(name, maker) is not maker:
                raise ModelError(
                    f"{net!r} and another network nested with it both have an unnamed component, "
                    f"which each calls {name!r}. One name is one component, so nest a copy made "
                    "with prefixed(), or name the components."
                )


def _own_components(net: Network) -> Iterator[str]:
    for edge in net._edges:
        if isinstance(edge.component, str):
            yield edge.component
    yield from net._node_components.values()
    yield from net._common_causes
