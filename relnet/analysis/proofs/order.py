"""The partial order of many designs under assumptions."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from relnet.analysis.presentation import Table, Tabular
from relnet.analysis.problem import named_designs
from relnet.analysis.proofs.dominance import Dominance, proof_budget
from relnet.network.network import Network


@dataclass(frozen=True, repr=False)
class PartialOrder(Tabular):
    """What `compare` gives with assumptions: the `Dominance` of each pair, in the designs' order.

    In `ranking` no design stands after one that it is proved to beat. It holds for all values only
    if `is_total`.
    """

    pairs: dict[tuple[str, str], Dominance]
    ranking: list[str]
    is_total: bool

    def to_dict(self) -> dict[str, Any]:
        pairs = [{"first": a, "second": b, **x.to_dict()} for (a, b), x in self.pairs.items()]
        return {**super().to_dict(), "pairs": pairs}

    def _standing(self, name: str, other: str) -> str:
        is_first = (name, other) in self.pairs
        verdict = self.pairs[(name, other) if is_first else (other, name)].verdict
        if verdict in ("first", "second"):
            return "beats" if (verdict == "first") == is_first else "loses"
        return verdict

    def _tables(self) -> Sequence[Table]:
        kinds = ("beats", "equal", "depends", "undecided")
        rows = []
        for name in self.ranking:
            standings = {x: self._standing(name, x) for x in self.ranking if x != name}
            rows.append(
                [name, *(", ".join(str(x) for x in standings if standings[x] == k) for k in kinds)]
            )
        assumed = [x.assumptions for x in self.pairs.values() if x.assumptions]
        scope = f"with {', '.join(assumed[0])}" if assumed else "from 0 to 1"
        note = (
            "The order is proved."
            if self.is_total
            else "Only 'beats' and 'equal' are proved: the order is partial."
        )
        return [
            Table(f"Designs for all values {scope}, best first", ["design", *kinds], rows, [note])
        ]


def partial_order(
    designs: Mapping[str, Network],
    assume: str | Sequence[str] | None = None,
    values: Mapping[str, Any] | None = None,
    given: Mapping[str, bool] | None = None,
    time_limit: float | None = None,
) -> PartialOrder:
    """Compare every pair. `time_limit` is for all of them together."""
    from relnet.analysis.proofs.contest import Contest

    budget = proof_budget(time_limit)
    networks = named_designs(designs)
    contest = Contest(networks, assume, values, given, budget)
    waiting = list(itertools.combinations(networks, 2))
    pairs = {
        pair: contest.dominance(*pair, budget.at_most(budget.seconds_left / (len(waiting) - done)))
        for done, pair in enumerate(waiting)
    }
    beats = {pair for pair, result in pairs.items() if result.verdict == "first"}
    beats |= {(b, a) for (a, b), result in pairs.items() if result.verdict == "second"}
    left = sorted(networks, key=contest.central_reliability, reverse=True)
    ranking = []
    while left:  # a proved winner may be only level at the central point
        ranking.append(next(x for x in left if not any((y, x) in beats for y in left)))
        left.remove(ranking[-1])
    is_total = all(result.verdict not in ("depends", "undecided") for result in pairs.values())
    return PartialOrder(pairs, ranking, is_total)
