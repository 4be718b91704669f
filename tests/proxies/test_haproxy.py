"""Run by tools/versions/proxies."""

import loopback
import pytest
import wire
from imported import ring_of, web_servers
from support import KEYS

SERVERS = {
    "plain": ["", "", "", "", ""],
    "weights": ["weight 10", "weight 1", "weight 256", "weight 0", "weight 30"],
    "ids": ["id 7", "", "", "id 2 weight 9", ""],
    "backup": ["", "backup", "weight 6", "id 3", "cookie backup"],
    "disabled": ["", "disabled", "weight 6", "", "disabled enabled"],
}


@pytest.mark.parametrize("servers", SERVERS)
@pytest.mark.parametrize(
    "hash_type",
    ["", "map-based djb2 avalanche", "consistent", "consistent crc32", "consistent wt6 avalanche"],
)
def test_backend(tmp_path, hash_type, servers):
    port = loopback.free_port()
    with web_servers(5) as ports:
        lines = [
            f"server s{number} {loopback.LOCALHOST}:{ports[number]} {keywords}"
            for number, keywords in enumerate(SERVERS[servers])
        ]
        lines.insert(2, "default-server weight 4")
        config = f"""
defaults base
    mode http
    timeout connect 20s
    timeout client 20s
    timeout server 20s
    {hash_type and f"hash-type {hash_type}"}
    default-server weight 2
defaults other
    hash-type consistent djb2
listen pool from base
    bind {loopback.LOCALHOST}:{port}
    balance hdr(X-Key)
""" + "".join(f"    {line}\n" for line in lines)
        config = "global\n    maxconn 100\n    nbthread 1" + config
        with loopback.program("haproxy", ["-db", "-f", "config"], port, config) as proxy:
            chosen = wire.http_bodies(proxy, "/", KEYS)
    assert chosen == ring_of(config, tmp_path).get_many(KEYS)
