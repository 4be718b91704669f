"""Reads lines as people save them, a batch at a time, without waiting for a batch to fill."""

from __future__ import annotations

import codecs
import fcntl
import os
import select
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from samering.cli import terminal
from samering.cli.status import InputError

STDIN = "-"

# Small enough that a batch and its owners stay in the processor's cache.
_CHUNK_SIZE = 1 << 16
# The most that Linux lets any user's pipe hold.
_READ_SIZE = 1 << 20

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


def key_batches(path: str, show_progress: bool = True) -> Iterator[list[bytes]]:
    """The keys of a key file: every line that is not blank, byte for byte."""
    has_blanks = warned = False
    total = 0

    def watch(chunk: bytes) -> bytes:
        # Most key files have no blanks at all, and need not pay for a look at each key.
        nonlocal has_blanks
        has_blanks = has_blanks or b" " in chunk or b"\t" in chunk
        return chunk

    with terminal.progress(show_progress and not (path == STDIN and os.isatty(0))) as show:
        for keys in line_batches(map(watch, read_chunks(path)), source_name(path)):
            if has_blanks:
                keys = list(filter(bytes.strip, keys))
                warned = warned or warn_of_padding(keys, source_name(path))
            elif not all(keys):
                keys = list(filter(None, keys))
            if keys:
                yield keys
                total += len(keys)
                show(terminal.counted(total, "key"))


def required_key_batches(path: str, show_progress: bool = True) -> Iterator[list[bytes]]:
    """The same, for a command that can say nothing of no keys."""
    batches = key_batches(path, show_progress)
    first = next(batches, None)
    if first is None:
        raise InputError(f"{source_name(path)}: it holds no keys")
    yield first
    yield from batches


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
                    yield from (
                        block[i : i + _CHUNK_SIZE] for i in range(0, len(block), _CHUNK_SIZE)
                    )
    except OSError as error:
        raise InputError(f"{source_name(path)}: {error.strerror}") from None


def _widen_pipe(descriptor: int) -> None:
    """Each read of a full pipe wakes its writer, which is slow in a virtual machine."""
    # Only Linux can, from Python 3.10, and only for a pipe.
    with suppress(AttributeError, OSError):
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
    encoding = _encoding(head)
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


def _encoding(head: bytes) -> str:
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
