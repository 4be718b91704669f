"""Finds what kind of file holds the keys, and reads them a batch at a time."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator

from samering.cli import csv_column, formats, lines, parquet_column, terminal
from samering.cli.status import InputError


class KeyFile:
    """A key is a line that is not blank, or with `column` a cell that is not empty."""

    def __init__(self, path: str, column: str | None) -> None:
        self._path = path
        self._column = column
        self._source = lines.source_name(path)
        self._fraction_read: float | None = None
        # Most key files are ASCII with no blanks, and need not pay for a look at each key.
        self._may_have_blanks = self._may_not_be_ascii = column is not None

    def batches(self, show_progress: bool = True) -> Iterator[list[bytes]]:
        padded = miscoded = False
        total = 0
        first: list[bytes] = []
        typed = self._path == lines.STDIN and os.isatty(0)
        with terminal.progress(show_progress and not typed) as show:
            for keys in self._read():
                if self._may_have_blanks and not padded:
                    padded = lines.warn_of_padding(keys, self._source)
                if self._may_not_be_ascii and not miscoded:
                    miscoded = _warn_of_code_page(keys, self._source)
                first += keys[: csv_column.SAMPLE_LINES - len(first)]
                if keys:
                    yield keys
                    total += len(keys)
                    part = "" if self._fraction_read is None else f", {self._fraction_read:.0%}"
                    show(terminal.counted(total, "key") + part)
        _warn_of_floats(first, self._source)

    def required_batches(self, show_progress: bool = True) -> Iterator[list[bytes]]:
        """The same, for a command that can say nothing of no keys."""
        batches = self.batches(show_progress)
        first = next(batches, None)
        if first is None:
            raise InputError(f"{self._source}: it holds no keys")
        yield first
        yield from batches

    def _read(self) -> Iterator[list[bytes]]:
        on_disk = self._path != lines.STDIN and os.path.isfile(self._path)
        size = os.path.getsize(self._path) if on_disk else 0
        read = self._counted(lines.read_chunks(self._path), size)
        chunks, binary_kind, was_compressed = formats.unpacked(read, self._source)
        if binary_kind == formats.PARQUET:
            seekable = on_disk and not was_compressed
            return self._filled(self._parquet_cells(None if seekable else chunks))
        if binary_kind:
            raise InputError(
                f"{self._source}: it is {binary_kind}; "
                "give keys as lines of text, or as a column of CSV or Parquet"
            )
        if self._column is not None:
            return self._filled(csv_column.cells(chunks, self._column, self._source))
        return self._lines(chunks)

    def _counted(self, chunks: Iterable[bytes], size: int) -> Iterator[bytes]:
        read = 0
        for chunk in chunks:
            read += len(chunk)
            self._fraction_read = min(read / size, 1) if size else None
            yield chunk

    def _parquet_cells(self, stream: Iterable[bytes] | None) -> Iterator[list[bytes]]:
        if stream is None:
            batches = parquet_column.cells(self._path, self._column, self._source)
        else:
            batches = parquet_column.cells_of_stream(stream, self._column, self._source)
        for cells, fraction in batches:
            self._fraction_read = fraction
            yield cells

    def _filled(self, batches: Iterable[list[bytes]]) -> Iterator[list[bytes]]:
        empty = 0
        for cells in batches:
            keys = list(filter(bytes.strip, cells))
            empty += len(cells) - len(keys)
            joined = b"".join(keys)
            if b"\n" in joined or b"\r" in joined:
                broken = terminal.excerpt(next(key for key in keys if re.search(b"[\n\r]", key)))
                raise InputError(f'{self._source}: a key cannot hold a line break: "{broken}"')
            yield keys
        if empty:
            rows = terminal.counted(empty, "row")
            terminal.warn(f'{self._source}: left out {rows} with nothing in "{self._column}"')

    def _lines(self, chunks: Iterable[bytes]) -> Iterator[list[bytes]]:
        def watch(chunk: bytes) -> bytes:
            self._may_have_blanks = self._may_have_blanks or b" " in chunk or b"\t" in chunk
            self._may_not_be_ascii = self._may_not_be_ascii or not chunk.isascii()
            return chunk

        sample: list[bytes] = []
        for batch in lines.line_batches(map(watch, chunks), self._source):
            keys = batch
            if self._may_have_blanks or not all(batch):
                keys = list(filter(bytes.strip, batch))
            if len(sample) < csv_column.SAMPLE_LINES:
                sample += keys[: csv_column.SAMPLE_LINES - len(sample)]
                if len(sample) == csv_column.SAMPLE_LINES:
                    self._warn_of_other_forms(sample)
            yield keys
        if 0 < len(sample) < csv_column.SAMPLE_LINES:
            self._warn_of_other_forms(sample)

    def _warn_of_other_forms(self, keys: list[bytes]) -> None:
        named = re.search(r"\.[ct]sv(\.\w+)?$", self._path, re.IGNORECASE)
        if re.match(rb'\s*(\[\s*(["{].*)?|\{\s*(".*)?)$', keys[0]):
            doubt = "it looks like JSON"
        elif len(keys) == 1 and keys[0].endswith(b"\0"):
            doubt = "it looks like a list with a NUL after each key"
        elif sign := csv_column.resemblance(keys) or (named and "by its name"):
            doubt = f"it looks like a table ({sign}; --column picks a column)"
        else:
            return
        terminal.warn(f"{self._source}: {doubt}, but each whole line counts as a key")


def _warn_of_code_page(keys: list[bytes], source: str) -> bool:
    """A program that holds such a key as text hashes its UTF-8, and finds another owner."""
    joined = b"\n".join(keys)
    try:
        joined.decode()
    except UnicodeDecodeError as error:
        key = terminal.excerpt(keys[joined.count(b"\n", 0, error.start)])
        terminal.warn(f'{source}: a key that is not UTF-8 is hashed as its bytes, as in "{key}"')
        return True
    return False


def _warn_of_floats(keys: list[bytes], source: str) -> None:
    """pandas writes 7 as 7.0 in a column with a gap, and a spreadsheet cuts long ids to 1.2E+15."""
    floats = [key for key in keys if re.fullmatch(rb"-?\d+\.0|\d(\.\d+)?[Ee]\+\d+", key)]
    cut = [key for key in floats if b"+" in key]
    if cut or (floats and floats == keys):
        terminal.warn(
            f'{source}: "{terminal.excerpt((cut or floats)[0])}" is hashed as it is written; '
            "if the keys are whole numbers, export them as integers or text"
        )
