"""What a design decision buys, moves or schedules."""

from __future__ import annotations

from collections.abc import Sequence

from relnet.analysis.presentation import cell_text
from relnet.design.allocation import Allocation
from relnet.design.arrangement import Arrangement
from relnet.design.replacements import ReplacementPlan
from relnet.design.upgrades import UpgradePlan
from relnet.drawing.plots.canvas import FILL, INK, SOFT_INK, Canvas, checked_top, short


def plot_allocation(result: Allocation, canvas: Canvas) -> None:
    chosen = set(result.chosen)
    for label, is_chosen in (("chosen", True), ("left", False)):
        pairs = [pair for name, pair in result.options.items() if (name in chosen) == is_chosen]
        style = {**canvas.series(label), "linestyle": "", "markersize": 6}
        costs, risks = [cost for _, cost in pairs], [risk for risk, _ in pairs]
        canvas.ax.plot(costs, risks, fillstyle="full" if is_chosen else "none", **style)
    canvas.ax.update_datalim([(0, 0)])
    title = f"A risk of {cell_text(result.removed_risk)} removed for {cell_text(result.cost)}"
    canvas.describe(title, "cost", "removed risk")


def plot_upgrades(plan: UpgradePlan, canvas: Canvas, *, top: int = 20) -> None:
    shown = sorted(plan.chosen, key=lambda upgrade: -float(upgrade.cost))[: checked_top(top)]
    _bars(canvas, [u.component for u in shown], [float(u.cost) for u in shown])
    canvas.row_notes([short(upgrade._action()) for upgrade in shown])
    what = f"Upgrades for {cell_text(plan.cost)} of {cell_text(plan.budget)}"
    canvas.describe(_title(what, plan, len(shown), len(plan.chosen)), "cost", grid="x")


def plot_arrangement(result: Arrangement, canvas: Canvas) -> None:
    _bars(canvas, ["before", "after"], [result.unreliability_before, result.unreliability])
    moved = sum(position != part for position, part in result.placement.items())
    what = f"{moved} of {len(result.placement)} parts moved"
    canvas.describe(_title(what, result), "unreliability", grid="x")


def plot_replacements(plan: ReplacementPlan, canvas: Canvas, *, top: int = 20) -> None:
    names = list(plan.times)[: checked_top(top)]
    ax = canvas.rows(names)
    for row, name in enumerate(names):
        times = plan.times[name]
        ax.plot([0, plan.period], [row, row], color=FILL, linewidth=6, solid_capstyle="butt")
        ax.plot(times, [row] * len(times), "D", color=INK, clip_on=False)
    ax.set_xlim(0, plan.period)
    canvas.row_notes([f"R = {cell_text(plan.component_reliability[name])}" for name in names])
    title = _title("When to fit the spares", plan, len(names), len(plan.times))
    canvas.describe(title, "time", grid="x")


def _bars(canvas: Canvas, names: Sequence[str], lengths: Sequence[float]) -> None:
    ax = canvas.rows(names)
    ax.barh(range(len(names)), lengths, 0.65, color=FILL, edgecolor=SOFT_INK, linewidth=0.6)


def _title(
    what: str, plan: UpgradePlan | Arrangement | ReplacementPlan, shown: int = 0, count: int = 0
) -> str:
    part = f", {shown} of {count:,} shown" if shown < count else ""
    doubt = "" if plan.optimal else " (the best found)"
    change = f"from {plan.unreliability_before:.3g} to {plan.unreliability:.3g}"
    return f"{what}{part}{doubt}\nThe unreliability goes {change}"
