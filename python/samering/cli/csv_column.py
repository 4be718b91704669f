"""Reads one column of delimited text.

The standard library's reader is used because it refuses a quote mark that is never closed, where
pyarrow's takes all the later rows as one cell. Text is decoded as Latin-1, which keeps every byte.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from samering.cli import lines, terminal
from samering.cli.status import InputError
from samering.cli.terminal import counted, excerpt

_DELIMITERS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars"}
SAMPLE_LINES = 20
_BATCH_ROWS = 4096
_MAX_CELL = 1 << 24


class _Layout(NamedTuple):
    delimiter: str
    skipped: int  # the lines before the first key
    width: int
    place: int


def cells(chunks: Iterable[bytes], column: str, source: str) -> Iterator[list[bytes]]:
    """`column` is a name in the header, or a position from 1. A position skips no header."""
    csv.field_size_limit(_MAX_CELL)
    batches = lines.line_batches(chunks, source)
    text = (f"{line.decode('latin-1')}\n" for batch in batches for line in batch)
    sample = list(islice(text, SAMPLE_LINES))
    if not any(map(str.strip, sample)):
        return
    named = None if column.isdecimal() else _named(sample, column, source)
    layout = named or _numbered(sample, column, source)
    found = _column(chain(sample[layout.skipped :], text), layout, source)
    while batch := list(islice(found, _BATCH_ROWS)):
        yield batch


def resemblance(keys: list[bytes]) -> str | None:
    """Why these first lines of a file look like a table, if they do."""
    sample = [key.decode("latin-1") for key in keys]
    if len(sample) < 2:
        return None
    delimiter = _likeliest_delimiter(sample)
    widths = [len(_split(line.strip(), delimiter)) for line in sample]
    # A title may stand above a table. Keys such as "auth0|123" hold one bar.
    usual = widths[-1] > 1 + (delimiter == "|") and widths.count(widths[-1]) > len(widths) * 0.6
    if usual:
        return f"its lines have {_DELIMITERS[delimiter]}"
    if all(re.fullmatch('".*"', line) for line in sample[1:]):
        return "its lines are in quotes"
    return None


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter))
    except csv.Error:
        return [line]


def _likeliest_delimiter(sample: list[str]) -> str:
    """The one that splits the most lines into the same number of fields."""

    def evenness(delimiter: str) -> tuple[int, bool]:
        widths = [len(_split(line, delimiter)) for line in sample]
        even = max((widths.count(width) for width in widths if width > 1), default=0)
        return even, delimiter == "\t"  # a tab is the least likely to be part of a cell

    return max(_DELIMITERS, key=evenness)


def _names(line: str, delimiter: str) -> list[str]:
    names = (name.encode("latin-1") for name in _split(line, delimiter))
    return [name.decode(errors="surrogateescape").strip() for name in names]


def _named(sample: list[str], column: str, source: str) -> _Layout | None:
    likeliest = _likeliest_delimiter(sample)
    for number, line in enumerate(sample, 1):
        for delimiter in likeliest, *_DELIMITERS:
            names = _names(line, delimiter)
            places = [place for place, name in enumerate(names) if name == column] or [
                place for place, name in enumerate(names) if name.casefold() == column.casefold()
            ]
            if not places:
                continue
            if places[1:]:
                raise InputError(f'{source}, line {number}: two columns are named "{column}"')
            if any(
                above.strip() and not above.startswith("sep=") for above in sample[: number - 1]
            ):
                terminal.warn(
                    f"{source}: the header is line {number}; the lines above are left out"
                )
            return _Layout(delimiter, number, len(names), places[0])
    return None


def _numbered(sample: list[str], column: str, source: str) -> _Layout:
    delimiter = _likeliest_delimiter(sample)
    names = _names(next(filter(str.strip, sample)), delimiter)
    if not column.isdecimal() or not 1 <= int(column) <= len(names):
        raise InputError(
            f'{source}: no column "{column}"; its first line has {excerpt(", ".join(names), 300)} '
            f"(a number is a position, from 1 to {len(names)})"
        )
    first = excerpt(names[int(column) - 1])
    # pandas heads unnamed columns with 0, 1, 2.
    if names[1:] and names == list(map(str, range(len(names)))):
        terminal.warn(f'{source}: "{first}" counts as a key; if its line is a header, remove that')
    elif all(re.fullmatch(r"[A-Za-z_ ]+", name) for name in names):
        terminal.warn(
            f'{source}: "{first}" counts as a key; if it is a header, give it as --column'
        )
    return _Layout(delimiter, 0, len(names), int(column) - 1)


def _column(text: Iterable[str], layout: _Layout, source: str) -> Iterator[bytes]:
    delimiter, skipped, width, place = layout
    rows = csv.reader(text, delimiter=delimiter, strict=True)
    read = 0
    try:
        for row in rows:
            if len(row) == width or (len(row) > width and not any(row[width:])):
                yield row[place].encode("latin-1")
            elif any(map(str.strip, row)):
                raise csv.Error(f"it has {counted(len(row), 'field')}, and the table has {width}")
            read = rows.line_num
    except csv.Error as error:
        advice = "" if "the table has" in str(error) else "; look for a stray quote mark"
        raise InputError(f"{source}, line {skipped + read + 1}: {error}{advice}") from None
