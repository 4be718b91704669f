"""Builds the runners, gets the peers, and says what cannot be run."""

import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from .jobs import BUILD, ROOT, WORK, BenchmarkError, Job

SOURCES = ROOT / "bench" / "runners"
DRIVERS = ROOT / "compat-vectors" / "drivers"
ORIGINALS = BUILD / "replay"  # where DRIVERS / "install" puts them
RELEASE = WORK / "release"  # where bench/build-release puts the last one

LANGUAGES = {"c": "C", "python": "Python", "luajit": "LuaJIT", "lua5.4": "Lua 5.4", "ruby": "Ruby"}

# A peer's package, where it has another name.
PACKAGES = {
    "libketama": "ketama",
    "libmemcached": "libmemcached-dev",
    "Cache::Memcached::Fast": "libcache-memcached-fast-perl",
    "dalli": "ruby-dalli",
    "redis-rb 4": "ruby-redis",
    "redis-rb 5": "ruby-redis-5",
    "redis-py": "redis",
    "phpredis": "php-redis",
    "predis": "php-predis",
}
# Beyond these a peer breaks, or takes minutes to build its ring.
MOST_NODES = {"libketama": 117, "libmemcached": 100, "carbon": 120}
MOST_KONG_NODES = 160  # its points must fit loosely in 65,536 slots
JARS = ["jedis", "kafka-clients", "spymemcached", "xmemcached"]


def _run(*command: str | Path, folder: Path = ROOT) -> str:
    if not shutil.which(command[0]):
        message = f"{command[0]} is not installed"
        raise BenchmarkError(message)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BenchmarkError((done.stdout + done.stderr).strip())
    return done.stdout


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


def _build_cache_memcached_fast() -> None:
    """Link with the Perl module's extension, and so with Perl's library too."""
    script = 'print "$Config{vendorarch} $Config{libperl}"'
    modules, libperl = _run("perl", "-MConfig", "-e", script).split()
    sources = [SOURCES / "c" / name for name in ("protocol.c", "with_cache_memcached_fast.c")]
    libraries = [f"{modules}/auto/Cache/Memcached/Fast/Fast.so", f"-l:{libperl}"]
    options = ["-O3", "-pthread", "-Icore/include", "-Wl,--no-as-needed"]
    WORK.mkdir(exist_ok=True)
    _run("cc", *options, *sources, *libraries, "-o", WORK / "cache-memcached-fast")


