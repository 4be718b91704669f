"""Drives kafka-python's partitioner. A node's place in the list is its partition."""

from contextlib import contextmanager
from types import SimpleNamespace

from kafka.partitioner import DefaultPartitioner
from serving import Built, Node, Options, serve


@contextmanager
def build(_scheme: str, _options: Options, nodes: list[Node]) -> Built:
    cluster = SimpleNamespace(
        topics=lambda: {"topic"},
        partitions_for_topic=lambda _: range(len(nodes)),
        available_partitions_for_topic=lambda _: (),
    )
    partitioner = DefaultPartitioner()

    def owner(key: bytes) -> Node:
        partition: int = partitioner.partition("topic", key, key, None, None, cluster)
        return nodes[partition]

    yield {"get": lambda keys: [owner(key)["name"] for key in keys]}


if __name__ == "__main__":
    serve(build)
