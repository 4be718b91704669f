"""Drives the real nginx, which also plays the upstream servers: each answers with its name."""

from contextlib import contextmanager

import loopback
from pipelining import ask, listen, post
from serving import Built, Node, Options, serve

PROXY = """
    location / { proxy_pass http://ring; proxy_http_version 1.1; proxy_set_header Connection ""; }
"""


@contextmanager
def build(scheme: str, _options: Options, nodes: list[Node]) -> Built:
    servers, backends = "", ""
    for node in nodes:
        name = node["name"]
        # A socket file lies in nginx's own temporary folder; any other address must be free.
        if not name.startswith("unix:") or "/" in name:
            listen(name).close()
        servers += f"server {name} weight={node.get('weight', 1)};"
        backends += f'server {{ listen {name}; return 200 "{name}\\r\\n"; }}'
    method = "consistent" if scheme == "nginx" else ""
    upstream = f"upstream ring {{ hash $request_body {method}; {servers} keepalive 128; }}"
    with loopback.nginx(PROXY, upstream + backends) as proxy:
        yield {"get": lambda keys: ask(proxy, map(post, keys), b"\r\n")}


if __name__ == "__main__":
    serve(build)
