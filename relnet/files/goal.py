"""What a user adds to a file when loading it: the source, the terminals and missing models."""

from __future__ import annotations

import enum
import unicodedata
from numbers import Real

from relnet.errors import ModelError, listing, suggestion
from relnet.models.specification import ImpliedParameter, as_specification
from relnet.network.elements import ALL_NODES, Node
from relnet.network.network import Network


class Unstated(enum.Enum):
    """Stands for a source or terminals that a file does not name. It is no file's node."""

    UNSTATED = "UNSTATED"

    def __repr__(self) -> str:
        return "(not stated in the file; give source and terminals when loading it)"


UNSTATED = Unstated.UNSTATED


def set_goal(net: Network, source: object, terminals: object, require: str | int | None) -> None:
    """Replace what the file says with those arguments that are not None."""
    if source is not None:
        net.source = _found(net, source, "source")
    if terminals is not None:
        net.terminals = _found(net, terminals, "terminal")
    if require is not None:
        net.require = int(require) if isinstance(require, str) and require.isdecimal() else require


def with_default_ends(net: Network) -> Network:
    """`net` for a format in which unstated ends mean "s" and "t", if it has no such nodes."""
    if UNSTATED not in (net.source, net.terminals):
        return net
    copy = net.copy()
    for key in ("source", "terminals"):
        default = getattr(Network(), key)
        if getattr(net, key) is UNSTATED and default not in net._nodes:
            setattr(copy, key, default)
    return copy


def _found(net: Network, wanted: object, role: str) -> object:
    if wanted is ALL_NODES:
        return wanted
    if isinstance(wanted, list | set):
        ordered = sorted(wanted, key=repr) if isinstance(wanted, set) else wanted
        return [_node(net, item, role) for item in ordered]
    return _node(net, wanted, role)


def _node(net: Network, wanted: object, role: str) -> Node:
    Network(source=wanted)  # refuses what cannot be a node
    if wanted in net._nodes:
        return wanted
    alike = [node for node in net.nodes if _reads_as(node, wanted) or _reads_as(wanted, node)]
    if len(alike) == 1:
        return alike[0]
    alike = alike or [
        node for node in net.nodes if (net._nodes[node] or {}).get("label") == str(wanted)
    ]
    if len(alike) == 1:
        return alike[0]
    if alike:
        raise ModelError(f"The {role} {wanted!r} could be {listing(alike)}. Name one of them.")
    if isinstance(wanted, tuple) and all(part in net._nodes for part in wanted):
        remedy = f"It counts as one node; for several, write {list(wanted)!r}."
    else:
        remedy = suggestion(wanted, net.nodes)
    raise ModelError(f"The {role} {wanted!r} is not a node of {net!r}. {remedy}")


def _reads_as(text: object, value: object) -> bool:
    if not isinstance(text, str):
        return False
    if isinstance(value, str):
        return unicodedata.normalize("NFC", text) == unicodedata.normalize("NFC", value)
    if isinstance(value, tuple):
        return text.replace(" ", "") == str(value).replace(" ", "")
    return isinstance(value, Real) and text in (
        str(value),
        f"{value}.0",
        str(value).removesuffix(".0"),
    )


def set_missing_models(net: Network, model: object) -> None:
    """Give `model`, unless it is None, to every component that has none."""
    if model is None:
        return
    checked = as_specification(model, "reliability")
    missing = [name for name, old in net.components.items() if isinstance(old, ImpliedParameter)]
    if not missing:
        raise ModelError(
            "Every component has a model already, so reliability would have no effect. Leave it "
            "out; to try other models, pass values= when evaluating."
        )
    for name in missing:
        net.set_component(name, checked)
