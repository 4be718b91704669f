"""Drives the router of Graphite's carbon-relay, which itself connects to nothing."""

from contextlib import contextmanager
from types import SimpleNamespace

from carbon.routers import ConsistentHashingRouter
from carbon.util import parseDestination
from serving import Built, Node, Options, serve

HASH_TYPES = {"carbon": "carbon_ch", "carbon-fnv1a": "fnv1a_ch"}


@contextmanager
def build(scheme: str, _options: Options, nodes: list[Node]) -> Built:
    settings = SimpleNamespace(
        REPLICATION_FACTOR=min(5, len(nodes)),
        DIVERSE_REPLICAS=False,
        ROUTER_HASH_TYPE=HASH_TYPES[scheme],
    )
    router = ConsistentHashingRouter(settings)
    names = {parseDestination(node["name"]): node["name"] for node in nodes}
    for destination in names:
        router.addDestination(destination)

    yield {
        "get": lambda keys: [names[next(router.getDestinations(key.decode()))] for key in keys],
        "replicas": lambda key: [names[found] for found in router.getDestinations(key.decode())],
    }


if __name__ == "__main__":
    serve(build)
