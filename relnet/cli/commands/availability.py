"""Find the share of time that a repaired network works."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import output, reading, solving


def configure(parser: ArgumentParser) -> None:
    solving.add_period(parser)
    reading.add_files(parser)
    solving.add_conditions(parser)
    solving.add_method(parser)
    output.add_output(parser)


def run(args: Namespace) -> int:
    output.check_output(args)
    output.show(rn.availability(reading.network(args), **solving.arguments(args)), args)
    return 0
