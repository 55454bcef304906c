"""The choice among the methods, and the memory of exact solutions."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit, Kind
from relnet.engines.exact import Recorder
from relnet.engines.options import Options
from relnet.errors import TooLargeError
from relnet.network.flat import System

_AUTO_SECONDS = 60.0  # for the exact attempt, and again for sampling to a given rtol
_EXACT_SECONDS = 600.0
_EXACT_SHARE = 0.7  # of a time_limit, so that sampling has the rest
_MOST_REMEMBERED = 8

_Answer = TypeVar("_Answer")


class _Remembered(NamedTuple):
    system: System
    circuits: dict[object, Circuit]


_memory: WeakKeyDictionary[object, _Remembered] = WeakKeyDictionary()
_memory_lock = threading.Lock()


def exact_budget(options: Options, shared_by: int = 1) -> Budget:
    """What the exact methods may spend on one of `shared_by` designs."""
    if options.time_limit is None:
        seconds = _AUTO_SECONDS if options.method == "auto" else _EXACT_SECONDS
    else:
        seconds = options.time_limit * (_EXACT_SHARE / shared_by if options.method == "auto" else 1)
    return Budget(seconds, options.memory_limit, options.progress, options.thread_count())


def sampling_budget(options: Options, spent: float) -> Budget:
    """What sampling may spend when `spent` seconds have gone."""
    if options.time_limit is not None:
        seconds = max(options.time_limit - spent, 1e-3)
    else:
        seconds = math.inf if options.samples else _AUTO_SECONDS
    return Budget(
        seconds, options.memory_limit, options.progress, options.thread_count(), options.cluster
    )


def with_circuit(
    owner: object,
    system: System,
    method: str,
    budget: Budget,
    use: Callable[[Circuit], _Answer],
    *,
    keys: Sequence[int] = (),
    read_once: bool = False,
) -> _Answer:
    """Apply `use` to the system's circuit, which is kept while `owner` has the same structure."""
    variant = ("exact" if method == "auto" else method, tuple(keys), read_once)
    with _memory_lock:
        remembered = _memory.pop(owner, None)
    if remembered is None or remembered.system != system:
        remembered = _Remembered(system, {})
    circuit = remembered.circuits.get(variant)
    circuit = circuit or Recorder(system, variant[0], budget, read_once).record(keys)
    try:
        answer = use(circuit)
    except MemoryError:
        raise TooLargeError("The exact answer needs more memory than there is.") from None
    remembered.circuits[variant] = circuit
    with _memory_lock:
        _memory[owner] = remembered
        for oldest in list(_memory)[:-_MOST_REMEMBERED]:
            del _memory[oldest]
    return answer


def method_used(circuit: Circuit, asked: str) -> str:
    """The name to report: the method asked for, or else the most powerful that was needed."""
    if asked not in ("auto", "exact"):
        return asked
    used = {gate.solver.method if gate.solver else gate.kind for _, gate in circuit.live_gates()}
    for method in ("elimination", "enumeration"):
        if method in used:
            return method
    return "decomposition" if Kind.CHOICE in used else "reduction"


def reason_to_sample(error: TooLargeError, method: str) -> str:
    """A note for "auto", which goes on to sample. Any other method fails, saying what to try."""
    if method == "auto":
        return f"Sampled, because no exact method fits the limits. {error}"
    raise with_alternatives(error, method) from None


def with_alternatives(error: TooLargeError, method: str) -> TooLargeError:
    """`error`, followed by what to try in place of the exact `method`."""
    if method in ("exact", "elimination"):
        remedy = (
            "Raise time_limit or memory_limit, or sample with method='monte_carlo' or "
            "'rare_event'; method='auto' does so by itself."
        )
    else:
        remedy = "Use method='exact' for the best exact method, or method='auto'."
    return TooLargeError(f"{error} {remedy}")
