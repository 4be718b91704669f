"""Arrow's capsules: each is released, and a broken one is an error."""

import ctypes
import struct

import pyarrow as pa
import pytest
from ringtools import KEYS, check_column, hooked_ring, refused

from samering import Error

ADDRESS = ctypes.c_void_p
get_pointer = ctypes.PYFUNCTYPE(ADDRESS, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


class ArrayHead(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int64) for name in ("length", "nulls", "offset", "buffers", "children")),
        ("buffer_list", ADDRESS),
        ("child_list", ADDRESS),
        ("dictionary", ADDRESS),
    )


class Array:
    """Offers its capsules and nothing else, not even iteration."""

    def __init__(self, capsules):
        self.capsules = capsules

    def __arrow_c_array__(self):
        return self.capsules


class Stream:
    def __init__(self, source):
        self.__arrow_c_stream = source.__arrow_c_stream__

    def __arrow_c_stream__(self):
        return self.__arrow_c_stream()


def spoiled(array, **fields):
    capsules = array.__arrow_c_array__()
    head = ArrayHead.from_address(get_pointer(capsules[1], b"arrow_array"))
    for name, value in fields.items():
        setattr(head, name, value)
    return Array(capsules)


def overwritten(array, buffer, at, number):
    """The array, with a 32-bit number in one of its buffers changed behind pyarrow's back."""
    ctypes.memmove(array.buffers()[buffer].address + 4 * at, struct.pack("i", number), 4)
    return array


def test_the_interface_alone_is_enough():
    check_column(Stream(pa.chunked_array([[key] for key in KEYS])), KEYS)


def test_a_type_that_is_no_key_is_named(ring):
    with refused(
        ring, TypeError, 'one column of strings, bytes or integers, got Arrow\'s format "g"'
    ):
        ring.indices(Array(pa.array([1.5]).__arrow_c_array__()))
    with refused(ring, TypeError, '"+s"'):
        ring.indices(Stream(pa.table({"a": [1]})))


def test_a_capsule_serves_once(ring):
    column = Array(pa.array(KEYS).__arrow_c_array__())
    assert ring.get_many(column) == ring.get_many(KEYS)
    with refused(ring, Error, "used already"):
        ring.get_many(column)


def test_what_is_not_the_right_capsule(ring):
    schema, array = pa.array(KEYS).__arrow_c_array__()
    for capsules in (5, (1, 2), (array, schema), (schema, schema), array):
        with refused(ring, TypeError, "expected a capsule named"):
            ring.indices(Array(capsules))


@pytest.mark.parametrize(
    "fields", [{"length": -1}, {"length": 2**62}, {"offset": -1}, {"buffers": 2}, {"nulls": 1}]
)
def test_a_header_that_does_not_fit(ring, fields):
    with refused(ring, Error, "do not fit its type"):
        ring.indices(spoiled(pa.array(KEYS), **fields))


@pytest.mark.parametrize(
    "make",
    [
        lambda: overwritten(pa.array(KEYS), 1, 301, 0),
        lambda: overwritten(pa.array(KEYS), 1, 301, -1),
        lambda: overwritten(pa.array(["x" * 20] * 400, pa.string_view()), 1, 4 * 300 + 2, 9),
        lambda: overwritten(pa.array(["x" * 20] * 400, pa.string_view()), 1, 4 * 300 + 3, 2**30),
        lambda: overwritten(pa.array(KEYS).dictionary_encode(), 1, 300, 500),
        lambda: overwritten(pa.array(["a"] * 400).dictionary_encode(), 1, 300, -1),
    ],
)
def test_a_key_outside_its_buffers(ring, make):
    with refused(ring, Error, "keys[300]: the Arrow column is broken"):
        ring.indices(make())


def test_a_stream_that_fails_gives_its_cause(ring):
    text = ctypes.create_string_buffer(b"the disk is gone")
    fail = ctypes.CFUNCTYPE(ctypes.c_int, ADDRESS, ADDRESS)(lambda stream, array: 5)
    explain = ctypes.CFUNCTYPE(ADDRESS, ADDRESS)(lambda stream: ctypes.addressof(text))
    for failing in (0, 1):  # get_schema, then get_next
        capsule = pa.chunked_array([KEYS]).__arrow_c_stream__()
        callbacks = (ADDRESS * 3).from_address(get_pointer(capsule, b"arrow_array_stream"))
        callbacks[failing], callbacks[2] = ctypes.cast(fail, ADDRESS), ctypes.cast(explain, ADDRESS)
        with refused(ring, Error, "the disk is gone"):
            ring.indices(Array(capsule))


@pytest.mark.parametrize("shape", [pa.array, lambda keys: pa.chunked_array([keys, keys, keys])])
def test_every_capsule_is_released(ring, shape):
    hooked, hook = hooked_ring()
    hook.action = lambda: 1 / 0
    before = pa.total_allocated_bytes()
    column = shape(KEYS)
    assert pa.total_allocated_bytes() > before
    ring.indices(column), ring.group(column), ring.moves(ring, column)
    del column
    for call, keys, kind in [
        (ring.get_many, ["a", None], TypeError),
        (ring.indices, [1.5], TypeError),
        (hooked.indices, KEYS, ZeroDivisionError),
        (lambda keys: ring.moves(None, keys), KEYS, TypeError),
    ]:
        with pytest.raises(kind):
            call(shape(keys))
    assert pa.total_allocated_bytes() == before
