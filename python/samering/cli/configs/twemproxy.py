"""twemproxy's (nutcracker's) YAML."""

from __future__ import annotations

import re
from collections import Counter
from functools import partial

import samering
from samering.cli.configs import documents
from samering.cli.configs.pool import Pool, Pools, Server, not_hashed, unmatched, word_list
from samering.cli.status import InputError

NAME = "twemproxy"
POOL = "pool"
SIGN = r"""(^[^\S\n]+|[{,]\s*)["']?servers["']?[^\S\n]*:"""

_SCHEMES = {"ketama": "twemproxy", "modula": "twemproxy-modula"}
_SERVER = re.compile(
    r"(?P<address>/[^\s,]+|[\w.:%-]+:[0-9]{1,5}):(?P<weight>[0-9]{1,18})( (?P<name>\S+))?"
)
_OPTIONS = ("hash", "hash_tag")
_WITHOUT_EFFECT = word_list("""
    auto_eject_hosts backlog client_connections listen preconnect redis redis_auth redis_db
    reuseport server_connections server_failure_limit server_retry_timeout tcpkeepalive timeout
""")


def pools(text: str, path: str) -> Pools:
    document = documents.mapping(documents.parse(text, path), f"{path}: the file")
    return {name: partial(_pool, fields) for name, fields in document.items()}


def _pool(value: object) -> Pool:
    known = ["distribution", "servers", *_OPTIONS, *_WITHOUT_EFFECT]
    fields = documents.mapping(value, "a pool", known)
    distribution = documents.scalar(fields.get("distribution", "ketama"), "distribution")
    if distribution == "random":
        raise not_hashed("random", "`distribution: ketama`")
    if distribution not in _SCHEMES:
        raise unmatched(f"distribution {distribution}")
    pool = Pool({"scheme": _SCHEMES[distribution]})
    pool.settings |= {
        name: documents.scalar(fields[name], name) for name in _OPTIONS if name in fields
    }
    for number, line in enumerate(documents.sequence(fields.get("servers"), "servers"), 1):
        pool.servers.append(_server(documents.scalar(line, "a server"), number))
    texts = Counter(server.fields.get("label", server.address) for server in pool.servers)
    if repeated := [text for text, uses in texts.items() if uses > 1]:
        raise InputError(f'two servers are named "{repeated[0]}"')
    return pool


def _server(line: str, number: int) -> Server:
    found = _SERVER.fullmatch(line)
    if found is None:
        raise InputError(f'server {number} is not "host:port:weight name" or "/path:weight name"')
    # The core knows what text twemproxy hashes for an address.
    ring = samering.from_servers(found["address"] + ":1", scheme="twemproxy")
    node = ring.node(ring.nodes[0])
    label = found["name"] or node["label"]
    fields = {"label": label} if label else {}
    return Server(node["name"], int(found["weight"]), fields, alias=found["name"] or "")
