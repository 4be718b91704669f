"""Gives each case's servers to the real client, and writes down the owners that it chose."""

import ctypes
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import loopback
from stand_ins import stand_ins

DRIVERS = Path(__file__).parent
INSTALLED = loopback.BUILD / "replay"
KEYS = [f"key-{i}" for i in range(200)]


@dataclass
class Case:
    client: str
    scheme: str
    servers: Any
    addresses: list[str]


def run(command: list[str], given: str = "") -> str:
    environment = {**os.environ, "NODE_PATH": str(INSTALLED / "npm/node_modules")}
    done = subprocess.run(
        command, input=given, stdout=subprocess.PIPE, text=True, env=environment, check=True
    )
    return done.stdout


def script(program: str, file: str) -> Callable[[Case], list[int]]:
    def ask(case: Case) -> list[int]:
        request = json.dumps([case.client, case.scheme, case.servers, KEYS])
        return list(json.loads(run([program, str(DRIVERS / file)], request)))

    return ask


def connecting(request_all: Callable[[Case], object]) -> Callable[[Case], list[int]]:
    def ask(case: Case) -> list[int]:
        with stand_ins(case.addresses) as owners:
            request_all(case)
        return [owners[key] for key in KEYS]

    return ask


def libmemcached(case: Case) -> list[int]:
    """The parser that PHP's sessions use, for lists that no client should connect to."""
    library = ctypes.CDLL("libmemcached.so.11")
    library.memcached_create.restype = library.memcached_servers_parse.restype = ctypes.c_void_p
    client = ctypes.c_void_p(library.memcached_create(None))
    servers = ctypes.c_void_p(library.memcached_servers_parse(case.servers.encode()))
    library.memcached_server_push(client, servers)
    ketama_weighted = 16
    library.memcached_behavior_set(client, ketama_weighted, ctypes.c_uint64(1))
    return [
        library.memcached_generate_hash(client, key.encode(), ctypes.c_size_t(len(key)))
        for key in KEYS
    ]


def pylibmc(case: Case) -> list[int]:
    from pylibmc import Client

    setting = {"libmemcached": "ketama_weighted", "libmemcached-unweighted": "ketama"}
    behaviors = {setting[case.scheme]: True} if case.scheme in setting else {}
    return list(map(Client(case.servers, behaviors=behaviors).hash, KEYS))


def through_django(servers: Any) -> list[str]:
    from django.core.cache.backends.memcached import PyMemcacheCache

    return list(PyMemcacheCache(servers, {}).client_servers)


def pymemcache(case: Case) -> list[int]:
    from pymemcache import HashClient

    client = HashClient(through_django(case.servers))
    return [list(client.clients).index(client.hasher.get_node(key)) for key in KEYS]


def python_memcached(case: Case) -> None:
    from memcache import Client

    client = Client(through_django(case.servers))
    for key in KEYS:
        client.get(key)


def django_redis(case: Case) -> list[int]:
    from django.conf import settings
    from django_redis.client import ShardClient

    if not settings.configured:
        settings.configure()
    client = ShardClient(case.servers, {}, backend=None)
    return [client._server.index(client.get_server_name(key)) for key in KEYS]


def ketama(case: Case) -> list[int]:
    from ketama import Ketama
    from ketama_driver import unclaimed_file

    with tempfile.TemporaryDirectory() as folder:
        path = unclaimed_file(folder)
        path.write_text(case.servers)
        ring = Ketama(os.fsencode(path))
        return [case.addresses.index(ring.get_server(key)[1]) for key in KEYS]


def carbon(case: Case) -> list[int]:
    from carbon.conf import Settings
    from carbon.hashing import ConsistentHashRing
    from carbon.util import parseDestinations

    with tempfile.NamedTemporaryFile("w") as file:
        file.write(f"[relay]\nDESTINATIONS = {case.servers}\n")
        file.flush()
        settings = Settings()
        settings.readFrom(file.name, "relay")
    nodes = [(host, instance) for host, _, instance in parseDestinations(settings.DESTINATIONS)]
    ring = ConsistentHashRing(nodes, hash_type="carbon_ch")
    return [nodes.index(ring.get_node(key)) for key in KEYS]


