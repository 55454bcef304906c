"""Find how much a network with capacities carries."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import running, solving


def configure(parser: ArgumentParser) -> None:
    solving.add_demand(parser)
    running.add_options(parser)


def run(args: Namespace) -> int:
    running.show(rn.throughput, args)
    return 0
