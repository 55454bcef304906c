"""The pieces of a page. All text passes through `escaped`, so a name is never markup."""

from __future__ import annotations

import base64
import html
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from relnet.analysis.presentation import Table, cell_text, printable
from relnet.cli.figures import encoded
from relnet.cli.messages import in_flags
from relnet.errors import RelnetError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADINGS = {"raw": "RAW", "rrw": "RRW", "fussell_vesely": "Fussell-Vesely", "t": "Time"}


def escaped(text: str) -> str:
    return html.escape(printable(text))


def element(tag: str, text: str, kind: str = "") -> str:
    return wrapped(tag, [escaped(text)], kind)


def wrapped(tag: str, parts: Iterable[str], kind: str = "") -> str:
    """An element around `parts`, which are markup already."""
    attribute = f' class="{kind}"' if kind else ""
    return f"<{tag}{attribute}>{''.join(parts)}</{tag}>"


def notes(texts: Iterable[str], kind: str = "note") -> str:
    return "".join(element("p", in_flags(text), kind) for text in texts)


def table(content: Table) -> str:
    if not content.rows:
        return element("p", content.title) + notes(content.notes)
    columns = zip(*content.rows, strict=True)
    kinds = ["number" if any(map(_is_number, column)) else "" for column in columns]

    def row(tag: str, cells: Iterable[str]) -> str:
        pairs = zip(cells, kinds, strict=True)
        return wrapped("tr", (element(tag, cell, kind) for cell, kind in pairs)) + "\n"

    parts = [
        element("caption", content.title) if content.title else "",
        wrapped("thead", [row("th", map(_heading, content.columns))]),
        wrapped("tbody", (row("td", map(cell_text, cells)) for cells in content.rows)),
    ]
    return wrapped("div", [wrapped("table", parts)], "table") + notes(content.notes)


def picture(figure: Figure, description: str) -> str:
    """An image rather than inline SVG: a browser then runs and fetches nothing for it."""
    data = base64.b64encode(encoded(figure, "svg")).decode()
    image = f'<img alt="{escaped(description)}" src="data:image/svg+xml;base64,{data}">'
    return wrapped("figure", [image])


def missing(error: RelnetError) -> str:
    return notes([f"Not available. {error}"], "missing")


def attempted(part: Callable[[], str]) -> str:
    """`part`, or why it is out of reach."""
    try:
        return part()
    except RelnetError as error:
        return missing(error)


def _heading(column: str) -> str:
    return _HEADINGS.get(column) or column[:1].upper() + column[1:].replace("_", " ")


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)
