"""Unpacks gzip, bzip2, xz and zstd as they arrive, a bounded piece at a time."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from typing import Protocol

from samering.cli import extras, lines
from samering.cli.status import InputError


class _Unpacker(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


# What makes an unpacker for one stream, and what that raises for damaged data.
_Library = tuple[Callable[[], _Unpacker], type[Exception]]


def _gzip() -> _Library:
    import zlib

    return lambda: zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error


def _bzip2() -> _Library:
    import bz2

    return bz2.BZ2Decompressor, OSError


def _xz() -> _Library:
    import lzma

    return lzma.LZMADecompressor, lzma.LZMAError


def _zstd() -> _Library:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        with extras.needed("reading zstd", "backports.zstd"):
            from backports import zstd

    return zstd.ZstdDecompressor, zstd.ZstdError


# Each pattern is long enough that no line of text starts with it.
_FORMATS = {
    "gzip": (rb"\x1f\x8b\x08", _gzip),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", _bzip2),
    "xz": (rb"\xfd7zXZ\x00", _xz),
    "zstd": (rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _zstd),
}


def format_of(head: bytes) -> str | None:
    return next((name for name, (start, _) in _FORMATS.items() if re.match(start, head)), None)


def unpacked(chunks: Iterator[bytes], name: str, source: str) -> Iterator[bytes]:
    """Reads streams joined end to end. Unlike `bz2.open` and `lzma.open`, it does not take a
    damaged later stream for the end of the file."""
    try:
        new_unpacker, damage = _FORMATS[name][1]()
    except ImportError:
        raise InputError(f"{source}: this Python was built without {name}") from None
    unpacker = None
    for data in chunks:
        # Zeros may pad the end of a stream.
        while unpacker or (data := data.lstrip(b"\0")):
            unpacker = unpacker or new_unpacker()
            try:
                piece = unpacker.decompress(data, lines.CHUNK_SIZE)
            except damage as error:
                raise InputError(f"{source}: cannot unpack it as {name}: {error}") from None
            if piece:
                yield piece
            if unpacker.eof:
                data, unpacker = unpacker.unused_data, None
            elif piece:
                # zlib hands back the input that it has not reached; the others keep it.
                data = getattr(unpacker, "unconsumed_tail", b"")
            else:
                break
    if unpacker:
        raise InputError(f"{source}: the {name} data is cut short")
