"""Gaussian safety margins: a linear sum of variables, and a stationary process."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import Floats, Model, Quantity, plain
from relnet.models.distribution import Distribution
from relnet.models.domains import FINITE, NON_NEGATIVE, POSITIVE, Domain
from relnet.models.strength.elementwise import PairedModel
from relnet.models.strength.variables import variable_argument, wrapped

_CORRELATION = Domain("a correlation from -1 to 1", lambda x: np.abs(x) <= 1)


class NormalMargin(PairedModel):
    """A component that works while the sum of `weights` times `variables` is above 0.

    The variables are jointly normal, or constants. `correlation` is their matrix, or one number
    if there are two. With `upper`, the sum must also stay below that.

    >>> from scipy.stats import norm
    >>> NormalMargin([norm(800, 40), norm(700, 30)], weights=[1, -1]).reliability_index()
    2.0
    """

    def __init__(
        self,
        variables: Iterable[Any],
        weights: Iterable[ArrayLike | str],
        *,
        correlation: Any = None,
        upper: ArrayLike | str | None = None,
    ) -> None:
        terms = tuple(map(_normal, _items(variables, "variables")))
        factors = tuple(FINITE.argument(w, "A weight") for w in _items(weights, "weights"))
        if len(terms) != len(factors):
            raise ModelError(
                f"NormalMargin has {len(terms)} variables and {len(factors)} weights. Give one "
                "weight for each: positive for a capacity, negative for a demand."
            )
        super().__init__(
            variables=terms,
            weights=factors,
            correlation=None if correlation is None else _matrix(correlation, len(terms)),
            upper=None if upper is None else POSITIVE.argument(upper, "The upper limit"),
        )
        if correlation is not None and not self.parameters:
            _check_possible(self._arguments["correlation"])

    @property
    def depends_on_time(self) -> bool:
        return False

    def mean(self) -> Quantity:
        """The mean of the margin."""
        return plain(sum(self._weighted(0)))

    def sd(self) -> Quantity:
        """The standard deviation of the margin."""
        spreads = self._weighted(1)
        matrix = self._arguments.get("correlation", np.eye(len(spreads)))
        variance = sum(
            first * second * matrix[i][j]
            for i, first in enumerate(spreads)
            for j, second in enumerate(spreads)
        )
        return plain(np.sqrt(np.maximum(variance, 0.0)))

    def reliability_index(self) -> Quantity:
        """The beta for which the reliability is Phi(beta): with no `upper`, mean over sd."""
        from scipy.special import ndtri

        if "upper" not in self._arguments:
            return plain(_score(self.mean(), self.sd()))
        working, failed = self._both(None)
        return plain(np.where(failed < working, -ndtri(failed), ndtri(working)))

    def _chances(self, times: Floats) -> Floats:
        from scipy.special import ndtr

        mean, sd = self.mean() + np.zeros(times.shape), self.sd()
        low, high = _score(mean, sd), _score(self._arguments.get("upper", np.inf) - mean, sd)
        near, far = np.minimum(low, high), np.maximum(low, high)
        return np.array([ndtr(near) - ndtr(-far), np.minimum(ndtr(-near) + ndtr(-far), 1.0)])

    def _weighted(self, moment: int) -> list[Any]:
        self._require_bound()
        _ = self._shape  # refuses arrays that do not broadcast
        pairs = zip(self._arguments["variables"], self._arguments["weights"], strict=True)
        return [weight * _moments(variable)[moment] for variable, weight in pairs]


class OutCrossing(PairedModel):
    """A margin that is a stationary Gaussian process, and fails when it first falls to 0.

    `derivative_sd` is the standard deviation of its rate of change. Crossings are taken to be a
    Poisson stream, which is an approximation that holds when they are rare.

    >>> round(OutCrossing(mean=12, sd=3, derivative_sd=6).sf(50), 6)
    0.994644
    """

    def __init__(
        self, *, mean: ArrayLike | str, sd: ArrayLike | str, derivative_sd: ArrayLike | str
    ) -> None:
        super().__init__(
            mean=POSITIVE.argument(mean, "The mean of OutCrossing, whose crossings must be rare,"),
            sd=POSITIVE.argument(sd, "The sd of OutCrossing"),
            derivative_sd=NON_NEGATIVE.argument(derivative_sd, "The derivative_sd of OutCrossing"),
        )

    def hazard(self, t: ArrayLike) -> Quantity:
        """The rate of down-crossings, the same at all times."""
        return plain(np.zeros(np.shape(self.sf(t))) + self._crossing_rate())

    def pdf(self, t: ArrayLike) -> Quantity:
        return plain(self.sf(t) * self._crossing_rate())

    def mttf(self) -> Quantity:
        with np.errstate(divide="ignore", over="ignore"):
            return plain(self.sf(0.0) / self._crossing_rate())

    def _crossing_rate(self) -> Floats:
        mean, sd, derivative_sd = self._arguments.values()
        return np.asarray(derivative_sd / (2 * np.pi * sd) * np.exp(-np.square(mean / sd) / 2))

    def _chances(self, times: Floats) -> Floats:
        from scipy.special import log_ndtr

        rate = self._crossing_rate()
        start = log_ndtr(self._arguments["mean"] / self._arguments["sd"])
        logarithm = start - np.where(rate > 0, rate * times, 0.0)
        return np.array([np.exp(logarithm), 0.0 - np.expm1(logarithm)])


def _score(distance: Any, sd: Any) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(sd > 0, np.divide(distance, sd), np.where(distance > 0, np.inf, -np.inf))


def _moments(variable: Any) -> tuple[Any, Any]:
    if isinstance(variable, Distribution):
        return variable.mean(), variable.sd()
    return variable, 0.0


def _normal(value: object) -> Any:
    variable = variable_argument(value, "A variable of NormalMargin")
    source = wrapped(variable) or variable if isinstance(variable, Model) else None
    family = type(getattr(source, "dist", source)).__name__
    if source is not None and family not in ("Normal", "StandardNormal", "norm_gen"):
        raise ModelError(
            f"{variable!r} is not normal, so the mean and sd of the margin do not settle its "
            "reliability. Use CapacityDemand for other distributions."
        )
    return variable


def _items(items: Any, name: str) -> list[Any]:
    if isinstance(items, str) or not np.iterable(items) or not (found := list(items)):
        raise ModelError(f"The {name} of NormalMargin are given as {items!r}. Give a list.")
    return found


def _matrix(correlation: Any, size: int) -> tuple[tuple[Any, ...], ...]:
    if size == 2 and (isinstance(correlation, str) or not np.iterable(correlation)):
        correlation = [[1, correlation], [correlation, 1]]
    rows = [_items(row, "rows of correlations") for row in _items(correlation, "correlations")]
    if [len(row) for row in rows] != [size] * size:
        raise ModelError(f"The correlation must be {size} by {size}: one row for each variable.")
    return tuple(tuple(_CORRELATION.argument(x, "A correlation") for x in row) for row in rows)


def _check_possible(rows: tuple[tuple[Any, ...], ...]) -> None:
    entries = np.stack(np.broadcast_arrays(*(x for row in rows for x in row)), axis=-1)
    matrices = entries.reshape(-1, len(rows), len(rows))
    symmetric = np.allclose(matrices, matrices.swapaxes(1, 2), rtol=0, atol=1e-12)
    if not symmetric or not np.allclose(matrices.diagonal(0, 1, 2), 1, rtol=0, atol=1e-12):
        raise ModelError("The correlation must be symmetric, with 1 on its diagonal.")
    if np.linalg.eigvalsh(matrices).min() < -1e-12:
        raise ModelError(
            "No variables can have these correlations together: the matrix has a negative "
            "eigenvalue. Check their signs and sizes."
        )
