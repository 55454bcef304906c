"""The page: its sections in order, under a heading."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from functools import partial
from importlib import resources

from relnet import __version__
from relnet.cli.report import details, findings, inputs, markup, operation
from relnet.cli.report.study import Study
from relnet.errors import RelnetWarning

# A section that has nothing to say about these designs returns "", and is left out.
_SECTIONS: dict[str, Callable[[Study], str]] = {
    "Ranking": findings.ranking,
    "Results": findings.results,
    "Availability": operation.availability,
    "Throughput": operation.throughput,
    "Diagrams": details.diagrams,
    "Over time": findings.curves,
    "Importance": details.importance,
    "Smallest cut sets": details.cut_sets,
    "Inputs": inputs.inputs,
}
_NEED_A_TIME = ("Ranking", "Results")
_NO_TIME = "Reliability is left out, since no --time was given."
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def page(study: Study, title: str | None = None) -> str:
    """The whole report as HTML. A mistake in the input is raised, and not written up."""
    names = study.order
    subject = names[0] if len(names) == 1 else f"{len(names)} designs"
    title = title or f"Reliability of {subject}"
    found = {
        name: markup.attempted(partial(make, study))
        for name, make in _SECTIONS.items()
        if not (study.lacks_mission and name in _NEED_A_TIME)
    }
    sections = {name: body for name, body in found.items() if body}
    style = resources.files(__package__).joinpath("style.css").read_text("utf-8")
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        markup.element("title", title),
        f"<style>\n{style}</style>\n</head>\n<body>",
        markup.element("h1", title),
        markup.element("p", f"Made on {datetime.date.today()} with relnet {__version__}", "key"),
        markup.wrapped("nav", (f'<a href="#{_anchor(name)}">{name}</a>' for name in sections)),
        _held_states(study),
        markup.notes([_NO_TIME] if study.lacks_mission else []),
        _warnings(study),
        *(
            f'<section id="{_anchor(name)}">\n<h2>{name}</h2>\n{body}\n</section>'
            for name, body in sections.items()
        ),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _held_states(study: Study) -> str:
    """Every figure depends on them, so they are not left to the last section."""
    given = study.asked.get("given", {})
    states = [f"{name!r} is {'working' if works else 'failed'}" for name, works in given.items()]
    return markup.notes([f"All results assume that {' and '.join(states)}."] if states else [])


def _warnings(study: Study) -> str:
    ours = (w.message for w in study.warned if issubclass(w.category, RelnetWarning))
    return markup.notes(dict.fromkeys(f"Warning: {message}" for message in ours), "missing")


def _anchor(name: str) -> str:
    return name.lower().replace(" ", "-")
