"""Models as plain data. A file can name only relnet's exported models and SciPy's distributions."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from relnet.errors import FileFormatError, suggestion
from relnet.files.native.spelling import check_not_a_call, typed_form
from relnet.files.native.values import decode, encode
from relnet.files.problems import as_table, brief, choice
from relnet.models.base import Parametric
from relnet.models.foreign import Foreign, identity_of
from relnet.models.specification import ImpliedParameter

_SCIPY_DEFAULTS = {"loc": 0, "scale": 1}


@functools.cache
def _classes() -> dict[str, type[Parametric]]:
    """The whitelist. A new model joins it by being exported."""
    import relnet

    return {
        name: kind
        for name in relnet.__all__
        if isinstance(kind := getattr(relnet, name), type)
        and issubclass(kind, Parametric)
        and kind.__module__.startswith("relnet.models.")
    }


def encode_model(model: object) -> Any:
    """Plain data for a model, or for one of its arguments."""
    if isinstance(model, ImpliedParameter):
        return {"implied": str(model)}
    if isinstance(model, str | int | float | np.ndarray | np.generic):
        return encode(model)
    if isinstance(model, tuple | list):
        return [encode_model(part) for part in model]
    if isinstance(model, Foreign) and (known := identity_of(model.arguments["distribution"])):
        return _encode_scipy(known)
    if isinstance(model, Parametric) and _classes().get(type(model).__name__) is type(model):
        arguments = {name: encode_model(value) for name, value in model.arguments.items()}
        return {"type": type(model).__name__, **arguments}
    what = "a Python function" if inspect.isroutine(model) else brief(model)
    raise FileFormatError(
        f"Its model needs {what}, which a file cannot hold. Use one of relnet's models or a frozen "
        "SciPy distribution, or name a parameter in its place and pass it in values=."
    )


def decode_model(data: Any) -> Any:
    """The reverse of `encode_model`."""
    if isinstance(data, list):
        return tuple(map(decode_model, data))
    if data is None:
        raise FileFormatError("A model or an argument is null. Give a value, or leave the key out.")
    if isinstance(data, str):
        check_not_a_call(data, _classes())
    if not isinstance(data, dict):
        return data
    if data.keys() == {"implied"} and isinstance(data["implied"], str):
        return ImpliedParameter(data["implied"])
    if data.keys() in ({"array"}, {"float"}):
        return decode(data)
    for key, build in (("type", _built_in), ("scipy", _scipy)):
        if key in data:
            return build(str(data[key]), {k: decode_model(v) for k, v in data.items() if k != key})
    raise FileFormatError(f'The model {brief(data)} has no "type". Write {typed_form(data)}.')


def _built_in(name: str, arguments: dict[str, Any]) -> Parametric:
    if name not in _classes():
        raise FileFormatError(f"There is no model {name!r}. {choice(name, _classes())}")
    known = inspect.signature(_classes()[name]).parameters
    as_table(arguments, name, known, [k for k, p in known.items() if p.default is p.empty])
    try:
        return _classes()[name](**arguments)
    except TypeError as error:
        raise FileFormatError(f"{name} cannot take {brief(arguments)}: {error}.") from None


def _encode_scipy(known: Mapping[str, Any]) -> dict[str, Any]:
    data = {"scipy": known.get("family", "Normal")}
    for name, value in known.items():
        if name != "family" and not np.array_equal(value, _SCIPY_DEFAULTS.get(name, np.nan)):
            data[name] = encode(np.asarray(value)[()])
    return data


def _scipy(name: str, arguments: dict[str, Any]) -> Any:
    from scipy import stats

    families: dict[str, Any] = {
        key: family
        for key, family in vars(stats).items()
        if isinstance(family, stats.rv_continuous | stats.rv_discrete) or key == "Normal"
    }
    if name not in families:
        raise FileFormatError(f"SciPy has no distribution {name!r}. {suggestion(name, families)}")
    if name == "Normal":
        as_table(arguments, name, ("mu", "sigma"))
    else:
        shapes = (families[name].shapes or "").replace(",", " ").split()
        as_table(arguments, name, [*shapes, *_SCIPY_DEFAULTS], shapes)
    try:
        if any(np.asarray(value).dtype.kind not in "iuf" for value in arguments.values()):
            raise ValueError("its arguments must be numbers")
        return families[name](**arguments)
    except (TypeError, ValueError) as error:
        raise FileFormatError(f"{name} cannot take {brief(arguments)}: {error}.") from None
