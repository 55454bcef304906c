"""The values of options, from their text. Nothing here runs what the user wrote."""

from __future__ import annotations

import ast
import math
import re
from argparse import ArgumentTypeError
from decimal import Context, Decimal, DecimalException
from typing import Any

import relnet
from relnet.errors import RelnetError, suggestion
from relnet.models.base import Parametric
from relnet.models.fixed import Fixed

_DIGITS = Context(prec=400)
_MOST_TIMES = 100_000
_NEARLY_SURE = Decimal("1e-6")  # nearer to 1 than this, a float loses digits of the failure
_CALL = re.compile(r"\s*(?:rn\.|relnet\.)?(\w+\s*\(.*\))\s*", re.S)
_STATES = {"working": True, "failed": False}
_BYTES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}


def number(text: str) -> Decimal:
    """A finite number or a percentage, with every digit kept."""
    digits = text.strip()
    try:
        value = Decimal(digits.removesuffix("%")).scaleb(-2 * digits.endswith("%"), _DIGITS)
        if math.isfinite(value):
            return value
    except (DecimalException, ValueError):
        pass
    hint = " Write a decimal point, and no commas." if "," in text else ""
    raise ArgumentTypeError(f"{text!r} is not a number.{hint}")


def real(text: str) -> float:
    return float(number(text))


def whole(text: str) -> int:
    """A whole number from 0, which may be written as 1e6."""
    value = number(text)
    if value < 0 or value != int(value):
        raise ArgumentTypeError(f"{text!r} is not a whole number from 0.")
    return int(value)


def probability(text: str) -> Decimal:
    if not 0 <= (value := number(text)) <= 1:
        raise ArgumentTypeError(f"{text!r} is not from 0 to 1. Write 0.95 or 95%.")
    return value


def size(text: str) -> float:
    """Bytes, from such as 500MB or 2G."""
    if match := re.fullmatch(r"([\d.e+]+) *([kmgt]?)b?", text.strip().lower()):
        return real(match[1]) * _BYTES[match[2]]
    raise ArgumentTypeError(f"{text!r} is not a size such as 500MB or 2GB.")


def requirement(text: str) -> str | int:
    if text in ("all", "any"):
        return text
    if not text.isdecimal():
        raise ArgumentTypeError(f"{text!r} is not all, any or a number of terminals.")
    return int(text)


def times(text: str) -> list[float]:
    """One time, or START:STOP:STEP with both ends."""
    parts = [number(part) for part in text.split(":")]
    if min(parts) < 0 or "%" in text:
        raise ArgumentTypeError(f"{text!r} is not a time. Give a number from 0.")
    if len(parts) == 1:
        return [float(parts[0])]
    if len(parts) != 3 or not 0 < parts[2] <= parts[1] - parts[0]:
        raise ArgumentTypeError(f"{text!r} is not a range START:STOP:STEP, such as 0:1000:100.")
    start, stop, step = parts
    if stop - start > step * _MOST_TIMES:
        raise ArgumentTypeError(f"{text!r} is over {_MOST_TIMES:,} times. Give a longer step.")
    steps = math.ceil((stop - start) / step)
    return [*(float(start + i * step) for i in range(steps)), float(stop)]


def duration(text: str) -> float:
    if (value := real(text)) <= 0 or "%" in text:
        raise ArgumentTypeError(f"{text!r} is not a length of time. Give a number above 0.")
    return value


def state(text: str) -> tuple[str, bool]:
    name, _, word = text.rpartition("=")
    if not name or word.strip().lower() not in _STATES:
        raise ArgumentTypeError(f"{text!r} is not NAME=working or NAME=failed.")
    return name.strip(), _STATES[word.strip().lower()]


def setting(text: str) -> tuple[str, object]:
    """NAME=VALUE. Both a name and a model may hold an equals sign."""
    splits = [(text[: m.start()].strip(), text[m.end() :]) for m in re.finditer("=", text)]
    splits = [(name, value) for name, value in splits if name]
    if not splits:
        raise ArgumentTypeError(f"{text!r} is not NAME=VALUE, such as pump=0.95.")
    for name, value in splits:
        if _CALL.fullmatch(value):
            return name, model(value)
    name, value = splits[-1]
    try:
        return name, _kept_whole(number(value))
    except ArgumentTypeError:
        raise ArgumentTypeError(
            f"the value in {text!r} is not a number such as 0.95, a percentage, or a model such "
            "as 'Weibull(shape=2, scale=1000)'."
        ) from None


def reliability(text: str) -> object:
    """A probability, a model, or else the name of a column or an attribute."""
    if _CALL.fullmatch(text):
        return model(text)
    if re.fullmatch(r"[\d\s.,%+-]+(?:[eE][+-]?\d+%?)?", text):
        return _kept_whole(probability(text))
    return text


def model(text: str) -> object:
    """A built-in model, written as in Python with plain arguments."""
    try:
        return _built(ast.parse(_CALL.sub(r"\1", text), mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError):
        reason = "Write it as in 'Weibull(shape=2, scale=1000)'."
    except (RelnetError, TypeError, ValueError, OverflowError) as error:
        reason = str(error).replace(".__init__()", "")
    raise ArgumentTypeError(f"{text!r} is not a model. {reason}")


def _kept_whole(value: Decimal) -> float | Fixed:
    return Fixed(failure=float(1 - value)) if 0 < 1 - value < _NEARLY_SURE else float(value)


def _built(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=int() | float() | str() as value):
            return value
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as amount)):
            return -amount
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return [_built(item) for item in items]
        case ast.Name(id=parameter):
            return parameter
        case ast.Call(func=ast.Name(id=name), args=items, keywords=keywords):
            named = {keyword.arg or "**": _built(keyword.value) for keyword in keywords}
            if len(named) < len(keywords):
                raise ValueError(f"{name} has one argument twice.")
            return _model_class(name)(*map(_built, items), **named)
    raise ValueError("Its arguments may only be numbers, names, lists and other models.")


def _model_class(name: str) -> Any:
    public = {public_name: getattr(relnet, public_name) for public_name in relnet.__all__}
    models = {k: v for k, v in public.items() if isinstance(v, type) and issubclass(v, Parametric)}
    if name not in models:
        raise ValueError(f"There is no model {name!r}. {suggestion(name, models)}")
    return models[name]
