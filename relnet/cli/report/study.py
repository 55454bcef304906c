"""What a report is about, and the calculations that its sections share."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

import relnet as rn
from relnet.analysis.comparison_by import own_arguments
from relnet.analysis.lifetime.choice import ages
from relnet.analysis.presentation import Presentable
from relnet.analysis.problem import Problem, problems_of
from relnet.analysis.result import Result
from relnet.engines.options import Options
from relnet.errors import ConvergenceError, ModelError, RelnetError, RelnetWarning, TooLargeError
from relnet.models.repairable import holds_repairs
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

_SECONDS = 10.0  # for each calculation, unless the user gives a limit
_FOR_PROOFS = ("assume", "values", "given", "time_limit")


@dataclass(frozen=True)
class Study:
    designs: Mapping[str, Network]
    asked: Mapping[str, Any]  # the arguments of `compare`
    period: float | None = None
    demand: float | None = None
    files: Mapping[str, Path] = field(default_factory=dict)
    command: str = ""
    top: int = 15
    max_order: int | None = None
    warned: Sequence[warnings.WarningMessage] = ()

    @cached_property
    def arguments(self) -> dict[str, Any]:
        """Those asked for, with a limit on time and one seed for the whole report."""
        return {"time_limit": _SECONDS, "seed": Options().drawn_seed(), **self.asked}

    @property
    def mission_time(self) -> float | None:
        return float(np.max(self.asked["t"])) if "t" in self.asked else None

    @cached_property
    def comparison(self) -> Presentable | RelnetError:
        """The ranking, or why it is out of reach. A mistake in the input is raised."""
        arguments = self.arguments
        if "assume" in arguments:  # a proof has no use for a time, a seed or a method
            arguments = {name: arguments[name] for name in _FOR_PROOFS if name in arguments}
        try:
            found: Presentable = rn.compare(self.designs, **arguments)
        except (TooLargeError, ConvergenceError) as error:
            return error
        return found

    @cached_property
    def results(self) -> dict[str, Result | RelnetError]:
        """Each design's result, best first if they could be ranked."""
        if isinstance(self.comparison, rn.Comparison):
            return {name: self.comparison.results[name] for name in self.comparison.ranking}
        if len(self.designs) == 1 and isinstance(self.comparison, RelnetError):
            return dict.fromkeys(self.designs, self.comparison)
        return {name: self._alone(name) for name in self.designs}

    @cached_property
    def depends_on_time(self) -> bool:
        return any(ages(model) for problem in self._problems.values() for model in problem.models)

    @cached_property
    def repaired(self) -> list[str]:
        """The designs that have repair data."""
        return [n for n, problem in self._problems.items() if holds_repairs(tuple(problem.models))]

    @cached_property
    def with_capacities(self) -> list[str]:
        return [
            name
            for name in self._problems
            if any(
                edge.capacity is not None
                for part in innermost_first(self.designs[name])
                for edge in part.edges
            )
        ]

    def has_long_run(self, name: str) -> bool:
        """Whether all that can fail with time in a design is also repaired."""
        return all(holds_repairs(model) for model in self._problems[name].models if ages(model))

    @property
    def lacks_mission(self) -> bool:
        """Whether reliability needs a time that is not given, while availability does not."""
        return bool(self.repaired) and "t" not in self.asked

    @property
    def order(self) -> list[str]:
        return list(self.designs if self.lacks_mission else self.results)

    @cached_property
    def _problems(self) -> dict[str, Problem]:
        try:
            return problems_of(self.designs, self.asked.get("values"), self.asked.get("given"))
        except ModelError:  # values are missing, which assumptions allow
            return {}

    def arguments_for(self, name: str) -> dict[str, Any]:
        """The arguments of `evaluate`, without the names that only other designs know."""
        found = {key: value for key, value in self.arguments.items() if key != "assume"}
        return found | own_arguments(self.designs[name], found.get("values"), found.get("given"))

    def _alone(self, name: str) -> Result | RelnetError:
        try:
            return rn.evaluate(self.designs[name], **self.arguments_for(name))
        except RelnetError as error:
            return error


@contextmanager
def recorded_warnings() -> Iterator[list[warnings.WarningMessage]]:
    """Collect warnings for the report's readers, and then issue them as usual."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RelnetWarning)
            yield caught
    finally:
        for warning in caught:
            warnings.showwarning(warning.message, warning.category, warning.filename, 0)
