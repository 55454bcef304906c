"""The text of our own format: TOML or JSON."""

from __future__ import annotations

import json
import math
import re
import tomllib
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import tomli_w

from relnet.errors import FileFormatError
from relnet.files.atomic import write_text
from relnet.files.goal import set_missing_models
from relnet.files.native.reading import network_of
from relnet.files.native.writing import document_of
from relnet.files.problems import MOST_DEPTH, located, too_deep
from relnet.files.text import read_text
from relnet.network.network import Network

# The TOML parser takes quadratic time and memory on a key with very many dots.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
_DEEP_KEY = re.compile(rf"(?:^[ \t]*+\[{{0,2}}|[{{,])(?:{_KEY_PART}){{{MOST_DEPTH}}}", re.M)


def read_toml(path: Path, *, reliability: object, encoding: str | None) -> Network:
    return _read(path, _parse_toml, reliability, encoding)


def read_json(path: Path, *, reliability: object, encoding: str | None) -> Network:
    return _read(path, parse_json, reliability, encoding)


def write_toml(net: Network, path: Path) -> None:
    _write(net, path, lambda document: tomli_w.dumps(document, indent=2))


def write_json(net: Network, path: Path) -> None:
    _write(net, path, lambda document: json_text(document, indent=2) + "\n")


def parse_json(text: str) -> Any:
    return _parsed("JSON", lambda: json.loads(text, object_pairs_hook=_without_repeats))


def json_text(data: Any, indent: int | None = None) -> str:
    return json.dumps(_finite(data), indent=indent, ensure_ascii=False, allow_nan=False)


def _read(path: Path, parse: Callable[[str], Any], model: object, encoding: str | None) -> Network:
    text = read_text(path, encoding)
    with located(path):
        net = network_of(parse(text))
        set_missing_models(net, model)
    return net


def _write(net: Network, path: Path, text_of: Callable[[Any], str]) -> None:
    with located(f"{path} was not written"):
        text = text_of(_shallow(document_of(net)))
    write_text(path, text)


def _parse_toml(text: str) -> Any:
    text = re.sub(r"\r+\n?", "\n", text)
    if _DEEP_KEY.search(text):
        raise too_deep()
    return _parsed("TOML", lambda: tomllib.loads(text))


def _parsed(language: str, parse: Callable[[], Any]) -> Any:
    try:
        return _shallow(parse())
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        raise FileFormatError(f"It is not valid {language}: {error}. Correct that.") from None


def _shallow(document: Any) -> Any:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(MOST_DEPTH):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if isinstance(inner, dict | list)
        ]
    if level:
        raise too_deep()
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise FileFormatError(f"The key {key!r} occurs twice in one object. Remove one.")
    return table


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_finite(part) for part in data]
    return {"float": str(data)} if isinstance(data, float) and not math.isfinite(data) else data
