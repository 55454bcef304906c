"""Reads assumptions such as "0.9 <= a < b, c < b"."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from relnet.errors import ModelError, suggestion

Item: TypeAlias = str | Fraction  # a parameter or a number

_SIGN = r"<=|>=|==|<|>|≤|≥"
_END = rf"\s*(?:(?P<sign>{_SIGN})|[,;\n]|(?<=\s)and\s|\Z)"
_NUMBER = re.compile(
    r"[-+]?(\d{1,99}/0*[1-9]\d{0,99}|(\d{1,99}\.?\d{0,99}|\.\d{1,99})(e[-+]?\d{1,3})?)"
)
_EXAMPLE = "Compare parameters and numbers with <, <=, >, >= or ==, as in '0.9 <= a < b, c < b'."


class Relation(NamedTuple):
    low: Item
    high: Item
    is_strict: bool = False


def statements(assume: object) -> list[str]:
    texts = [] if assume is None else [assume] if isinstance(assume, str) else assume
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise ModelError(f"assume is {assume!r}. Give text such as 'a < b', or a list of such.")
    return [text.strip() for text in texts if text.strip()]


def relations_in(text: str, names: Collection[str]) -> Iterator[Relation]:
    # Known names come first, longest first, as they may hold commas or the word "and".
    known = "".join(f"{re.escape(name)}|" for name in sorted(names, key=len, reverse=True))
    operand = re.compile(rf"\s*(?P<item>{known}'[^']*'|\"[^\"]*\"|.*?){_END}", re.DOTALL)
    position, sign = 0, None
    left: Item = ""
    while position < len(text) or sign:
        match = operand.match(text, position)
        assert match is not None
        word = match["item"]
        if position and not sign and word not in names:
            word = word.removeprefix("and ").strip()
        if not word or not (sign or match["sign"]):
            raise ModelError(f"The assumption {text!r} cannot be read. {_EXAMPLE}")
        right = _item(word, names, text)
        if sign in ("<", "<=", "≤", "=="):
            yield Relation(left, right, sign == "<")
        if sign in (">", ">=", "≥", "=="):
            yield Relation(right, left, sign == ">")
        position, left, sign = match.end(), right, match["sign"]


def _item(word: str, names: Collection[str], text: str) -> Item:
    number = Fraction(word) if _NUMBER.fullmatch(word.lower()) else None
    if number is not None and 0 <= number <= 1:
        if word in names:
            raise ModelError(
                f"In the assumption {text!r}, {word} is both a number and a parameter. Put the "
                "parameter in quotes, or write the number another way."
            )
        return number
    if word in names:
        return word
    if word[0] == word[-1] and word[0] in "'\"" and word[1:-1] in names:
        return word[1:-1]
    if number is not None:
        raise ModelError(f"The assumption {text!r} has {word}. Give probabilities, from 0 to 1.")
    raise ModelError(
        f"The assumption {text!r} names {word!r}, which is not a parameter of the designs. "
        f"{suggestion(word, names)} {_EXAMPLE}"
    )
