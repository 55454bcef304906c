"""Which components matter most."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.availability.components import availabilities
from relnet.analysis.importance_measures import FussellVesely, Importance
from relnet.analysis.problem import Problem, problem_of, refuse_values_as
from relnet.engines.backward import sensitivity
from relnet.engines.choice import exact_budget, method_used, reason_to_sample, sampling_budget
from relnet.engines.circuit import Circuit, Kind
from relnet.engines.exact import Recorder
from relnet.engines.options import Options, options_from
from relnet.engines.sets.contributions import contributions
from relnet.errors import ModelError, TooLargeError, listing, suggestion
from relnet.models.base import Floats, Quantity, plain
from relnet.models.resolution import Probabilities
from relnet.network.flat import System
from relnet.network.network import Network

_METHODS = ("auto", "exact", "reduction", "enumeration", "elimination", "monte_carlo")
_BY = ("reliability", "availability")


def importance(
    net: Network,
    t: ArrayLike | None = None,
    *,
    by: str = "reliability",
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    **options: Any,
) -> Importance:
    """The importance of every component, for about the cost of one more evaluation.

    `by="availability"` takes repairs into account, as `availability` does: in the long run, or at
    the times `t` from a new start. `by="reliability"` ignores them.

    The other arguments are those of `evaluate`; see `Importance` for the measures. A network too
    large to solve exactly gets sampled estimates with their errors.

    >>> net = rn.series("a", rn.parallel("b", "c"))
    >>> rn.importance(net, values={"a": 0.9, "b": 0.5, "c": 0.5}).birnbaum
    {'b': 0.45, 'c': 0.45, 'a': 0.75}
    """
    settings = options_from(options)
    if settings.method not in _METHODS:
        raise ModelError(
            f"importance has no method {settings.method!r}. Choose from {listing(_METHODS)}."
        )
    if not isinstance(by, str) or by not in _BY:
        raise ModelError(f"There is no importance by {by!r}. {suggestion(by, _BY)}")
    refuse_values_as(t)
    problem = problem_of(net, values, given)
    if by == "availability":
        return replace(_importance(problem, availabilities(problem, t), t, settings), by=by)
    if t is None and problem.repair_notes:
        raise ModelError(
            "Importance by reliability needs a time, and ignores repairs. Pass t=, or "
            "by='availability' for the repaired system in the long run."
        )
    found = _importance(problem, problem.probabilities(t), t, settings)
    notes = [f"{note} To rank its parts, pass by='availability'." for note in problem.repair_notes]
    return replace(found, notes=(*found.notes, *notes))


def _importance(
    problem: Problem, chances: Probabilities, t: ArrayLike | None, settings: Options
) -> Importance:
    times = None if t is None else plain(np.array(t, dtype=float))
    began = time.monotonic()
    notes: tuple[str, ...] = ()
    if settings.method != "monte_carlo":
        try:
            return _exact(problem, chances, times, settings)
        except TooLargeError as error:
            notes = (reason_to_sample(error, settings.method),)
    return _sampled(problem, chances, times, settings, notes, time.monotonic() - began)


@dataclass(frozen=True)
class _Naming:
    """Turns arrays of components by points into dictionaries, most critical component first."""

    components: tuple[str, ...]
    chances: Probabilities
    order: list[int]

    @classmethod
    def by(cls, criticality: Floats, system: System, chances: Probabilities) -> _Naming:
        ranks = np.nan_to_num(criticality[:, -1], nan=-np.inf).astype(np.float32)  # ties stay ties
        return cls(system.components, chances, np.argsort(-ranks, kind="stable").tolist())

    def __call__(self, array: Floats) -> dict[str, Quantity]:
        shaped = array.reshape(len(array), *self.chances.shape)
        rows = shaped if self.chances.shape else shaped.tolist()
        return {self.components[index]: rows[index] for index in self.order}

    def each(self, arrays: dict[str, Floats]) -> dict[str, Any]:
        return {name: self(array) for name, array in arrays.items()}


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def _measures(
    unreliability: Floats, if_working: Floats, if_failed: Floats, birnbaum: Floats, failed: Floats
) -> dict[str, Floats]:
    return {
        "birnbaum": birnbaum,
        "criticality": birnbaum * failed / unreliability,
        "raw": if_failed / unreliability,
        "rrw": unreliability / if_working,
        "improvement": birnbaum * failed,
    }


def _exact(
    problem: Problem, chances: Probabilities, times: Quantity | None, options: Options
) -> Importance:
    budget = exact_budget(options)

    def result(circuit: Circuit) -> Importance:
        reliability, unreliability, given = sensitivity(circuit, chances, budget)
        failed = chances.at(slice(None))[1]
        measures = _measures(
            unreliability, given.fails_if_true, given.fails_if_false, given.difference, failed
        )
        naming = _Naming.by(measures["criticality"], problem.system, chances)
        simulated = problem.simulation_notes
        return Importance(
            **naming.each(measures),
            reliability=chances.shaped(reliability),
            unreliability=chances.shaped(unreliability),
            method=method_used(circuit, options.method),
            exact=not simulated,
            t=times,
            notes=(*simulated, *_rounding_notes(given.difference, given.rounding, naming)),
            _find_fussell_vesely=partial(
                _fussell_vesely,
                problem.system,
                circuit,
                naming,
                unreliability,
                measures["criticality"],
                replace(options, executor=None),
            ),
        )

    return problem.with_circuit(options.method, budget, result, read_once=True)


def _rounding_notes(birnbaum: Floats, rounding: Floats, naming: _Naming) -> tuple[str, ...]:
    is_blurred = (rounding > 1e-3 * np.abs(birnbaum)) & (rounding > 1e-100)
    names = [naming.components[index] for index in np.flatnonzero(is_blurred.any(axis=1))]
    if not names:
        return ()
    return (
        f"The Birnbaum importance of {listing(names, 3)} is so small that rounding blurs it: it is "
        f"right to within {rounding[is_blurred].max():.0e}, and may show as 0.",
    )


def _fussell_vesely(
    system: System,
    circuit: Circuit,
    naming: _Naming,
    unreliability: Floats,
    criticality: Floats,
    options: Options,
) -> FussellVesely:
    budget = exact_budget(options)
    try:
        if any(
            g.kind is Kind.CHOICE or (g.solver and g.solver.method == "enumeration")
            for _, g in circuit.live_gates()
        ):
            circuit = Recorder(system, "elimination", budget, read_once=True).record()
        chances, is_bound = contributions(circuit, naming.chances, budget)
    except TooLargeError:
        return FussellVesely(naming(np.maximum(criticality, 0.0)), list(system.components))
    with np.errstate(invalid="ignore"):
        values = naming(chances / unreliability)
    return FussellVesely(values, [system.components[i] for i in naming.order if is_bound[i]])


def _sampled(
    problem: Problem,
    chances: Probabilities,
    times: Quantity | None,
    options: Options,
    notes: tuple[str, ...],
    spent: float,
) -> Importance:
    """Splits the trials by each component's state, and compares how often the system failed."""
    from relnet.engines.monte_carlo.dependence import cross_counts
    from relnet.engines.monte_carlo.intervals import estimate
    from relnet.engines.monte_carlo.sampler import Design

    seed = options.drawn_seed()
    counts = cross_counts(
        Design(problem.system, chances), seed, options, sampling_budget(options, spent)
    )
    overall = estimate(counts.successes, counts.trials, options.confidence)
    working, failed = chances.at(slice(None))
    if_working = _frequency(counts.working - counts.working_together, counts.working)
    failures = counts.trials - counts.successes - (counts.working - counts.working_together)
    if_failed = _frequency(failures, counts.trials - counts.working)
    measures, errors = _with_errors(if_working, if_failed, working, failed)
    naming = _Naming.by(measures["criticality"], problem.system, chances)
    unknown = FussellVesely(naming(np.full_like(failed, np.nan)), [])
    return Importance(
        **naming.each(measures),
        reliability=chances.shaped(overall.reliability),
        unreliability=chances.shaped(overall.unreliability),
        method="monte_carlo",
        exact=False,
        t=times,
        std_error=naming.each(errors),
        samples=counts.trials,
        seed=seed,
        notes=(*problem.simulation_notes, *notes, *overall.notes, _SAMPLING_NOTE),
        _find_fussell_vesely=partial(FussellVesely, *unknown),
    )


_SAMPLING_NOTE = (
    "Sampling gives no Fussell-Vesely importance, and nothing for a component that was never seen "
    "in one of its states: those are NaN."
)


@np.errstate(divide="ignore", invalid="ignore")
def _frequency(hits: Any, trials: Any) -> tuple[Floats, Floats]:
    """An estimate and its variance, which counts two more hits and misses so as never to be 0."""
    padded = (hits + 2) / (trials + 4)
    return hits / trials, padded * (1 - padded) / trials


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def _with_errors(
    if_working: tuple[Floats, Floats],
    if_failed: tuple[Floats, Floats],
    working: Floats,
    failed: Floats,
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The measures, and their errors by the delta method. The two frequencies are independent."""
    (a, a_variance), (b, b_variance) = if_working, if_failed
    total = working * a + failed * b
    of_difference = np.sqrt(a_variance + b_variance)
    of_ratio = np.sqrt(b * b * a_variance + a * a * b_variance)
    errors = {
        "birnbaum": of_difference,
        "criticality": failed * of_ratio / total**2,
        "raw": working * of_ratio / total**2,
        "rrw": failed * of_ratio / a**2,
        "improvement": failed * of_difference,
    }
    return _measures(total, a, b, b - a, failed), errors
