"""Checks of the arguments that build a `Network`."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from relnet.errors import ModelError
from relnet.models.domains import Domain

_AMOUNT = Domain("a number of 0 or more", lambda x: x >= 0)


def one_or_several(nodes: object, what: str) -> Any:
    if not isinstance(nodes, list | set):
        check_node(nodes, f" To give several as {what}=, use a list.")
        return nodes
    if not nodes:
        raise ModelError(f"{what} is empty. Give at least one node.")
    for node in nodes:
        check_node(node)
    # A set's order changes from run to run, and results must not.
    return sorted(nodes, key=repr) if isinstance(nodes, set) else list(dict.fromkeys(nodes))


def check_node(node: object, hint: str = "") -> None:
    try:
        hash(node)
    except TypeError:
        raise ModelError(
            f"{node!r} cannot be a node, because it is not hashable. "
            f"Use text, a number or a tuple.{hint}"
        ) from None
    if node is None or node != node:
        raise ModelError(f"{node!r} cannot be a node. Use text, a number or a tuple.")


def component_name(name: object, what: str) -> str:
    if not isinstance(name, str) or not name.strip():
        raise ModelError(
            f"{what} is {name!r}, but a component's name is text, such as 'pump'. "
            "A reliability or a model goes after the name, or in model=."
        )
    return str(name)


def as_amount(value: object, what: str) -> float:
    amount = _AMOUNT.numbers(value, what)
    if not isinstance(amount, float):
        raise ModelError(f"{what} is {value!r}. Give one number.")
    return amount


def as_flag(value: object, what: str) -> bool:
    if isinstance(value, bool | np.bool_ | Integral) and value in (0, 1):
        return bool(value)
    raise ModelError(f"{what} is {value!r}. Give True or False.")


def as_requirement(count: object) -> str | int:
    if isinstance(count, Integral) and not isinstance(count, bool) and int(count) >= 1:
        return int(count)
    if isinstance(count, str) and count in ("all", "any"):
        return count
    raise ModelError(f"require is {count!r}. Give 'all', 'any' or a whole number from 1.")


def member_names(cause: str, members: object) -> tuple[str, ...]:
    if isinstance(members, str) or not isinstance(members, Iterable):
        raise ModelError(f"The members of {cause!r} are {members!r}. Give a list of names.")
    names = [component_name(member, f"A member of {cause!r}") for member in members]
    if not names or cause in names:
        raise ModelError(f"The members of {cause!r} are {names}. Name other components.")
    return tuple(sorted(set(names)))
