import subprocess
import time
from contextlib import ExitStack

import loopback
import pytest
import wire
from imported import ring_of, web_servers
from support import KEYS

TAGGED_KEYS = KEYS + [f"{{{key}}}:cart" for key in KEYS[::5]]


@pytest.mark.parametrize("distribution", ["ketama", "modula"])
@pytest.mark.parametrize(
    "lines",
    [
        ["{0}:1", "{1}:2", "{2}:3", "{3}:5"],
        ["{0}:1 s10", "{1}:2 s2", "{0}:3 größe", "{2}:1 s1", "{3}:1"],
    ],
    ids=["plain", "shards that share an address"],
)
def test_twemproxy(memcacheds, tmp_path, distribution, lines):
    servers = {server.address: server for server in memcacheds}
    port = loopback.free_port()
    config = f"""\
pool:
  listen: {loopback.LOCALHOST}:{port}
  distribution: {distribution}
  hash: murmur
  hash_tag: "{{}}"
  servers:
""" + "".join(f"   - {line.format(*servers)}\n" for line in lines)
    options = [
        "-c",
        "config",
        "-o",
        "log",
        "-a",
        loopback.LOCALHOST,
        "-s",
        str(loopback.free_port()),
    ]
    with loopback.program("nutcracker", options, port, config) as proxy:
        wire.memcached_store(proxy, TAGGED_KEYS)
    owners = [name.split()[0] for name in ring_of(config, tmp_path).get_many(TAGGED_KEYS)]
    assert owners == wire.holders(wire.memcached_has, servers, TAGGED_KEYS)


@pytest.mark.parametrize(
    ("method", "more"),
    [
        ("consistent", "server {3} down; server {1} weight=4;"),
        ("", "server {3} weight=2; server {1};"),
    ],
)
def test_nginx(tmp_path, method, more):
    with web_servers(5) as ports:
        names = [f"{loopback.LOCALHOST}:{port}" for port in ports]
        (tmp_path / "more.conf").write_text(more.format(*names))
        upstream = f"""
            upstream pool {{
                server {names[4]} backup;
                hash $http_x_key {method};
                server {names[0]} weight=3 max_fails=0;
                server {names[1]};
                include {tmp_path}/m*.conf;
                server {names[2]} weight=2;
            }}
        """
        with loopback.nginx("location / { proxy_pass http://pool; }", upstream) as nginx:
            chosen = wire.http_bodies(nginx, "/", KEYS)
    assert chosen == [name.split()[0] for name in ring_of(upstream, tmp_path).get_many(KEYS)]


def test_nginx_without_consistent_agrees_but_for_a_down_servers_keys(tmp_path):
    with web_servers(3) as ports:
        a, b, c = (f"{loopback.LOCALHOST}:{port}" for port in ports)
        upstream = f"upstream pool {{ hash $http_x_key; server {a}; server {b} down; server {c}; }}"
        with loopback.nginx("location / { proxy_pass http://pool; }", upstream) as nginx:
            chosen = dict(zip(KEYS, wire.http_bodies(nginx, "/", KEYS), strict=True))
    groups = ring_of(upstream, tmp_path).mark_up(b).group(KEYS)
    assert [{chosen[key] for key in groups[name]} for name in (a, b, c)] == [{a}, {a, c}, {c}]


def redis_cli(server, *words):
    command = [loopback.find_program("redis-cli"), "-h", server.host, "-p", str(server.port)]
    return subprocess.check_output([*command, *map(str, words)], text=True, timeout=60)


def test_redis_cluster(tmp_path):
    slots = [[0, 999, 9000, 9000, 12000, 16383], [1000, 8999], [9001, 11999]]
    with ExitStack() as stack:
        servers, buses = {}, []
        for epoch, ranges in enumerate(slots, 1):
            port, bus = loopback.free_port(), loopback.free_port()
            config = f"""
                bind {loopback.LOCALHOST}\nport {port}\nsave ""
                cluster-enabled yes\ncluster-port {bus}\ncluster-node-timeout 500
            """
            server = stack.enter_context(loopback.program("redis-server", ["config"], port, config))
            redis_cli(server, "cluster", "set-config-epoch", epoch)
            redis_cli(server, "cluster", "addslotsrange", *ranges)
            for other, other_bus in zip(servers.values(), buses, strict=True):
                redis_cli(server, "cluster", "meet", other.host, other.port, other_bus)
            servers[server.address] = server
            buses.append(bus)
        deadline = time.monotonic() + loopback.TIMEOUT
        while any("state:ok" not in redis_cli(s, "cluster", "info") for s in servers.values()):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        ring = ring_of(redis_cli(server, "cluster", "nodes"), tmp_path)
        # A node answers for its own slots, and with MOVED for any other.
        groups = ring.group(key.encode() for key in TAGGED_KEYS)
        assert groups.keys() == servers.keys()
        for name, keys in groups.items():
            wire.redis_store(servers[name], keys)
