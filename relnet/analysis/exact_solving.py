"""Exact answers for several problems, here or on an executor."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relnet.engines.choice import exact_budget, method_used, with_circuit
from relnet.engines.circuit import Circuit
from relnet.engines.options import Options
from relnet.engines.parallel import in_order
from relnet.engines.remote import slot_count
from relnet.errors import TooLargeError
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities
from relnet.network.flat import System

_FEWEST_POINTS = 64  # that are worth another worker's solving the network afresh


class ExactAnswer(NamedTuple):
    chances: Floats  # reliability and unreliability, by point
    method: str


class _Owner:
    """Stands in for a network in the memory of circuits, since models need not travel."""


@dataclass(frozen=True)
class _Work:
    owners: Sequence[object]
    systems: Sequence[System]
    probabilities: Sequence[Probabilities]
    options: Options
    keys: Sequence[int]

    def __call__(self, piece: tuple[int, slice], _: threading.Event) -> ExactAnswer | TooLargeError:
        index, points = piece
        budget = exact_budget(self.options, len(self.systems))

        def answer(circuit: Circuit) -> ExactAnswer:
            found = circuit.evaluate(self.probabilities[index].part(points), budget)
            return ExactAnswer(np.array(found), method_used(circuit, self.options.method))

        owner, system = self.owners[index], self.systems[index]
        try:
            return with_circuit(owner, system, self.options.method, budget, answer, keys=self.keys)
        except TooLargeError as error:
            if self.options.method != "auto":
                raise
            return TooLargeError(str(error))  # without its traceback, which holds the tables


def exact_answers(
    networks: Sequence[object],
    systems: Sequence[System],
    probabilities: Sequence[Probabilities],
    options: Options,
    keys: Sequence[int],
) -> list[ExactAnswer | TooLargeError]:
    """Under "auto", a problem that is too large gets its error in place of an answer."""
    points, ways = probabilities[0].point_count, 1
    if options.executor is not None:
        networks = [_Owner() for _ in networks]
        slots = slot_count(options.executor, options.thread_count())
        ways = max(1, min(slots // len(systems), points // _FEWEST_POINTS))
    parts = [slice(points * i // ways, points * (i + 1) // ways) for i in range(ways)]
    pieces = [(index, part) for index in range(len(systems)) for part in parts]
    work = _Work(networks, systems, probabilities, options.for_a_worker(), keys)
    with in_order(work, pieces, 1, options.cluster) as outcomes:
        found = list(outcomes)
    return [_joined(found[start : start + ways]) for start in range(0, len(found), ways)]


def _joined(parts: Sequence[ExactAnswer | TooLargeError]) -> ExactAnswer | TooLargeError:
    answers = []
    for part in parts:
        if isinstance(part, TooLargeError):
            return part
        answers.append(part)
    return ExactAnswer(np.hstack([answer.chances for answer in answers]), answers[0].method)
