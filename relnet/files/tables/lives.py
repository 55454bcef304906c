"""Lifetimes that take several cells of a row: a Weibull law, and a life with its repair."""

from __future__ import annotations

from relnet.files.tables.grid import CellError
from relnet.models.base import Parametric
from relnet.models.fixed import Fixed
from relnet.models.lifetimes import Exponential, Weibull
from relnet.models.repairable import Repairable
from relnet.models.specification import Specification

LIFE_FIELDS = ("rate", "mttf", "scale")
REPAIR_FIELDS = ("mttr", "repair rate", "fixed repair time")


def completed(model: Specification, field: str, further: dict[str, float | str]) -> Specification:
    """The model of a row, from what its cell for `field` holds and its `further` cells."""
    if field == "scale":
        if "shape" not in further:
            raise CellError("the scale has no shape. Give both, for a Weibull lifetime.")
        assert isinstance(model, float | str)
        model = Weibull(shape=further["shape"], scale=model)
    elif "shape" in further:
        raise CellError("the row has a shape but no scale. Give both, or neither.")
    repairs = [name for name in REPAIR_FIELDS if name in further]
    if not repairs:
        return model
    if len(repairs) > 1:
        raise CellError(f"the row has both {repairs[0]!r} and {repairs[1]!r}. Keep one.")
    if field not in LIFE_FIELDS:
        raise CellError(
            "a repair needs a lifetime, and this is a probability. Give an mttf, a rate, or a "
            f"shape and a scale in its place, or empty the row's {repairs[0]!r}."
        )
    return Repairable(model, _repair(repairs[0], further[repairs[0]]))


def _repair(field: str, value: float | str) -> object:
    if field == "repair rate":
        return Exponential(rate=value)
    return Exponential(mttf=value) if field == "mttr" and value != 0 else value


def cells_of(model: object) -> dict[str, object]:
    """The values, by field, that are read back as `model`. One that fits no field stays whole."""
    if not isinstance(model, Parametric):
        return {"reliability": model}
    arguments = dict(model.arguments)
    if type(model) in (Fixed, Exponential):
        return arguments
    if type(model) is Weibull and arguments.keys() == {"shape", "scale"}:
        return arguments
    if type(model) is Repairable and (life := cells_of(arguments["life"])).keys() & LIFE_FIELDS:
        repair = arguments["repair"]
        if type(repair) is not Exponential:
            return life | {"fixed repair time": repair}
        ((form, value),) = repair.arguments.items()
        return life | {"mttr" if form == "mttf" else "repair rate": value}
    return {"reliability": model}
