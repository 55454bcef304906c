"""Draw the block diagram of a network, or of several."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from relnet.cli import figures, reading
from relnet.cli.writing import check_target


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=figures.picture_path,
        help=".png, .svg or .pdf (default: the first file's name with .png, in this folder)",
    )
    reading.add_files(parser, several=True)


def run(args: Namespace) -> int:
    target = args.output or Path(f"{args.files[0].stem}.png")
    check_target(target, args.files)
    figures.save(figures.diagrams_of(reading.designs(args, one_unit=False)), target)
    return 0
