"""Nodes and attributes as the plain data that both TOML and JSON can hold.

What either lacks is a table with one key, its *tag*, such as `{tuple = [1, 2]}`.
"""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from relnet.errors import FileFormatError
from relnet.files.goal import UNSTATED
from relnet.files.problems import MOST_DEPTH, as_list, brief, too_deep
from relnet.network.elements import ALL_NODES

_ALL_NODES = {"all_nodes": True}


def encode(value: object, depth: int = 0) -> Any:
    """Plain data from which `decode` rebuilds `value`. NumPy's scalars become Python's."""
    if isinstance(value, np.number | np.bool_ | np.str_):
        value = value.item()
    if type(value) in (str, int, float, bool):
        return value
    if depth > MOST_DEPTH:
        raise too_deep()
    if value is None:
        return {"none": True}
    if isinstance(value, list | tuple):
        parts = [encode(part, depth + 1) for part in value]
        return parts if isinstance(value, list) else {"tuple": parts}
    if isinstance(value, set | frozenset):
        parts = sorted((encode(part, depth + 1) for part in value), key=repr)
        return {"set" if isinstance(value, set) else "frozenset": parts}
    if isinstance(value, Mapping):
        pairs = [[encode(k, depth + 1), encode(v, depth + 1)] for k, v in value.items()]
        is_plain = all(type(key) is str for key in value) and _tag(value) is None
        return dict(pairs) if is_plain else {"mapping": pairs}
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return {"array": value.tolist()}
    if type(value) in (datetime.date, datetime.time, datetime.datetime):
        return {type(value).__name__: str(value)}
    raise FileFormatError(
        f"{brief(value)} is a {type(value).__name__}, which a file cannot hold. Use text, numbers, "
        "dates, or lists, tuples, sets and dictionaries of them."
    )


def decode(data: Any) -> Any:
    if isinstance(data, list):
        return [decode(part) for part in data]
    if not isinstance(data, dict):
        return data
    if (tag := _tag(data)) is None:
        return {key: decode(value) for key, value in data.items()}
    try:
        return _TAGS[tag](decode(data[tag]))
    except (TypeError, ValueError):
        raise FileFormatError(f"{brief(data[tag])} is not a valid {tag}. Correct it.") from None


def encode_node(node: object) -> Any:
    """Where only one node can stand, a tuple needs no tag."""
    if isinstance(node, tuple):
        return [encode_node(part) for part in node]
    return encode(node)


def decode_node(data: Any) -> Any:
    return tuple(map(decode_node, data)) if isinstance(data, list) else decode(data)


def encode_ends(nodes: object) -> Any:
    """A source or terminals."""
    if nodes is ALL_NODES:
        return _ALL_NODES
    if nodes is UNSTATED:
        return []
    return [encode_node(node) for node in nodes] if isinstance(nodes, list) else encode(nodes)


def decode_ends(data: Any) -> Any:
    if data == _ALL_NODES:
        return ALL_NODES
    if isinstance(data, list):
        return [decode_node(node) for node in data] or UNSTATED
    return decode(data)


def _tag(table: Mapping[Any, Any]) -> str | None:
    return next((key for key in table if key in _TAGS), None) if len(table) == 1 else None


def _array(numbers: Any) -> Any:
    array = np.array(numbers)
    if array.dtype.kind not in "biuf":
        raise ValueError
    return array


_TAGS: dict[str, Callable[[Any], Any]] = {
    "none": lambda _: None,
    "float": float,  # JSON has no inf or nan
    "tuple": lambda parts: tuple(as_list(parts, "A tuple")),
    "set": lambda parts: set(as_list(parts, "A set")),
    "frozenset": lambda parts: frozenset(as_list(parts, "A frozenset")),
    "mapping": dict,
    "array": _array,
    "date": datetime.date.fromisoformat,
    "time": datetime.time.fromisoformat,
    "datetime": datetime.datetime.fromisoformat,
}
