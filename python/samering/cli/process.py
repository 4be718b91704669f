"""Runs another program on some input, within limits of time and output."""

from __future__ import annotations

import io
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, NamedTuple

from samering.cli.terminal import excerpt

_KEPT_ERROR_BYTES = 4096
_POLL_SECONDS = 0.02
# Something that left the program's process group may hold its pipes open for ever.
_DRAIN_SECONDS = 1.0
_ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


class Outcome(NamedTuple):
    output: bytes
    failure: str | None  # why the output cannot be trusted


class _Reader(threading.Thread):
    """Keeps the start of what a pipe brings. Windows can wait on a pipe only by reading it."""

    def __init__(self, pipe: IO[bytes] | None, limit: int) -> None:
        super().__init__(daemon=True)
        self._pipe = pipe or io.BytesIO()
        self._limit = limit
        self.kept = bytearray()
        self.start()

    def run(self) -> None:
        with self._pipe:
            while chunk := self._pipe.read(1 << 16):
                self.kept += chunk[: self._limit - len(self.kept)]

    def is_full(self) -> bool:
        return len(self.kept) == self._limit


def run(command: str | Sequence[str], stdin: bytes, timeout: float, max_output: int) -> Outcome:
    """The system's shell runs a string. What the program starts ends with this call."""
    # Unlike a pipe, a file cannot block us when the program does not read it.
    with tempfile.TemporaryFile() as file, _signals_put_off() as signals:
        file.write(stdin)
        file.seek(0)
        try:
            child = subprocess.Popen(
                command,
                bufsize=0,
                stdin=file,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                shell=isinstance(command, str),
                start_new_session=True,
            )
        except OSError as error:
            return Outcome(b"", f"{error.filename or command[0]}: {error.strerror}")
        try:
            output = _Reader(child.stdout, max_output + 1)
            errors = _Reader(child.stderr, _KEPT_ERROR_BYTES)
            failure = _wait(child, output, timeout, signals)
        finally:
            _kill_with_descendants(child)
    output.join(_DRAIN_SECONDS)
    errors.join(_DRAIN_SECONDS)
    if output.is_full():
        failure = "it printed far more than an owner for each key"
    # PHP, for one, prints its errors on standard output.
    last_words = errors.kept or output.kept[-_KEPT_ERROR_BYTES:].rstrip().rpartition(b"\n")[2]
    return Outcome(bytes(output.kept), failure or _failure(child.returncode, bytes(last_words)))


@contextmanager
def _signals_put_off() -> Iterator[list[int]]:
    """A signal to our process group misses the program's, so it must wait until we end that."""
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda arrived, _: received.append(arrived))
        for number in _ENDING_SIGNALS
        if signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        yield received
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


def _wait(
    child: subprocess.Popen[bytes], output: _Reader, timeout: float, signals: list[int]
) -> str | None:
    deadline = time.monotonic() + timeout
    while child.poll() is None and not output.is_full():
        if signals:
            return "it was interrupted"
        if time.monotonic() > deadline:
            return f"it took over {timeout:g} s (see --timeout)"
        with suppress(subprocess.TimeoutExpired):
            child.wait(_POLL_SECONDS)
    return None


def _kill_with_descendants(child: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(child.pid, signal.SIGKILL)
        elif child.poll() is None:  # Windows finds descendants only through a living parent
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(child.pid)], capture_output=True)
    child.kill()
    child.wait()


def _failure(status: int, errors: bytes) -> str | None:
    if status == 0:
        return None
    how = f"exit status {status}" if status > 0 else f"killed by signal {-status}"
    lines = [line.strip() for line in errors.splitlines() if line.strip()]
    if not lines:
        return how
    # Python ends a traceback with the cause; most other programs begin with it.
    return f"{how}: {excerpt(lines[-1 if lines[0].startswith(b'Traceback') else 0], 300)}"
