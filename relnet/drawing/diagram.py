"""`draw`: the diagram of a network."""

from __future__ import annotations

from typing import TYPE_CHECKING

from relnet.errors import ModelError
from relnet.network.checks import check_network
from relnet.network.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(net: Network, ax: Axes | None = None) -> Axes:
    """Draw `net` as a block diagram, with the flow from left to right, and return the axes.

    Without `ax`, the diagram gets a new figure of the size that its labels need; save it with
    `draw(net).figure.savefig("net.svg")`. With `ax`, it is scaled to fit. A network too large for
    boxes is drawn as thin lines. The components need no models.
    """
    from matplotlib.axes import Axes

    from relnet.drawing.layout import lay_out
    from relnet.drawing.render import render

    check_network(net)
    if ax is not None and not isinstance(ax, Axes):
        raise ModelError(
            f"ax is of type {type(ax).__name__}, not a Matplotlib Axes. Give one axes, such as "
            "an item of those that plt.subplots() returns, or leave ax out."
        )
    return render(lay_out(net), ax)
