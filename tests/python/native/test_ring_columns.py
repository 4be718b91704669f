"""`indices`, and columns as the keys of a batch."""

import gc
import hashlib
import random
import zlib

import numpy as np
import polars as pl
import pyarrow as pa
import pytest
from ringtools import KEYS, NAMES, SCHEMES, check_column, refused, small_ring

from samering import Error, Ring

TEXTS = ["", "é", "🔑€", "a\0b", "x" * 12, "x" * 13, "y" * 300, *KEYS]
BYTES = [b"\xff", *(text.encode() for text in TEXTS)]
WIDTHS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]


def integers(width):
    limits, dice = np.iinfo(width), random.Random(1)
    edges = [
        sign * (10**power + step) for power in range(20) for step in (-1, 0) for sign in (1, -1)
    ]
    some = [dice.randint(limits.min, limits.max) for _ in range(300)]
    return [n for n in [limits.min, limits.max, *edges, *some] if limits.min <= n <= limits.max]


def with_nulls(keys):
    return [None if i % 7 == 3 else key for i, key in enumerate(keys)]


ARROW_TYPES = {
    **dict.fromkeys([pa.string(), pa.large_string(), pa.string_view()], TEXTS),
    **dict.fromkeys([pa.binary(), pa.large_binary(), pa.binary_view()], BYTES),
    **{pa.type_for_alias(width): integers(width) for width in WIDTHS},
}


@pytest.mark.parametrize("nulls", [list, with_nulls])
@pytest.mark.parametrize("kind", ARROW_TYPES, ids=str)
def test_arrow_whole_sliced_and_chunked(kind, nulls):
    keys = nulls(ARROW_TYPES[kind])
    array = pa.array(keys, kind)
    check_column(array, keys)
    check_column(array[5:-9], keys[5:-9])
    check_column(pa.chunked_array([array[:11], array[:0], array[11:]]), keys)
    check_column(array[:0], [])
    check_column(pa.chunked_array([], kind), [])


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("entries", [TEXTS[:20], BYTES[:20], [-5, 2**40], ["a", None, "b"]])
def test_arrow_dictionaries(entries, width):
    picks = [i * i % len(entries) for i in range(600)]
    for picked in (picks, with_nulls(picks)):
        array = pa.DictionaryArray.from_arrays(pa.array(picked, width), entries)
        keys = array.to_pylist()
        check_column(array, keys)
        check_column(array[1:6], keys[1:6])  # Fewer keys than are worth hashing every entry for.


def test_each_chunk_has_its_own_dictionary():
    chunks = [pa.array(keys * 9).dictionary_encode() for keys in (KEYS[:9], KEYS[5:30])]
    check_column(pa.chunked_array(chunks), KEYS[:9] * 9 + KEYS[5:30] * 9)


def test_a_column_of_nothing_but_nulls():
    check_column(pa.nulls(300), [None] * 300)


@pytest.mark.parametrize("nulls", [list, with_nulls])
@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        (pl.String, TEXTS),
        (pl.Binary, BYTES),
        (pl.Categorical, KEYS[:9] * 50),
        (pl.Enum(KEYS), KEYS[::-3]),
        (pl.Int64, integers("int64")),
        (pl.UInt16, integers("uint16")),
        (pl.Int128, [1, 2, 3, 2**100]),
        (pl.Object, ["a", 1, b"b", "c"]),
    ],
)
def test_polars(kind, keys, nulls):
    keys = nulls(keys)
    series = pl.Series(keys, dtype=kind)
    check_column(series, keys)
    check_column(pl.concat([series[2:], series], rechunk=False), keys[2:] + keys)


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        *((width, integers(width)) for width in WIDTHS),
        (">i4", integers("int32")),
        ("U", TEXTS),
        (">U300", TEXTS),
        ("S", BYTES),
        ("T", TEXTS),
        (object, [*TEXTS, 5, b"k", None]),
    ],
    ids=lambda value: str(value)[:8],
)
def test_numpy(kind, keys):
    array = np.array(keys, kind)
    check_column(array, keys)
    check_column(array[::-3], keys[::-3])
    check_column(array[:0], [])


def test_numpy_fields_that_are_not_aligned():
    rows = np.zeros(300, [("flag", "u1"), ("id", "i8"), ("name", "U9")])
    rows["id"], rows["name"] = range(-9, 291), KEYS[:300]
    check_column(rows["id"], list(range(-9, 291)))
    check_column(rows["name"], KEYS[:300])


def test_numpy_keys_come_back_as_numpys():
    assert type(Ring("a").group(np.arange(3, dtype="i2"))["a"][0]) is np.int16


