"""Drives hash_ring. Its only releases are for Python 2, so its module is lent that one's habits."""

import hashlib
import os
import runpy
from contextlib import contextmanager
from itertools import islice

from serving import Built, Node, Options, serve


class TextMd5:
    def update(self, key: str | bytes) -> None:
        self.hash = hashlib.md5(key.encode() if isinstance(key, str) else key)

    def digest(self) -> str:
        return self.hash.digest().decode("latin-1")


HashRing = runpy.run_path(f"{os.environ['BUILD']}/replay/pypi/hash_ring/hash_ring.py")["HashRing"]
HashRing.__init__.__globals__.update(
    xrange=range, map=lambda *arguments: list(map(*arguments)), md5_constructor=TextMd5
)


@contextmanager
def build(_scheme: str, _options: Options, nodes: list[Node]) -> Built:
    weights = {node["name"]: node["weight"] for node in nodes if "weight" in node}
    ring = HashRing([node["name"] for node in nodes], weights)
    yield {
        "get": lambda keys: map(ring.get_node, keys),
        "replicas": lambda key: islice(ring.iterate_nodes(key), 5),
    }


if __name__ == "__main__":
    serve(build)
