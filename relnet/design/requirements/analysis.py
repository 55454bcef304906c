"""`worst_acceptable`, which joins the limits of its targets."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from relnet.design.requirements.domain import FreeParameter
from relnet.design.requirements.results import TargetLimit, WorstAcceptable
from relnet.design.requirements.search import Range, Response, common_ranges
from relnet.design.requirements.targets import Target, Targets
from relnet.engines.options import options_from
from relnet.errors import ConvergenceError, ModelError
from relnet.models.fixed import Fixed
from relnet.network.network import Network

Chance: TypeAlias = float | Fixed


def worst_acceptable(
    net: Network,
    parameter: str,
    *,
    period: float | None = None,
    reliability: Chance | None = None,
    failure_free: tuple[float, Chance] | None = None,
    rolling_failure_free: tuple[float, Chance] | None = None,
    downtime: object = None,
    availability: Chance | None = None,
    expected_loss: float | None = None,
    charge: str | None = None,
    bounds: tuple[float, float] | None = None,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    **options: Any,
) -> WorstAcceptable:
    """The worst value of `parameter` that still meets all the targets given.

    Parameters
    ----------
    parameter
        A parameter's name, or a component's for its reliability.
    reliability
        The least chance of working at the end of `period`.
    failure_free
        `(time, chance)`: the least chance of no failure before that time.
    rolling_failure_free, downtime
        `(time, chance)`: the least chance that every failure in `period` follows at least that
        time of running. Each failure is followed by `downtime` (a time or a distribution, by
        default 0), and then the whole system is as new.
    availability
        The least mean over `period` from a new start; with no period, in the long run.
    expected_loss, charge
        The most over `period`, with failures charged as in `expected_loss`.
    bounds
        `(low, high)` of the search. By default it covers all that the models accept.

    The other arguments are those of `evaluate`.

    >>> net = rn.series("pump")
    >>> pump = {"pump": rn.Exponential(rate="rate")}
    >>> found = rn.worst_acceptable(net, "rate", period=2, reliability=0.9, values=pump)
    >>> round(found.value, 6), found.worse
    (0.05268, 'higher')
    """
    free = FreeParameter.checked(net, parameter, values, given)
    maker = Targets(free, period, options_from(options))
    if downtime is not None and rolling_failure_free is None:
        raise ModelError(
            "downtime= is for rolling_failure_free=. For availability, give components a "
            "Repairable model."
        )
    if charge is not None and expected_loss is None:
        raise ModelError("charge= is for expected_loss=. Leave it out.")
    asked: dict[str, tuple[object, Callable[[object], Target]]] = {
        "reliability": (reliability, maker.reliability),
        "failure_free": (failure_free, maker.failure_free),
        "rolling_failure_free": (rolling_failure_free, lambda x: maker.rolling(x, downtime)),
        "availability": (availability, maker.availability),
        "expected_loss": (expected_loss, lambda x: maker.expected_loss(x, charge)),
    }
    targets = {name: make(wish) for name, (wish, make) in asked.items() if wish is not None}
    if not targets:
        raise ModelError(f"There is no target. Give at least one of {'=, '.join(asked)}=.")
    first = free.first_values(bounds)
    if period is not None:
        first = free.without_brief_repairs(first, float(period))
    responses = {
        name: Response(
            target, free.closely_spaced(first, target.t) if free.has_negations else first
        )
        for name, target in targets.items()
    }
    return _joined(parameter, responses, maker)


def _joined(parameter: str, responses: Mapping[str, Response], maker: Targets) -> WorstAcceptable:
    together = _limit(list(responses.values()))
    value = together["value"]
    binding = next((n for n, r in responses.items() if any(value in x for x in r.ranges)), None)
    if value is not None and not all(response.is_met(value) for response in responses.values()):
        raise ConvergenceError(
            f"The targets are met and missed by turns near {parameter!r} = {value:g}. Give "
            "bounds= around that value, or more samples."
        )
    targets = {
        name: TargetLimit(
            **_limit([response]),
            quantity=response.target.quantity,
            allowed=response.target.allowed,
            achieved=None if value is None else response.at(value).estimate,
            _curve=tuple((x, response.at(x).estimate) for x in sorted(response.measures)),
        )
        for name, response in responses.items()
    }
    notes = [note for name, r in responses.items() for note in _notes(parameter, name, r, value)]
    seed, confidence = (None, None) if together["exact"] else (maker.seed, maker.options.confidence)
    if confidence:
        notes.append(
            f"A sampled target counts as met only if its whole {100 * confidence:g}% interval is "
            f"allowed (seed {seed}). More samples would ease the limit."
        )
    return WorstAcceptable(
        **together,
        parameter=parameter,
        binding=binding,
        targets=targets,
        searched=_searched(list(responses.values())),
        seed=seed,
        confidence=confidence,
        notes=tuple(notes),
    )


def _searched(responses: Sequence[Response]) -> Range:
    return max(r.scan[0] for r in responses), min(r.scan[-1] for r in responses)


def _limit(responses: Sequence[Response]) -> dict[str, Any]:
    """The fields of a `Limit`."""
    least, most = _searched(responses)
    ranges = [(a, b) for a, b in common_ranges(responses) if a <= most and b >= least]
    monotone = all(response.is_monotone for response in responses)
    directions = {response.worse for response in responses} - {None}
    worse = directions.pop() if monotone and len(directions) == 1 else None
    verdict, value = "ranges" if ranges else "none", None
    if len(ranges) == 1:
        low, high = ranges[0]
        if math.isinf(low) and math.isinf(high):
            verdict = "any"
        elif math.isinf(low):
            verdict, value, worse = "limit", high, "higher"
        elif math.isinf(high):
            verdict, value, worse = "limit", low, "lower"
    return {
        "verdict": verdict,
        "value": value,
        "worse": worse,
        "acceptable": tuple((max(low, least), min(high, most)) for low, high in ranges),
        "monotone": monotone,
        "exact": all(response.exact for response in responses),
    }


def _notes(parameter: str, name: str, response: Response, value: float | None) -> list[str]:
    quantity, notes = response.target.quantity, list(response.target.notes)
    if not response.is_monotone:
        notes.append(f"The {quantity} is not monotone: it both rises and falls with {parameter!r}.")
    if not response.ranges:
        best = min(response.at(x).estimate for x in response.scan)
        notes.append(f"The least {quantity} found is {best:.6g}.")
    if response.skipped:
        nearest = min(response.skipped, key=lambda x: abs(math.log(abs(x) or 1e-300)))
        notes.append(
            f"{len(response.skipped)} of the values tried were left out, such as {nearest:g}: "
            f"{response.skipped[nearest]}"
        )
    if value is not None:
        notes += response.at(value).notes
    return [f"{name}: {note}" for note in notes]
