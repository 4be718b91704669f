"""Threads, signals and fork."""

import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from ringtools import KEYS, NAMES, hooked_ring

import samering
from samering import Ring

LARGE = [f"key:{i}" for i in range(6000)]


@pytest.fixture(autouse=True)
def eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


@pytest.fixture
def pool():
    with ThreadPoolExecutor(4) as pool:
        yield pool


@pytest.fixture
def stalled(pool):
    """A ring that another thread is in the middle of changing."""
    ring, hook = hooked_ring()
    inside, go_on = threading.Event(), threading.Event()

    def stall():
        hook.action = None
        inside.set()
        go_on.wait(30)

    hook.action = stall
    writer = pool.submit(ring.add, "slow")
    assert inside.wait(30)
    yield ring
    go_on.set()
    assert writer.result().nodes == [*NAMES, "slow"]


@pytest.mark.parametrize("make", [Ring, lambda nodes: hooked_ring(nodes)[0]])
def test_a_batch_belongs_to_one_state(pool, make):
    states = [NAMES[:4], NAMES[4:]]
    batches = [make(nodes).get_many(LARGE) for nodes in states]
    ring = make(states[0])

    def read():
        for _ in range(10):
            assert ring.get_many(LARGE) in batches
            assert ring.get_many(LARGE[:500]) in [batch[:500] for batch in batches]
            assert ring.get(LARGE[0]) in [batch[0] for batch in batches]
            assert sorted(ring.group(LARGE)) in states
            assert make is not Ring or list(ring.shares()) in states  # A function's are slow.

    readers = [pool.submit(read) for _ in range(2)]
    while not all(reader.done() for reader in readers):
        states = states[::-1]
        ring.replace(states[0])
    for reader in readers:
        reader.result()


def test_another_thread_changes_the_keys_during_a_batch(pool):
    ring = Ring(NAMES)
    expected = ring.get_many(LARGE)
    keys = list(LARGE)
    reader = pool.submit(lambda: all(ring.get_many(keys) == expected for _ in range(30)))
    while not reader.done():
        keys[:] = [key.encode() for key in LARGE]
    assert reader.result()


def test_a_large_batch_lets_other_threads_run(pool):
    sys.setswitchinterval(100)
    ring, ran, gate = Ring(NAMES), [], threading.Event()
    pool.submit(lambda: ran.append(gate.wait()))
    gate.set()
    # With so long an interval the other thread runs only if this one drops the GIL.
    deadline = time.monotonic() + 30
    while not ran and time.monotonic() < deadline:
        ring.get_many(LARGE)
    assert ran


def test_no_update_is_lost(pool):
    ring, hook = hooked_ring([])
    hook.action = lambda: time.sleep(0)
    names = [f"n{i}" for i in range(100)]
    list(pool.map(ring.add, names))
    assert sorted(ring) == sorted(names)


def test_a_shared_balancer_loses_no_count(pool):
    ring, hook = hooked_ring()
    hook.action = lambda: time.sleep(0)
    balancer = ring.balancer(1)
    list(pool.map(balancer.acquire, ["hot"] * 50 * len(NAMES)))
    assert [balancer.in_flight(name) for name in NAMES] == [50] * len(NAMES)


def test_another_thread_may_change_the_ring_during_a_look_up(pool):
    ring, hook = hooked_ring()
    expected = ring.get_many(KEYS)
    hook.action = lambda: pool.submit(ring.clear).result(30)
    assert ring.get_many(KEYS) == expected
    assert ring.nodes == []


def test_readers_do_not_wait_for_a_writer(stalled):
    assert stalled.get_many(KEYS) == hooked_ring()[0].get_many(KEYS)


def test_a_waiting_writer_can_be_interrupted(stalled):
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    timer = threading.Timer(0.1, signal.pthread_kill, [threading.get_ident(), signal.SIGUSR1])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            stalled.clear()
    finally:
        timer.join()
        signal.signal(signal.SIGUSR1, previous)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_can_change_a_ring_whose_writer_it_left_behind(stalled):
    expected = hooked_ring([*NAMES, "child"])[0].get_many(KEYS)
    child = os.fork()
    if child == 0:
        try:
            signal.alarm(30)
            os._exit(0 if stalled.add("child").get_many(KEYS) == expected else 1)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


def test_a_build_lets_other_threads_run(pool):
    sys.setswitchinterval(100)
    ring, ran, gate = Ring(), [], threading.Event()
    pool.submit(lambda: ran.append(gate.wait()))
    gate.set()
    deadline = time.monotonic() + 30
    while not ran and time.monotonic() < deadline:
        ring.replace(LARGE[:100])
    assert ran


class Alarm(Exception):
    pass


@pytest.fixture
def alarms():
    """Signals keep coming. Their handler raises the second time that it runs within `call`."""

    def call(function, *args):
        def handle(number, frame):
            # It runs only once after a call in C has returned, however many signals came.
            seen.append(frame.f_lasti if frame.f_code is call.__code__ else None)
            if len(seen) > 1 and seen[-1] == seen[-2] is not None:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise Alarm

        seen = []
        signal.signal(signal.SIGALRM, handle)
        signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
        function(*args)

    previous = signal.getsignal(signal.SIGALRM)
    yield call
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, previous)


def test_loading_a_silent_pipe_can_be_interrupted(alarms, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(Alarm):
        alarms(samering.load, tmp_path / "pipe")
    writer = os.open(tmp_path / "pipe", os.O_RDWR)  # Now it opens, and the wait is in the read.
    with pytest.raises(Alarm):
        alarms(samering.load, tmp_path / "pipe")
    os.close(writer)


def test_long_samples_can_be_interrupted(alarms):
    ring = Ring(map(str, range(20_000)), scheme="pymemcache")
    with pytest.raises(Alarm):
        alarms(ring.shares)
    with pytest.raises(Alarm):
        alarms(ring.diff, Ring("a"))
