"""Where results go: the terminal or a file, as tables or as JSON."""

from __future__ import annotations

import json
import math
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from relnet.analysis.lifetime.base import Lifetime
from relnet.analysis.presentation import Presentable, Table, cell_text, printable
from relnet.cli import figures
from relnet.cli.messages import in_flags, write
from relnet.cli.writing import check_target, write_file
from relnet.errors import FileFormatError

_NOT_PLAIN_TEXT = (".png", ".svg", ".pdf", ".html", ".csv", ".tsv", ".xlsx", ".toml")


def add_output(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="give the whole result as JSON, in place of a table")
    add("-o", "--output", metavar="FILE", type=Path, help="write it to a .txt or .json file")
    add("--plot", metavar="FILE", type=figures.picture_path, help="also plot it: .png, .svg, .pdf")


def check_output(args: Namespace) -> None:
    """Refuse a file that cannot be written before the work is done, not after."""
    for path in (args.output, args.plot):
        if path is not None:
            check_target(path, args.files)
    if args.output and args.output.suffix.lower() in _NOT_PLAIN_TEXT:
        raise FileFormatError(
            f"-o writes the result as text or JSON, not as {args.output.suffix}. End its name in "
            ".txt or .json, or use --plot, relnet draw or relnet report."
        )


def wants_json(args: Namespace) -> bool:
    return bool(args.json or (args.output and args.output.suffix.lower() == ".json"))


def show(
    result: Presentable | Lifetime, args: Namespace, tables: Sequence[Table] | None = None
) -> None:
    """Give `result` as the options ask; as text, it is `tables` or else its own."""
    if wants_json(args):
        text = _json_text(result)
    elif isinstance(result, Lifetime):
        text = _table_text(result._table())
    else:
        text = "\n\n".join(map(_table_text, tables or result._tables()))
    if args.output is None:
        write(text, sys.stdout)
    else:
        write_file(args.output, f"{text}\n".encode())
    if args.plot is not None:
        figures.save(figures.plot_of(result), args.plot)


def first_rows(table: Table, most: int) -> Table:
    if len(table.rows) <= most:
        return table
    note = f"These are the first {most:,} of {len(table.rows):,}."
    return table._replace(rows=table.rows[:most], notes=[note, *table.notes])


def _table_text(table: Table) -> str:
    """Every row, unlike a result's `repr`: a command's output can be paged and searched."""
    rows = [[cell_text(cell) for cell in row] for row in (table.columns, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    body = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows if table.rows]
    lines = [table.title, *body, *map(in_flags, table.notes)]
    return "\n".join(printable(line) for line in lines if line)


def _json_text(result: Presentable | Lifetime) -> str:
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # a count of sets can be longer than Python will print
    try:
        return json.dumps(_finite(result.to_dict()), indent=2, allow_nan=False)
    finally:
        sys.set_int_max_str_digits(digits)


def _finite(value: object) -> object:
    """`value` with "Infinity", "-Infinity" and "NaN" as text, since JSON has no such numbers."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return json.dumps(value) if isinstance(value, float) and not math.isfinite(value) else value
