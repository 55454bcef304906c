"""Write one HTML file about a design, or several, to hand round."""

from __future__ import annotations

import shlex
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from relnet.cli import reading, solving, values
from relnet.cli.writing import check_target, write_file
from relnet.errors import ModelError

if TYPE_CHECKING:
    from relnet.cli.report.study import Study


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", type=_page_path, help="default: report.html")
    add("--title", metavar="TEXT", help="the heading")
    add("--max-order", metavar="N", type=values.whole, help="of the cut sets")
    add("--top", metavar="N", type=values.whole, default=15, help="components and cut sets shown")
    solving.add_period(parser)
    solving.add_demand(parser)
    reading.add_files(parser, several=True)
    solving.add_conditions(parser, assume=True)
    solving.add_method(parser)


def run(args: Namespace) -> int:
    from relnet.cli.report.page import page
    from relnet.cli.report.study import Study, recorded_warnings

    target = args.output or Path("report.html")
    check_target(target, args.files)
    with recorded_warnings() as warned:
        designs = reading.designs(args)
        asked = solving.arguments(args)
        period, demand = asked.pop("period", None), asked.pop("demand", None)
        study = Study(
            designs,
            asked,
            period=period,
            demand=demand,
            files=dict(zip(designs, args.files, strict=True)),
            command=shlex.join(["relnet", *args.argv]),
            top=max(args.top, 1),
            max_order=args.max_order,
            warned=warned,
        )
        text = page(study, args.title)
        _check_use(study)  # after the page, which names missing values first
    write_file(target, text.encode())
    return 0


def _check_use(study: Study) -> None:
    if study.demand is not None and not study.with_capacities:
        raise ModelError("--demand is a flow, but no design has capacities. Leave it out.")
    if study.period is not None and not (study.repaired or study.with_capacities):
        raise ModelError("--period needs repair data or capacities. For reliability, give --time.")


def _page_path(text: str) -> Path:
    if Path(text).suffix.lower() not in (".html", ".htm"):
        raise ArgumentTypeError(f"{text!r} must end in .html. For a PDF, print it from a browser.")
    return Path(text)
