"""Rank designs by reliability, MTTF, availability, production or loss."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import figures, output, reading, solving
from relnet.cli.writing import check_target

_MEASURES = ("reliability", "mttf", "availability", "production_availability", "expected_loss")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--draw",
        metavar="FILE",
        type=figures.picture_path,
        help="also draw the designs' diagrams: .png, .svg or .pdf",
    )
    parser.add_argument(
        "--by",
        metavar="MEASURE",
        type=lambda text: text.replace("-", "_"),
        choices=_MEASURES,
        help=f"one of {', '.join(_MEASURES)} (default: the first)",
    )
    solving.add_period(parser)
    parser.add_argument(
        "--charge",
        choices=("first", "outages", "all"),
        help="which failures count towards a loss",
    )
    reading.add_files(parser, several=True)
    solving.add_conditions(parser, assume=True)
    solving.add_method(parser)
    output.add_output(parser)


def run(args: Namespace) -> int:
    output.check_output(args)
    if args.draw:
        check_target(args.draw, args.files)
    designs = reading.designs(args)
    output.show(rn.compare(designs, **solving.arguments(args)), args)
    if args.draw:
        figures.save(figures.diagrams_of(designs), args.draw)
    return 0
