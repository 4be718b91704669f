"""Drives python-memcached, whose servers are made to say that they are connected."""

from contextlib import contextmanager

import memcache
from serving import Built, Node, Options, serve

memcache._Host.connect = lambda _: True


@contextmanager
def build(_scheme: str, options: Options, nodes: list[Node]) -> Built:
    memcache.serverHashFunction = memcache.cmemcache_hash
    if options.get("hash") == "crc32":
        memcache.useOldServerHashFunction()
    client = memcache.Client([(node["name"], node.get("weight", 1)) for node in nodes])
    names = {server: node["name"] for server, node in zip(client.servers, nodes, strict=True)}
    yield {"get": lambda keys: [names[client._get_server(key)[0]] for key in keys]}


if __name__ == "__main__":
    serve(build)
