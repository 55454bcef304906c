"""List the smallest sets of failures that fail a network."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import output, reading, solving, values


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--max-order", metavar="N", type=values.whole, help="only sets of up to N components")
    add("--top", metavar="N", type=values.whole, default=30, help="rows in the table (default 30)")
    add("--paths", action="store_true", help="list the minimal path sets instead")
    solving.add_given(add)
    solving.add_limits(add)
    reading.add_files(parser)
    output.add_output(parser)


def run(args: Namespace) -> int:
    output.check_output(args)
    find = rn.path_sets if args.paths else rn.cut_sets
    sets = find(reading.network(args), args.max_order, **solving.arguments(args))
    output.show(sets, args, [sets._table(args.top)])
    return 0
