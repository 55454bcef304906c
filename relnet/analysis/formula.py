"""A network's reliability as a formula."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from relnet.engines.budget import Budget
from relnet.network.network import Network

_SECONDS = 30.0


def formula(
    net: Network,
    *,
    values: Mapping[str, Any] | None = None,
    given: Mapping[str, bool] | None = None,
) -> Any:
    """The reliability, as a SymPy expression in plain symbols named as the parameters.

    Numbers become exact fractions. A component with a lifetime becomes a symbol of its own name,
    for its reliability at the time of interest. With up to four symbols the result is normally an
    expanded polynomial; with more, series and parallel parts keep their brackets. A formula that
    would be enormous raises `TooLargeError`.

    >>> rn.formula(rn.series("pump", "valve"), values={"valve": 0.9})
    9*pump/10
    """
    from relnet.analysis.proofs.symbolic import symbolic_of

    return symbolic_of(net, values, given).expression(Budget(_SECONDS))
