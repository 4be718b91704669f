import bz2
import gzip
import io
import lzma
import pickle
import random
import sys
import tarfile
import tracemalloc
import zipfile

import pyarrow
import pyarrow.parquet
import pytest

from samering.cli import compression, terminal
from samering.cli.key_files import KeyFile
from samering.cli.status import InputError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

KEYS = [f"ключ:{number}".encode() for number in range(1000)]
TEXT = b"\n".join(KEYS) + b"\n"
PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress, "zstd": zstd.compress}


@pytest.fixture
def read(write, capsys):
    def keys_and_warnings(content, column=None, name="keys"):
        batches = KeyFile(write(content, name), column).batches()
        return [key for batch in batches for key in batch], capsys.readouterr().err

    return keys_and_warnings


def parquet(**columns):
    file = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), file)
    return file.getvalue()


@pytest.mark.parametrize("name", PACKERS)
def test_compressed_keys_are_read_whole(read, name):
    pack = PACKERS[name]
    assert read(pack(TEXT)) == (KEYS, "")
    assert read(pack(TEXT.decode().encode("utf-16"))) == (KEYS, "")
    assert read(gzip.compress(pack(TEXT))) == (KEYS, "")
    assert read(pack(b"")) == ([], "")
    joined = pack(TEXT[:99]) + pack(b"") + pack(TEXT[99:]) + bytes(8)
    assert read(joined) == (KEYS, "")
    byte_by_byte = (joined[at : at + 1] for at in range(len(joined)))
    assert b"".join(compression.unpacked(byte_by_byte, name, "keys")) == TEXT


@pytest.mark.parametrize("name", PACKERS)
def test_damage_is_never_taken_for_the_end(read, name):
    packed = PACKERS[name](TEXT)
    with pytest.raises(InputError, match=f"the {name} data is cut short"):
        read(packed[:-3])
    with pytest.raises(InputError, match=f"cannot unpack it as {name}"):
        read(packed + b"not a stream at all" + packed)


@pytest.mark.parametrize("name", PACKERS)
def test_a_small_file_that_unpacks_to_much_comes_in_small_pieces(name):
    pieces = list(compression.unpacked(iter([PACKERS[name](b"k\n" * 150_000)]), name, "keys"))
    assert b"".join(pieces) == b"k\n" * 150_000
    assert max(map(len, pieces)) <= 2**16


@pytest.mark.parametrize("first", [b"BZh9", b"PAR1", b"PK", b"REDIS0011", b"{u}:a", b"[a]", b"a\1"])
def test_keys_may_start_as_other_formats_do(read, first):
    assert read(first + b"\n" + TEXT) == ([first, *KEYS], "")


def archive(kind):
    file = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(file, "w") as zipped:
            zipped.writestr("keys", TEXT)
    else:
        with tarfile.open(fileobj=file, mode="w:gz") as tar:
            tar.addfile(tarfile.TarInfo("keys"))
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (archive("zip"), "a zip archive"),
        (archive("tar"), "a tar archive"),
        (pickle.dumps(KEYS, 4), "a pickle"),
        (random.Random(1).randbytes(4096), "binary data"),
        (b"\x7fELF\2\1\1" + bytes(500) + b"\0\xd8\0\0", "binary data"),
        (bytes(4096), "binary data"),
        (parquet(id=[1], name=["a"]), "it is Parquet; give --column with one of: id, name"),
        (parquet(id=[1])[:-9], "cannot read it as Parquet"),
    ],
    ids=range(8),
)
def test_binary_files_are_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("text", "name", "doubt"),
    [
        ("id,n\na,1\nb,2", "keys", "commas; --column"),
        ("Report\nid;n\na;1\nb;2", "keys", "semicolons; --column"),
        ("a\t1\nb\t2", "keys", "tabs; --column"),
        ('id\n"a"\n"b"', "keys", "in quotes; --column"),
        ("id\na\nb", "keys.csv", "by its name; --column"),
        ('[\n"a",\n"b"\n]', "keys", "JSON"),
        ("user:1\0user:2\0", "keys", "NUL"),
    ],
)
def test_text_that_looks_like_something_else_is_read_as_lines_with_a_warning(
    read, text, name, doubt
):
    keys, warning = read(text, name=name)
    assert keys == text.encode().split(b"\n")
    assert doubt in warning
    assert warning.count("\n") == 1


@pytest.mark.parametrize("text", ["auth0|1\nauth0|2\n", "a,b\nc\nd\ne\n"])
def test_a_delimiter_in_ordinary_keys_gets_no_warning(read, text):
    assert read(text)[1] == ""


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_column_of_text(read, delimiter, encoding):
    rows = ["note, clé ,n", '"two\r\nlines",007,1', "", 'x,"a,""b""",2,', "y,é,3"]
    content = "\r\n".join(rows).replace(",", delimiter).encode(encoding)
    expected = [b"007", f'a{delimiter}"b"'.encode(), "é".encode()]
    assert read(content, "clé") == read(gzip.compress(content), "clé") == (expected, "")


def test_a_column_keeps_its_bytes_and_says_what_it_leaves_out(read):
    keys, warnings = read(b"Users\nid,n\ncaf\xe9,1\n,2\n\x85 ,3\n", "ID")
    assert keys == [b"caf\xe9", b"\x85 "]
    for warning in "the header is line 2", "left out 1 row with nothing", "blanks", "not UTF-8":
        assert warning in warnings


