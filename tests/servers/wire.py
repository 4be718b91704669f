"""Just enough of each protocol to store keys and see where they are, with no ring in between."""

import http.client

import loopback


def exchange(server, requests, read_reply):
    """The replies to pipelined requests, sent few enough at a time never to fill a socket."""
    replies = []
    with server.connect() as connection, connection.makefile("rb") as stream:
        for start in range(0, len(requests), 100):
            batch = requests[start : start + 100]
            connection.sendall(b"".join(batch))
            replies += [read_reply(stream) for _ in batch]
    return replies


def read_line(stream):
    return stream.readline().rstrip()


def memcached_store(server, keys):
    requests = [b"set %b 0 0 1\r\nv\r\n" % key.encode() for key in keys]
    assert set(exchange(server, requests, read_line)) == {b"STORED"}


def memcached_has(server, keys):
    requests = [b"touch %b 0\r\n" % key.encode() for key in keys]
    return [reply == b"TOUCHED" for reply in exchange(server, requests, read_line)]


def redis_command(*words):
    return b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%b\r\n" % (len(w), w) for w in words)


def redis_store(server, keys):
    requests = [redis_command(b"SET", key, b"v") for key in keys]
    assert set(exchange(server, requests, read_line)) == {b"+OK"}


def redis_has(server, keys):
    requests = [redis_command(b"EXISTS", key) for key in keys]
    return [reply == b":1" for reply in exchange(server, requests, read_line)]


def holders(has, servers, keys):
    """For each key, the name of the one server that has it. `servers` maps names to servers."""
    rows = list(zip(*(has(server, keys) for server in servers.values())))
    assert {sum(row) for row in rows} == {1}
    names = list(servers)
    return [names[row.index(True)] for row in rows]


def http_bodies(server, path, keys):
    """The body of the answer to one request for each key, which goes in the header X-Key."""
    connection = http.client.HTTPConnection(server.host, server.port, timeout=loopback.TIMEOUT)
    bodies = []
    try:
        for key in keys:
            connection.request("GET", path, headers={"X-Key": key.encode()})
            response = connection.getresponse()
            assert response.status == 200
            bodies.append(response.read().decode())
    finally:
        connection.close()
    return bodies
