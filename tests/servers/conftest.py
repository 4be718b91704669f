from contextlib import ExitStack

import loopback
import pytest


def four(start):
    with ExitStack() as stack:
        yield [stack.enter_context(start()) for _ in range(4)]


@pytest.fixture
def memcacheds():
    yield from four(loopback.memcached)


@pytest.fixture
def redises():
    yield from four(loopback.redis)
