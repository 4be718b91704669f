"""Drives the real HAProxy, which also plays the servers: each answers with its name."""

from contextlib import contextmanager

import loopback
from pipelining import ask, listen, post
from serving import Built, Node, Options, serve

PROGRAM = str(loopback.BUILD / "replay/haproxy/usr/sbin/haproxy")
PROGRAM_3_0 = str(loopback.BUILD / "replay/haproxy-3.0/bin/haproxy")
CONFIG = """
global
    nbthread 1
    maxconn 400
defaults
    mode http
    timeout connect 20s
    timeout client 20s
    timeout server 20s
listen ring
    bind {address}
    option http-buffer-request
    balance hash req.body
    hash-type {method} {hash}
    {servers}
frontend servers
    {binds}
    http-request return status 200 content-type text/plain lf-string "%[so_name]\\r\\n"
"""


@contextmanager
def build(scheme: str, options: Options, nodes: list[Node]) -> Built:
    servers, binds = [], []
    for index, node in enumerate(nodes):
        name = node["name"]
        listen(name).close()
        fields = " ".join(f"{field} {node[field]}" for field in ("weight", "id") if field in node)
        servers.append(f"server s{index} {name} {fields}")
        binds.append(f"bind {name} name {name}")
    port = loopback.free_port()
    config = CONFIG.format(
        address=f"{loopback.LOCALHOST}:{port}",
        method="map-based" if scheme == "haproxy-map" else "consistent",
        hash=options.get("hash", "").replace("-", " "),
        servers="\n".join(servers),
        binds="\n".join(binds),
    )
    program = PROGRAM_3_0 if scheme == "haproxy-3.0" else PROGRAM
    with loopback.program(program, ["-db", "-f", "config"], port, config) as proxy:
        yield {"get": lambda keys: ask(proxy, map(post, keys), b"\r\n")}


if __name__ == "__main__":
    serve(build)
