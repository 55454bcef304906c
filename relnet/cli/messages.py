"""What the command says: in terms of its own flags, and in characters that the terminal has."""

from __future__ import annotations

import re
import sys
from typing import TextIO

from relnet.analysis.presentation import printable

_FLAGS = {
    "t": "--time",
    "values": "--set",
    "terminals": "--terminal",
    **{
        name: "--" + name.replace("_", "-")
        for name in (
            *("source", "require", "node_label", "encoding", "sheet", "decimal", "separator"),
            *("reliability", "given", "assume", "method", "samples", "rtol", "confidence"),
            *(
                "seed",
                "workers",
                "time_limit",
                "memory_limit",
                "max_order",
                "period",
                "demand",
                "by",
                "charge",
            ),
        )
    },
}
_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_ARGUMENT = re.compile(
    rf"{_QUOTED}|\b[A-Z]\w+\([^()]*\)"  # users' names and models, which stay as they are
    rf"|values=\{{(?P<key>{_QUOTED}): \.\.\.\}}"
    rf"|\bvalues\[(?P<item>{_QUOTED})\]"
    r"|(?P<all>\bterminals=(?:rn\.)?ALL_NODES)"
    rf"|(?<![\w/\\.-])(?P<name>{'|'.join(_FLAGS)})"
    r"(?:(?P<equals>=)(?P<value>(?=['\"\w]))?|(?![\w/\\]|\.\w))"
)
_SETTINGS = ("values", "given", "samples", "rtol", "confidence", "seed", "workers", "require")
_REMEDIES = {
    "use availability() or simulate_repairs().": "use relnet availability.",
    ", or give the component a model.": ", or --reliability for all components with no model.",
    "The source 's' is not a node": "Give --source: the default 's' is not a node",
    "The terminal 't' is not a node": "Give --terminal: the default 't' is not a node",
}


def in_flags(message: str) -> str:
    """`message` with the command's flags in place of Python's arguments.

    >>> in_flags("Pass a time as t=, or raise time_limit for 'time_limit'.")
    "Pass a time as --time, or raise --time-limit for 'time_limit'."
    """
    for python, command in _REMEDIES.items():
        message = message.replace(python, command)
    return _ARGUMENT.sub(_flag, message)


def _flag(match: re.Match[str]) -> str:
    name = match["name"]
    if match["key"]:
        return f"--set {match['key'][:-1]}=VALUE{match['key'][-1]}"
    if match["item"]:
        return f"--set {match['item']}"
    if match["all"]:
        return "--all-terminals"
    if name is None:
        return match[0]
    if match["equals"]:
        return _FLAGS[name] + ("" if match["value"] is None else " ")
    is_subject = match.start() == 0 or match.string.endswith("Raise ", 0, match.start())
    return _FLAGS[name] if "_" in name or (is_subject and name in _SETTINGS) else name


def write(text: str, stream: TextIO) -> None:
    """Print `text`, spelling out the characters that the stream's encoding lacks."""
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def tell(message: str) -> None:
    """Say something on standard error."""
    write("\n".join(map(printable, message.split("\n"))), sys.stderr)
