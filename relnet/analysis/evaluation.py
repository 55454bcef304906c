"""The chance that a network works."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.problem import problem_of, refuse_values_as
from relnet.analysis.result import Result
from relnet.analysis.solving import solve
from relnet.engines.options import Options
from relnet.errors import ModelError
from relnet.network.network import Network


def evaluate(
    net: Network,
    t: ArrayLike | None = None,
    *,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    method: str = "auto",
    key: str | Sequence[str] | None = None,
    samples: int | None = None,
    rtol: float | None = None,
    confidence: float = 0.95,
    seed: int | np.random.Generator | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    workers: int | None = None,
    executor: object = None,
    progress: bool | None = None,
) -> Result:
    """The chance that `net` works at the time or times `t`, and the chance that it does not.

    Parameters
    ----------
    values
        Models, numbers or arrays, by parameter or by component. Arrays broadcast with `t`.
    given
        Components held working (True) or failed (False).
    method
        "auto" is exact where that fits the limits, and otherwise samples. "exact" is the best
        exact method, or a `TooLargeError`. Any other method runs as named: "reduction",
        "decomposition", "enumeration", "elimination", "monte_carlo" or
        "rare_event".
    key
        For "decomposition": the components to decompose on first.
    samples, rtol
        Sampling stops at this many trials, or when the interval's half-width is `rtol` times the
        smaller of reliability and unreliability, or at `time_limit`: whichever comes first.
    confidence
        Of the intervals.
    seed
        The same seed gives the same trials, whatever the number of `workers` (threads).
    time_limit, memory_limit
        In seconds and bytes.
    executor
        A `concurrent.futures` executor or a Dask `Client`, to share out sampling and arrays of
        values. For a seed and a number of samples, the result is the same as without.
    progress
        Whether to show a progress bar. By default long runs show one, on a terminal.

    Examples
    --------
    >>> import relnet as rn
    >>> net = rn.series("pump", rn.parallel("valve 1", "valve 2"))
    >>> rn.evaluate(net, values={"pump": 0.95, "valve 1": 0.8, "valve 2": 0.8})
    Exact, by reduction
    reliability  unreliability
    0.912        0.088
    """
    options = Options(
        method,
        samples,
        rtol,
        confidence,
        seed,
        time_limit,
        memory_limit,
        workers,
        progress,
        executor,
    )
    if key is not None and method != "decomposition":
        raise ModelError("key= is for decomposition. Pass method='decomposition' with it.")
    refuse_values_as(t)
    problem = problem_of(net, values, given)
    keys = () if key is None else problem.key_variables(key)
    return solve([problem], t, options, keys).results[0]