def java(case: Case) -> None:
    source = str(DRIVERS / "Clients.java")
    run(["java", "-cp", f"{INSTALLED}/maven/*", source, case.scheme, case.servers, " ".join(KEYS)])


def request_each(proxy: loopback.Server, request: str) -> None:
    for key in KEYS:
        with proxy.connect() as connection:
            connection.sendall(request.format(key).encode())
            connection.recv(100)


def twemproxy(case: Case) -> None:
    distribution = "ketama" if case.scheme == "twemproxy" else "modula"
    with loopback.nutcracker(case.servers, distribution=distribution, hash="fnv1a_64") as proxy:
        request_each(proxy, "get {}\r\n")


def nginx(case: Case) -> None:
    kind = "consistent" if case.scheme == "nginx" else ""
    upstream = f"upstream ring {{ {case.servers}\n hash $args {kind}; }}"
    with loopback.nginx("location / { proxy_pass http://ring; }", upstream) as proxy:
        request_each(proxy, "GET /?{} HTTP/1.0\r\n\r\n")


def haproxy(case: Case) -> None:
    host, port = loopback.LOCALHOST, loopback.free_port()
    lines = ["listen ring", f"bind {host}:{port}", "mode http", "balance url_param key"]
    kind = "consistent" if case.scheme == "haproxy" else "map-based"
    config = "\n".join([*lines, f"hash-type {kind}", case.servers, ""])
    program = str(INSTALLED / "haproxy/usr/sbin/haproxy")
    with loopback.program(program, ["-db", "-f", "config"], port, config) as proxy:
        request_each(proxy, "GET /?key={} HTTP/1.0\r\n\r\n")


RUBY, PHP = script("ruby", "clients.rb"), script("php", "clients.php")

# For each file, the packages to install and the way to ask.
CLIENTS: dict[str, tuple[str, Callable[[Case], list[int]]]] = {
    "carbon": ("carbon", carbon),
    "dalli": ("ruby-dalli", RUBY),
    "django-redis": ("django-redis", django_redis),
    "haproxy": ("haproxy", connecting(haproxy)),
    "ketama": ("ketama", ketama),
    "libmemcached": ("libmemcached-dev", libmemcached),
    "memjs": ("memjs", script("node", "clients.js")),
    "nginx": ("nginx", connecting(nginx)),
    "php-memcache": ("php-memcache", connecting(PHP)),
    "php-memcached": ("php-memcached", connecting(PHP)),
    "phpredis": ("php-redis", PHP),
    "predis": ("php-predis", PHP),
    "pylibmc": ("pylibmc", pylibmc),
    "pymemcache": ("django-redis pymemcache", pymemcache),
    "python-memcached": ("django-redis pymemcache python-memcached", connecting(python_memcached)),
    "redis-rb": ("", RUBY),
    "redis-rb-4": ("ruby-redis", RUBY),
    "spymemcached": ("xmemcached spymemcached", connecting(java)),
    "twemproxy": ("nutcracker", connecting(twemproxy)),
    "xmemcached": ("spymemcached xmemcached", connecting(java)),
}


def record(client: str) -> None:
    packages, ask = CLIENTS[client]
    path = DRIVERS.parent / f"{client}.json"
    file = json.loads(path.read_text())
    for package in packages.split():
        version = run([str(DRIVERS.parents[1] / "drivers/install"), package]).strip()
        file["source"] = f"{package} {version}"
    for case in file["cases"]:
        owners = ask(Case(client, case["scheme"], case["servers"], case["addresses"]))
        case["owners"] = "".join(map(str, owners))
    cases = ",\n".join(f"    {json.dumps(case)}" for case in file["cases"])
    path.write_text(f'{{\n  "source": "{file["source"]}",\n  "cases": [\n{cases}\n  ]\n}}\n')
    print(f"{client}: {len(file['cases'])} cases from {file['source']}")


if __name__ == "__main__":
    for name in sys.argv[1:] or [name for name, (packages, _) in CLIENTS.items() if packages]:
        record(name)
