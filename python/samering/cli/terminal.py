"""Everything that a person reads: safe text, colour, tables, messages and progress."""

from __future__ import annotations

import json
import math
import os
import re
import shutil
import sys
import textwrap
import time
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

RED, GREEN, YELLOW, BLUE = "31", "32", "33", "34"
BOLD = "1"

# Control characters, line separators, marks that reorder text, and bytes that are not UTF-8.
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\udc80-\udcff]"
)
_NAMED = {"\t": r"\t", "\n": r"\n", "\r": r"\r"}
_COLOUR = re.compile(r"\x1b\[\d+m")
_PROGRESS_INTERVAL = 0.25
_CLEAR_LINE = "\r\x1b[K"


def printable(text: str | bytes) -> str:
    """The text, with whatever could act on a terminal written as a backslash escape."""
    if isinstance(text, bytes):
        text = text.decode("utf-8", "surrogateescape")
    return _UNSAFE.sub(_escape, text)


def _escape(match: re.Match[str]) -> str:
    character = match.group()
    code = ord(character)
    if code < 0x80 or code >= 0xDC80:
        return _NAMED.get(character, f"\\x{code & 0xFF:02x}")
    return f"\\u{code:04x}"


def excerpt(text: str | bytes, limit: int = 60) -> str:
    """Printable text, cut in the middle if it is long."""
    shown = printable(text)
    half = (limit - 3) // 2
    return shown if len(shown) <= limit else f"{shown[:half]}...{shown[-half:]}"


def owner_text(name: str | bytes | None) -> str:
    """A node's name for people to read."""
    return "(none)" if name is None else without_secrets(printable(name))


def without_secrets(name: str, mask: str = "***") -> str:
    """Hides what the core's messages do: `user:password@`, and parameters with a password."""
    before, _, host = name.rpartition("@")
    secret_query = re.search(r"\?.*(pass|auth)", name, re.DOTALL)
    end = secret_query.start() if secret_query else len(name)
    shown = name[:end]
    # Neither `cache@host` nor Redis Cluster's `host:6379@16379` holds a password.
    if ":" in before and not host.isdecimal():
        protocol = re.match(r"([\w+.-]+://)?", shown)
        shown = f"{protocol[0] if protocol else ''}{mask and mask + '@'}{shown[len(before) + 1 :]}"
    return f"{shown}?{mask}" if secret_query and mask else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(fraction: float) -> str:
    """Keeps two digits of a small fraction, and never rounds most to all."""
    if 0.99995 <= fraction < 1 - 1e-12:
        return ">99.99%"
    decimals = max(2, 1 - math.floor(math.log10(fraction * 100))) if fraction > 0 else 2
    return f"{fraction:.{decimals}%}"


def paint(text: str, colour: str) -> str:
    wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return f"\x1b[{colour}m{text}\x1b[0m" if text and wanted and sys.stdout.isatty() else text


def columns() -> int:
    return shutil.get_terminal_size().columns


def paragraph(text: str, lead: str = "") -> None:
    """Prints prose beside `lead`. Only a terminal gets it wrapped, so grep finds it whole."""
    lines = [text]
    if sys.stdout.isatty():
        room = max(min(columns(), 100) - width(lead), 30)
        lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
    print(lead + f"\n{' ' * width(lead)}".join(lines))


def width(text: str) -> int:
    """The terminal cells that printable, perhaps painted, text takes."""
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in _COLOUR.sub("", text)
    )


def table(heading: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """The lines of a table of printable cells. `align` has a "<" or ">" for each column."""
    cells = [[paint(title, BOLD) for title in heading], *rows]
    widths = [max(map(width, column)) for column in zip(*cells)]

    def pad(cell: str, room: int, side: str) -> str:
        gap = " " * (room - width(cell))
        return cell + gap if side == "<" else gap + cell

    return ["  ".join(map(pad, row, widths, align)).rstrip() for row in cells]


def print_table(heading: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> None:
    print("\n".join(table(heading, rows, align)))


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2))


def complain(message: str) -> None:
    _tell("error", message)


def warn(message: str) -> None:
    _tell("warning", message)


def _tell(kind: str, message: str) -> None:
    print(f"samering: {kind}: {printable(message)}", file=sys.stderr)


@contextmanager
def progress(wanted: bool = True) -> Iterator[Callable[[str], None]]:
    """Gives a function that keeps a status line up to date, once the work proves slow."""
    wanted = wanted and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    due = time.monotonic() + _PROGRESS_INTERVAL
    shown = False

    def show(status: str) -> None:
        nonlocal due, shown
        if wanted and time.monotonic() >= due:
            due, shown = time.monotonic() + _PROGRESS_INTERVAL, True
            # The cursor goes back, so that a warning writes over the status.
            print(f"{_CLEAR_LINE}{status}\r", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
