"""Saying which columns have no effect, where their author may think that they have."""

from __future__ import annotations

from relnet.errors import listing, warn
from relnet.files.suspicions import looks_like_model_data
from relnet.files.tables.header import TIME_FIELDS, Column, time_unit

_WITH_WEIBULL = ("location", "loc", "threshold")
_WHAT_IS_READ = (
    "Models are read from reliability, failure, rate, mttf, or shape with scale; and repairs from "
    "mttr, beside a column of lifetimes."
)


def warn_of_columns(origin: str, columns: list[Column], has_models: bool) -> None:
    extras = [column.title for column in columns if column.field is None and column.title]
    is_weibull = any(column.field == "scale" for column in columns)
    suspects = [
        title
        for title in extras
        if looks_like_model_data(title, in_table=True)
        or (is_weibull and title.casefold().partition(" ")[0] in _WITH_WEIBULL)
    ]
    if extras and not has_models:
        warn(
            f"{origin} gives no models, so each component's name is its parameter. These columns "
            f"are not used: {listing(extras, 50)}. {_WHAT_IS_READ}"
        )
    elif suspects:
        warn(
            f"{origin}: these columns look like model data, but have no effect on any result: "
            f"{listing(suspects, 50)}. {_WHAT_IS_READ} Other models and costs need a .toml file. "
            "To keep such a column as a note, begin its name with 'unused'."
        )
    bare = [column.title for column in columns if column.field in TIME_FIELDS and not column.unit]
    if bare and (unit := time_unit(columns)):
        warn(
            f"{origin}: no unit is stated for {listing(bare)}, so it is taken to be the {unit}, as "
            "in the other columns. State it in each header."
        )
