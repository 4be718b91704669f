"""What a ring may do to its process: memory, limits and interpreters."""

import contextlib
import gc
import pickle
import sys
import tracemalloc
import warnings

import numpy as np
import pyarrow as pa
import pytest
from ringtools import KEYS, NAMES, hooked_ring, run_python

import samering
from samering import Ring


def memory_in_use():
    sys._clear_type_cache()  # It holds on to a bounded number of attribute names.
    gc.collect()
    return tracemalloc.get_traced_memory()[0]


def growth(work, rounds):
    """Bytes left over by `rounds` of work. The core's memory is traced too."""
    tracemalloc.start()
    try:
        work()
        before = memory_in_use()
        for _ in range(rounds):
            work()
        return memory_in_use() - before
    finally:
        tracemalloc.stop()


def test_the_cores_memory_is_traced():
    hoard = []
    assert growth(lambda: hoard.append(Ring("a")), 10) > 10 * 160 * 4


def test_a_million_look_ups_and_ten_thousand_changes_leave_memory_flat():
    ring = Ring(NAMES[:2])

    def work():
        for key in KEYS[:100]:
            ring.get(key)
        ring.get_many(KEYS[:100])
        ring.add("new").remove("new")

    assert growth(work, 5000) < 4096


def test_every_call_and_failure_leaves_memory_flat(tmp_path):
    ring, other = Ring(NAMES[:2], scheme="redis-rb", vnodes=4), Ring("a", scheme="redis-rb")
    hooked, hook = hooked_ring()
    hook.action = lambda: 1 / 0
    (tmp_path / "ring").write_text("a 1\nb 2\n")
    name, keys = NAMES[0], ["é", b"k", 5, 10**30, bytearray(b"k")]
    array, column = np.array(["a", "é"]), pa.chunked_array([["a"], ["b"]])
    calls = [
        lambda: (ring.get_many(keys), ring.group(keys), ring.moves(other, keys)),
        lambda: [(ring.replicas(key), ring.token(key), ring.position(key)) for key in keys],
        lambda: (list(ring.tokens()), ring.points(name), ring.ranges(name), ring.buckets(4)),
        lambda: (ring.shares(), ring.diff(other), ring.node(name), ring.owner(5), repr(ring)),
        lambda: (ring.nodes, ring.warnings, ring.fingerprint, ring.total_weight, list(ring)),
        lambda: ring.copy().swap(name, "x").mark_down("x").replace({"y": {"zone": "z"}}).clear(),
        lambda: (pickle.loads(pickle.dumps(ring)), samering.load(tmp_path / "ring")),
        lambda: ring.balancer(2).acquire("k"),
        lambda: (ring.indices([*keys, None]).__arrow_c_array__(), ring.indices(array).nodes),
        lambda: (ring.group(column), ring.moves(other, column), ring.get_many(array)),
        lambda: (ring.copy().sync(list(other)).previous.generation, ring.options, hooked.options),
        lambda: (samering.watch(tmp_path / "ring", 0).reload(), samering.from_servers("a:1")),
    ]
    failures = [
        lambda: ring.get_many([*keys, None]),
        lambda: ring.add([{"name": "x", "zone": "z"}, {"name": "y", "weight": -1}]),
        lambda: ring.remove(["x", 5]),
        lambda: Ring({"big": 100_000, "tiny": 1}),
        lambda: hooked.add("x"),
        lambda: hooked.indices(column),
        lambda: samering.watch(tmp_path / "ring", -1),
        lambda: hooked.group(keys),
        lambda: samering.loads("a 1,000\n"),
        lambda: samering.load(tmp_path / "absent"),
    ]
    expected = TypeError, samering.Error, samering.RingWarning, ZeroDivisionError, OSError

    def work():
        for call in calls:
            call()
        for failure in failures:
            with contextlib.suppress(*expected):
                failure()
                pytest.fail("no error")

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert growth(work, 300) < 1024


