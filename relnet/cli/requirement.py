"""Whether a result shows that a required reliability is met."""

from __future__ import annotations

from decimal import Decimal

import numpy as np

from relnet.analysis.result import Result

_ROUNDING = 1e-9  # relative; without it, 0.9 twice in series could fall short of 0.81


def verdict(result: Result, required: Decimal) -> tuple[bool, str]:
    """Whether `required` is shown to be met at every time, and a sentence that says so."""
    # The smaller of the two chances has the digits. It is negated so that more is always worse.
    if required >= Decimal("0.5"):
        name, sign, limit = "unreliability", 1, float(1 - required)
        ends = result.unreliability_interval or (result.unreliability,) * 2
    else:
        name, sign, limit = "reliability", -1, float(required)
        ends = result.interval or (result.reliability,) * 2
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
    may_settle = not (is_met or is_refuted) and result.std_error is not None
    remedy = " More --samples or a smaller --rtol may settle it." if may_settle else ""
    return (
        is_met,
        f"The required {required} is {outcome}: {found}{when}; it must be {bound}.{remedy}",
    )
