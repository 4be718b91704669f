"""Finds from its first bytes whether input is compressed, binary or text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from samering.cli import compression, lines

_HEAD_SIZE = 512
_MAX_LAYERS = 3  # of compression, one inside another

PARQUET = "Parquet"
_BINARY_FORMATS = {
    # A page, or the index of an empty file, follows the mark.
    rb"PAR1[\x00-\x08\x0e-\x1f]": PARQUET,
    rb"PK\x03\x04": "a zip archive or a spreadsheet",
    rb"[^\n]{257}ustar[\x00 ]": "a tar archive",
    rb"7z\xbc\xaf": "a 7z archive",
    rb"\x04\x22\x4d\x18": "compressed with LZ4",
    rb"\xd0\xcf\x11\xe0": "an Excel or Office file",
    rb"SQLite format 3\x00": "an SQLite database",
    rb"REDIS00\d\d[\xfa-\xff]": "a Redis dump",
    rb"ARROW1\x00": "an Arrow or Feather file",
    rb"Obj\x01": "an Avro file",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x80[\x04\x05]\x95": "a pickle",
    rb"%PDF-\d\.\d": "a PDF",
}
_CONTROLS = frozenset([*range(0x09), *range(0x0E, 0x20)])
# Keys may hold a few kinds of control character, as separators. Binary data holds most kinds.
_CONTROLS_OF_BINARY = 12


class Content(NamedTuple):
    chunks: Iterator[bytes]
    binary_kind: str | None
    was_compressed: bool


def unpacked(chunks: Iterator[bytes], source: str) -> Content:
    head, chunks = _peek(chunks)
    was_compressed = False
    for _ in range(_MAX_LAYERS):
        if packing := compression.format_of(head):
            head, chunks = _peek(compression.unpacked(chunks, packing, source))
            was_compressed = True
    return Content(chunks, binary_kind(head), was_compressed)


def binary_kind(head: bytes) -> str | None:
    """What to call data that starts so, or None for text."""
    for start, kind in _BINARY_FORMATS.items():
        if re.match(start, head):
            return kind
    encoding = lines.encoding_of(head)
    if encoding != "utf-8":
        # The zeros that pad a program or a table of numbers look like UTF-16.
        head = head.decode(encoding, "replace").encode()
        if b"\0\0" in head:
            return "binary data"
    return "binary data" if len(_CONTROLS.intersection(head)) >= _CONTROLS_OF_BINARY else None


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The start of the data, and all of it. A whole line is enough: its writer may be waiting."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= _HEAD_SIZE or b"\n" in chunk or b"\r" in chunk:
            break
    return head, chain([head], chunks)