def test_every_allocation_may_fail():
    pytest.importorskip("_testcapi")
    run_python("""
        import itertools, zlib, _testcapi, samering

        ring = samering.Ring({"a": {"zone": "z", "label": "l"}, "b": 2, "c": 3})
        other = samering.Ring(["a", "d"], scheme="go-consistenthash", hash=zlib.crc32)
        keys = ["k", 5, 10**30, bytearray(b"k")]
        file = ring.dump()
        calls = [
            (samering.Ring, {"a": {"zone": "z"}, "bb": 2}), (samering.loads, file),
            (ring.add, ["dd"]), (ring.remove, ["c"]), (ring.swap, "b", "ee"),
            (ring.mark_down, "a"), (ring.mark_up, "a"), (other.add, "ff"), (other.get, "k"),
            (ring.get_many, keys), (ring.group, keys), (ring.replicas, "k"), (ring.token, "k"),
            (ring.moves, other, keys), (ring.diff, samering.Ring("a")), (ring.shares,),
            (ring.ranges, "a"), (ring.buckets,), (ring.node, "a"), (ring.dump,), (ring.copy,),
            (ring.tokens,), (ring.balancer, 2), (ring.indices, keys), (ring.indices, ["k"]),
            (ring.sync, {"y": 2}), (getattr, ring, "previous"), (getattr, ring, "options"),
            (samering.from_servers, "a:1"), (ring.add, samering.Ring("z")),
            (ring.replace, {"x": 1}),
        ]
        for function, *args in calls:
            args = tuple(args)
            for nth in itertools.count():
                before = ring.dump(), other.nodes
                _testcapi.set_nomemory(nth, nth + 1)
                try:
                    function(*args)
                    break
                except MemoryError:
                    pass
                finally:
                    _testcapi.remove_mem_hooks()
                assert (ring.dump(), other.nodes) == before, function
            assert nth > 0, function
        assert ring.nodes == ["x"]
    """)


def test_limits_refuse_at_once_under_a_cap():
    run_python("""
        import resource, tempfile, samering
        from samering import Ring

        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        huge = tempfile.NamedTemporaryFile()
        huge.truncate(2 << 30)
        for limit, call in [
            ("65535", lambda: Ring(map(str, range(65536)))),
            ("65535", lambda: Ring(map(str, range(65535)), scheme="mpchash").add("one more")),
            ("1024", lambda: Ring("x" * 1025)),
            ("weight", lambda: Ring({"a": 2**40 + 1})),
            ("points", lambda: Ring({"a": 2**40}, scheme="nginx")),
            ("points", lambda: Ring({"a": 2**40}, scheme="uhashring", vnodes=2**24)),
            ("points", lambda: Ring(["a", "b"], scheme="redis-rb", vnodes=2**24 + 1)),
            ("slots", lambda: Ring("a", scheme="balanced", slots=2**25)),
            ("probes", lambda: Ring("a", scheme="mpchash", probes=2**31)),
            ("count", lambda: Ring("a").buckets(2**40)),
            ("MiB", lambda: samering.loads(b"#" * (2**25 + 1))),
            ("MiB", lambda: samering.load(huge.name)),
        ]:
            try:
                call()
            except samering.Error as error:
                assert limit in str(error), error
            else:
                raise AssertionError(limit)

        assert Ring({"x" * 1024: 2**40}).get("k") == "x" * 1024
        ring = Ring(f"cache-{i}" for i in range(10_000))
        assert len(set(ring.get_many(range(300_000)))) == 10_000
    """)


def test_a_subinterpreter_gets_its_own_errors():
    pytest.importorskip("_testcapi")
    run_python("""
        import _testcapi
        code = '''if True:
            import samering
            try:
                samering.Ring("")
            except samering.Error:
                assert samering.Ring("a").get("k") == "a"
        '''
        exec(code)
        assert _testcapi.run_in_subinterp(code) == 0
        exec(code)
    """)


def test_indices_need_no_memory_for_each_key_beside_their_own():
    ring, keys = Ring(NAMES), np.arange(100_000)
    for column in (keys, keys.astype(str), pa.array(keys.astype(str)).dictionary_encode()):
        ring.indices(column[:1])
        tracemalloc.start()  # The result itself comes from malloc, which this does not see.
        ring.indices(column)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < len(keys)


def test_adapters_and_pictures_are_not_imported_with_the_package():
    loaded = run_python("""
        import sys, samering, samering.pymemcache, samering.uhashring
        print(*sys.modules)
    """).split()
    assert "samering._native" in loaded
    optional = {"pymemcache", "uhashring", "matplotlib", "numpy", "pyarrow", "samering.cli"}
    assert not optional & set(loaded)
