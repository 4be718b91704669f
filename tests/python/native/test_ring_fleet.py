"""Following a fleet: rings as nodes, sync, reload, watch and previous."""

import copy
import gc
import os
import pickle
import threading
import time
import warnings
import weakref
import zlib
from datetime import timedelta
from types import MappingProxyType

import pyarrow as pa
import pytest
from ringtools import KEYS, NAMES, SCHEMES, Hook, refused, small_ring

import samering
from samering import Error, Ring, RingWarning

FLEET = 'scheme = twemproxy\nhash_tag = "{}"\na:1 600\nb:1 100 label=s2 zone=z\nc:1 300 down\n'


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "fleet.ring"
    path.write_text("a\nb\n")
    return path


def deploy(path, text):
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").replace(path)


def settle(ring):
    """A ring that checks at every call takes a new file at the second."""
    ring.get("k")
    ring.get("k")
    return ring


# Rings and records as nodes


def test_a_ring_as_nodes_brings_every_field():
    loaded = samering.loads(FLEET)
    for nodes in (loaded, [loaded.node(name) for name in loaded]):
        assert Ring(nodes, **loaded.options).fingerprint == loaded.fingerprint
        for change in (Ring.add, Ring.replace, Ring.sync):
            ring = change(Ring(**loaded.options), nodes)
            assert [ring.node(name) for name in ring] == [loaded.node(name) for name in loaded]


def test_one_record_as_nodes():
    record = samering.loads(FLEET).node("b:1")
    assert Ring(record, scheme="twemproxy").node("b:1") == {**record, "percent": 100}


def test_fields_that_the_scheme_refuses_are_left_out_with_a_warning():
    with pytest.warns(RingWarning, match="weight"):
        ring = Ring(Ring({"a": 2, "b": 1}), scheme="pymemcache")
    assert ring.fingerprint == Ring(["a", "b"], scheme="pymemcache").fingerprint


@pytest.mark.parametrize("scheme", ["predis", "kong"])
def test_a_weight_that_was_left_out_is_copied_as_it_counted(scheme):
    nodes = {"a:1": 2, "b:1": {}}
    assert Ring(Ring(nodes, scheme=scheme), scheme="balanced").node("b:1")["weight"] == 100
    assert Ring(Ring(nodes), scheme=scheme).node("b:1")["weight"] == 1
    assert Ring(Ring(list(nodes)), scheme=scheme).node("b:1")["weight"] == 100


def test_options_that_are_not_taken_are_told():
    other = Ring(["a:1", "b:1"], scheme="dalli")
    for take in (Ring, Ring("c:1").replace, Ring("c:1").sync):
        with pytest.warns(RingWarning, match=r"other options \(scheme dalli\)"):
            assert take(other).scheme == "ketama"
    assert Ring(other, scheme="nginx").warnings == []
    assert other.copy().sync(Ring("c:1")).warnings == []


def test_a_sync_that_differs_only_in_options_is_told_once():
    ring = Ring("a:1").sync(["a:1", "b:1"]).mark_down("a:1")
    other, before = Ring(["a:1", "b:1"], scheme="dalli"), ring.fingerprint
    with pytest.warns(RingWarning, match="other options") as told:
        generations = {ring.sync(other).generation for _ in range(3)}
    assert (len(told), len(generations)) == (1, 1)
    assert (ring.fingerprint, ring.previous.nodes) == (before, ["a:1"])


@pytest.mark.parametrize("scheme", SCHEMES)
def test_options_and_nodes_make_the_same_ring(scheme):
    ring = small_ring(scheme).mark_down(NAMES[0])
    assert Ring(ring, **ring.options).dump() == ring.dump()


def test_options_come_back_as_given():
    assert Ring().options == {"scheme": "ketama"}
    for options in [
        {"scheme": "go-consistenthash", "vnodes": 7, "hash": zlib.crc32},
        {"scheme": "twemproxy", "hash": "murmur", "hash_tag": "{}"},
        {"scheme": "dalli", "hash_tag": b"\xfe\xff"},
    ]:
        assert Ring("a", **options).options == options


