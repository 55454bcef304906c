"""`uncertainty`: how well the reliability is known."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.problem import refuse_values_as
from relnet.analysis.uncertainty.priors import Priors
from relnet.analysis.uncertainty.propagation import Outcomes, replayed, sampled
from relnet.analysis.uncertainty.results import UncertainComparison, Uncertainty, spreads_of
from relnet.analysis.uncertainty.study import Study
from relnet.analysis.uncertainty.summary import compared, noise_notes, noise_share
from relnet.engines.choice import exact_budget, reason_to_sample, sampling_budget
from relnet.engines.options import Options, options_from
from relnet.errors import ModelError, TooLargeError, warn
from relnet.models.base import Floats, plain
from relnet.network.network import Network

_DEFAULT_DRAWS, _DEFAULT_SAMPLED_DRAWS = 10_000, 1000
_BYTES_AN_OUTCOME = 64  # both chances, and the copies that sorting and ranking make


@overload
def uncertainty(
    net: Network, t: ArrayLike | None = ..., priors: Any = ..., **options: Any
) -> Uncertainty: ...


@overload
def uncertainty(
    net: Mapping[str, Network] | Sequence[Network],
    t: ArrayLike | None = ...,
    priors: Any = ...,
    **options: Any,
) -> UncertainComparison: ...


def uncertainty(
    net: Network | Mapping[str, Network] | Sequence[Network],
    t: ArrayLike | None = None,
    priors: Mapping[str, object] | None = None,
    *,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    draws: int | None = None,
    **options: Any,
) -> Uncertainty | UncertainComparison:
    """The distribution of the reliability of `net`, or of several designs, under `priors`.

    Parameters
    ----------
    priors
        By parameter: a SciPy distribution, a law such as `Lognormal`, or an array of samples.
        Arrays of one length are drawn together, by row. All components that use a parameter, in
        all designs, share its draw.
    draws
        By default 10,000, or each row once if all priors are arrays; at most 1,000 if the network
        must be sampled.

    The other arguments are those of `evaluate`, without `rtol`. `confidence` is that of the
    credible interval, and `samples` counts the trials in each draw.

    >>> found = rn.uncertainty(rn.parallel("a", "b"), priors={"a": [0.8, 0.9], "b": [0.5, 0.9]})
    >>> found.unreliability.draws.round(6).tolist()
    [0.1, 0.01]
    """
    settings = options_from(options)
    if settings.rtol is not None:
        raise ModelError("uncertainty has no rtol. Set its precision with draws= and samples=.")
    if priors is None and isinstance(t, Mapping):
        raise ModelError("The second argument is the time. Pass the priors as priors=.")
    refuse_values_as(t)
    beliefs = Priors(priors)
    study = Study(net, t, beliefs, values, given)
    count = _draw_count(draws, beliefs, study, settings)
    seed = settings.drawn_seed()
    rng = np.random.default_rng(seed)
    parameters = beliefs.draw(count, rng)
    order = rng.permutation(count)  # so that a run cut short is not the start of a chain
    shuffled = {name: drawn[order] for name, drawn in parameters.items()}
    outcomes, reasons, wanted = _solved(study, shuffled, count, draws is None, settings, seed)
    done = min(found.draw_count for found in outcomes.values())
    kept = np.argsort(order[:done])
    parameters = {name: drawn[kept] for name, drawn in shuffled.items()}
    shared = _draw_notes(done, wanted, beliefs)
    results = {
        name: _result(
            found._replace(chances=found.chances[:, kept].reshape(2, done, *study.shape)),
            parameters,
            t,
            seed,
            settings.confidence,
            [*reasons.get(name, ()), *shared, *study.problems[name].repair_notes],
            study.problems[name].simulation_notes,
        )
        for name, found in outcomes.items()
    }
    return results[""] if isinstance(net, Network) else compared(results, shared)


def _draw_count(draws: object, priors: Priors, study: Study, options: Options) -> int:
    if draws is None:
        count = max(priors.row_counts) if priors.has_only_samples else _DEFAULT_DRAWS
    elif isinstance(draws, Real) and 2 <= float(draws) < 2**62 and float(draws).is_integer():
        count = int(float(draws))
    else:
        raise ModelError(f"draws is {draws!r}. Give a whole number from 2.")
    each = _BYTES_AN_OUTCOME * study.point_count * len(study.problems) + 24 * len(priors.names)
    if not exact_budget(options).has_memory(count * each):
        raise TooLargeError(
            f"{count:,} draws at {study.point_count:,} points need {count * each / 1e9:.3g} GB. "
            "Ask for fewer draws or times, or raise memory_limit."
        )
    return count


def _solved(
    study: Study,
    draws: Mapping[str, Floats],
    count: int,
    may_lessen: bool,
    options: Options,
    seed: int,
) -> tuple[dict[str, Outcomes], dict[str, list[str]], int]:
    """Each design's outcomes, the reasons for any sampling, and how many draws were aimed at."""
    began = time.monotonic()
    outcomes: dict[str, Outcomes] = {}
    reasons: dict[str, list[str]] = {}
    left = count
    for name in study.problems:
        if options.method == "rare_event":
            raise ModelError("uncertainty cannot use method='rare_event'. Use 'auto'.")
        if options.method == "monte_carlo":
            reasons[name] = []
            continue
        try:
            outcomes[name] = replayed(study, name, draws, left, options)
            left = outcomes[name].draw_count
        except TooLargeError as error:
            reasons[name] = [reason_to_sample(error, options.method)]
    if reasons:
        count = min(count, _DEFAULT_SAMPLED_DRAWS) if may_lessen else count
        budget = sampling_budget(options, time.monotonic() - began)
        outcomes |= sampled(study, list(reasons), draws, min(count, left), options, seed, budget)
    return {name: outcomes[name] for name in study.problems}, reasons, count


def _draw_notes(done: int, wanted: int, priors: Priors) -> list[str]:
    notes = []
    if done < wanted:
        notes.append(f"Time ran out at {done:,} of {wanted:,} draws. Raise time_limit.")
        warn(notes[0])
    if (rows := min(priors.row_counts, default=done)) < done:
        notes.append(
            f"An array of {rows:,} samples was reused. The errors take it as the whole prior, and "
            "leave out its own sampling error."
        )
    return notes


def _result(
    outcomes: Outcomes,
    parameters: dict[str, Floats],
    t: ArrayLike | None,
    seed: int,
    confidence: float,
    notes: list[str],
    simulated: tuple[str, ...],
) -> Uncertainty:
    chances, method, samples = outcomes
    reliability, unreliability = spreads_of(chances, confidence)
    share = None
    if samples is not None:
        share = noise_share(reliability, unreliability, samples)
        notes = [*notes, *noise_notes(share, chances, samples, confidence)]
    times = None if t is None else plain(np.array(t, dtype=float))
    how = (method, samples is None and not simulated, times, seed, confidence, samples)
    return Uncertainty(reliability, unreliability, parameters, *how, share, (*simulated, *notes))
