"""Find the time to a network's first failure: its mean, spread and B10."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import output, reading, solving


def configure(parser: ArgumentParser) -> None:
    reading.add_files(parser)
    solving.add_conditions(parser, time=False)
    solving.add_method(parser)
    output.add_output(parser)


def run(args: Namespace) -> int:
    output.check_output(args)
    life = rn.lifetime(reading.network(args), **solving.arguments(args))
    output.show(life, args)
    return 0
