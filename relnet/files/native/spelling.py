"""The right spelling of a model that a file writes in another way."""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Mapping
from typing import Any

from relnet.errors import FileFormatError, nearest
from relnet.files.problems import brief

_CALL = re.compile(r"\s*(?:rn\.|relnet\.)?((\w+)\s*\((.*)\))\s*", re.S)
_EXAMPLE = '{ type = "Weibull", shape = 2, scale = 3000 }'
_LONGEST = 500
_SPELT = {"mtbf": "mttf", "lambda": "rate", "failure_rate": "rate", "unreliability": "failure"}
_KINDS = {"shape": "Weibull", "scale": "Weibull", "life": "Repairable", "failure": "Fixed"}
_KINDS |= {"reliability": "Fixed", "mttf": "Exponential", "rate": "Exponential"}


def check_not_a_call(text: str, classes: Mapping[str, type]) -> None:
    """Refuse a model written as in Python, which would be taken for a parameter's name."""
    call = _CALL.fullmatch(text[:_LONGEST])
    if not call or not ("=" in call[3] or nearest(call[2], classes, cutoff=0.85)):
        return
    try:
        spelling = _spelt(ast.parse(call[1], mode="eval").body, classes)
    except (SyntaxError, ValueError, RecursionError):
        spelling = f"a table, such as {_EXAMPLE}"
    raise FileFormatError(
        f"The model {brief(text)} is text, which would be a parameter's name. Write {spelling}, "
        "with no quotation marks round it."
    )


def _spelt(node: ast.expr, classes: Mapping[str, type]) -> str:
    match node:
        case ast.Constant(value=int() | float() | str() as value) | ast.Name(id=value):
            return json.dumps(value, ensure_ascii=False)
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return f"[{', '.join(_spelt(item, classes) for item in items)}]"
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name), args=[]):
            # Only named arguments: a bare 1000 could be a rate or a mean.
            for kind in map(str, nearest(name, classes, cutoff=0.85)):
                pairs = [(str(keyword.arg), keyword.value) for keyword in node.keywords]
                return _table(kind, {key: _spelt(value, classes) for key, value in pairs})
    raise ValueError


def typed_form(data: Mapping[str, Any]) -> str:
    """What a table of arguments with no "type" probably stands for."""
    given = {
        _SPELT.get(key.casefold(), key.casefold()): json.dumps(value)
        if isinstance(value, int | float | str)
        else "..."
        for key, value in data.items()
    }
    kind = next((kind for key, kind in _KINDS.items() if key in given), None)
    if kind in ("Exponential", "Weibull") and given.keys() & {"mttr", "repair"}:
        mttr, repair = given.pop("mttr", None), given.pop("repair", "")
        repair = _table("Exponential", {"mttf": mttr}) if mttr else repair
        return _table("Repairable", {"life": _table(kind, given), "repair": repair})
    return _table(kind, given) if kind else f"one, as in {_EXAMPLE}"


def _table(kind: str, arguments: Mapping[str, str]) -> str:
    pairs = "".join(f", {key} = {value}" for key, value in arguments.items())
    return f'{{ type = "{kind}"{pairs} }}'
