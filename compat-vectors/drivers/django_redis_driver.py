"""Drives django-redis's ShardClient, which connects only when it is given a command."""

from contextlib import contextmanager

from django.conf import settings
from django_redis.client import ShardClient
from serving import Built, Node, Options, serve


@contextmanager
def build(_scheme: str, _options: Options, nodes: list[Node]) -> Built:
    client = ShardClient([node["name"] for node in nodes], {}, backend=None)
    yield {"get": lambda keys: [client.get_server_name(key.decode()) for key in keys]}


if __name__ == "__main__":
    settings.configure()
    serve(build)
