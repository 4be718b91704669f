import codecs
import fcntl
import os
import random

import pytest

from samering.cli.lines import line_batches, read_chunks
from samering.cli.status import InputError

LINES = ["user:1", "", "café ", "鍵🔑", "a\x0bb\x0c\x85\u2028", "last"]


def read(data, size):
    chunks = (data[at : at + size] for at in range(0, len(data), size))
    return [line for batch in line_batches(chunks, "keys") for line in batch]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_marked_files_read_alike_however_they_arrive(encoding, end):
    for last in "", end:
        data = ("\ufeff" + end.join(LINES) + last).encode(encoding)
        for size in 1, 2, 3, 7, len(data):
            assert read(data, size) == [line.encode() for line in LINES]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_file_needs_no_mark(encoding):
    assert read("\r\n".join(LINES).encode(encoding), 4096) == [line.encode() for line in LINES]


@pytest.mark.parametrize("keys", [[b"caf\xe9", b"\xff"], [b"a\0b\0", b"c\0d"], [b"\xef\xbb"], []])
def test_other_bytes_stay(keys):
    data = b"".join(key + b"\n" for key in keys)
    assert read(data, 1) == read(data, 4096) == keys


def test_joined_files_lose_each_mark():
    assert read(2 * (codecs.BOM_UTF8 + b"a\n"), 4096) == [b"a", b"a"]


@pytest.mark.parametrize("fault", [b"\x00\xd8a\x00", b"x"])
@pytest.mark.parametrize("size", [3, 4096])
def test_broken_utf16_is_refused_with_its_line(fault, size):
    with pytest.raises(InputError, match=r"keys, line 3: not valid UTF-16"):
        read("a\r\nb\r\nc".encode("utf-16") + fault, size)


@pytest.mark.parametrize("size", [1, 2**16, 2**16 + 1, 2**20, 2**21 + 3])
def test_a_file_comes_whole_in_small_chunks(tmp_path, size):
    content = random.Random(size).randbytes(size)
    (tmp_path / "keys").write_bytes(content)
    chunks = list(read_chunks(str(tmp_path / "keys")))
    assert b"".join(chunks) == content
    assert max(map(len, chunks)) <= 2**16


@pytest.mark.skipif(not hasattr(fcntl, "F_GETPIPE_SZ"), reason="pipes have a fixed size here")
def test_a_pipe_is_widened_and_keeps_what_it_held():
    reader, writer = os.pipe()
    os.write(writer, b"early\n")
    chunks = read_chunks(f"/dev/fd/{reader}")
    assert next(chunks) == b"early\n"
    assert fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ) == 2**20
    os.close(writer)
    assert list(chunks) == []
    os.close(reader)
