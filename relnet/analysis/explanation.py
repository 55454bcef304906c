"""The work behind a reliability, as a textbook would show it."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.presentation import Presentable, Table, Tabular, cell_text
from relnet.analysis.problem import Problem, problem_of, refuse_values_as
from relnet.analysis.reduction_steps import Narrator, ReductionStep
from relnet.engines.budget import Budget
from relnet.engines.choice import exact_budget
from relnet.engines.core import Core
from relnet.engines.exact import Recorder
from relnet.engines.options import Options
from relnet.errors import TooLargeError
from relnet.models.base import Quantity
from relnet.models.resolution import Probabilities
from relnet.network.flat import Stage, System, conditioned
from relnet.network.network import Network
from relnet.network.residual import residual

_MOST_BRANCHES = 16  # when the keys are ours to choose; a reader cannot follow more
_LINKS_TRIED_A_KEY = 4000


@dataclass(frozen=True, repr=False)
class Branch(Presentable):
    """One case of a decomposition: the keys' states, their chance, and what is left in that case.

    `network` has the values put in. `is_reduced` says whether `steps` solve it all; if not, the
    rest was solved by the best exact method.
    """

    given: dict[str, bool]
    probability: Quantity
    network: Network
    reliability: Quantity
    unreliability: Quantity
    steps: list[ReductionStep]
    is_reduced: bool

    def _case(self) -> str:
        return ", ".join(f"{key} {'works' if up else 'failed'}" for key, up in self.given.items())

    def _tables(self) -> Sequence[Table]:
        rest = [] if self.is_reduced else ["  The rest is not series-parallel; it is solved whole."]
        outcome = f"  {_outcome(self.reliability, self.unreliability)}"
        title = f"If {self._case()} (probability {cell_text(self.probability)})"
        return [Table(title, notes=[*_numbered(self.steps), *rest, outcome])]


@dataclass(frozen=True, repr=False)
class Explanation(Tabular):
    """The reduction `steps`, and the `branches` of the decomposition if there is one."""

    reliability: Quantity
    unreliability: Quantity
    steps: list[ReductionStep]
    key: tuple[str, ...]
    branches: list[Branch]
    notes: tuple[str, ...] = ()

    def _tables(self) -> Sequence[Table]:
        outcome = _outcome(self.reliability, self.unreliability)
        if not self.branches:
            rows = [(number, step.description) for number, step in enumerate(self.steps, 1)]
            return [
                Table(
                    "Series-parallel reduction",
                    ["step", "description"],
                    rows,
                    [outcome, *self.notes],
                )
            ]
        columns = ["case", "probability", "reliability", "unreliability"]
        cases = [(b._case(), b.probability, b.reliability, b.unreliability) for b in self.branches]
        terms = (f"{cell_text(b.probability)} * {cell_text(b.reliability)}" for b in self.branches)
        total = [f"R = {' + '.join(terms)}", outcome, *self.notes]
        tables = [Table(f"Decomposition on {', '.join(self.key)}", columns, cases, total)]
        if self.steps:
            tables.append(Table("Reduction alone gets this far", notes=_numbered(self.steps)))
        return [*tables, *(table for branch in self.branches for table in branch._tables())]


def explain(
    net: Network,
    key: str | Sequence[str] | None = None,
    *,
    t: ArrayLike | None = None,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Explanation:
    """Show how `net` reduces, and how it decomposes on the `key` component or components.

    Without a key, a series-parallel network is only reduced. Any other gets the keys that leave
    the least to do, in at most 16 branches. The other arguments are those of `evaluate`.

    >>> import relnet as rn
    >>> net = rn.parallel(rn.series("a", "b"), rn.series("a", "c"))
    >>> work = rn.explain(net, "a", values={"a": 0.9, "b": 0.5, "c": 0.5})
    >>> [(branch.given, branch.reliability) for branch in work.branches]
    [({'a': True}, 0.75), ({'a': False}, 0.0)]
    """
    budget = exact_budget(Options("exact", time_limit=time_limit, memory_limit=memory_limit))
    refuse_values_as(key, "the key component")
    problem = problem_of(net, values, given)
    keys = None if key is None else problem.key_variables(key)
    chances = problem.probabilities(t)
    try:
        return _explanation(problem, keys, chances, budget)
    except TooLargeError as error:
        raise TooLargeError(
            f"{error} Raise time_limit or memory_limit, or use evaluate(), which can sample."
        ) from None


def _explanation(
    problem: Problem, keys: list[int] | None, chances: Probabilities, budget: Budget
) -> Explanation:
    reliability, unreliability, steps = Narrator(problem.system, budget).narrate(chances)
    if keys is None:
        cases = _chosen_cases(problem.system, budget)
    else:
        cases = [
            dict(zip(keys, states, strict=True))
            for states in product((True, False), repeat=len(keys))
        ]
    branches = [_branch(problem, case, chances, budget) for case in cases if case]
    names = tuple(dict.fromkeys(name for branch in branches for name in branch.given))
    notes = (*problem.simulation_notes, *problem.repair_notes)
    return Explanation(reliability, unreliability, steps, names, branches, notes)


def _branch(
    problem: Problem, case: dict[int, bool], chances: Probabilities, budget: Budget
) -> Branch:
    components = problem.system.components
    given = {components[variable - 1]: state for variable, state in case.items()}
    rows = [
        (chances.working if up else chances.failed)[chances.rows[v - 1]] for v, up in case.items()
    ]
    models = dict(zip(components, problem.models, strict=True))
    network = residual(problem.network, {**problem.flattened.given, **given}, models)
    narrator = Narrator(conditioned(problem.system, case), budget)
    reliability, unreliability, steps = narrator.narrate(chances)
    probability = chances.shaped(np.prod(rows, axis=0))
    return Branch(
        given, probability, network, reliability, unreliability, steps, not narrator.irreducible
    )


def _chosen_cases(system: System, budget: Budget) -> list[dict[int, bool]]:
    """Split the cases that do not reduce, shallowest first."""
    done: list[dict[int, bool]] = []
    waiting: deque[dict[int, bool]] = deque([{}])
    while waiting and len(done) + len(waiting) < _MOST_BRANCHES:
        case = waiting.popleft()
        key = _best_key(conditioned(system, case), budget)
        if key is None:
            done.append(case)
        else:
            waiting += [{**case, key: True}, {**case, key: False}]
    return sorted([*done, *waiting], key=lambda case: [not state for state in case.values()])


def _best_key(system: System, budget: Budget) -> int | None:
    def wires_left(key: int) -> int:
        branches = (_Leftovers(conditioned(system, {key: x}), budget) for x in (True, False))
        return sum(len(core.wires) for branch in branches for core in branch.cores)

    tried = max(1, _LINKS_TRIED_A_KEY // (system.link_count + 1))
    return min(_Leftovers(system, budget).candidates()[:tried], key=wires_left, default=None)


class _Leftovers(Recorder):
    """What reduction leaves of a system."""

    def __init__(self, system: System, budget: Budget) -> None:
        super().__init__(system, "reduction", budget)
        self.cores: list[Core] = []
        self.record()

    def _irreducible(self, stage: Stage, core: Core) -> int:
        self.cores.append(core)
        return self.circuit.all_of(core.inputs())  # any new variable serves: it is never evaluated

    def candidates(self) -> list[int]:
        """Components in the first core: shared ones, then those between the busiest nodes."""
        if not self.cores:
            return []
        wires = self.cores[0].wires
        degree = Counter(node for wire in wires for node in wire[:2])
        busiest = sorted(wires, key=lambda wire: -min(degree[wire[0]], degree[wire[1]]))
        literals = [x for wire in wires for x in wire[4]] + [x for w in busiest for x in w[2:4]]
        literals += [x for _, gate in self.circuit.live_gates(literals) for x in gate.inputs]
        variables = dict.fromkeys(literal >> 1 for literal in literals)
        return [variable for variable in variables if 0 < variable <= self.circuit.component_count]


def _numbered(steps: Sequence[ReductionStep]) -> list[str]:
    return [f"  {number}. {step.description}" for number, step in enumerate(steps, 1)]


def _outcome(reliability: Quantity, unreliability: Quantity) -> str:
    return f"Reliability {cell_text(reliability)}, unreliability {cell_text(unreliability)}"
