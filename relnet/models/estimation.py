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
    Weibull: "gumbel_l",  # of the time's logarithm, as are the next two
    Gamma: "loggamma",
    Lognormal: "norm",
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
    survived = survived[survived > 0]
    if law is Normal or law is Gumbel:
        return law(*_most_likely(_FAMILIES[law], failed, survived))
    centre, spread = _most_likely(_FAMILIES[law], np.log(failed), np.log(survived))
    if law is Lognormal:
        return Lognormal(mu=centre, sigma=spread)
    if law is Weibull:
        return Weibull(shape=1 / spread, scale=math.exp(centre))
    return Gamma(shape=spread**-2, scale=math.exp(centre) * spread**2)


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


def _most_likely(family: str, failed: Floats, survived: Floats) -> tuple[float, float]:
    """The centre and the spread. Each search is in units of the spread, however narrow that is."""
    from scipy.optimize import minimize

    failures, failure_counts = np.unique(failed, return_counts=True)
    ages, age_counts = np.unique(survived, return_counts=True)

    def moved(step: Floats, centre: float, spread: float) -> tuple[float, float]:
        return float(centre + step[0] * spread), float(spread * np.exp(step[1]))

    def cost(step: Floats, *start: float) -> float:
        centre, spread = moved(step, *start)
        if not (1e-150 < spread < 1e150 if family == "loggamma" else 0 < spread < math.inf):
            return math.inf
        densities, survivals = _logs(family, failures - centre, ages - centre, spread)
        total = failure_counts @ densities + age_counts @ survivals
        return -float(total) if np.isfinite(total) else math.inf

    everything = np.append(failures, ages)
    best = float(everything.max()), float(np.ptp(everything))
    limits = {"xatol": 1e-9, "fatol": math.inf, "maxiter": 1500}
    simplex = {"initial_simplex": [[0, 0], [-0.5, 0], [0, -0.5]]}
    for _ in range(2):  # a fresh simplex shows whether the first one had only collapsed
        with np.errstate(all="ignore"):
            found = minimize(cost, np.zeros(2), best, "Nelder-Mead", options=limits | simplex)
        best = moved(found.x, *best)
    if not found.success or not np.isfinite(found.fun) or np.abs(found.x).max() > 1e-2:
        raise ConvergenceError("The fit did not converge. Give more failures, or try another law.")
    return moved(_last_step(lambda step: cost(step, *best)), *best)


def _last_step(cost: Callable[[Floats], float]) -> Floats:
    """Newton's step from 0. Slopes tell the minimum to more digits than comparisons of costs."""

    def slope(function: Callable[[Floats], Any], at: Floats, size: float) -> Floats:
        rises = [function(at + move) - function(at - move) for move in size * np.eye(2)]
        return np.asarray(np.array(rises) / (2 * size))

    here = np.zeros(2)
    curvature = slope(lambda at: slope(cost, at, 1e-4), here, 1e-4)
    step = -np.linalg.lstsq(curvature, slope(cost, here, 1e-5))[0]
    return np.asarray(step) if np.abs(step).max() < 1e-6 else here


def _logs(family: str, failures: Floats, ages: Floats, spread: float) -> tuple[Any, Any]:
    """The log density at `failures` and the log survival at `ages`, both taken from the centre."""
    from scipy import special, stats

    if family != "loggamma":
        law = getattr(stats, family)
        return law.logpdf(failures, scale=spread), law.logsf(ages, scale=spread)
    shape = spread**-2
    if shape > 1000:  # Stirling's series, since the terms below would cancel
        peak = math.log(shape / (2 * math.pi)) / 2 - (1 - spread**4 / 30) / (12 * shape)
    else:
        peak = special.xlogy(shape, shape) - shape - special.gammaln(shape)
    densities = peak - shape * (np.expm1(failures) - failures)
    return densities, Gamma(shape, rate=shape).logsf(np.exp(ages))
