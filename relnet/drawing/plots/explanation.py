"""Where the risk of a decomposition lies, or the groups that a reduction forms."""

from __future__ import annotations

import numpy as np

from relnet.analysis.explanation import Explanation
from relnet.analysis.presentation import cell_text
from relnet.drawing.plots.canvas import FILL, INK, Canvas, checked_top
from relnet.drawing.plots.chances import Series, points
from relnet.errors import ModelError


def plot_explanation(work: Explanation, canvas: Canvas, *, top: int = 16) -> None:
    if np.size(work.reliability) > 1:
        raise ModelError("This explanation is for several times or values. Explain one to plot it.")
    (_branches if work.branches else _groups)(work, canvas, checked_top(top))


def _branches(work: Explanation, canvas: Canvas, top: int) -> None:
    risks = [(np.asarray(b.probability * b.unreliability).item(), b) for b in work.branches]
    shown = sorted(risks, key=lambda pair: -pair[0])[:top]
    ax = canvas.rows([branch._case() for _, branch in shown])
    lengths = [risk for risk, _ in shown]
    ax.barh(range(len(shown)), lengths, 0.65, color=FILL, edgecolor=INK, linewidth=0.6)
    ax.locator_params(axis="x", nbins=5)
    factors = (np.ravel([b.probability, b.unreliability]) for _, b in shown)
    canvas.row_notes([f"{chance:.3g} \N{MULTIPLICATION SIGN} {q:.3g}" for chance, q in factors])
    part = f", the top {top} of {len(risks)}" if top < len(risks) else ""
    title = f"The unreliability {cell_text(work.unreliability)} by case{part}"
    canvas.describe(title, "chance of the case \N{MULTIPLICATION SIGN} unreliability", grid="x")


def _groups(work: Explanation, canvas: Canvas, top: int) -> None:
    groups = [
        Series(f"{name}: {step.rule} of {', '.join(step.components)}", reliability)
        for step in work.steps
        for name, reliability in step.groups.items()
    ]
    points(canvas, [*groups[-top:], Series("system", work.reliability)], is_log=False)
    part = f": the last {top} of {len(groups):,} groups" if top < len(groups) else ""
    canvas.describe(f"Reduction, step by step{part}", "reliability", grid="x")
