"""Find the chance that a network works."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import output, reading, requirement, solving


def configure(parser: ArgumentParser) -> None:
    requirement.add_option(parser, "reliability")
    reading.add_files(parser)
    solving.add_conditions(parser)
    solving.add_method(parser)
    output.add_output(parser)


def run(args: Namespace) -> int:
    output.check_output(args)
    result = rn.evaluate(reading.network(args), **solving.arguments(args))
    output.show(result, args)
    return requirement.exit_status(result, args.at_least)
