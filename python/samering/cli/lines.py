"""Reads lines as people save them, a batch at a time, without waiting for a batch to fill."""

from __future__ import annotations

import codecs
import select
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from samering.cli import terminal
from samering.cli.status import InputError

STDIN = "-"

# Small enough that a batch and its owners stay in the processor's cache.
CHUNK_SIZE = 1 << 16
# The most that Linux lets any user's pipe hold.
_READ_SIZE = 1 << 20
# As for a ring file in the core.
_MAX_WHOLE_SIZE = 32 << 20

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def source_name(path: str) -> str:
    return "standard input" if path == STDIN else path


def warn_of_padding(keys: list[bytes], source: str) -> bool:
    """A blank at a key's edge may be meant or an editor's, and it changes the owner."""
    if list(map(bytes.strip, keys)) == keys:
        return False
    padded = terminal.excerpt(next(key for key in keys if key != key.strip()))
    terminal.warn(f'{source}: blanks around a key count as part of it, as in "{padded}"')
    return True


def read_chunks(path: str) -> Iterator[bytes]:
    """A file's bytes, as soon as they arrive."""
    try:
        with open(0 if path == STDIN else path, "rb", 0, closefd=path != STDIN) as file:
            _widen_pipe(file.fileno())
            while (block := file.read(_READ_SIZE)) != b"":
                if block is None:  # the parent left the pipe non-blocking
                    select.select([file], [], [])
                else:
                    yield from (block[i : i + CHUNK_SIZE] for i in range(0, len(block), CHUNK_SIZE))
    except OSError as error:
        raise InputError(f"{source_name(path)}: {error.strerror}") from None


def read_whole(path: str) -> bytes:
    content = bytearray()
    for chunk in read_chunks(path):
        content += chunk
        if len(content) > _MAX_WHOLE_SIZE:
            raise InputError(f"{source_name(path)}: over 32 MiB is too large to describe a ring")
    return bytes(content)


def decoded(content: bytes, source: str) -> str:
    """Text with LF between its lines, and U+FFFD for bytes that are not UTF-8."""
    every_line = chain.from_iterable(line_batches([content], source))
    return b"\n".join(every_line).decode(errors="replace")


def _widen_pipe(descriptor: int) -> None:
    """Each read of a full pipe wakes its writer, which is slow in a virtual machine."""
    if sys.platform == "linux" and sys.version_info >= (3, 10):
        import fcntl

        with suppress(OSError):  # it is no pipe
            if fcntl.fcntl(descriptor, fcntl.F_GETPIPE_SZ) < _READ_SIZE:
                fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _READ_SIZE)


def line_batches(chunks: Iterable[bytes], source: str) -> Iterator[list[bytes]]:
    """Lines without their LF, CRLF or CR. UTF-16 and UTF-32 become UTF-8; other bytes stay."""
    unfinished: list[bytes] = []
    after_cr = False
    count = 0
    try:
        for chunk in filter(None, _as_utf8(iter(chunks))):
            start = 1 if after_cr and chunk.startswith(b"\n") else 0
            after_cr = chunk.endswith(b"\r")
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
            if end > start:
                batch = _split(b"".join([*unfinished, chunk[start:end]]))
                unfinished.clear()
                count += len(batch)
                yield batch
            unfinished.append(chunk[end:])
    except UnicodeDecodeError as error:
        raise InputError(
            f"{source}, line {count + 1}: not valid {error.encoding.upper()} ({error.reason}), "
            "though the file starts as such; save it as UTF-8"
        ) from None
    if last := _split(b"".join(unfinished)):
        yield last


def _split(block: bytes) -> list[bytes]:
    lines = block.splitlines()
    # Files joined end to end have a mark at the start of each part. One byte is quicker to find.
    if codecs.BOM_UTF8[0] in block:
        return [line.removeprefix(codecs.BOM_UTF8) for line in lines]
    return lines


def _as_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    head = b""
    for chunk in chunks:
        head += chunk
        if not any(mark != head and mark.startswith(head) for mark in _MARKS):
            break
    encoding = encoding_of(head)
    if encoding == "utf-8":
        yield from chain([head], chunks)
        return
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chain([head], chunks):
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeDecodeError as error:
        # The lines before the fault are good, and counting them finds the line to blame.
        yield error.object[: error.start].decode(encoding).encode()
        raise


def encoding_of(head: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # UTF-16 with no mark shows by a NUL beside most characters, and beside every line feed.
    sample = head[: min(len(head), 512) & ~1]
    for encoding, high_bytes in ("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2]):
        mostly_nul = high_bytes.count(0) >= max(2, len(high_bytes) / 2)
        line_feeds = sample.decode(encoding, "replace").count("\n")
        if mostly_nul and line_feeds >= sample.count(b"\n") / 2:
            return encoding
    return "utf-8"
