"""Walking networks within networks, without recursion."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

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


def _own_components(net: Network) -> Iterator[str]:
    for edge in net._edges:
        if isinstance(edge.component, str):
            yield edge.component
    yield from net._node_components.values()
    yield from net._common_causes
