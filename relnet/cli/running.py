"""What the subcommands that analyse one running network have in common."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from relnet.analysis.presentation import Presentable
from relnet.cli import output, reading, solving


def add_options(parser: ArgumentParser) -> None:
    solving.add_period(parser)
    reading.add_files(parser)
    solving.add_conditions(parser)
    solving.add_method(parser)
    output.add_output(parser)


def show(analyse: Callable[..., Presentable], args: Namespace) -> int:
    output.check_output(args)
    output.show(analyse(reading.network(args), **solving.arguments(args)), args)
    return 0
