"""Reads one column of a Parquet file. Only this module needs pyarrow."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import IO

from samering.cli import extras
from samering.cli.status import InputError
from samering.cli.terminal import excerpt

_BATCH_ROWS = 8192
# Without a buffer, pyarrow reads a whole row group at once.
_BUFFER_SIZE = 1 << 20


def cells(
    file: str | IO[bytes], column: str | None, source: str
) -> Iterator[tuple[list[bytes], float]]:
    """Batches of cells, with an empty one for a null, and the fraction of the file that is read."""
    with extras.needed(f"{source}: reading Parquet", "pyarrow"):
        import pyarrow
        import pyarrow.parquet

    try:
        with pyarrow.parquet.ParquetFile(file, buffer_size=_BUFFER_SIZE, pre_buffer=False) as table:
            names = table.schema_arrow.names
            if names.count(column) != 1:
                cause = "it is Parquet" if column is None else f'no single column is "{column}"'
                choices = excerpt(", ".join(names), 300)
                raise InputError(f"{source}: {cause}; give --column with one of: {choices}")
            kind = table.schema_arrow.field(column).type
            kind = kind.value_type if pyarrow.types.is_dictionary(kind) else kind
            is_integer = pyarrow.types.is_integer(kind)
            if not is_integer and not _is_text_or_bytes(str(kind)):
                raise InputError(
                    f'{source}: column "{column}" holds {kind}, which programs spell in different '
                    "ways; a key is text, bytes or an integer"
                )
            read = 0
            for batch in table.iter_batches(_BATCH_ROWS, columns=[column], use_threads=False):
                values = batch.column(column)
                values = values.cast(pyarrow.string()) if is_integer else values
                read += len(values)
                found = values.cast(pyarrow.large_binary()).to_pylist()
                yield [cell or b"" for cell in found], read / table.metadata.num_rows
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{source}: cannot read it as Parquet: {error}") from None


def cells_of_stream(
    chunks: Iterable[bytes], column: str | None, source: str
) -> Iterator[tuple[list[bytes], float]]:
    """A Parquet file's index is at its end, so a stream must go to disk first."""
    import tempfile  # slow to import, and every command imports this module

    with tempfile.TemporaryFile() as file:
        file.writelines(chunks)
        yield from cells(file, column, source)


def _is_text_or_bytes(kind: str) -> bool:
    plain = kind.removeprefix("large_").removeprefix("fixed_size_").removesuffix("_view")
    return plain.partition("[")[0] in ("string", "binary")
