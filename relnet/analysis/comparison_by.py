"""Ranking designs by MTTF, availability, production availability or expected loss."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from relnet.analysis.criteria import CRITERIA, Criterion, Figures
from relnet.analysis.presentation import Table
from relnet.analysis.problem import named_designs, notes_by_design, problems_of
from relnet.analysis.ranking import Comparison, Difference, independent_interval, lead_text
from relnet.engines.options import options_from
from relnet.errors import ModelError, RelnetError, suggestion
from relnet.network.network import Network


class Score(NamedTuple):
    """A design's figures at one point. It may be better or worse than it seems by `margins`."""

    value: float
    complement: float | None
    margins: tuple[float, float] | None  # None if exact

    @property
    def is_near_one(self) -> bool:
        return self.complement is not None and self.complement < 0.5


@dataclass(frozen=True, repr=False, kw_only=True)
class ComparisonBy(Comparison):
    _figures: dict[str, Figures]
    _shape: tuple[int, ...]
    _when: str

    @property
    def mttf(self) -> dict[str, float | None]:
        names = self.ranking if self.by == "mttf" else []
        return {name: self._at(self._figures[name].value) for name in names}

    @property
    def b10(self) -> dict[str, float | None]:
        return {name: self._at(self.results[name].quantile(0.1)) for name in self.mttf}

    @property
    def crossings(self) -> Any:
        raise ModelError("Crossings are sought only in a comparison by reliability.")

    def to_dict(self) -> dict[str, Any]:
        return {
            "ranking": list(self.ranking),
            "results": {name: result.to_dict() for name, result in self.results.items()},
            "by": self.by,
            "differences": [difference.to_dict() for difference in self.differences.values()],
            "crossings": None,
            "mttf": self.mttf,
            "b10": self.b10,
            "notes": list(self.notes),
        }

    def _at(self, numbers: Any) -> Any:
        return _at(numbers, self._shape, self._point)

    def _table(self, shown: Callable[[float | None], object]) -> Table:
        criterion, rows = CRITERIA[self.by], []
        is_sampled = any(figures.interval for figures in self._figures.values())
        for rank, (name, lower) in enumerate(pairwise([*self.ranking, None]), 1):
            assert name is not None
            figures = self._figures[name]
            numbers = {criterion.name: figures.value}
            if is_sampled:
                numbers.update(zip(("from", "to"), figures.interval or (None, None), strict=True))
            if criterion.complement:
                numbers[criterion.complement] = figures.complement
            cells = [self._at(x) for x in (*numbers.values(), *dict(figures.others).values())]
            lead = None if lower is None else lead_text(self.differences[name, lower])
            cells = cells if criterion.complement else list(map(shown, cells))
            rows.append((rank, name, *cells, self.results[name].exact, lead))
        columns = ["rank", "design", *numbers, *dict(figures.others), "exact", "lead"]
        title = f"Designs by {criterion.name}{self._when}, best first"
        return Table(title, columns, rows, self.notes)


def compare_by(
    by: object,
    designs: object,
    when: Mapping[str, Any],
    values: Mapping[str, object] | None,
    given: Mapping[str, bool] | None,
    options: Mapping[str, Any],
) -> Comparison:
    """`when` holds `t`, `period` and `charge`."""
    when = {name: value for name, value in when.items() if value is not None}
    criterion = _criterion(by, when)
    networks = named_designs(designs)
    problems_of(networks, values, given)  # a name must mean something in some design
    arguments = {**when, **options, "seed": options_from(options).drawn_seed()}
    results, figures = {}, {}
    for name, net in networks.items():
        try:
            results[name] = criterion.analyse(net, **own_arguments(net, values, given), **arguments)
            figures[name] = criterion.figures(results[name])
        except RelnetError as error:
            raise type(error)(f"Design {name!r}: {error}") from None
    shape = _common_shape(figures)
    times = np.broadcast_to(np.asarray(when.get("t", 0.0), dtype=float), shape)
    point = int(np.flatnonzero(times == times.max())[-1])

    def scores_at(at: int) -> dict[str, Score]:
        return {n: _score(criterion, figures[n], results[n].exact, shape, at) for n in figures}

    scores = scores_at(point)
    ranking = sorted(scores, key=lambda name: _standing(criterion, scores[name]))
    differences = {pair: _difference(criterion, scores, *pair) for pair in combinations(ranking, 2)}
    pairs = list(pairwise(ranking))
    notes = [differences[pair]._verdict() for pair in pairs if not differences[pair].significant]
    elsewhere = map(scores_at, range(times.size))
    if any(_difference(criterion, s, b, a).significant for s in elsewhere for a, b in pairs):
        notes.insert(0, "The order is not the same at all the times and values given.")
    if by == "production_availability" and len({r.full_flow for r in results.values()}) > 1:
        notes.append("The full flows differ, so the best share need not be the largest flow.")
    if by == "expected_loss" and len({r.charge for r in results.values()}) > 1:
        notes.append(
            "Designs with no repair data are charged for their first failure only, and the others "
            "for every outage. Pass charge= to treat them alike."
        )
    notes += notes_by_design(results)
    return ComparisonBy(
        ranking,
        results,
        differences,
        tuple(notes),
        point,
        by=str(by),
        _figures=figures,
        _shape=shape,
        _when=_in_words(when),
    )