def test_from_servers():
    for servers in ("a:11211:2,b:11211", ["a:11211:2", "b:11211"]):
        ring = samering.from_servers(servers, scheme="dalli")
        assert ring.fingerprint == Ring({"a:11211": 2, "b:11211": 1}, scheme="dalli").fingerprint
    for servers in (None, 5, b"a:1", [5]):
        with pytest.raises(TypeError, match="servers"):
            samering.from_servers(servers, scheme="dalli")


def test_from_servers_refuses_what_would_lose_weights_or_order():
    weights = {"a:1": 3, "b:1": 1}
    for servers in (weights, MappingProxyType(weights), {*weights}, frozenset(), Ring(weights)):
        with pytest.raises(TypeError, match=f"in order, got .*{type(servers).__name__}; give"):
            samering.from_servers(servers, scheme="dalli")
    for servers in (None, ["a:1", None]):
        with pytest.raises(TypeError, match="variable unset"):
            samering.from_servers(servers, scheme="dalli")


def test_a_plain_list_of_servers_has_comments_but_no_fields():
    listed = "a:1 # old, b:1\n#c:1\nd#e:1"
    assert samering.from_servers(listed, scheme="balanced").nodes == ["a:1", "d#e:1"]
    with pytest.raises(Error, match='holds "="'):
        samering.from_servers("a:1=2,b:1", scheme="balanced")


def test_the_start_of_a_name_is_completed_before_it_is_respelt():
    with pytest.raises(Error, match='did you mean "murmur3-32"'):
        Ring("a", scheme="circle", hash="murmur3")


# Marks, sync and previous


def test_several_marks_at_once(ring):
    assert set(ring.mark_down(["a", "b"]).get_many(KEYS)) == {"c"}
    assert set(ring.mark_up({"a", "b"}).get_many(KEYS)) == {"a", "b", "c"}
    with refused(ring, Error, '"absent"'):
        ring.mark_down(["a", "absent"])


def test_sync_keeps_the_marks_of_nodes_that_stay(ring):
    ring.mark_down(["a", "b"]).sync(["a", "c", "d"]).sync(["a", "b", "c", "d"])
    assert [name for name in ring if ring.node(name)["down"]] == ["a"]
    assert ring.mark_up("a").fingerprint == Ring(list("abcd")).fingerprint


def test_previous_is_the_ring_before_the_last_sync_that_changed_it(ring):
    before = ring.fingerprint
    assert ring.previous is None
    ring.sync(["x", "y"]).sync(["x", "y"])
    assert (ring.previous.fingerprint, ring.previous.previous) == (before, None)
    ring.previous.clear()
    assert ring.previous.nodes == ["a", "b", "c"]
    assert ring.sync("z").previous.nodes == ["x", "y"]


def test_previous_outlasts_a_list_that_moves_no_key(ring):
    ring.sync(["x", "y"]).sync(["y", {"name": "x", "zone": "z"}])
    assert (ring.nodes, ring.previous.nodes) == (["y", "x"], ["a", "b", "c"])
    ordered = Ring("a", scheme="modulo").sync(["x", "y"]).sync(["y", "x"])
    assert ordered.previous.nodes == ["x", "y"]


def test_previous_keeps_its_hash_function_alive_and_no_longer():
    hook = Hook()
    ring = Ring("a", scheme="go-consistenthash", hash=hook).sync("b")
    previous, alive = ring.previous, weakref.ref(hook)
    hook.ring = ring
    del ring, hook
    gc.collect()
    assert previous.get("k") == "a"
    del previous
    gc.collect()
    assert alive() is None


def test_generation_differs_after_every_change_and_only_then(ring):
    seen = [ring.generation]
    for change in (ring.mark_down, ring.mark_up, ring.remove, ring.add, ring.sync, ring.__init__):
        change("a")
        assert ring.generation not in seen
        seen.append(ring.generation)
    assert ring.sync("a").mark_up("a").generation == seen[-1]


