"""Builds the runners, gets the peers, and says what cannot be run."""

import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from .jobs import BUILD, ROOT, WORK, BenchmarkError, Job

SOURCES = ROOT / "bench" / "runners"
DRIVERS = ROOT / "compat-vectors" / "drivers"
ORIGINALS = BUILD / "replay"  # where DRIVERS / "install" puts them

LANGUAGES = {"c": "C", "python": "Python", "luajit": "LuaJIT", "lua5.4": "Lua 5.4", "ruby": "Ruby"}

# A peer's package, where it has another name.
PACKAGES = {
    "libketama": "ketama",
    "libmemcached": "libmemcached-dev",
    "dalli": "ruby-dalli",
    "redis-rb": "ruby-redis",
}
MOST_NODES = {"libketama": 117, "libmemcached": 100}


def _run(*command: str | Path, folder: Path = ROOT) -> None:
    if not shutil.which(command[0]):
        message = f"{command[0]} is not installed"
        raise BenchmarkError(message)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BenchmarkError((done.stdout + done.stderr).strip())


@cache
def _build_c() -> None:
    folder = WORK / "c"
    if not (folder / "build.ninja").exists():
        _run("meson", "setup", "--buildtype=release", "-Dbench=true", folder)
    _run("meson", "compile", "-C", folder)


def _build_libmemcached() -> None:
    _build_c()
    if not (WORK / "c/bench/bench-libmemcached").exists():  # it was installed since the set-up
        _run("meson", "setup", "--reconfigure", WORK / "c")
        _run("meson", "compile", "-C", WORK / "c")


def _copy_project(manifests: list[Path], source: str, main: Path, folder: Path) -> None:
    """Put a runner beside the manifests that pin its peer."""
    (folder / main).parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(SOURCES / source, folder / main)
    for manifest in manifests:
        shutil.copy2(manifest, folder)


def _build_go() -> None:
    manifests = [ORIGINALS / "go/go.mod", ORIGINALS / "go/go.sum"]
    _copy_project(manifests, "runner.go", Path("main.go"), WORK / "go")
    _run("go", "build", "-buildvcs=false", "-o", "runner", folder=WORK / "go")


def _build_rust() -> None:
    manifests = [ORIGINALS / "cargo/Cargo.toml", ORIGINALS / "cargo/Cargo.lock"]
    _copy_project(manifests, "runner.rs", Path("src/main.rs"), WORK / "rust")
    options = ["--release", "--config=profile.release.lto=true", "--offline", "--target-dir=target"]
    _run("cargo", "build", *options, folder=WORK / "rust")


def _build_java() -> None:
    jar = ORIGINALS / "maven/spymemcached.jar"
    _run("javac", "-Xlint", "-cp", jar, "-d", WORK / "java", SOURCES / "Runner.java")


@dataclass(frozen=True)
class Runner:
    """How to start one of the programs in bench/runners."""

    command: list[str | Path]
    build: Callable[[], None] = lambda: None
    variables: dict[str, str] = field(default_factory=dict)
    warm_up_seconds: float = 0.02


RUNNERS = {
    "c": Runner([WORK / "c/bench/bench-samering"], _build_c),
    "libmemcached": Runner([WORK / "c/bench/bench-libmemcached"], _build_libmemcached),
    "python": Runner([Path(sys.executable), SOURCES / "runner.py"]),
    "python-peers": Runner(
        [Path(sys.executable), SOURCES / "runner.py"],
        variables={"PYTHONPATH": f"{ORIGINALS / 'pypi'}:{DRIVERS}", "BUILD": str(BUILD)},
    ),
    "luajit": Runner(["luajit", SOURCES / "runner.lua"], warm_up_seconds=0.05),
    "lua5.4": Runner(["lua5.4", SOURCES / "runner.lua"]),
    "ruby": Runner(["ruby", SOURCES / "runner.rb"]),
    "node": Runner(
        ["node", SOURCES / "runner.js"],
        variables={"NODE_PATH": str(ORIGINALS / "npm/node_modules")},
        warm_up_seconds=1,
    ),
    "java": Runner(
        ["java", "-cp", f"{ORIGINALS / 'maven/spymemcached.jar'}:{WORK / 'java'}", "Runner"],
        _build_java,
        warm_up_seconds=2,
    ),
    "go": Runner([WORK / "go/runner"], _build_go),
    "rust": Runner([WORK / "rust/target/release/driver"], _build_rust),
}


@cache
def _build(runner: str) -> None:
    RUNNERS[runner].build()


def command(job: Job) -> tuple[list[str], dict[str, str]]:
    """Give the command that starts a job, and what to add to its environment."""
    _build(job.runner)
    runner = RUNNERS[job.runner]
    return [str(word) for word in runner.command], runner.variables | job.environment()


@cache
def _peer_obstacle(library: str, runner: str) -> str | None:
    try:
        _run(DRIVERS / "install", PACKAGES.get(library, library))
        _build(runner)
    except BenchmarkError as error:
        print(f"{library}: {error}", file=sys.stderr)
        return f"{library} could not be installed"
    return None


@cache
def _kernels() -> list[str]:
    _build_c()
    program = WORK / "c/bench/bench-kernels"
    return subprocess.run(program, capture_output=True, text=True, check=True).stdout.split()


def obstacle(job: Job) -> str | None:
    """Say why a job cannot be run here, if it cannot."""
    if job.kernel and job.kernel not in _kernels():
        return f"this processor has no {job.kernel}"
    if job.nodes > MOST_NODES.get(job.library, job.nodes):
        return f"{job.library} holds at most {MOST_NODES[job.library]} nodes"
    if job.library != "samering" and (why := _peer_obstacle(job.library, job.runner)):
        return why
    program = RUNNERS[job.runner].command[0]
    if isinstance(program, str) and not shutil.which(program):
        return f"{program} is not installed"
    return None
