"""The lifetime of a system that cannot recover, by replaying its circuit."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relnet.analysis.lifetime.area import area_under, renewal_periods
from relnet.analysis.lifetime.base import Lifetime
from relnet.analysis.lifetime.logarithms import Logs, can_replay, log_reliability
from relnet.analysis.problem import Problem
from relnet.engines.backward import sensitivity
from relnet.engines.budget import Budget
from relnet.engines.choice import method_used
from relnet.engines.circuit import Circuit
from relnet.engines.exact import Recorder
from relnet.errors import ConvergenceError
from relnet.models.base import UNDERFLOWING, Floats, Model, Quantity, last_survival, plain
from relnet.models.fixed import Fixed
from relnet.models.numerics import first_time
from relnet.models.resolution import Probabilities, probabilities

_TINY = 1e-200  # a smaller reliability is found in logarithms


class ExactLifetime(Lifetime):
    """`budget` gives the limits of each replay."""

    def __init__(
        self, problem: Problem, method: str, budget: Callable[[], Budget], notes: tuple[str, ...]
    ) -> None:
        self._system, self._models, self._budget = problem.system, tuple(problem.models), budget
        self._has_simulated_parts = bool(problem.simulation_notes)
        start, limits = problem.probabilities(0.0), budget()

        def tried(circuit: Circuit) -> Circuit:
            circuit.evaluate(start, limits)  # only a run shows whether it fits
            return circuit

        self._circuit = problem.with_circuit(method, limits, tried, read_once=True)
        used = method_used(self._circuit, method)
        super().__init__(problem.network.name, start.shape, used, notes)

    @property
    def _is_simulated(self) -> bool:
        return self._has_simulated_parts

    def sf(self, t: ArrayLike) -> Quantity:
        return plain(self._chances(self._times(t))[0])

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(self._chances(self._times(t))[1])

    def logsf(self, t: ArrayLike) -> Quantity:
        times = self._times(t)
        working, failed = self._chances(times)
        with np.errstate(divide="ignore"):
            found = np.where(failed < 0.5, np.log1p(-failed), np.log(working))
        if (late := working < _TINY).any():
            found[late] = self._tail(times, late, with_slopes=False).log
        return plain(found)

    def pdf(self, t: ArrayLike) -> Quantity:
        return plain(self._density(self._times(t)))

    def hazard(self, t: ArrayLike) -> Quantity:
        times = self._times(t)
        working = self._chances(times)[0]
        late = working < _TINY
        found = np.zeros(times.shape)
        if not late.all():
            early = np.where(late, times[~late].min(), times)
            found[...] = self._density(early) / np.maximum(working, _TINY)
        if late.any():
            tail = self._tail(times, late, with_slopes=True)
            if (unknown := np.isinf(tail.log) | np.isnan(tail.slope)).any():
                raise ConvergenceError(
                    f"At t = {times[late][unknown][0]:g} the system has no survivors, or too few "
                    "for its components' models to tell, so no hazard. Ask for earlier times."
                )
            found[late] = np.maximum(-tail.slope, 0.0)
        return plain(found)

    def mttf(self) -> Quantity:
        return plain(self._mttf.copy())

    @cached_property
    def _mttf(self) -> Floats:
        def sf(times: Floats) -> Floats:
            column = times.reshape(-1, *[1] * len(self._shape))
            return self._chances(self._times(column))[0].reshape(len(times), -1)

        periods = sorted(set(renewal_periods(self._models)))
        with np.errstate(over="ignore"):
            return area_under(sf, periods, self._mttf_rtol).reshape(self._shape)

    def _quantile(self, p: Floats) -> Quantity:
        return super()._quantile(self._with_values(p))

    def _end(self) -> ArrayLike:
        """When the system fails if each component lasts as long as it can."""
        ageing = {id(m): m for m in self._models if isinstance(m, Model) and m.depends_on_time}
        ends = {key: model.quantile(1.0) for key, model in ageing.items()}

        def has_ended(t: Floats) -> NDArray[np.bool_]:
            states = {key: Fixed(1.0 * (t < end)) for key, end in ends.items()}
            models = [states.get(id(model), model) for model in self._models]
            chances = probabilities(self._system.components, models, t)
            working = self._circuit.evaluate(chances, self._budget())[0]
            return np.asarray(working.reshape(t.shape) == 0)

        return first_time(has_ended, self._shape)

    def _probabilities(self, times: Floats) -> Probabilities:
        return probabilities(self._system.components, self._models, times)

    def _chances(self, times: Floats) -> tuple[Floats, Floats]:
        budget = self._budget()
        budget.check_time()
        working, failed = self._circuit.evaluate(self._probabilities(times), budget)
        return working.reshape(times.shape), failed.reshape(times.shape)

    def _by_component(self, find: Callable[[Model], ArrayLike], times: Floats) -> Floats:
        """What `find` gives for each model, as components by points."""
        rows: dict[int, Floats] = {}
        for model in self._models:
            if id(model) not in rows:
                found = find(model if isinstance(model, Model) else Fixed(model))
                rows[id(model)] = np.broadcast_to(found, times.shape).ravel()
        return np.array([rows[id(model)] for model in self._models]).reshape(-1, times.size)

    def _density_terms(self, times: Floats) -> Floats:
        """By components; NaN where one that cannot yet fail the system has an infinite density."""
        passed = sensitivity(self._circuit, self._probabilities(times), self._budget())
        own = self._by_component(lambda m: m.pdf(times) if m.depends_on_time else 0.0, times)
        with np.errstate(invalid="ignore"):
            return np.asarray(passed.components.difference * own)

    def _density(self, times: Floats) -> Floats:
        terms = self._density_terms(times)
        if (is_open := np.isnan(terms)).any():
            least = np.spacing(np.where(np.isfinite(times), times, 0.0))
            steps = (np.where(times > 0, least * 16**k, 1e-100 * 1e10**k) for k in range(3))
            limits = _limit(*(self._density_terms(times + step) for step in steps))
            terms = np.where(is_open, limits, terms)
            if (is_unknown := np.isnan(terms).any(axis=0)).any():
                raise ConvergenceError(
                    "A component's density is not a number at "
                    f"t = {times.ravel()[is_unknown][0]:g}. Try another time."
                )
        return np.asarray(np.maximum(terms.sum(axis=0), 0.0)).reshape(times.shape)

    @cached_property
    def _tail_circuit(self) -> Circuit:
        if can_replay(self._circuit):
            return self._circuit
        return Recorder(self._system, "elimination", self._budget(), read_once=True).record()

    @np.errstate(all="ignore")
    def _tail(self, times: Floats, late: NDArray[np.bool_], with_slopes: bool) -> Logs:
        """The reliability at the `late` points; 0 where a component's own underflow hides it."""

        def each(find: Callable[[Model], ArrayLike]) -> Floats:
            return self._by_component(find, times)[:, np.flatnonzero(late)]

        def hazard(model: Model) -> ArrayLike:
            wanted = late & np.isfinite(model.logsf(times)) & with_slopes & model.depends_on_time
            if not wanted.any():
                return 0.0
            return np.where(wanted, model.hazard(np.where(wanted, times, times[wanted].min())), 0)

        def most(model: Model) -> ArrayLike:
            logs = np.asarray(model.logsf(times))
            if not (model.depends_on_time and np.isinf(logs).any()):
                return logs
            last = last_survival(model)[1]
            return np.where(np.isinf(logs) & (last < UNDERFLOWING), last, logs)

        logs, rates = each(lambda model: model.logsf(times)), each(hazard)
        # A chance of 0 has no logarithmic slope, so one that is about to grow is given a start.
        lost = np.maximum(each(lambda model: model.cdf(times)), np.where(rates > 0, 1e-100, 0.0))
        failed = Logs(np.log(lost), np.where(rates > 0, rates * np.exp(logs) / lost, 0.0))
        found = log_reliability(self._tail_circuit, Logs(logs, -rates), failed, self._budget())
        if not np.array_equal(bounds := each(most), logs):
            best = log_reliability(self._tail_circuit, Logs(bounds, -rates), failed, self._budget())
            return Logs(np.where(best.log > found.log + 1e-9, -np.inf, found.log), found.slope)
        return found


@np.errstate(all="ignore")
def _limit(near: Floats, middle: Floats, far: Floats) -> Floats:
    """Of a + b x ** c as x falls to 0, from three x in equal ratios, by Aitken's extrapolation."""
    last, before = near - middle, middle - far
    found = near + last * (last / (before - last))
    found = np.where(found < 0.01 * near, 0.0, found)
    found = np.where((last > 0) & (np.abs(last) >= np.abs(before)), np.inf, found)
    return np.where(np.abs(last) <= 1e-10 * np.abs(near), near, found)
