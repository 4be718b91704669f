"""Drives the installed samering package."""

import warnings
from contextlib import contextmanager
from itertools import islice

from serving import Built, Node, Options, serve

import samering


@contextmanager
def build(scheme: str, options: Options, nodes: list[Node]) -> Built:
    ring = samering.Ring(nodes, scheme=scheme, **options)

    def get(keys: list[bytes]) -> list[str | None]:
        owners = ring.get_many(keys)
        if owners != [ring.get(key) for key in keys]:
            raise AssertionError("get and get_many disagree")
        return owners

    yield {
        "get": get,
        "replicas": lambda key: ring.replicas(key, 5),
        "tokens": lambda key: [name for _, name in islice(ring.tokens(ring.position(key)), 8)],
        "position": lambda key: [f"{ring.position(key):016x}"],
        "add": lambda node: ring.add([node]),
        "remove": ring.remove,
        "swap": ring.swap,
    }


if __name__ == "__main__":
    # Nodes that get no points are tried on purpose.
    warnings.simplefilter("ignore")
    serve(build)
