"""Minimal cut sets and path sets."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from numbers import Integral
from typing import Any, TypeAlias

from relnet.analysis.presentation import Table, Tabular, plain_data
from relnet.engines.choice import exact_budget, with_circuit
from relnet.engines.circuit import Circuit
from relnet.engines.options import Options
from relnet.engines.sets.implicants import PrimeImplicants
from relnet.errors import ModelError, TooLargeError
from relnet.garbage import collection_paused
from relnet.network.elements import Failed, Working
from relnet.network.flatten import flatten
from relnet.network.network import Network

Member: TypeAlias = str | Failed | Working

_DEFAULT_SECONDS = 60.0
_MOST_SHOWN = 20
_MOST_EXPORTED = 10_000


@dataclass(frozen=True, repr=False, eq=False)
class MinimalSets(Tabular):
    """A family of frozen sets, made as they are asked for, smallest first.

    `kind` is "cut" or "path". `to_dict` and `to_pandas` give the first 10,000 sets.
    """

    kind: str
    max_order: int | None
    _components: tuple[str, ...]
    _implicants: PrimeImplicants

    def count(self) -> int:
        """How many sets there are, without listing them."""
        if self.max_order is None:
            return self._implicants.families.count(self._implicants.family)
        return sum(self.count_by_order().values())

    def count_by_order(self) -> dict[int, int]:
        """How many sets there are of each size."""
        return self._implicants.families.count_by_size(self._implicants.family, self._most)

    def __iter__(self) -> Iterator[frozenset[Member]]:
        for literals in self._implicants.families.sets(self._implicants.family, self._most):
            yield frozenset(map(self._member, literals))

    def __len__(self) -> int:
        return self.count()

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def __contains__(self, members: object) -> bool:
        if not isinstance(members, set | frozenset) or len(members) > self._most:
            return False
        literals = {
            x for x in range(2, 2 * len(self._components) + 2) if self._member(x) in members
        }
        counts = self._implicants.families.count_by_size(
            self._implicants.family, len(members), literals
        )
        return len(members) in counts

    def to_dict(self) -> dict[str, Any]:
        sets = plain_data(list(islice(self, _MOST_EXPORTED)))
        return {**super().to_dict(), "count": self.count(), "sets": sets}

    def _data(self) -> Table:
        return self._table(_MOST_EXPORTED)

    def _tables(self) -> Sequence[Table]:
        return [self._table(_MOST_SHOWN)]

    def _table(self, most: int) -> Table:
        rows = [(len(members), _listed(members)) for members in islice(self, most)]
        count = self.count()
        amount = f"{count:,}" if count < 10**18 else f"About 1e{math.log10(count):.0f}"
        limit = "" if self.max_order is None else f" up to order {self.max_order}"
        title = f"{amount} minimal {self.kind} set{'s' * (count != 1)}{limit}"
        notes = [f"These are the first {most:,}."] if count > most else []
        return Table(title, ["order", "components"], rows, notes)

    @property
    def _most(self) -> float:
        return math.inf if self.max_order is None else self.max_order

    def _member(self, literal: int) -> Member:
        name, is_failed = self._components[(literal >> 1) - 1], bool(literal & 1)
        if is_failed == (self.kind == "cut"):
            return name
        return Failed(name) if is_failed else Working(name)


def cut_sets(
    net: Network,
    max_order: int | None = None,
    *,
    given: Mapping[str, bool] | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> MinimalSets:
    """The minimal sets of components whose failure fails `net`, of up to `max_order` members.

    Where negated edges make the system non-coherent these are its prime implicants, and a
    component that must be working appears as `working(name)`. No models are needed.

    >>> cuts = rn.cut_sets(rn.series("pump", rn.parallel("a", "b")))
    >>> [sorted(members) for members in cuts]
    [['pump'], ['a', 'b']]
    """
    return _minimal_sets("cut", net, max_order, given, time_limit, memory_limit)


def path_sets(
    net: Network,
    max_order: int | None = None,
    *,
    given: Mapping[str, bool] | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> MinimalSets:
    """The minimal sets of components whose working makes `net` work; see `cut_sets`.

    A component that must be failed appears as `failed(name)`.
    """
    return _minimal_sets("path", net, max_order, given, time_limit, memory_limit)


@collection_paused()
def _minimal_sets(
    kind: str,
    net: Network,
    max_order: int | None,
    given: object,
    time_limit: float | None,
    memory_limit: float | None,
) -> MinimalSets:
    is_whole = isinstance(max_order, Integral) and not isinstance(max_order, bool)
    if max_order is not None and not (is_whole and max_order >= 0):
        raise ModelError(f"max_order is {max_order!r}. Give a whole number, or None for all sets.")
    seconds = _DEFAULT_SECONDS if time_limit is None else time_limit
    budget = exact_budget(Options("elimination", time_limit=seconds, memory_limit=memory_limit))
    system = flatten(net, given).system
    order = None if max_order is None else int(max_order)

    def family(circuit: Circuit) -> MinimalSets:
        output, most = circuit.output ^ (kind == "cut"), math.inf if order is None else order
        return MinimalSets(
            kind, order, system.components, PrimeImplicants(circuit, output, most, budget)
        )

    try:
        return with_circuit(net, system, "elimination", budget, family, read_once=True)
    except TooLargeError as error:
        raise TooLargeError(
            f"The {kind} sets are out of reach. {error} Ask for a smaller max_order, or raise "
            "time_limit or memory_limit."
        ) from None


def _listed(members: frozenset[Member]) -> str:
    return ", ".join(sorted(map(str, members))) or "(none needed)"
