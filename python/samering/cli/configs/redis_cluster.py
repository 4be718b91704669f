"""The output of Redis's and Valkey's CLUSTER NODES, which is also the format of nodes.conf."""

from __future__ import annotations

import re
from functools import partial

from samering.cli.configs.pool import Pool, Pools, Server
from samering.cli.status import InputError

NAME = "Redis"
POOL = "cluster"
SIGN = r"^[^\S\n]*[0-9a-f]{40}[^\S\n]+\S*:[0-9]+\S*[^\S\n]+[a-z]"

_NODE = re.compile(
    r"(?P<id>[0-9a-f]{40})\s+(?P<address>[^@,\s]*:[0-9]+)\S*\s+(?P<flags>\S+)\s+\S+\s+[0-9]+\s+"
    r"[0-9]+\s+[0-9]+\s+(dis)?connected(?P<slots>(\s+([0-9]{1,5}(-[0-9]{1,5})?|\[\S+\]))*)"
)


def pools(text: str, _path: str) -> Pools:
    return {"": partial(_pool, text)}


def _pool(text: str) -> Pool:
    pool = Pool({"scheme": "redis-cluster"})
    masters: list[tuple[int, Server]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("#", "vars ")):
            continue
        node = _NODE.fullmatch(line)
        if node is None:
            raise InputError(f"its line {number} is not one that CLUSTER NODES prints")
        address, flags = node["address"], node["flags"].split(",")
        slots = [word for word in node["slots"].split() if not word.startswith("[")]
        if "[" in node["slots"]:
            pool.warnings.append("slots are being migrated; each counts as its old owner's")
        if not slots:
            if "master" in flags:
                pool.warnings.append(f"left out the master {address}, which has no slots")
            continue
        if {"fail", "fail?"} & set(flags):
            pool.warnings.append(f"{address} is failing, but it owns its slots until a failover")
        if address.startswith(":"):
            pool.warnings.append(f'the node "{address}" has no known host')
        server = Server(address, fields={"slots": ",".join(slots)}, alias=node["id"])
        masters.append((int(slots[0].partition("-")[0]), server))

    # Each node lists the others in an order of its own.
    masters.sort(key=lambda master: master[0])
    pool.servers = [server for _, server in masters]
    return pool
