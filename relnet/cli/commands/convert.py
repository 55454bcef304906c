"""Save a network in another format."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import relnet as rn
from relnet.cli import reading
from relnet.cli.messages import tell
from relnet.cli.writing import check_target


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        required=True,
        help="the new file; its extension says the format",
    )
    reading.add_files(parser)


def run(args: Namespace) -> int:
    # Even in its own format a file would lose its comments, other sheets or title rows.
    check_target(args.output, args.files)
    rn.save(reading.network(args), args.output)
    tell(f"Wrote {args.output}")
    return 0
