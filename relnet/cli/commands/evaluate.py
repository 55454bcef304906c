"""Find the chance that a network works."""

from argparse import ArgumentParser, Namespace

import relnet as rn
from relnet.cli import output, reading, solving, values
from relnet.cli.messages import tell
from relnet.cli.requirement import verdict


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--at-least",
        metavar="R",
        type=values.probability,
        help="exit with status 1 unless this reliability is shown to be met at every time",
    )
    reading.add_files(parser)
    solving.add_conditions(parser)
    solving.add_method(parser)
    output.add_output(parser)


def run(args: Namespace) -> int:
    output.check_output(args)
    result = rn.evaluate(reading.network(args), **solving.arguments(args))
    output.show(result, args)
    if args.at_least is None:
        return 0
    is_met, sentence = verdict(result, args.at_least)
    tell(sentence)
    return 0 if is_met else 1
