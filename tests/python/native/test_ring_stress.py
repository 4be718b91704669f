"""What the interpreter and its other threads may do in the middle of a call.

Each test has a process of its own, so that a crash or a lost exception fails just that test.
"""

import textwrap

import pytest
from ringtools import run_python

PRELUDE = """
import gc, os, signal, sys, threading, time, weakref, zlib, samering

def fail(unraisable):
    print(unraisable.exc_value, file=sys.stderr, flush=True)
    os._exit(1)

sys.unraisablehook = threading.excepthook = fail
NAMES = [f"n{i}" for i in range(8)]

def make(nodes, function=None):
    return samering.Ring(nodes, scheme="go-consistenthash", vnodes=2, hash=function)

def crc(data):
    return zlib.crc32(data)

class Cycle:
    def __init__(self, *finalizer):
        self.me = self
        weakref.finalize(self, *finalizer)
"""


def stress(code, **options):
    return run_python(PRELUDE + textwrap.dedent(code), **options)


@pytest.mark.parametrize("function", ["None", "crc"])
def test_no_removal_by_a_finalizer_is_lost(function):
    stress(f"""
        ring = make(NAMES, {function})
        for i in range(700):
            gc.set_threshold(1 + i % 23)
            ring.add(f"conn{{i}}")
            Cycle(ring.remove, f"conn{{i}}")
            ring.get_many(NAMES), ring.group(NAMES), ring.replicas("k")
        gc.collect()
        assert ring.nodes == NAMES, ring.nodes
    """)


def test_no_change_by_a_signal_handler_is_lost():
    stress("""
        def interrupted(data):
            global calls
            calls += 1
            if calls % 7 == 0 and not handling:
                signal.raise_signal(signal.SIGUSR1)
            return zlib.crc32(data)

        def handle(number, frame):
            global handling
            handling = True
            signalled.append(f"signal{len(signalled)}")
            ring.add(signalled[-1])
            handling = False

        calls, handling, signalled = 0, False, []
        signal.signal(signal.SIGUSR1, handle)
        ring = make([], interrupted)
        own = [f"own{i}" for i in range(100)]
        for name in own:
            ring.add(name)
            assert ring.get(name) in ring
        assert len(signalled) > 40
        assert sorted(ring) == sorted(own + signalled)
    """)


def test_finalizers_that_change_each_others_ring_do_not_deadlock():
    stress("""
        both_inside = threading.Barrier(2)

        def hash_for(other):
            def function(data):
                if b"outer" in data and other not in met:
                    met.add(other)
                    both_inside.wait(30)
                    Cycle(rings[other].add, "inner")
                    while "inner" not in rings[other]:
                        gc.collect()
                return zlib.crc32(data)
            return function

        met, rings = set(), [make([], hash_for(1)), make([], hash_for(0))]
        threads = [threading.Thread(target=ring.add, args=["outer"]) for ring in rings]
        [thread.start() for thread in threads], [thread.join() for thread in threads]
        assert [sorted(ring) for ring in rings] == [["inner", "outer"]] * 2
    """)


def test_changes_out_of_turn_and_a_busy_writer_lose_nothing():
    stress("""
        def churn():
            while not done:
                shared.add("busy").remove("busy")

        def change_shared(data):
            if not done:
                for i in range(100):
                    shared.add(f"inner{i}")
            return 0

        shared, done = samering.Ring(map(str, range(50))), False
        sys.setswitchinterval(1e-5)
        thread = threading.Thread(target=churn)
        thread.start()
        make("a", change_shared)
        done = True
        thread.join()
        assert len(shared) == 150
    """)


def test_a_busy_writer_does_not_starve_another():
    stress("""
        def slow(data):
            time.sleep(0.0005)
            return zlib.crc32(data)

        def churn():
            while not done:
                ring.add("busy").remove("busy")

        ring, done = make([], slow), False
        thread = threading.Thread(target=churn)
        thread.start()
        for name in NAMES:
            ring.add(name)
        done = True
        thread.join()
        assert ring.nodes == NAMES
    """)


def test_threads_that_set_the_environment(tmp_path):
    (tmp_path / "ring").write_text("a\nb\n")
    stress(
        """
        def build():
            while not done:
                ring = samering.load("ring").replace(map(str, range(300)))
                assert len(ring.reload() and ring) == 2

        done, threads = False, [threading.Thread(target=build) for _ in range(2)]
        sys.setswitchinterval(1e-5)
        [thread.start() for thread in threads]
        for round in range(10):
            names = [f"STRESS_{round}_{i}" for i in range(1000)]
            os.environ.update(dict.fromkeys(names, "x"))
            [os.environ.pop(name) for name in names[10:]]
        done = True
        [thread.join() for thread in threads]
        """,
        cwd=tmp_path,
    )


def test_everything_at_once():
    stress("""
        import random

        def meddling(data):
            if dice.random() < 0.02:
                dice.choice([gc.collect, ring.copy, ring.__len__, lambda: time.sleep(0)])()
            return zlib.crc32(data)

        def work(me):
            for i in range(60):
                name = f"{me}-{i}"
                ring.add(name).mark_down(name)
                Cycle(ring.remove, name)
                assert None not in ring.get_many(range(20))
                assert sum(map(len, ring.group(NAMES).values())) == len(NAMES)
                with balancer.hold(i):
                    list(ring.tokens()), ring.replicas(i), ring.moves(ring, NAMES)

        gc.collect(), gc.freeze()
        dice, ring = random.Random(1), make(NAMES)
        ring.__init__(NAMES, scheme="go-consistenthash", vnodes=2, hash=meddling)
        balancer = ring.balancer(2)
        sys.setswitchinterval(1e-5)
        threads = [threading.Thread(target=work, args=[me]) for me in "abc"]
        [thread.start() for thread in threads], [thread.join() for thread in threads]
        gc.collect()
        assert ring.nodes == NAMES, ring.nodes
        assert ring.get_many(range(500)) == make(NAMES).get_many(range(500))
        assert not any(map(balancer.in_flight, NAMES))
    """)


def test_a_change_at_exit_does_not_wait_for_a_daemon_thread():
    output = stress("""
        class Last:
            def __del__(self, write=os.write):
                write(1, self.ring.clear().dump().encode())

        def churn(ring, names):
            while True:
                ring.replace(names)

        last, names = Last(), list(map(str, range(2000)))
        last.ring = samering.Ring()
        threading.Thread(target=churn, args=[last.ring, names], daemon=True).start()
        while not last.ring:
            time.sleep(0.001)
        sys.last = last
        del last
    """)
    assert "ketama" in output
