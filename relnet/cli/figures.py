"""Diagrams and plots as files, with no display."""

from __future__ import annotations

import io
from argparse import ArgumentTypeError
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import relnet as rn
from relnet.cli.writing import write_file
from relnet.network.network import Network

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = (".png", ".svg", ".pdf")
_DOTS_AN_INCH, _MOST_DOTS = 150, 12_000


def picture_path(text: str) -> Path:
    if Path(text).suffix.lower() not in _KINDS:
        raise ArgumentTypeError(f"{text!r} must end in one of {', '.join(_KINDS)}.")
    return Path(text)


def plot_of(result: object, **options: Any) -> Figure:
    return _detached(rn.plot, result, **options)


def diagram_of(net: Network) -> Figure:
    return _detached(rn.draw, net)


def diagrams_of(designs: Mapping[str, Network]) -> Figure:
    return diagram_of(*designs.values()) if len(designs) == 1 else _detached(rn.draw, designs)


def encoded(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    dpi = min(_DOTS_AN_INCH, _MOST_DOTS / max(figure.get_size_inches()))
    figure.savefig(content, format=kind, dpi=dpi)
    return content.getvalue()


def save(figure: Figure, path: Path) -> None:
    write_file(path, encoded(figure, path.suffix[1:].lower()))


def _detached(paint: Any, subject: object, **options: Any) -> Figure:
    """What `paint` makes of `subject`, on a figure that pyplot has let go of."""
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    figure: Figure = paint(subject, **options).figure
    pyplot.close(figure)
    return figure
