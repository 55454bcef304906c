"""The partial order of many designs under assumptions."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from relnet.analysis.problem import named_designs
from relnet.analysis.proofs.dominance import Dominance, proof_budget
from relnet.network.network import Network


class PartialOrder(NamedTuple):
    pairs: dict[tuple[str, str], Dominance]  # each pair once, in the order of the designs
    ranking: list[str]  # no design stands after one that it is proved to beat
    is_total: bool  # whether every pair is proved, so that the ranking holds for all values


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
