"""What the subcommands that analyse one running network have in common."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TypeVar

from relnet.analysis.presentation import Presentable
from relnet.cli import output, reading, solving

_Found = TypeVar("_Found", bound=Presentable)


def add_options(parser: ArgumentParser) -> None:
    solving.add_period(parser)
    reading.add_files(parser)
    solving.add_conditions(parser)
    solving.add_method(parser)
    output.add_output(parser)


def show(analyse: Callable[..., _Found], args: Namespace) -> _Found:
    output.check_output(args)
    result = analyse(reading.network(args), **solving.arguments(args))
    output.show(result, args)
    return result
