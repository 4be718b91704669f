"""Drives the hasher of pymemcache's HashClient."""

from contextlib import contextmanager

from pymemcache.client.rendezvous import RendezvousHash
from serving import Built, Node, Options, serve


@contextmanager
def build(_scheme: str, _options: Options, nodes: list[Node]) -> Built:
    hasher = RendezvousHash([node["name"] for node in nodes])
    yield {
        "get": lambda keys: [hasher.get_node(key.decode()) for key in keys],
        "add": lambda node: hasher.add_node(node["name"]),
        "remove": hasher.remove_node,
    }


if __name__ == "__main__":
    serve(build)
