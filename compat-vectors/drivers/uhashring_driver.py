"""Drives uhashring, with its own hash or with ketama's."""

from contextlib import contextmanager

import uhashring
from serving import Built, Node, Options, serve


def settings(node: Node) -> Node:
    return {field: value for field, value in node.items() if field != "name"}


@contextmanager
def build(scheme: str, options: Options, nodes: list[Node]) -> Built:
    hash_fn = "ketama" if scheme == "uhashring-ketama" else None
    ring = uhashring.HashRing({n["name"]: settings(n) for n in nodes}, hash_fn=hash_fn, **options)
    yield {
        "get": lambda keys: [ring.get_node(key.decode()) for key in keys],
        "replicas": lambda key: [node["nodename"] for node in ring.range(key.decode(), 5)],
        "add": lambda node: ring.add_node(node["name"], settings(node)),
        "remove": ring.remove_node,
    }


if __name__ == "__main__":
    serve(build)
