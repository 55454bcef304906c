"""`draw`: the diagram of a network, of several designs, or of an explanation."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from relnet.analysis.explanation import Explanation
from relnet.analysis.importance_measures import Importance
from relnet.analysis.problem import named_designs
from relnet.errors import ModelError, RelnetError
from relnet.network.checks import check_network
from relnet.network.elements import Failed, Working
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PARTS_UNASKED = 2000  # nodes and edges
_NOTEBOOK_DPI, _NOTEBOOK_DOTS = 96, 2400


def draw(
    net: Network | Mapping[str, Network] | Sequence[Network] | Explanation,
    ax: Axes | None = None,
    *,
    t: float | None = None,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    label: str | Mapping[str, Any] | Importance | None = None,
    color: str | Mapping[str, Any] | Importance | None = None,
    highlight: str | Iterable[str | Failed | Working] | None = None,
    expand: bool | int | str | Iterable[str] = True,
    pos: str | Mapping[Any, Any] | None = None,
    legend: bool = True,
) -> Axes:
    """Draw a network, designs by name side by side, or the result of `explain`; return the axes.

    Without `ax`, the diagram gets a new figure of the size that its labels need; save it with
    `draw(net).figure.savefig("net.svg")`. With `ax`, it is scaled to fit. The components need no
    models unless numbers are shown.

    - `label`, `color`: what to write on each component, and what to colour it by: "reliability",
      "unreliability", a measure of importance such as "birnbaum", the result of `importance` (its
      criticality), or numbers by component.
    - `t`, `values`: as for `evaluate`. Alone, they mean `label="reliability"`.
    - `given`: states by component. Shows what is reached while all the others work.
    - `highlight`: components' names, or one set from `cut_sets` or `path_sets`.
    - `expand`: the named sub-networks to draw open: True, False, a depth, or their names.
    - `pos`: (x, y) by node, or the name of a node attribute. The network is then drawn as a map,
      with a line an edge, as is one that is too large for boxes.
    - `legend`: whether to explain the symbols that are used.
    """
    from matplotlib.axes import Axes

    from relnet.drawing.layout import picture_of
    from relnet.drawing.options import Options
    from relnet.drawing.render import render
    from relnet.drawing.steps import picture_of_steps

    if ax is not None and not isinstance(ax, Axes):
        raise ModelError(
            f"ax is of type {type(ax).__name__}, not a Matplotlib Axes. Give one axes, such as "
            "an item of those that plt.subplots() returns, or leave ax out. To draw several "
            "designs, give a dictionary of them."
        )
    if not isinstance(legend, bool):
        raise ModelError(f"legend is {legend!r}. Give True or False.")
    options = Options(t, values, given, label, color, highlight, expand, pos)
    if not isinstance(net, Explanation):
        return render(picture_of(options.panels(_by_title(net)), with_legend=legend), ax)
    for option, default in vars(Options()).items():
        if getattr(options, option) is not default:
            raise ModelError(f"An explanation is drawn as it was computed. Leave {option}= out.")
    return render(picture_of_steps(net, with_legend=legend), ax)


def notebook_png(net: Network) -> bytes | None:
    """The diagram for Jupyter, made without pyplot. None if `net` is unfinished or huge."""
    from matplotlib.figure import Figure

    from relnet.drawing.layout import picture_of
    from relnet.drawing.options import Options
    from relnet.drawing.render import inches_of, render

    try:
        if sum(len(n.edges) + len(n.nodes) for n in innermost_first(net)) > _MOST_PARTS_UNASKED:
            return None
        picture = picture_of(Options().panels({net.name: net}))
    except RelnetError:
        return None
    size, content = inches_of(picture), io.BytesIO()
    figure = Figure(figsize=size)
    figure.set_layout_engine("none")
    render(picture, figure.add_axes((0, 0, 1, 1)))
    dpi = min(_NOTEBOOK_DPI, _NOTEBOOK_DOTS / max(size))
    figure.savefig(content, format="png", dpi=dpi, facecolor="white")
    return content.getvalue()


def _by_title(designs: object) -> Mapping[Any, Network]:
    if isinstance(designs, Mapping | list | tuple):
        return named_designs(designs)
    net = check_network(designs)
    return {net.name: net}
