import json
import tempfile
import time

import loopback
import pytest
import wire
from support import KEYS, WEIGHTS, assert_disagree

import samering


@pytest.fixture(params=["ipv4", "ipv6", "unix"])
def weights(request):
    """Four upstream addresses in one of nginx's forms, and their weights."""
    # pytest's own temporary folders can be too deep for a socket's path.
    with tempfile.TemporaryDirectory() as folder:
        try:
            addresses = [new_address(request.param, f"{folder}/{weight}") for weight in WEIGHTS]
        except loopback.AddressUnavailableError as error:
            pytest.skip(str(error))
        # In the order that a Lua map has, in case two of them share a point.
        yield dict(zip(sorted(addresses), WEIGHTS, strict=True))


def new_address(form, path):
    if form == "unix":
        return f"unix:{path}"
    if form == "ipv6":
        return f"[::1]:{loopback.free_port('::1')}"
    return f"127.0.0.1:{loopback.free_port()}"


def edge(weights, down=None, init="", settings=""):
    """An nginx whose upstreams answer with their own address. /stock picks one with nginx's own
    hash, and /lua/NAME with the balancer of that name in edge.lua."""
    upstreams = " ".join(f'server {{ listen {name}; return 200 "{name}"; }}' for name in weights)
    servers = " ".join(
        f"server {name} weight={weight} {'down' if name == down else ''};"
        for name, weight in weights.items()
    )
    table = ", ".join(f"[{json.dumps(name)}] = {weight}" for name, weight in weights.items())
    http = f"""
        {upstreams}
        {settings}
        init_by_lua_block {{
            require("edge").init({{{table}}}, {json.dumps(down or False)})
            {init}
        }}
        upstream stock {{ hash $http_x_key consistent; {servers} }}
        upstream lua {{
            server unix:/dev/null;
            balancer_by_lua_block {{ require("edge").balance() }}
        }}
    """
    locations = """
        location /stock { proxy_pass http://stock; }
        location /lua/ { proxy_pass http://lua; }
        location /fingerprint {
            content_by_lua_block {
                local fingerprint = require("edge").picker:fingerprint()
                ngx.header.content_length = #fingerprint
                ngx.print(fingerprint)
            }
        }
    """
    return loopback.nginx(locations, http, lua=True)


def test_samering_names_the_upstream_that_nginx_chooses(weights):
    with edge(weights) as nginx:
        chosen = wire.http_bodies(nginx, "/stock", KEYS)
    assert chosen == samering.Ring(weights, scheme="nginx").get_many(KEYS)
    assert_disagree(chosen, samering.Ring(weights, scheme="resty-chash").get_many(KEYS))


def test_balancer_by_lua_chooses_as_nginx_does(weights):
    with edge(weights) as nginx:
        chosen = wire.http_bodies(nginx, "/stock", KEYS)
        assert wire.http_bodies(nginx, "/lua/nginx", KEYS) == chosen
        assert_disagree(wire.http_bodies(nginx, "/lua/ketama", KEYS), chosen)


@pytest.mark.parametrize("weights", ["ipv4"], indirect=True)
def test_chash_adapter_chooses_as_nginx_does(weights):
    with edge(weights) as nginx:
        chosen = wire.http_bodies(nginx, "/stock", KEYS)
        assert wire.http_bodies(nginx, "/lua/chash", KEYS) == chosen
        assert_disagree(wire.http_bodies(nginx, "/lua/chash-plain", KEYS), chosen)


@pytest.mark.parametrize("weights", ["ipv4"], indirect=True)
def test_mark_down_fails_over_as_nginx_does(weights):
    down = next(iter(weights))
    with edge(weights, down) as nginx:
        chosen = wire.http_bodies(nginx, "/stock", KEYS)
        assert down not in chosen
        assert wire.http_bodies(nginx, "/lua/nginx", KEYS) == chosen
        assert_disagree(wire.http_bodies(nginx, "/lua/ketama", KEYS), chosen)


@pytest.mark.parametrize("weights", ["ipv4"], indirect=True)
def test_chash_follows_a_watched_file_and_logs_a_bad_one_once(weights, tmp_path):
    path, log, every = tmp_path / "fleet.ring", tmp_path / "error.log", 0.02

    def deploy(text):
        (tmp_path / "new").write_text(text)
        (tmp_path / "new").replace(path)

    def assert_uses(ring):
        for _ in range(2):
            time.sleep(2 * every)
            wire.http_bodies(nginx, "/lua/follower", ["a request lets it check"])
        assert wire.http_bodies(nginx, "/fingerprint", ["-"]) == [ring.fingerprint]
        assert wire.http_bodies(nginx, "/lua/follower", KEYS) == ring.get_many(KEYS)

    ring = samering.Ring(weights, scheme="nginx")
    fewer = ring.copy().remove(ring.nodes[-1])
    deploy(fewer.dump())
    init = f'require("edge").follow("{path}", {every})'
    with edge(weights, init=init, settings=f"error_log {log};") as nginx:
        assert_uses(fewer)
        deploy(ring.dump())
        assert_uses(ring)
        assert wire.http_bodies(nginx, "/stock", KEYS) == ring.get_many(KEYS)

        deploy("a 1,000\n")
        assert_uses(ring)
        deploy(ring.mark_down(ring.nodes[-1]).dump())
        assert_uses(ring)
    [line] = log.read_text().splitlines()
    assert f"samering: {path}, line 1" in line
