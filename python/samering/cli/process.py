"""Runs another program on some input, within limits of time and output."""

from __future__ import annotations

import os
import selectors
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from samering.cli.terminal import excerpt

_KEPT_ERROR_BYTES = 4096
_POLL_SECONDS = 0.05


class Outcome(NamedTuple):
    output: bytes
    failure: str | None  # why the output cannot be trusted


def run(command: Sequence[str], stdin: bytes, timeout: float, max_output: int) -> Outcome:
    """Leaves nothing running: the program gets a process group, which ends with this call."""
    # Unlike a pipe, a file cannot block us when the program does not read it.
    with tempfile.TemporaryFile() as file, _signals_put_off() as signals:
        file.write(stdin)
        file.seek(0)
        pipe = subprocess.PIPE
        try:
            child = subprocess.Popen(
                command, stdin=file, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError as error:
            return Outcome(b"", f"{command[0]}: {error.strerror}")
        with child:
            try:
                return _collect(child, timeout, max_output, signals)
            finally:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(child.pid, signal.SIGKILL)


@contextmanager
def _signals_put_off() -> Iterator[list[int]]:
    """A signal to our process group misses the program's, so it must wait until we end that."""
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda arrived, _: received.append(arrived))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        yield received
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


def _collect(
    child: subprocess.Popen[bytes], timeout: float, max_output: int, signals: list[int]
) -> Outcome:
    output, errors = bytearray(), bytearray()
    deadline = time.monotonic() + timeout
    with selectors.DefaultSelector() as selector:
        for stream, kept in (child.stdout, output), (child.stderr, errors):
            if stream is not None:
                selector.register(stream, selectors.EVENT_READ, kept)
        while not signals:
            # Something that it left in the background may hold the pipes open for ever.
            ended = child.poll() is not None
            ready = selector.select(0 if ended else _POLL_SECONDS if selector.get_map() else 0.002)
            if ended and not ready:
                # PHP, for one, prints its errors on standard output.
                last_words = errors or output[-_KEPT_ERROR_BYTES:].rstrip().rpartition(b"\n")[2]
                return Outcome(bytes(output), _failure(child.returncode, bytes(last_words)))
            for key, _ in ready:
                if chunk := os.read(key.fd, 1 << 16):
                    key.data.extend(chunk)
                else:
                    selector.unregister(key.fileobj)
            del errors[_KEPT_ERROR_BYTES:]
            if len(output) > max_output:
                return Outcome(bytes(output), "it printed far more than an owner for each key")
            if time.monotonic() > deadline:
                return Outcome(bytes(output), f"it took over {timeout:g} s (see --timeout)")
    return Outcome(b"", "it was interrupted")


def _failure(status: int, errors: bytes) -> str | None:
    if status == 0:
        return None
    how = f"exit status {status}" if status > 0 else f"killed by signal {-status}"
    lines = [line.strip() for line in errors.splitlines() if line.strip()]
    if not lines:
        return how
    # Python ends a traceback with the cause; most other programs begin with it.
    return f"{how}: {excerpt(lines[-1 if lines[0].startswith(b'Traceback') else 0], 300)}"
