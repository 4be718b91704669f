"""Drives pylibmc. Its `hash` gives a server's index, and neither resolves nor connects."""

from contextlib import contextmanager

import pylibmc
from serving import Built, Node, Options, serve

BEHAVIORS = {
    "libmemcached": {"ketama_weighted": True},
    "libmemcached-unweighted": {"ketama": True},
    "libmemcached-modula": {},
}


def specification(node: Node) -> str:
    host, colon, port = node["name"].rpartition(":")
    if not colon:
        host, port = port, 11211
    return f"[{host}]:{port}:{node.get('weight', 1)}"


@contextmanager
def build(scheme: str, options: Options, nodes: list[Node]) -> Built:
    behaviors: Options = dict(BEHAVIORS[scheme])
    if "hash" in options:
        behaviors["hash"] = options["hash"].replace("one_at_a_time", "default")
    client = pylibmc.Client([specification(node) for node in nodes], behaviors=behaviors)
    yield {"get": lambda keys: [nodes[client.hash(key)]["name"] for key in keys]}


if __name__ == "__main__":
    serve(build)