def _copy(files: list[Path], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copy2(file, folder)


def _build_go(module: str, *sources: str) -> None:
    """Put a runner beside the manifests that pin its peers."""
    files = [ORIGINALS / module / name for name in ("go.mod", "go.sum")]
    files += [SOURCES / "go" / name for name in ("protocol.go", *sources)]
    _copy(files, WORK / module)
    _run("go", "build", "-mod=mod", "-buildvcs=false", "-o", "runner", folder=WORK / module)


def _build_rust() -> None:
    _copy([ORIGINALS / "cargo/Cargo.toml", ORIGINALS / "cargo/Cargo.lock"], WORK / "rust")
    (WORK / "rust/src").mkdir(exist_ok=True)
    shutil.copy2(SOURCES / "runner.rs", WORK / "rust/src/main.rs")
    options = ["--release", "--config=profile.release.lto=true", "--offline", "--target-dir=target"]
    _run("cargo", "build", *options, folder=WORK / "rust")


def _build_java() -> None:
    for jar in JARS:
        _run(DRIVERS / "install", jar)
    sources = [SOURCES / "Runner.java", DRIVERS / "java/StandIns.java"]
    _run("javac", "-Xlint", "-cp", ORIGINALS / "maven/*", "-d", WORK / "java", *sources)


@dataclass(frozen=True)
class Runner:
    """How to start one of the programs in bench/runners."""

    command: list[str | Path]
    build: Callable[[], None] = lambda: None
    variables: dict[str, str] = field(default_factory=dict)
    warm_up_seconds: float = 0.02


_PYTHON: list[str | Path] = [Path(sys.executable), SOURCES / "python/runner.py"]
# Or a short run would pay for the first use of each page, as a long-lived program does not.
_TOUCHED_HEAP = ["-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch"]

RUNNERS = {
    "c": Runner([WORK / "c/bench/bench-samering"], _build_c),
    "libmemcached": Runner([WORK / "c/bench/bench-libmemcached"], _build_libmemcached),
    "cache-memcached-fast": Runner([WORK / "cache-memcached-fast"], _build_cache_memcached_fast),
    "python": Runner(_PYTHON, variables={"POLARS_MAX_THREADS": "1"}),
    "python-peers": Runner(
        _PYTHON,
        variables={"PYTHONPATH": f"{ORIGINALS / 'pypi'}:{DRIVERS}", "BUILD": str(BUILD)},
    ),
    "luajit": Runner(["luajit", SOURCES / "runner.lua"], warm_up_seconds=0.05),
    "lua5.4": Runner(["lua5.4", SOURCES / "runner.lua"]),
    "ruby": Runner(["ruby", SOURCES / "runner.rb"]),
    "ruby-redis-5": Runner(
        ["ruby", SOURCES / "runner.rb"], variables={"RUBYLIB": str(ORIGINALS / "ruby-redis-5/gem")}
    ),
    "php": Runner(["php", SOURCES / "runner.php"]),
    "node": Runner(
        ["node", SOURCES / "runner.js"],
        variables={"NODE_PATH": str(ORIGINALS / "npm/node_modules")},
        warm_up_seconds=1,
    ),
    "java": Runner(
        ["java", *_TOUCHED_HEAP, "-cp", f"{ORIGINALS / 'maven/*'}:{WORK / 'java'}", "Runner"],
        _build_java,
        warm_up_seconds=2,
    ),
    "go": Runner([WORK / "go/runner"], partial(_build_go, "go", "consistenthash.go")),
    "go-clients": Runner(
        [WORK / "go-clients/runner"], partial(_build_go, "go-clients", "clients.go", "grpc.go")
    ),
    "rust": Runner([WORK / "rust/target/release/driver"], _build_rust),
}


# The same programs on the last release. In C it is that release's own, which has the same loops.
RELEASED = {
    "c": Runner([RELEASE / "c/bench/bench-samering"]),
    "python": Runner(_PYTHON, variables={"PYTHONPATH": str(RELEASE / "python")}),
    "luajit": Runner(
        RUNNERS["luajit"].command,
        variables={
            "LUA_PATH": f"{RELEASE}/rocks/share/lua/5.1/?.lua",
            "LUA_CPATH": f"{RELEASE}/rocks/lib/lua/5.1/?.so",
        },
    ),
    "ruby": Runner(RUNNERS["ruby"].command, variables={"GEM_PATH": f"{RELEASE}/gems:"}),
}


@cache
def _build(runner: str) -> None:
    RUNNERS[runner].build()


def command(job: Job) -> tuple[list[str], dict[str, str]]:
    """Give the command that starts a job, and what to add to its environment."""
    _build(job.runner)
    runner = (RELEASED if job.released else RUNNERS)[job.runner]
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
def _release_obstacle(runner: str) -> str | None:
    try:
        _run(ROOT / "bench/build-release", runner)
    except BenchmarkError as error:
        return f"the last release could not be built: {str(error).splitlines()[-1]}"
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
        return f"{job.library} is not run on more than {MOST_NODES[job.library]} nodes"
    if job.scheme == "kong" and job.nodes > MOST_KONG_NODES:
        return f"kong is not run on more than {MOST_KONG_NODES} nodes"
    if job.released and (why := _release_obstacle(job.runner)):
        return why
    is_peer = job.library not in {"samering", "adapter"}
    if is_peer and (why := _peer_obstacle(job.library, job.runner)):
        return why
    program = RUNNERS[job.runner].command[0]
    if isinstance(program, str) and not shutil.which(program):
        return f"{program} is not installed"
    return None