# Reload


def test_reload_takes_nodes_and_settings_and_says_whether_they_changed(path):
    ring = samering.load(path)
    assert ring.reload() is False
    deploy(path, "# only a comment is new\na\nb\n")
    assert ring.reload() is False
    deploy(path, FLEET)
    assert ring.reload() is True
    assert ring.fingerprint == samering.loads(FLEET).fingerprint
    assert (ring.previous.nodes, ring.previous.scheme) == (["a", "b"], "ketama")


def test_reload_keeps_marks_and_overrides_and_the_folder(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    ring = samering.load(path.name, scheme="go-consistenthash", hash=zlib.crc32).mark_down("a")
    monkeypatch.chdir("/")
    deploy(path, "a\nb\nc\n")
    assert ring.reload()
    assert (ring.options["hash"], set(ring.get_many(KEYS))) == (zlib.crc32, {"b", "c"})


def test_a_reload_that_fails_leaves_the_ring(path):
    ring = samering.load(path)
    for text, words in [("", "no node"), ("a\na\n", "line 2")]:
        deploy(path, text)
        with refused(ring, Error, words):
            ring.reload()
    path.unlink()
    with refused(ring, FileNotFoundError, path.name):
        ring.reload()
    with pytest.raises(Error, match="no file"):
        Ring("a").reload()


@pytest.mark.parametrize("text", ["null\n", "{}", '[\n"a:1",\n"b:1"\n]\n', "<html>\n"])
def test_a_file_in_another_format_loads_with_a_warning_but_is_not_followed(path, text):
    ring, watched = samering.load(path), samering.watch(path, 0)
    deploy(path, text)
    with refused(ring, Error, "not a ring file"):
        ring.reload()
    with pytest.raises(Error, match="not a ring file"):
        samering.watch(path)
    with pytest.warns(RingWarning, match="not a ring file.*last good ring"):
        assert settle(watched).nodes == ["a", "b"]
    with pytest.warns(RingWarning, match="each line is read as a node"):
        samering.load(path)


def test_a_reload_inside_a_reload_is_not_undone(path):
    hook = Hook()
    ring = samering.load(path, scheme="go-consistenthash", hash=hook)

    def deploy_again():
        hook.action = None
        deploy(path, "v3\n")
        ring.reload()

    deploy(path, "v2\n")
    hook.action = deploy_again
    ring.reload()
    assert ring.nodes == ["v3"]


# Watch

LOOKS = {
    "get": lambda ring: ring.get("k"),
    "get of bytes": lambda ring: ring.get(b"k"),
    "get_many": lambda ring: ring.get_many(["k"]),
    "indices": lambda ring: ring.indices(["k"]),
    "a column": lambda ring: ring.indices(pa.array(["k"])),
    "group": lambda ring: ring.group(["k"]),
    "replicas": lambda ring: ring.replicas("k"),
    "generation": lambda ring: ring.generation,
    "fingerprint": lambda ring: ring.fingerprint,
    "previous": lambda ring: ring.previous,
}


@pytest.mark.parametrize("look", LOOKS.values(), ids=LOOKS)
def test_any_call_lets_it_check_and_the_second_check_takes_the_file(path, look):
    ring = samering.watch(path, 0)
    deploy(path, "c\n")
    look(ring)
    assert "2 nodes" in repr(ring)  # The one call that does not check.
    look(ring)
    assert "1 node" in repr(ring)
    assert (ring.get("k"), ring.previous.nodes) == ("c", ["a", "b"])


def test_a_balancer_follows(path):
    balancer = samering.watch(path, every=0).balancer(2)
    deploy(path, "c\n")
    assert [balancer.acquire("k") for _ in range(2)][-1] == "c"


@pytest.mark.parametrize("second", [1, timedelta(seconds=1)])
def test_it_checks_only_as_often_as_it_was_told(path, second):
    slow, quick = (samering.watch(path, every=count * second) for count in (1000, 0.02))
    deploy(path, "c\n")
    deadline = time.monotonic() + 30
    while quick.get("k") != "c" and time.monotonic() < deadline:
        slow.get("k")
    assert (slow.nodes, quick.nodes) == (["a", "b"], ["c"])


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.write_text(""), "no node"),
        (lambda path: path.write_text("a 1,000\n"), "line 1"),
        (lambda path: path.write_text("a\na\n"), "line 2"),
        (lambda path: path.unlink(), "cannot read"),
        (lambda path: (path.unlink(), os.mkfifo(path)), "plain file"),
    ],
)
def test_a_bad_file_is_told_once_and_loses_nothing(path, spoil, words):
    ring = samering.watch(path, 0)
    owners = ring.get_many(KEYS)
    spoil(path)
    with pytest.warns(RingWarning, match=f"{words}.*last good ring") as told:
        assert [ring.get(key) for key in KEYS] == owners
    assert len(told) == 1
    deploy(path, "c\n")
    assert settle(ring).nodes == ["c"]