def test_a_legacy_code_page_gets_one_warning_however_late_it_shows(read):
    keys, warning = read(TEXT * 9 + b"caf\xe9\n" + TEXT * 9 + b"\xff\n")
    assert (len(keys), warning.count("\n")) == (18_002, 1)
    assert r'hashed as its bytes, as in "caf\xe9"' in warning


@pytest.mark.parametrize(
    ("cells", "doubted"), [("7.0 8.0", "7.0"), ("7 1.23E+15", "1.23E+15"), ("1.0 1.1", None)]
)
def test_ids_that_were_exported_as_floats_get_a_warning(read, cells, doubted):
    lines = cells.replace(" ", "\n")
    for keys, warning in (read(lines), read(f"id\n{lines}", "id")):
        assert keys == cells.encode().split()
        assert f'"{doubted}" is hashed as it is written' in warning if doubted else not warning


def test_a_column_by_number_has_no_header(read):
    assert read("1,a\n2,b\n", "2") == ([b"a", b"b"], "")
    assert read("1,x\n2,x\n3,x\n", "1") == ([b"1", b"2", b"3"], "")
    assert read("2\tx\n3\ty\n", "2") == ([b"x", b"y"], "")
    assert '"1" counts as a key' in read("0,1\na,b\n", "2")[1]
    with pytest.raises(InputError, match="a number is a position, from 1 to 2"):
        read("7,x\n8,x\n", "7")
    keys, warning = read("id,name\n1,a\n", "2")
    assert keys == [b"name", b"a"]
    assert '"name" counts as a key' in warning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("key,n\na,1\n", 'no column "id"; its first line has key, n'),
        ("id,id\na,b\n", "two columns"),
        ("id,n\na,1\nb,c,2\n", "line 3: it has 3 fields, and the table has 2"),
        ("n,id\n1,a\nTotal\n", "line 3: it has 1 field"),
        ('id,n\na,1\nb,"2\nc,3\n', "line 3: .* stray quote"),
        ('id,n\n"a\nb",1\n', "line break"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "id")


@pytest.mark.parametrize(
    "values",
    [
        pyarrow.array(["7", None, "-1"]),
        pyarrow.array(["7", "", "-1"], pyarrow.large_string()),
        pyarrow.array([b"7", None, b"-1"]),
        pyarrow.array(["7", None, "-1"]).dictionary_encode(),
        pyarrow.array([7, None, -1], pyarrow.int16()),
    ],
    ids=lambda values: str(values.type),
)
def test_a_column_of_parquet(read, values):
    content = parquet(other=[0.5] * 3, id=values)
    for keys, warning in read(content, "id"), read(gzip.compress(content), "id"):
        assert keys == [b"7", b"-1"]
        assert "left out 1 row" in warning


@pytest.mark.parametrize(("column", "cause"), [("price", "holds double"), ("x", "one of: price")])
def test_a_parquet_column_that_holds_no_keys_is_refused(read, column, cause):
    with pytest.raises(InputError, match=cause):
        read(parquet(price=[1.0]), column)


@pytest.mark.parametrize("form", ["gzip", "csv", "parquet"])
def test_memory_does_not_grow_with_the_file(write, form):
    def peak(count):
        keys = [b"%0100d" % number for number in range(count)]
        content = parquet(id=keys) if form == "parquet" else b"\n".join([b"id", *keys])
        content = gzip.compress(content, 1) if form == "gzip" else content
        file = KeyFile(write(content, "keys"), None if form == "gzip" else "id")
        tracemalloc.start()
        try:
            assert sum(map(len, file.batches())) >= count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(100_000) < 1.6 * peak(25_000)


def test_a_terminal_sees_how_much_is_read(read, monkeypatch):
    monkeypatch.setattr(terminal, "_PROGRESS_INTERVAL", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "1,000 keys, 100%" in read(gzip.compress(TEXT))[1]
    assert "1,000 keys, 100%" in read(parquet(id=KEYS), "id")[1]


def test_each_command_takes_a_column(quick, cli, write, example):
    plain, table = write(TEXT, "plain"), write(parquet(id=KEYS), "table")
    for command in ["locate", example], ["balance", example], ["diff", example, write("a\n")]:
        expected = quick(*command, "--keys", plain)
        assert quick(*command, "--keys", table, "--column", "id") == expected
    piped = cli("locate", example, "--column", "id", stdin=parquet(id=KEYS))
    assert piped == quick("locate", example, "--keys", plain)
    assert "needs --keys" in quick.refuses("balance", example, "--column", "id")
    assert "not both" in quick.refuses("locate", example, "k", "--keys", plain)


@pytest.mark.parametrize(
    ("module", "content"),
    [("pyarrow", parquet(id=[1])), ("backports", zstd.compress(TEXT))],
    ids=range(2),
)
def test_a_missing_package_is_named_with_its_install_line(read, monkeypatch, module, content):
    if module == "backports" and sys.version_info >= (3, 14):
        pytest.skip("zstd is part of this Python")
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"needs {module}.*pip install 'samering\[all\]'"):
        read(content, "id")


def test_a_binary_ring_file_is_called_binary(quick, write):
    program = write(b"\x7fELF\2\1\1" + bytes(500) + b"\0\xd8\0\0")
    assert "it is binary data" in quick.refuses("balance", program)


def test_identify_reads_compressed_lines_and_refuses_binary(cli, write):
    command = "identify", write("a\n"), "--scheme", "dalli", "--json"
    assert cli(*command, stdin=gzip.compress(b"j\ta\nk\ta\n")).json["observations"] == 2
    assert "it is a zip archive" in cli.refuses(*command, stdin=archive("zip"))
