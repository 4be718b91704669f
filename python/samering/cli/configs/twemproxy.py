"""twemproxy's (nutcracker's) YAML."""

from __future__ import annotations

import re
from functools import partial

from samering.cli.configs import documents
from samering.cli.configs.pool import Pool, Pools, Server, not_hashed, unmatched, word_list
from samering.cli.status import InputError

NAME = "twemproxy"
POOL = "pool"
SIGN = r"""(^[^\S\n]+|[{,]\s*)["']?servers["']?[^\S\n]*:"""

_SCHEMES = {"ketama": "twemproxy", "modula": "twemproxy-modula"}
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
    for line in documents.sequence(fields.get("servers"), "servers"):
        found = re.fullmatch(r"(.*):([0-9]+)(?: (\S+))?", documents.scalar(line, "a server"))
        if not found:
            raise InputError("bad server")
        pool.servers.append(
            Server(found[1], int(found[2]), {"label": found[3]} if found[3] else {})
        )
    return pool
