"""Real servers that listen on loopback only, each for the length of a `with` block.

The programs come from build/servers, where `tools/parts/servers install` unpacks them, or else
from the PATH.
"""

from __future__ import annotations

import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path

BUILD = Path(__file__).resolve().parents[2] / "build"
UNPACKED = BUILD / "servers"
LOCALHOST = "127.0.0.1"
TIMEOUT = 20.0


class AddressUnavailableError(OSError):
    """Something else listens on the address, or this system does not have it."""


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    process: subprocess.Popen[bytes]

    @property
    def address(self) -> str:
        return f"{self.host}:{self.port}"

    def connect(self) -> socket.socket:
        return socket.create_connection((self.host, self.port), TIMEOUT)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait(TIMEOUT)


_ports_given: set[int] = set()


def free_port(host: str = LOCALHOST) -> int:
    """A port that nothing listens on, and that no earlier call gave."""
    for _ in range(1000):
        port = _bind(host, 0)
        if port not in _ports_given:
            _ports_given.add(port)
            return port
    raise RuntimeError(f"no free port on {host}")


def find_program(name: str) -> str:
    folders = [f"{UNPACKED}/usr/bin", f"{UNPACKED}/usr/sbin", *os.get_exec_path(), "/usr/sbin"]
    program = shutil.which(name, path=os.pathsep.join(folders))
    if program is None:
        raise FileNotFoundError(f"{name} is missing: run tools/setup servers")
    return program


@contextmanager
def memcached(host: str = LOCALHOST, port: int | None = None) -> Iterator[Server]:
    port = port or free_port(host)
    # memcached refuses to run as root unless told to, and otherwise ignores the user.
    options = ["-l", host, "-p", str(port), "-U", "0", "-t", "1", "-u", "root"]
    with _running("memcached", options, host, port) as server:
        yield server


@contextmanager
def redis() -> Iterator[Server]:
    port = free_port()
    options = ["--bind", LOCALHOST, "--port", str(port), "--save", ""]
    with _running("redis-server", options, LOCALHOST, port) as server:
        yield server


@contextmanager
def nutcracker(servers: Sequence[str], **settings: str | int | bool) -> Iterator[Server]:
    """One ketama pool. A server is `host:port:weight` or `/path:weight`, then maybe a label."""
    port = free_port()
    pool = {"distribution": "ketama", **settings, "listen": f"{LOCALHOST}:{port}"}
    lines = [
        "pool:",
        *(f"  {name}: {json.dumps(value)}" for name, value in pool.items()),
        "  servers:",
        *(f"    - {json.dumps(server, ensure_ascii=False)}" for server in servers),
    ]
    options = ["-c", "config", "-o", "log"]
    options += ["--stats-addr", LOCALHOST, "--stats-port", str(free_port())]
    with _running("nutcracker", options, LOCALHOST, port, "\n".join(lines) + "\n") as server:
        yield server


@contextmanager
def nginx(server: str, http: str = "", *, lua: bool = False, workers: int = 0) -> Iterator[Server]:
    """`server` is the body of the server block that is given back; `http` stands beside it.

    With `lua`, nginx has its Lua module and finds the installed rock. With `workers`, it forks
    that many, and the kernel deals connections among them.
    """
    port = free_port()
    temporaries = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    # As with memcached, the user counts only for root, whose files the workers must read.
    processes = f"worker_processes {workers}; user root;" if workers else "master_process off;"
    config = f"""
        {_lua_modules() if lua else ""}
        daemon off;
        {processes}
        pid nginx.pid;
        error_log stderr;
        events {{}}
        http {{
            access_log off;
            keepalive_requests 1000000;
            {" ".join(f"{name}_temp_path {name};" for name in temporaries)}
            {_lua_paths() if lua else ""}
            {http}
            server {{
                listen {LOCALHOST}:{port} {"reuseport" if workers else ""};
                {server}
            }}
        }}
    """
    options = ["-p", ".", "-c", "config", "-e", "stderr"]
    with _running("nginx", options, LOCALHOST, port, config) as running:
        try:
            yield running
        finally:
            if workers:  # They would outlive a master that was killed.
                running.process.terminate()
                running.process.wait(TIMEOUT)


@contextmanager
def program(
    name: str, options: list[str], port: int, config: str = "", host: str = LOCALHOST
) -> Iterator[Server]:
    """Any server, which `options` or the file "config" must tell to listen on this port."""
    with _running(name, options, host, port, config) as server:
        yield server


def _lua_modules() -> str:
    modules = UNPACKED / "usr/lib/nginx/modules"
    if not modules.is_dir():
        return ""
    names = ["ndk_http_module", "ngx_http_lua_module"]
    return " ".join(f'load_module "{modules}/{name}.so";' for name in names)


def _lua_paths() -> str:
    rocks = BUILD / "rocks"
    folders = [rocks / "share/lua/5.1", UNPACKED / "usr/share/lua/5.1", Path(__file__).parent]
    path = "".join(f"{folder}/?.lua;{folder}/?/init.lua;" for folder in folders)
    return f'lua_package_path "{path};"; lua_package_cpath "{rocks}/lib/lua/5.1/?.so;;";'


def _bind(host: str, port: int) -> int:
    address = ip_address(host)
    if not address.is_loopback:
        raise ValueError(f"{host} is not a loopback address")
    family = socket.AF_INET6 if address.version == 6 else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise AddressUnavailableError(f"cannot listen on {host}: {error}") from error


@contextmanager
def _running(
    name: str, options: list[str], host: str, port: int, config: str = ""
) -> Iterator[Server]:
    # Fails if the address is taken, so that a stranger's server is never mistaken for ours.
    _bind(host, port)
    libraries = [str(library.parent) for library in UNPACKED.glob("usr/lib/*/libluajit*.so.2")]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "config").write_text(config, encoding="utf-8")
        with (folder / "log").open("ab") as log:
            process = subprocess.Popen(
                [find_program(name), *options],
                cwd=folder,
                env={"LD_LIBRARY_PATH": os.pathsep.join(libraries)},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        server = Server(host, port, process)
        stack.callback(server.kill)
        try:
            _wait_until_listening(name, server)
            yield server
        except Exception:
            print(f"{name} said:", (folder / "log").read_text(errors="replace")[-2000:], sep="\n")
            raise


def _wait_until_listening(name: str, server: Server) -> None:
    deadline = time.monotonic() + TIMEOUT
    while server.process.poll() is None:
        try:
            server.connect().close()
        except ConnectionRefusedError:
            if time.monotonic() > deadline:
                raise TimeoutError(f"{name} did not listen on {server.address}") from None
            time.sleep(0.005)
        else:
            return
    raise RuntimeError(f"{name} ended with status {server.process.returncode}")
