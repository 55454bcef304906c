"""`plot`: the picture of any result."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from relnet.errors import ModelError, suggestion
from relnet.models.foreign import Foreign, is_distribution
from relnet.network.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# By the name of one of our classes: the module here, and its function of (result, canvas).
# That function's keyword-only arguments are the options. Names keep SymPy and the like unloaded.
_PLOTTERS = {
    "Availability": ("repairs", "plot_availability"),
    "RepairSimulation": ("repairs", "plot_histories"),
    "ExpectedLoss": ("repairs", "plot_loss"),
    "Result": ("reliability", "plot_result"),
    "Comparison": ("reliability", "plot_comparison"),
    "Dominance": ("dominance", "plot_dominance"),
    "PartialOrder": ("dominance", "plot_partial_order"),
    "Explanation": ("explanation", "plot_explanation"),
    "Importance": ("importance", "plot_importance"),
    "MinimalSets": ("minimal_sets", "plot_minimal_sets"),
    "Allocation": ("design", "plot_allocation"),
    "UpgradePlan": ("design", "plot_upgrades"),
    "Arrangement": ("design", "plot_arrangement"),
    "ReplacementPlan": ("design", "plot_replacements"),
    "Model": ("lifetimes", "plot_life"),
    "Throughput": ("throughput", "plot_throughput"),
    "Uncertainty": ("uncertainty", "plot_uncertainty"),
    "UncertainComparison": ("uncertainty", "plot_designs"),
    "WorstAcceptable": ("requirements", "plot_worst_acceptable"),
}


def plot(result: object, ax: Axes | None = None, **options: Any) -> Axes:
    """Plot a result or a component's model, on `ax` or a new figure, and return the axes.

    Parameters
    ----------
    quantity
        What to show: "reliability" or "unreliability"; a measure of importance; "sf", "cdf",
        "pdf" or "hazard" of a life; "count" or "members" of minimal sets.
    x
        For a curve over an array of values: those values, as in `x={"temperature": kelvins}`.
        For a dominance: the name of the parameter to plot against.
    t
        For a life: the times.
    top
        How many components or sets to show.
    label
        The name of a single curve in the legend.

    >>> rn.plot(rn.Weibull(shape=2, scale=1000), quantity="hazard").get_ylabel()
    'hazard'
    """
    from relnet.drawing.plots.canvas import Canvas

    if is_distribution(result) and _plotter_name(result) is None:
        result = Foreign.checked(result, "The thing to plot")
    plotter = _plotter(result)
    known = inspect.getfullargspec(plotter).kwonlyargs
    for name in options:
        if name not in known:
            raise ModelError(f"This plot has no option {name!r}. {suggestion(name, known)}")
    canvas = Canvas(ax)
    plotter(result, canvas, **options)
    return canvas.finished()


def _plotter_name(result: object) -> tuple[str, str] | None:
    ours = (kind.__name__ for kind in type(result).__mro__ if kind.__module__.startswith("relnet."))
    return next((_PLOTTERS[name] for name in ours if name in _PLOTTERS), None)


def _plotter(result: object) -> Callable[..., None]:
    if isinstance(result, Network):
        raise ModelError("plot is for results. Use draw(net), or plot(evaluate(net, t)).")
    if (name := _plotter_name(result)) is None:
        raise ModelError(
            f"There is no plot of a {type(result).__name__}. Give a component's model, or the "
            "whole result of an analysis such as evaluate, compare or importance."
        )
    module = importlib.import_module(f"{__package__}.{name[0]}")
    plotter: Callable[..., None] = getattr(module, name[1])
    return plotter
