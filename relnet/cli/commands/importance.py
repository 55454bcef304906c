"""Find the components that matter most."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import output, reading, solving, values
from relnet.errors import ModelError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--top", metavar="N", type=values.whole, default=30, help="rows in the table (default 30)"
    )
    parser.add_argument(
        "--by",
        metavar="MEASURE",
        choices=("reliability", "availability"),
        help="reliability (the default), or availability: with repairs, in the long run or at "
        "--time",
    )
    reading.add_files(parser)
    solving.add_conditions(parser)
    solving.add_method(parser)
    output.add_output(parser)


def run(args: Namespace) -> int:
    output.check_output(args)
    arguments = solving.arguments(args)
    if isinstance(arguments.get("t"), list) and not output.wants_json(args):
        raise ModelError("A table of importance is for one --time. For several, add --json.")
    result = rn.importance(reading.network(args), **arguments)
    output.show(result, args, [output.first_rows(table, args.top) for table in result._tables()])
    return 0
