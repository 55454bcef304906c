"""Find the share of time that a repaired network works."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import running


def configure(parser: ArgumentParser) -> None:
    running.add_options(parser)


def run(args: Namespace) -> int:
    return running.show(rn.availability, args)
