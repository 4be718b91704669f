"""Runs the installed command as a user would."""

import json
import os
import pty
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pytest

from samering.cli import main

ROOT = Path(__file__).parents[2]


class Run(NamedTuple):
    status: int
    raw: bytes
    err: str

    @property
    def out(self):
        return self.raw.decode()

    @property
    def json(self):
        return json.loads(self.raw)

    @property
    def rows(self):
        return [line.split() for line in self.out.splitlines()]


class Command:
    argv = (sys.executable, "-m", "samering")

    def __call__(self, *args, stdin=b"", env=None):
        done = subprocess.run(
            [*self.argv, *args],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True,
            env={**os.environ, **(env or {})},
            timeout=120,
        )
        assert b"Traceback" not in done.stderr
        return Run(done.returncode, done.stdout, done.stderr.decode())

    def start(self, *args, **streams):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen([*self.argv, *args], **{**pipes, **streams})

    def on_terminal(self, *args, stdin=b"", env=None):
        """All that reaches a terminal which is both standard output and standard error."""
        ours, theirs = pty.openpty()
        env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **(env or {})}
        screen = b""
        with self.start(*args, stdout=theirs, stderr=theirs, env=env) as child:
            os.close(theirs)
            child.stdin.write(stdin)
            child.stdin.close()
            with suppress(OSError):  # Linux's way to say that the other end has closed
                while chunk := os.read(ours, 65536):
                    screen += chunk
        os.close(ours)
        return screen.decode().replace("\r\n", "\n")

    def refuses(self, *args, **keywords):
        """The message for bad input."""
        run = self(*args, **keywords)
        assert (run.status, run.raw) == (2, b"")
        assert run.err.count("samering: error: ") == 1
        return run.err


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command()


class InProcess(Command):
    """The same calls without a new interpreter, for the many cases that need no streams."""

    def __init__(self, capture):
        self._capture = capture

    def __call__(self, *args):
        status = main(args)
        out, err = self._capture.readouterr()
        return Run(status, out, err.decode())


@pytest.fixture
def quick(tmp_path, monkeypatch, capfdbinary):
    monkeypatch.chdir(tmp_path)
    return InProcess(capfdbinary)


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="test.ring"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / name)

    return write_file


@pytest.fixture
def example():
    return str(ROOT / "examples" / "cache.ring")


class Recording(NamedTuple):
    nodes: str
    owners: dict


@pytest.fixture
def recorded():
    """A golden case, picked by a test on it: its node lines, and the original's owners."""

    def find(scheme, wanted):
        folder = ROOT / "compat-vectors"
        keys = json.loads((folder / "keys.json").read_bytes())["keys"]
        cases = json.loads((folder / f"{scheme}.json").read_bytes())["cases"]
        case = next(case for case in cases if "steps" not in case and wanted(case))
        nodes = "".join(
            f"{node['name']} {node.get('weight', '')}"
            + (f" label={node['label']}\n" if "label" in node else "\n")
            for node in case["nodes"]
        )
        owners = {
            key: case["nodes"][owner]["name"]
            for key, owner in zip(keys, case["owners"])
            if key and "\n" not in key and owner is not None
        }
        return Recording(nodes, owners)

    return find
