"""Networks that state different units of time must not be used together."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from relnet.errors import ModelError
from relnet.network.nesting import innermost_first

if TYPE_CHECKING:
    from relnet.network.network import Network


def check_nested_units(networks: Iterable[Network]) -> None:
    _check_one_unit(((net, net) for net in networks), "nested together")


def check_design_units(designs: Mapping[str, Network]) -> None:
    parts = ((name, net) for name, design in designs.items() for net in innermost_first(design))
    _check_one_unit(parts, "compared")


def _check_one_unit(labelled: Iterable[tuple[object, Network]], use: str) -> None:
    stated: dict[str, tuple[object, object]] = {}
    for label, net in labelled:
        if unit := net.attributes.get("time_unit"):
            word = str(unit).strip().casefold()
            singular = word.removesuffix("s") if len(word) > 2 else word  # "ms" is not "m"
            stated.setdefault(singular, (label, unit))
        if len(stated) > 1:
            (first, its_unit), _ = stated.values()
            raise ModelError(
                f"{first!r} has the time unit {its_unit!r} but {label!r} has {unit!r}, so they "
                f"cannot be {use}. Nothing is converted: state all rates and times in one unit, "
                "and set attributes['time_unit'] to it."
            )