@pytest.mark.parametrize("text", ["", "big 1000000000\ntiny 1\n"])
def test_a_warning_made_an_error_is_raised_once(path, text):
    ring = samering.watch(path, 0)
    deploy(path, text)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(RingWarning):
            settle(ring)
        assert settle(ring).nodes == ["a", "b"]


def test_an_interrupted_reload_is_tried_again(path):
    hook = Hook()
    ring = samering.watch(path, 0, scheme="go-consistenthash", hash=hook)
    deploy(path, "c\n")
    assert len(ring) == 2

    def interrupt():
        hook.action = None
        raise KeyboardInterrupt

    hook.action = interrupt
    with pytest.raises(KeyboardInterrupt):
        len(ring)
    assert ring.nodes == ["c"]


def test_it_follows_a_swapped_symlink(path):
    link, other = path.with_name("current"), path.with_name("other")
    link.symlink_to(path)
    ring = samering.watch(link, 0)
    other.write_text("c\n")
    path.with_name("next").symlink_to(other)
    path.with_name("next").replace(link)
    assert settle(ring).nodes == ["c"]


def test_copies_do_not_watch(path):
    ring, begun_again = samering.watch(path, 0), samering.watch(path, 0)
    begun_again.__init__(["a", "b"])
    copies = [ring.copy(), copy.deepcopy(ring), pickle.loads(pickle.dumps(ring)), begun_again]
    deploy(path, "c\n")
    assert settle(ring).nodes == ["c"]
    assert [settle(each).nodes for each in copies] == [["a", "b"]] * 4


def test_wrong_arguments(path):
    for args, keywords, kind, words in [
        ((path, -1), {}, Error, "every"),
        ((path, "1"), {}, TypeError, "every"),
        ((path, 1), {"every": 1}, TypeError, "multiple"),
        ((path,), {"evry": 1}, Error, "evry"),
        ((5,), {}, TypeError, "int"),
        ((path.with_name("absent"),), {}, FileNotFoundError, "absent"),
    ]:
        with pytest.raises(kind, match=words):
            samering.watch(*args, **keywords)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_neither_readers_nor_a_child_wait_for_a_thread_that_is_reloading(path):
    hook, inside, go_on = Hook(), threading.Event(), threading.Event()
    ring = samering.watch(path, 0, scheme="go-consistenthash", hash=hook)

    def stall():
        hook.action = None
        inside.set()
        go_on.wait(30)

    deploy(path, "c\n")
    assert len(ring) == 2
    hook.action = stall
    thread = threading.Thread(target=len, args=[ring])
    thread.start()
    assert inside.wait(30)
    assert settle(ring).nodes == ["a", "b"]
    child = os.fork()
    if child == 0:
        try:
            os._exit(settle(ring).nodes != ["c"])
        finally:
            os._exit(2)
    go_on.set()
    thread.join()
    assert (os.waitpid(child, 0)[1], ring.nodes) == (0, ["c"])
