"""The forked workers of the services in services/, each of which runs an example read-through.

A request and its answer are lists of words: `fingerprint`, `get KEY...` (a miss is "-"),
`set VERSION KEY...` (stores "VERSION=KEY") and `delete KEY...`.
"""

import os
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path

import loopback

EXAMPLES = Path(__file__).parents[2] / "examples"
SERVICES = Path(__file__).with_name("services")


class Worker:
    def __init__(self, exchange):
        self._exchange = exchange
        self._turn = threading.Lock()

    def ask(self, *words):
        with self._turn:
            answer = self._exchange(" ".join(words).encode())
        assert answer, "the worker has died"
        return answer.decode().split()


@contextmanager
def _preforked(command, path, every, count):
    def exchange(line, answers, request):
        line.sendall(request + b"\n")
        return answers.readline()

    ours, theirs = zip(*(socket.socketpair() for _ in range(count)))
    descriptors = [line.fileno() for line in theirs]
    master = subprocess.Popen(
        [*command, path, str(every), *map(str, descriptors)],
        pass_fds=descriptors,
        env={**os.environ, "PYTHONPATH": EXAMPLES, "RUBYLIB": EXAMPLES},
    )
    try:
        with ExitStack() as stack:
            workers = []
            for line, other_end in zip(ours, theirs):
                other_end.close()
                stack.enter_context(line).settimeout(loopback.TIMEOUT)
                answers = stack.enter_context(line.makefile("rb"))
                workers.append(Worker(partial(exchange, line, answers)))
                workers[-1].ask("fingerprint")  # It has read the file.
            yield workers
    finally:
        status = master.wait(loopback.TIMEOUT)  # A worker ends when its socket closes.
    assert status == 0


@contextmanager
def _in_nginx(path, every, count):
    def exchange(connection, request):
        connection.request("GET", "/", headers={"X-Request": request})
        response = connection.getresponse()
        assert response.status == 200
        return response.read()

    init = f'require("services.service").init("{EXAMPLES}/read_through.lua", "{path}", {every})'
    serve = 'location / { content_by_lua_block { require("services.service").serve() } }'
    with ExitStack() as stack:
        nginx = stack.enter_context(
            loopback.nginx(serve, f"init_by_lua_block {{ {init} }}", lua=True, workers=count)
        )
        # A connection stays with the worker that accepted it.
        by_pid = {}
        for _ in range(100):
            connection = HTTPConnection(nginx.host, nginx.port, timeout=loopback.TIMEOUT)
            worker = Worker(partial(exchange, stack.enter_context(closing(connection))))
            by_pid[int(*worker.ask("pid"))] = worker
            if len(by_pid) == count:
                break
        assert len(by_pid) == count and nginx.process.pid not in by_pid
        yield list(by_pid.values())


# Each takes the ring file, the interval of `watch` and a count, and gives that many workers.
STARTERS = {
    "python": partial(_preforked, [sys.executable, "-B", SERVICES / "service.py"]),
    "ruby": partial(_preforked, ["ruby", SERVICES / "service.rb"]),
    "lua": _in_nginx,
}
