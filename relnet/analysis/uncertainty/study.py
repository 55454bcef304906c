"""Designs whose parameters are uncertain, and their components' chances in any of the draws."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from relnet.analysis.problem import Problem, bound_problem, named_designs, problem_of, problems_of
from relnet.analysis.uncertainty.priors import TAIL, Priors
from relnet.errors import ModelError, listing
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities, check_values, on_common_points
from relnet.network.network import Network

_FIRST_BATCH = 16
_MOST_NUMBERS = 4_000_000  # of components by points, in one batch


class Study:
    """`problems` has the designs by name; a single network has the name ""."""

    def __init__(
        self, designs: object, t: object, priors: Priors, values: object, given: object
    ) -> None:
        self._is_single = isinstance(designs, Network)
        self._t = t
        networks = {"": designs} if isinstance(designs, Network) else named_designs(designs)
        self._values = _checked_values(values, priors.names, list(networks.values()))
        extremes = priors.extremes()
        example = {**self._values, **{name: float(x[0]) for name, x in extremes.items()}}
        try:
            if isinstance(designs, Network):
                self.problems = {"": problem_of(designs, example, given)}
            else:
                self.problems = problems_of(networks, example, given)
        except ModelError as error:
            raise _blamed(error, priors.names) from None
        chances = [problem.probabilities(t) for problem in self.problems.values()]
        self.shape = on_common_points(chances)[0].shape
        self.point_count = math.prod(self.shape)
        for name in self.problems:
            self.chances(name, extremes, slice(None))

    def chances(self, design: str, draws: Mapping[str, Floats], batch: slice) -> Probabilities:
        """At every point of each draw in `batch`. The draws are the first axis."""
        columns = {name: x[batch].reshape(-1, *[1] * len(self.shape)) for name, x in draws.items()}
        known: Problem = self.problems[design]
        try:
            problem = bound_problem(known.network, known.flattened, {**self._values, **columns})
            found = problem.probabilities(self._t)
        except ModelError as error:
            where = "" if self._is_single else f"Design {design!r}: "
            raise _blamed(ModelError(f"{where}{error}"), list(draws)) from None
        shape = (len(next(iter(columns.values()))), *self.shape)
        nothing = np.empty((0, math.prod(shape)))
        return on_common_points([found, Probabilities(nothing, nothing, found.rows, shape)])[0]

    def batches(self, count: int) -> Iterator[slice]:
        """They start small, so that a time limit leaves some finished."""
        components = sum(len(problem.system.components) + 1 for problem in self.problems.values())
        largest = max(1, _MOST_NUMBERS // (components * self.point_count))
        start = 0
        while start < count:
            stop = min(start + min(max(start // 2, _FIRST_BATCH), largest), count)
            yield slice(start, stop)
            start = stop


def _checked_values(
    values: object, uncertain: Sequence[str], networks: Sequence[Network]
) -> Mapping[str, object]:
    models = [net.components for net in networks]
    known = check_values(values, *models)
    if both := [name for name in uncertain if name in known]:
        raise ModelError(f"Both priors and values name {listing(both)}. Leave it out of one.")
    try:
        check_values({**known, **dict.fromkeys(uncertain)}, *models)
    except ModelError as error:
        raise ModelError(str(error).replace("values names", "priors names", 1)) from None
    return known


def _blamed(error: ModelError, uncertain: Sequence[str]) -> ModelError:
    """`error`, put down to the priors if it is about a number that one of them gave."""
    text = str(error)
    named = [name for name in uncertain if repr(name) in text]
    if not named or ", but it must be" not in text:
        return error
    return ModelError(
        f"The prior of {' or '.join(map(repr, named))} strays outside its parameter's domain. "
        f"{text} Nothing is clipped, and a prior may have at most {TAIL:g} outside: use a beta "
        "for a probability, and a gamma or lognormal for a rate, or truncate it."
    )
