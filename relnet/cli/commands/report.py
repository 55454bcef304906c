"""Write one HTML file about a design, or several, to hand round."""

import shlex
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from relnet.cli import reading, solving, values
from relnet.cli.writing import check_target, write_file


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", type=_page_path, help="default: report.html")
    add("--title", metavar="TEXT", help="the heading")
    add("--max-order", metavar="N", type=values.whole, help="of the cut sets")
    add("--top", metavar="N", type=values.whole, default=15, help="components and cut sets shown")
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
        study = Study(
            designs,
            solving.arguments(args),
            files=dict(zip(designs, args.files, strict=True)),
            command=shlex.join(["relnet", *args.argv]),
            top=max(args.top, 1),
            max_order=args.max_order,
            warned=warned,
        )
        text = page(study, args.title)
    write_file(target, text.encode())
    return 0


def _page_path(text: str) -> Path:
    if Path(text).suffix.lower() not in (".html", ".htm"):
        raise ArgumentTypeError(f"{text!r} must end in .html. For a PDF, print it from a browser.")
    return Path(text)