@pytest.mark.parametrize("collection", [list, tuple])
@pytest.mark.parametrize("keys", [[], KEYS, KEYS * 10, [*KEYS, None, 10**30]], ids=len)
def test_lists(collection, keys):
    check_column(collection(keys), keys)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme(scheme):
    ring = small_ring(scheme).mark_down(NAMES[2])
    check_column(pa.array(TEXTS * 9), TEXTS * 9, ring)


def test_hash_tags():
    keys = [f"{{user{i % 9}}}:{i}" for i in range(300)]
    check_column(pa.array(keys), keys, Ring(NAMES, scheme="twemproxy", hash_tag="{}"))


def test_a_hash_function_sees_no_null():
    seen = []
    ring = Ring(NAMES, scheme="go-consistenthash", hash=lambda k: seen.append(k) or zlib.crc32(k))
    seen.clear()
    ring.indices(pa.array(["a", None, "b"] * 2000))
    assert seen == [b"a", b"b"] * 2000


def test_no_owner_is_minus_one():
    assert Ring().indices(pa.array(["a", None])).tolist() == [-1, -1]
    assert Ring().get_many(pa.array(["a"])) == [None]
    assert Ring().moves(Ring("x"), pa.array(["a"])) == [("a", None, "x")]
    with pytest.raises(Error, match="no node is live"):
        Ring().group(pa.array(["a"]))


def batch_calls(ring):
    return ring.indices, ring.get_many, ring.group, lambda keys: ring.moves(ring, keys)


@pytest.mark.parametrize(
    "column",
    [
        pa.array([1.5]),
        pa.array([True]),
        pa.array([1], pa.date32()),
        pa.array([1], pa.timestamp("s")),
        pa.array([[1]]),
        pa.array([1.5]).dictionary_encode(),
        pa.ExtensionArray.from_storage(pa.bool8(), pa.array([1], pa.int8())),
        pl.Series([1]).cast(pl.Date),
        pl.Series([1.0]),
        np.array([1.0]),
        np.array([True]),
        np.array(["2026-01-01"], "M8[D]"),
        np.array([1], "m8[s]"),
        np.zeros((2, 2), int),
        np.ma.array([1, 2], mask=[True, False]),
    ],
    ids=lambda column: f"{type(column).__name__} {getattr(column, 'dtype', '')}",
)
def test_a_column_of_other_things_is_refused(ring, column):
    for call in batch_calls(ring):
        with refused(ring, TypeError, "keys[0]: a key must be text, bytes or an integer, got"):
            call(column)


def test_a_numpy_string_with_no_utf8_form(ring):
    with refused(ring, Error, "keys[1]: this key has no UTF-8"):
        ring.indices(np.array(["a", "\ud800"]))


@pytest.mark.parametrize("make", [pa.table, pa.record_batch, pl.DataFrame, pl.LazyFrame])
def test_a_whole_table_is_refused(ring, make):
    table = make({"a": ["x", "y"]})
    for call in (*batch_calls(ring), Ring, ring.add, ring.remove):
        with refused(ring, TypeError, "give one of its columns"):
            call(table)


def test_the_result_is_a_sequence_of_int32(ring):
    indices, expected = ring.indices(KEYS), [ring.nodes.index(ring.get(key)) for key in KEYS]
    assert (len(indices), list(indices), indices[-1]) == (500, expected, expected[-1])
    assert indices[3:9].tolist() == expected[3:9]
    assert hashlib.md5(indices).digest() == hashlib.md5(np.array(expected, np.int32)).digest()
    assert repr(indices) == "<samering.Indices of 500 keys>"
    with pytest.raises(IndexError):
        indices[500]
    ring.clear()
    assert indices.nodes == ["a", "b", "c"]


def test_the_result_is_shared_and_outlives_its_object(ring):
    indices = ring.indices(KEYS)
    expected = indices.tolist()
    array, arrow, series = np.asarray(indices), pa.array(indices), pl.Series(indices)
    assert (array.dtype, arrow.type, series.dtype) == (np.int32, pa.int32(), pl.Int32)
    assert array.ctypes.data == arrow.buffers()[1].address == series.to_numpy().ctypes.data
    assert not array.flags.writeable
    indices.__arrow_c_array__()  # Capsules that nobody takes.
    del indices, array
    gc.collect()
    assert arrow.to_pylist() == series.to_list() == expected


def test_indices_refuse_what_would_be_misread():
    ring = Ring(["a", "b"])
    with pytest.raises(TypeError, match="one of its columns"):
        ring.indices({"id": ["x", "y"]})
    with pytest.raises(TypeError, match="asarray"):
        _ = ring.indices(["x", "y"]) == 0