def own_arguments(
    net: Network, values: Mapping[str, object] | None, given: Mapping[str, bool] | None
) -> dict[str, Any]:
    """`values` and `given` without the names that only other designs know."""
    values, components = values or {}, net.components
    known = {*components, *net.parameters}
    while more := {p for k in known & set(values) for p in _parameters(values[k])} - known:
        known |= more
    return {
        "values": {key: value for key, value in values.items() if key in known},
        "given": {key: state for key, state in (given or {}).items() if key in components},
    }


def _parameters(value: object) -> tuple[str, ...]:
    return tuple(getattr(value, "parameters", ()))


def _criterion(by: object, when: Mapping[str, Any]) -> Criterion:
    if not isinstance(by, str) or by not in CRITERIA:
        known = ["reliability", *CRITERIA]
        raise ModelError(f"Designs cannot be ranked by {by!r}. {suggestion(by, known)}")
    criterion = CRITERIA[by]
    if by == "expected_loss" and "period" not in when:
        raise ModelError("A loss is over a period. Pass period=.")
    if unused := [name for name in when if name not in criterion.takes]:
        raise ModelError(
            f"A ranking by {criterion.name} has no use for {unused[0]}=. Leave it out."
        )
    return criterion


def _in_words(when: Mapping[str, Any]) -> str:
    if "period" in when:
        return f" over a period of {when['period']:g}"
    return f" at t = {np.max(when['t']):g}" if "t" in when else ""


def _common_shape(figures: Mapping[str, Figures]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(np.shape(one.value) for one in figures.values()))
    except ValueError:
        raise ModelError(
            "The designs' values do not broadcast. Give arrays of one length."
        ) from None


def _at(numbers: Any, shape: tuple[int, ...], point: int) -> Any:
    return None if numbers is None else float(np.broadcast_to(numbers, shape).flat[point])


def _score(
    criterion: Criterion, figures: Figures, is_exact: bool, shape: tuple[int, ...], point: int
) -> Score:
    value, complement = (_at(x, shape, point) for x in (figures.value, figures.complement))
    score = Score(value, complement, None)
    if is_exact:
        return score
    if score.is_near_one and figures.complement_interval:
        middle, ends, sign = complement, figures.complement_interval, -1
    else:  # with no interval, the error is unknown
        middle, ends, sign = value, figures.interval or (-math.inf, math.inf), criterion.sign
    low, high = (_at(end, shape, point) for end in ends)
    below, above = (0.0 if end == middle else abs(end - middle) for end in (low, high))
    return score._replace(margins=(above, below) if sign > 0 else (below, above))


def _standing(criterion: Criterion, score: Score) -> tuple[bool, float]:
    """Sorts by the complement where that is the smaller, and so the more precise."""
    if score.is_near_one and score.complement is not None:
        return False, score.complement
    if criterion.complement and score.value > 0.5:
        return False, 1 - score.value
    return True, -criterion.sign * score.value


def _difference(
    criterion: Criterion, scores: Mapping[str, Score], better: str, worse: str
) -> Difference:
    first, second = scores[better], scores[worse]
    ahead, behind = criterion.sign * first.value, criterion.sign * second.value
    if first.is_near_one and first.complement is not None and second.complement is not None:
        ahead, behind = second.complement, first.complement
    gap = 0.0 if ahead == behind else ahead - behind  # both may be infinite
    if first.margins is None and second.margins is None:
        rounding = criterion.rounding * min(abs(ahead), abs(behind))
        return Difference(better, worse, gap, None, gap > rounding)
    low, high = independent_interval(gap, first.margins or (0, 0), second.margins or (0, 0))
    return Difference(better, worse, gap, (low, high), low > 0)
