"""A ring as a Python object: protocols, copies, pickles, subclasses and ring files."""

import copy
import errno
import os
import pickle
import sys
import threading
import warnings
import weakref

import pytest
from ringtools import KEYS, NAMES, SCHEMES, md5, small_ring

import samering
from samering import Ring

COPIERS = [Ring.copy, copy.copy, copy.deepcopy]
PICKLERS = [
    lambda ring, protocol=protocol: pickle.loads(pickle.dumps(ring, protocol))
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1)
]
FILE = "scheme = twemproxy\n\na 600\né 300 zone=eu\n"


class Pool(Ring):
    __slots__ = ("__dict__", "slot", "unset")

    def __init__(self, title, size):
        super().__init__(NAMES[:size], scheme="dalli")
        self.title = [title]
        self.slot = self


def test_a_ring_is_a_collection_of_names(ring):
    assert (len(ring), list(ring), "a" in ring, "z" in ring) == (3, ["a", "b", "c"], True, False)
    assert ring
    assert not Ring()
    ring.nodes.clear()
    assert Ring(ring).nodes == ["a", "b", "c"]
    with pytest.raises(AttributeError):
        ring.nodes = []


def test_repr(ring):
    assert repr(Ring("a", scheme="nginx")) == "<samering.Ring nginx, 1 node>"
    assert repr(ring.mark_down("a")) == "<samering.Ring ketama, 3 nodes, 1 down>"
    assert repr(Pool("t", 2)) == "<Pool dalli, 2 nodes>"
    assert repr(ring.balancer(1.25)) == f"<samering.Balancer 1.25 of {ring!r}>"


def test_size_counts_the_points():
    assert sys.getsizeof(Ring(NAMES)) > 4 * 160 * len(NAMES)


def test_weak_references():
    ring = Ring("a")
    balancer = ring.balancer(2)
    references = weakref.ref(ring), weakref.ref(balancer)
    del ring
    assert balancer.acquire("k") == "a"
    del balancer
    assert [reference() for reference in references] == [None, None]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.filterwarnings("ignore:.*from_servers:samering.RingWarning")
def test_a_duplicate_is_equal_and_independent(scheme):
    ring = small_ring(scheme, hash_tag="{}").mark_down(NAMES[0]).swap(NAMES[1], 'odd "name" #\n')
    changed = ring.copy().add("new")
    for duplicate in [*COPIERS, PICKLERS[-1], lambda ring: samering.loads(ring.dump())]:
        twin = duplicate(ring)
        assert (twin.nodes, twin.fingerprint) == (ring.nodes, ring.fingerprint)
        assert twin.add("new").get_many(KEYS) == changed.get_many(KEYS)
        assert "new" not in ring


@pytest.mark.parametrize("duplicate", COPIERS + PICKLERS)
def test_a_subclass_keeps_its_class_and_attributes(duplicate):
    pool = Pool("sessions", 3)
    twin = duplicate(pool)
    assert type(twin) is Pool
    assert (twin.fingerprint, twin.title) == (pool.fingerprint, ["sessions"])
    assert not hasattr(twin, "unset")
    shallow = duplicate in (Ring.copy, copy.copy)
    assert (twin.title is pool.title) == shallow
    assert twin.slot is (pool if shallow else twin)


def test_a_function_can_be_copied_but_not_stored():
    ring = Ring(NAMES, scheme="node-hashring", hash=md5)
    for duplicate in COPIERS:
        assert duplicate(ring).get_many(KEYS) == ring.get_many(KEYS)
    for store in (pickle.dumps, Ring.dump, lambda ring: ring.fingerprint):
        with pytest.raises(samering.Error, match="function"):
            store(ring)


def test_unpickling_does_not_warn_again():
    with pytest.warns(samering.RingWarning):
        ring = Ring({"big": 100_000, "tiny": 1})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert pickle.loads(pickle.dumps(ring)).warnings == ring.warnings


@pytest.mark.parametrize("state", [None, (), ("a",), (5, {}), ("a", None)])
def test_a_damaged_state_is_refused(ring, state):
    with pytest.raises(TypeError):
        ring.__setstate__(state)
    assert ring.nodes == ["a", "b", "c"]


def test_results_and_errors_pickle(ring):
    diff = ring.diff(Ring("a"))
    assert pickle.loads(pickle.dumps(diff)) == diff
    assert type(pickle.loads(pickle.dumps(samering.Error("why")))) is samering.Error


def test_helpers_cannot_be_made_or_stored(ring):
    for helper in (ring.balancer(2), ring.tokens()):
        with pytest.raises(TypeError):
            type(helper)()
        with pytest.raises(TypeError):
            pickle.dumps(helper)


@pytest.mark.filterwarnings("ignore:.*from_servers:samering.RingWarning")
def test_load_and_loads(tmp_path):
    expected = Ring({"a": 600, "é": 300}, scheme="twemproxy").fingerprint
    path = tmp_path / os.fsdecode(b"caf\xe9.ring")
    path.write_bytes(FILE.encode())
    for form in (path, str(path), bytes(path)):
        assert samering.load(form).fingerprint == expected
    saved = FILE.replace("\n", "\r\n")
    for form in (FILE, "\ufeff" + saved, saved.encode("utf-16"), bytearray(FILE.encode())):
        assert samering.loads(form).fingerprint == expected
    assert samering.load(path, scheme="dalli").scheme == "dalli"
    hashed = samering.load(path, scheme="node-hashring", hash=md5)
    assert hashed.get_many(KEYS) == samering.loads(FILE, scheme="node-hashring").get_many(KEYS)


def test_load_lets_another_thread_fill_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Timer(0.02, (tmp_path / "pipe").write_bytes, [FILE.encode()])
    writer.start()
    assert samering.load(tmp_path / "pipe").nodes == ["a", "é"]
    writer.join()


def test_load_says_what_is_wrong(tmp_path):
    path = tmp_path / "fleet.ring"
    with pytest.raises(FileNotFoundError) as caught:
        samering.load(path)
    assert (caught.value.errno, caught.value.filename) == (errno.ENOENT, str(path))
    with pytest.raises(IsADirectoryError):
        samering.load(tmp_path)
    with pytest.raises(ValueError, match="null"):
        samering.load("a\0b")
    path.write_text("a 1\nb 1,000\n")
    with pytest.raises(samering.Error, match=r"fleet\.ring.*2.*1,000"):
        samering.load(path)
    for call, argument in ((samering.load, 0), (samering.load, None), (samering.loads, path)):
        with pytest.raises(TypeError, match=type(argument).__name__):
            call(argument)
    with pytest.raises(samering.Error, match="UTF-8"):
        samering.loads("\udc80")


def test_loading_warns():
    with pytest.warns(samering.RingWarning, match="libketama"):
        assert samering.loads("a:11211\t600").total_weight == 600
