"""Find the share of time that a repaired network works."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import requirement, running


def configure(parser: ArgumentParser) -> None:
    requirement.add_option(parser, "availability")
    running.add_options(parser)


def run(args: Namespace) -> int:
    return requirement.exit_status(running.show(rn.availability, args), args.at_least)
