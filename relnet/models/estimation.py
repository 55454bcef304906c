"""Models and bounds from test data."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ConvergenceError, ModelError
from relnet.models.base import Floats
from relnet.models.domains import NON_NEGATIVE, POSITIVE, Domain
from relnet.models.law import Law
from relnet.models.lifetimes import Exponential, Gamma, Weibull
from relnet.models.scatter import Gumbel, Lognormal, Normal

_COUNT = Domain("a whole number from 0", lambda x: NON_NEGATIVE.holds(x) & (x == np.floor(x)))
_CONFIDENCE = Domain("between 0 and 1 (write 90% as 0.9)", lambda x: (x > 0) & (x < 1))
_FAMILIES: dict[type[Law], str] = {
    Exponential: "expon",
    Weibull: "weibull_min",
    Gamma: "gamma",
    Lognormal: "lognorm",
    Normal: "norm",
    Gumbel: "gumbel_r",
}


class MttfBounds(NamedTuple):
    """Confidence bounds on the MTTF of an exponential life."""

    lower: float
    upper: float


def fit_lifetime(law: type[Law], failures: ArrayLike, *, censored: ArrayLike = ()) -> Law:
    """The most likely `law`, given the times of `failures` and the ages of `censored` survivors.

    >>> fit_lifetime(Exponential, [100, 300], censored=[400])
    Exponential(mttf=400.0)
    """
    if not isinstance(law, type) or law not in _FAMILIES:
        names = ", ".join(known.__name__ for known in _FAMILIES)
        raise ModelError(f"The law to fit is {law!r}. Give one of the classes {names}.")
    failed = np.ravel(POSITIVE.numbers(failures, "failures"))
    survived = np.ravel(NON_NEGATIVE.numbers(censored, "censored"))
    if not failed.size:
        raise ModelError("There are no failures to fit. For a lower bound, use mttf_bounds().")
    if law is Exponential:
        return Exponential(mttf=(failed.sum() + survived.sum()) / failed.size)
    if failed.min() >= max(failed.max(), survived.max(initial=0)):
        raise ModelError(
            f"One failure time cannot settle the scatter of {law.__name__}. Give two different "
            "times, or fit Exponential."
        )
    unit = float(failed.mean())  # the optimiser's tolerances are absolute
    found = _most_likely(_FAMILIES[law], failed / unit, survived[survived > 0] / unit)
    if law is Lognormal:
        return Lognormal(mu=math.log(found[2] * unit), sigma=found[0])
    if law is Weibull or law is Gamma:
        return law(shape=found[0], scale=found[2] * unit)
    return (Normal if law is Normal else Gumbel)(found[0] * unit, found[1] * unit)


def mttf_bounds(
    total_time: float,
    failures: int,
    *,
    confidence: float = 0.95,
    one_sided: bool = False,
    stopped_at_failure: bool = False,
) -> MttfBounds:
    """Chi-square bounds on an exponential MTTF, from the time on test summed over all items.

    A test that `stopped_at_failure` has 2k degrees of freedom. One stopped by the clock has
    2k + 2 for its lower bound, which is the more cautious. `one_sided` gives a lower bound alone.

    >>> round(mttf_bounds(1000, 0, confidence=0.9, one_sided=True).lower, 1)
    434.3
    """
    from scipy.stats import chi2

    twice = 2 * _one(POSITIVE, total_time, "total_time")
    count = _one(_COUNT, failures, "failures")
    risk = (1 - _one(_CONFIDENCE, confidence, "confidence")) / (1 if one_sided else 2)
    if stopped_at_failure and not count:
        raise ModelError("A test with no failures did not stop at one. Drop stopped_at_failure=.")
    lower = twice / chi2.isf(risk, 2 * count + (0 if stopped_at_failure else 2))
    upper = math.inf if one_sided or not count else twice / chi2.ppf(risk, 2 * count)
    return MttfBounds(float(lower), float(upper))


def beta_posterior(passes: int, trials: int, *, prior: tuple[float, float] = (1, 1)) -> Any:
    """What is known of a reliability after `passes` in `trials`, as a frozen SciPy beta law.

    `prior` holds the two parameters of a beta law: (1, 1) is uniform, (0.5, 0.5) is Jeffreys'.
    The result describes a probability, not a life: for a component, use its `mean()`.

    >>> float(beta_posterior(8, 8).mean())
    0.9
    """
    from scipy.stats import beta

    passed, tried = _one(_COUNT, passes, "passes"), _one(_COUNT, trials, "trials")
    if passed > tried:
        raise ModelError(f"There are {passes} passes in {trials} trials. Give the passes first.")
    before = np.asarray(POSITIVE.numbers(prior, "prior"))
    if before.shape != (2,):
        raise ModelError(f"prior is {prior!r}. Give the two parameters of a beta law, as (1, 1).")
    return beta(float(before[0] + passed), float(before[1] + tried - passed))


def _one(domain: Domain, value: object, what: str) -> float:
    number = domain.numbers(value, what)
    if not isinstance(number, float):
        raise ModelError(f"{what} is {value!r}. Give one number.")
    return number


def _most_likely(name: str, failed: Floats, survived: Floats) -> tuple[float, ...]:
    from scipy import stats

    family = getattr(stats, name)
    data = stats.CensoredData(uncensored=failed, right=survived)
    held = {"floc": 0} if family.shapes else {}
    with np.errstate(all="ignore"):
        return tuple(map(float, family.fit(data, optimizer=_minimum, **held)))


def _minimum(cost: Callable[..., float], start: Floats, args: Any = (), disp: int = 0) -> Any:
    """SciPy's own optimiser stops at four digits, and does not say when it has failed."""
    from scipy.optimize import minimize

    for _ in range(2):  # a fresh simplex shows whether the first one had only collapsed
        limits = {"xatol": 1e-9 * max(np.abs(start).max(), 1), "fatol": 1e-7, "maxiter": 3000}
        found = minimize(cost, start, args, method="Nelder-Mead", options=limits)
        start = found.x
    if not found.success:
        raise ConvergenceError("The fit did not converge. Give more failures, or try another law.")
    return start
