"""The entry point: choose a subcommand, run it, and turn what goes wrong into a message."""

from __future__ import annotations

import argparse
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from typing import NoReturn

from relnet import __version__
from relnet.cli.cluster import executor_at
from relnet.cli.commands import (
    availability,
    compare,
    convert,
    cut_sets,
    draw,
    evaluate,
    importance,
    lifetime,
    report,
    throughput,
)
from relnet.cli.messages import in_flags, tell
from relnet.errors import RelnetError, RelnetWarning

_COMMANDS = (
    evaluate,
    draw,
    compare,
    importance,
    cut_sets,
    lifetime,
    availability,
    throughput,
    report,
    convert,
)
_MISTAKE, _FAULT, _INTERRUPTED, _PIPE_CLOSED = 2, 3, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        tell(f"relnet: error: {message.rstrip('.')}. See {self.prog} --help.")
        self.exit(_MISTAKE)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, by default this process's, and return the exit status."""
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except SystemExit as stop:  # argparse has said why
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes again as it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except (RelnetError, OSError, MemoryError) as error:
        tell(f"relnet: error: {_explained(error)}")
        return _MISTAKE
    except Exception:  # left alone it would give status 1, which means "requirement not met"
        tell(f"{traceback.format_exc()}relnet: this is a fault in relnet, not in your input.")
        return _FAULT


def _run(argv: list[str]) -> int:
    parser = _parser()
    if not argv:
        tell(parser.format_help().rstrip())
        return _MISTAKE
    args = parser.parse_args(argv, argparse.Namespace(argv=argv))
    told: set[str] = set()

    def tell_once(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in told:
            told.add(str(message))
            tell(f"relnet: warning: {in_flags(str(message))}")

    with warnings.catch_warnings(), executor_at(vars(args).get("scheduler")) as args.executor:
        warnings.simplefilter("always", RelnetWarning)
        warnings.showwarning = tell_once
        return int(args.run(args))


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: an option added later would break the scripts that use them.
    parser = _Parser(
        prog="relnet",
        description="Evaluate, draw and compare reliability networks that are kept in files.",
        epilog="Each command has its own --help.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"relnet {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _explained(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory. Give a lower --memory-limit, or fewer times."
    if isinstance(error, OSError) and error.filename:
        return f"Cannot use {error.filename}: {error.strerror}."
    return in_flags(str(error))
