"""Whether a result shows that a required reliability or availability is met."""

from __future__ import annotations

from argparse import ArgumentParser
from decimal import Decimal

import numpy as np

from relnet import Availability
from relnet.analysis.result import Result
from relnet.cli import values
from relnet.cli.messages import tell

_ROUNDING = 1e-9  # relative; without it, 0.9 twice in series could fall short of 0.81


def add_option(parser: ArgumentParser, measure: str) -> None:
    parser.add_argument(
        "--at-least",
        metavar=measure[0].upper(),
        type=values.probability,
        help=f"exit with status 1 unless this {measure} is shown to be met at every time",
    )


def exit_status(result: Result | Availability, required: Decimal | None) -> int:
    """0 unless something is `required` and not shown to be met. The verdict is told."""
    if required is None:
        return 0
    is_met, sentence = verdict(result, required)
    tell(sentence)
    return 0 if is_met else 1


def verdict(result: Result | Availability, required: Decimal) -> tuple[bool, str]:
    """Whether `required` is shown to be met at every time, and a sentence that says so."""
    measure = "reliability" if isinstance(result, Result) else "availability"
    # The smaller of the two chances has the digits. It is negated so that more is always worse.
    if required >= Decimal("0.5"):
        name, sign, limit = f"un{measure}", 1, float(1 - required)
        ends = getattr(result, f"{name}_interval") or (getattr(result, name),) * 2
    else:
        name, sign, limit = measure, -1, float(required)
        ends = result.interval or (getattr(result, name),) * 2
    best, worst = np.sort([sign * np.ravel(end) for end in ends], axis=0)
    allowed = sign * limit + (_ROUNDING * limit if result.exact else 0)
    is_refuted = bool(best.max() > allowed)
    point = int(np.argmax(best if is_refuted else worst))
    is_met = bool(worst[point] <= allowed)

    if result.exact:
        found = f"the {name} is {sign * worst[point]:.10g}"
    else:
        low, high = (np.ravel(end)[point] for end in ends)
        found = f"the {name} lies from {low:.6g} to {high:.6g}"
    when = "" if result.t is None else f" at t = {np.ravel(result.t)[point]:g}"
    bound = f"at {'most' if sign > 0 else 'least'} {limit:.10g}"
    outcome = "met" if is_met else "NOT met" if is_refuted else "NOT shown to be met"
    spread = result.std_error if isinstance(result, Result) else result.samples
    may_settle = not (is_met or is_refuted) and spread is not None
    remedy = " More --samples or a smaller --rtol may settle it." if may_settle else ""
    return (
        is_met,
        f"The required {required} is {outcome}: {found}{when}; it must be {bound}.{remedy}",
    )
