"""What a file holds that is allowed, but is probably not read as its author meant."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from relnet.errors import warn
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

_MODEL_STEMS = re.compile(
    "availab|reliab|fail|repair|restor|hazard|probab|weibull|lognormal|lifetime|downtime|uptime|"
    "outage|commoncause|prooftest|testinterval|meantime|mtbf|mttf|mttr|lambda|λ"
)
_MODEL_WORDS = {"mdt", "mut", "mrt", "ttr", "ttf", "pfd", "pfh", "pof", "fit", "afr", "ccf", "b10"}
_MODEL_WORDS |= {"life", "beta", "eta", "β", "η", "avail", "unavail", "prob"}
# In a graph file these usually belong to the drawing or to routing.
_TABLE_WORDS = {"shape", "scale", "alpha", "gamma", "mu", "sigma", "α", "γ", "μ", "σ", "rate"}
_TABLE_WORDS |= {"cost", "costs", "loss", "distribution", "dist", "model", "mean", "sd", "cov"}
_TABLE_WORDS |= {"capacity", "demand", "coverage", "standby", "redundancy", "quantity", "qty"}
_TABLE_WORDS |= {"p", "q", "r", "unit", "units"}
TWO_WAY = re.compile("bidirect|(un|non|not)directed|twoway|2way|bothways|bothdirections")


def looks_like_model_data(title: str, *, in_table: bool) -> bool:
    """Whether a column or an attribute of this name seems meant to affect the results."""
    parts = re.findall(r"[^\W_]+", title.casefold())
    if parts[:1] == ["unused"]:  # set aside by reliability=
        return False
    joined = "".join(parts)
    known = _MODEL_WORDS | _TABLE_WORDS if in_table else _MODEL_WORDS
    return bool(_MODEL_STEMS.search(joined) or TWO_WAY.search(joined) or known.intersection(parts))


def warn_of_unicode_twins(net: Network, origin: object) -> None:
    """An accent may be part of its letter or follow it, and no editor shows which."""
    networks = innermost_first(net)
    models = [item for part in networks for item in part._models.items()]
    parameters = (
        name
        for _, model in models
        for name in ([model] if isinstance(model, str) else getattr(model, "parameters", ()))
    )
    _warn_of_twins([*net.components, *parameters], "components or parameters", origin)
    for part in networks:
        _warn_of_twins(part.nodes, "nodes", origin)


def _warn_of_twins(names: Iterable[object], what: str, origin: object) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if not isinstance(name, str):
            continue
        if (other := seen.setdefault(unicodedata.normalize("NFC", name), name)) != name:
            warn(
                f"{origin}: {name!r} is spelt in two Unicode forms, {other!a} and {name!a}, which "
                f"are read as two {what}. If they are one, copy one spelling over the other."
            )
            return
