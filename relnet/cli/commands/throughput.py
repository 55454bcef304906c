"""Find how much a network with capacities carries."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import output, reading, solving


def configure(parser: ArgumentParser) -> None:
    solving.add_demand(parser)
    solving.add_period(parser)
    reading.add_files(parser)
    solving.add_conditions(parser)
    solving.add_method(parser)
    output.add_output(parser)


def run(args: Namespace) -> int:
    output.check_output(args)
    output.show(rn.throughput(reading.network(args), **solving.arguments(args)), args)
    return 0
