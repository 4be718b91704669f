"""What each configuration is read as. tests/servers and tests/proxies ask the real servers."""

import json
import sys

import pytest
import yaml

import samering

TWEMPROXY = """\
alpha:
  listen: 127.0.0.1:22121
  hash: murmur
  hash_tag: "{}"
  redis_auth: hunter2
  servers:
   - 10.0.1.1:6379:2 shard1
   - 10.0.1.2:6379:1 shard2
"""
NGINX = """\
http {
    upstream alpha {
        server 10.0.1.9:80 backup;
        hash $request_uri consistent;  # by page
        server 10.0.1.1:80 weight=2 max_fails=3;
        server "unix:/run/a.sock" down;
        server cache-a;
        keepalive 8;
    }
    server { location / { content_by_lua_block { ngx.say("}") } } }
}
"""
HAPROXY = """\
global
    daemon
defaults
    hash-type consistent djb2 avalanche
    default-server weight 5 check
frontend in
    bind :80
backend alpha
    balance hdr(X-User)
    server a 10.0.1.1:80 id 2 cookie backup
    server spare 10.0.1.9:80 backup
    server b 10.0.1.2:80 weight 20 disabled  # for now
    server c 10.0.1.3:80 tcp-md5sig hunter2
peers others
    server p 10.0.2.1:1024
"""
ENVOY = """\
static_resources:
  clusters:
  - name: alpha
    lb_policy: RING_HASH
    ring_hash_lb_config: {minimum_ring_size: 64}
    load_assignment:
      endpoints:
      - locality: {zone: eu-1a}
        lb_endpoints:
        - endpoint: {address: {socket_address: {address: 10.0.1.1, port_value: 80}}}
          load_balancing_weight: 2
        - endpoint: {address: {socket_address: {address: "fd00:0::A", port_value: 80}}}
          metadata: {filter_metadata: {envoy.lb: {hash_key: two}}}
      - priority: 1
        lb_endpoints:
        - endpoint: {address: {socket_address: {address: 10.0.1.9, port_value: 80}}}
"""
REDIS = f"""\
{"b" * 40} 10.0.1.2:6379@16379,host-b master - 0 1 2 connected 100-16382 [7-<-{"a" * 40}]
{"c" * 40} 10.0.1.3:6379@16379 slave {"a" * 40} 0 1 1 connected
{"a" * 40} 10.0.1.1:6379@16379 myself,master - 0 0 1 connected 0-99 16383
vars currentEpoch 2 lastVoteEpoch 0
"""
SAMPLES = {
    "twemproxy": (
        TWEMPROXY,
        "scheme=twemproxy\nhash=murmur\nhash_tag={}\n"
        "10.0.1.1:6379 2 label=shard1\n10.0.1.2:6379 1 label=shard2",
    ),
    "nginx": (NGINX, 'scheme=nginx\n10.0.1.1:80 2\n"unix:/run/a.sock" 1 down\ncache-a 1'),
    "HAProxy": (
        HAPROXY,
        "scheme=haproxy\nhash=djb2-avalanche\n"
        "10.0.1.1:80 5 id=2\n10.0.1.2:80 20 id=4 down\n10.0.1.3:80 5 id=5",
    ),
    "Envoy": (
        ENVOY,
        "scheme=envoy-ring-hash\nmin_ring_size=64\n"
        "10.0.1.1:80 2 zone=eu-1a\n[fd00::a]:80 1 label=two zone=eu-1a",
    ),
    "Redis": (
        REDIS,
        'scheme=redis-cluster\n10.0.1.1:6379 slots="0-99,16383"\n10.0.1.2:6379 slots=100-16382',
    ),
}


def edit(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_becomes_its_ring_file(quick, write, name):
    text, expected = SAMPLES[name]
    run = quick("import", write(text, "config"))
    assert samering.loads(run.out).dump() == samering.loads(expected).dump()
    assert ("left out the backup 10.0.1.9:80" in run.err) == ("10.0.1.9" in text)
    assert "hunter2" not in run.out + run.err
    saved_on_windows = text.replace("\n", "\r\n").encode("utf-16")
    report = quick("import", write(saved_on_windows, "config"), "--json").json
    assert (report["format"], report["ring_file"]) == (name, run.out)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_configuration_stands_for_its_ring_file(quick, write, name):
    config, ring = write(SAMPLES[name][0], "config"), write(SAMPLES[name][1] + "\n")
    assert quick("balance", config).out == quick("balance", ring).out
    assert quick("diff", config, ring, "--json").json["moved"] == 0
    assert quick("diff", config, "--new-scheme", "balanced", "--json").json["moved"] > 0


def test_check_and_identify_take_a_configuration(cli, write):
    config = write(TWEMPROXY, "config")
    assert "Python, Lua and Ruby agree" in cli("check", config, "--pool", "alpha").out
    observed = cli("locate", config, stdin="\n".join(map(str, range(500)))).out
    assert "hash = murmur" in cli("identify", config, "--scheme", "twemproxy", stdin=observed).out
    assert cli("import", "-", stdin=TWEMPROXY).out == cli("import", config).out


def test_several_pools_are_listed_and_one_is_chosen(quick, write):
    config = write(
        TWEMPROXY + "beta:\n  servers: [b:1:1]\nodd:\n  distribution: random\n", "config"
    )
    assert "--pool with one of: alpha, beta, odd" in quick.refuses("import", config)
    assert 'no twemproxy pool "bet"' in quick.refuses("balance", config, "--pool", "bet")
    assert quick("locate", config, "--pool", "beta", "k").rows == [["k", "b:1"]]
    run = quick("diff", config, "--old-pool", "alpha", "--new-pool", "beta", "--json")
    assert run.json["moved"] == 1
    assert "has no pool" in quick.refuses("balance", write("a\n"), "--pool", "beta")
    assert "needs no importing" in quick.refuses("import", "test.ring")


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (TWEMPROXY, "hash: murmur", "distribution: random", "balances by random"),
        (TWEMPROXY, "hash: murmur", "hash: murmer", "murmer"),
        (TWEMPROXY, "hash: murmur", "hash_seed: 1", '"hash_seed" is not a setting known'),
        (TWEMPROXY, "hash: murmur", "hash: md5\n  hash: murmur", '"hash" is given twice'),
        (TWEMPROXY, "6379:1", "6379", "server 2 is not"),
        (TWEMPROXY, "shard2", "shard1", 'two servers are named "shard1"'),
        (TWEMPROXY, '"{}"', "{}", "put it in quotes"),
        (TWEMPROXY, "hunter2", "*hunter2", "line 5: not valid YAML"),
        (TWEMPROXY, "redis_auth: hunter2", "redis_auth:hunter2:", '"redis_auth" is not'),
        (NGINX, "hash $request_uri consistent", "keepalive 1", "balances by round robin"),
        (NGINX, "keepalive 8", "least_conn", "balances by least_conn"),
        (NGINX, "keepalive 8", "random two", "balances by random"),
        (NGINX, "keepalive 8", "ip_hash", "ip_hash"),
        (NGINX, "keepalive 8", "consistent_hash $uri", '"consistent_hash" is not'),
        (NGINX, "keepalive 8;", "balancer_by_lua_block { f() }", "Lua"),
        (NGINX, "keepalive 8", "include absent.conf", "line 8: found no file absent.conf"),
        (NGINX, "keepalive 8", "include config", "includes itself"),
        (NGINX, "max_fails=3;", "", '";" is missing'),
        (NGINX, "max_fails=3", "id=7", '"id" is not'),
        (NGINX, "max_fails=3", "service=http resolve", "DNS"),
        (NGINX, "weight=2", "weight=${W}", "whole number"),
        (NGINX, "cache-a", "me:hunter2@cache-a", "password"),
        (NGINX, "    }\n", "", "not valid for nginx"),
        (HAPROXY, "balance hdr(X-User)", "", "balances by round robin"),
        (HAPROXY, "hdr(X-User)", "leastconn", "balances by leastconn"),
        (HAPROXY, "hdr(X-User)", "source", "balance source"),
        (HAPROXY, "djb2 avalanche", "none", "hash-type consistent none"),
        (HAPROXY, "weight 5", "hash-key addr", "hash-key addr"),
        (HAPROXY, "tcp-md5sig", "", "a word is not a setting known"),
        (HAPROXY, "weight 20", 'weight "$W"', "whole number"),
        (HAPROXY, "hunter2", '"hunter2', "line 13: a quote"),
        (HAPROXY, "server c", "server-template c 3", "DNS"),
        (HAPROXY, "server c", "\xa0server c", "no-break space"),
        (HAPROXY, "    server c", ".if defined(C)\n    server c", "`.if`"),
        (HAPROXY, "backend alpha", "backend alpha from base", 'defaults "base"'),
        (ENVOY, "RING_HASH", "LEAST_REQUEST", "balances by LEAST_REQUEST"),
        (ENVOY, "lb_policy: RING_HASH", "", "balances by ROUND_ROBIN"),
        (ENVOY, "name: alpha", "name: alpha\n    type: EDS", "type EDS"),
        (ENVOY, "name: alpha", "name: alpha\n    lb_subset_config: {}", "lb_subset_config"),
        (ENVOY, "name: alpha", "name: alpha\n    <<: {type: EDS}", "<<"),
        (ENVOY, "minimum_ring_size", "seed", '"seed" is not'),
        (ENVOY, "10.0.1.1", "cache-a", "the addresses that cache-a resolves to"),
        (ENVOY, "load_balancing_weight: 2", "health_status: UNHEALTHY", "so few healthy"),
        (
            ENVOY,
            "name: alpha",
            "name: alpha\n    common_lb_config: {locality_weighted_lb_config: {}}",
            "locality_weighted",
        ),
        (
            ENVOY,
            "  clusters:",
            "  listeners: [{prefix_routes: {catch_all_route: {cluster: alpha}}}]\n  clusters:",
            "Redis proxy",
        ),
        (ENVOY, "- name: alpha\n   ", "-", "a cluster has no name"),
        (TWEMPROXY, "  hash:", "\thash:", "spaces, not tabs"),
        (json.dumps(yaml.safe_load(ENVOY)), "64}", "64", "line 1: not valid JSON"),
        (REDIS, "vars", "AUTH hunter2", "line 4"),
    ],
    ids=lambda value: value[:12],
)
def test_what_cannot_be_matched_is_refused_by_name(quick, write, text, old, new, cause):
    message = quick.refuses("import", write(edit(text, old, new), "config"))
    assert cause in message
    assert "hunter2" not in message


@pytest.mark.parametrize(
    ("text", "old", "new", "warning"),
    [
        (NGINX, " consistent", "", "each address of a host name"),
        (NGINX, " consistent", "", "a down server's keys"),
        (edit(HAPROXY, "consistent", "map-based"), "map-based", "consistent", "Debian 13"),
        (NGINX, "keepalive 8", "server cache-a", "listed again"),
        (NGINX, "keepalive 8", "sticky cookie id", "`sticky`"),
        (NGINX, "http {", "http { include absent.conf;", "found no file absent.conf"),
        (HAPROXY, "    server a", "    hash-balance-factor 150\n    server a", "is busy"),
        (HAPROXY, "hdr(X-User)", "uri depth 2", "`depth` hashes only a part"),
        (ENVOY, "  clusters:", "  listeners: [{name: in}]\n  clusters:", "hash_policy"),
        (REDIS, "myself,master", "master,fail", "until a failover"),
    ],
    ids=lambda value: value[:12],
)
def test_what_the_ring_cannot_show_gets_a_warning(quick, write, text, old, new, warning):
    assert warning not in quick("import", write(text, "config")).err
    run = quick("import", write(edit(text, old, new), "config"))
    assert (run.status, run.err.count(warning)) == (0, 1)


@pytest.mark.parametrize(("ids", "warns"), [((0, 0), False), ((7, 0), True), ((7, 9), False)])
def test_haproxy_ids_that_were_counted_out_are_pinned_with_a_warning(quick, write, ids, warns):
    servers = (f"server s{n} 10.0.1.{n}:80{f' id {own}' * bool(own)}" for n, own in enumerate(ids))
    text = "\n  ".join(["backend b", "balance uri", "hash-type consistent", *servers])
    run = quick("import", write(text + "\n", "config"))
    assert (run.status, "pins the ids" in run.err, "id=" in run.out) == (0, warns, any(ids))


def test_twemproxy_shards_that_share_an_address_keep_their_own_text(quick, write):
    servers = ["a:1:1 x,y", "a:1:2 s2", "/run/m.sock:3", "::1:11211:4"]
    ring = samering.loads(quick("import", write(f"p:\n  servers: {servers}", "config")).out)
    labels = {name: ring.node(name)["label"] for name in ring.nodes}
    assert list(labels)[:3] == ["a:1 x,y", "a:1 s2", "/run/m.sock"]
    texts = {"x,y": 1, "s2": 2, "/run/m.sock:": 3, "::1": 4}
    same = [{"name": n, "label": t, "weight": texts[t]} for n, t in zip(labels, texts)]
    assert ring.fingerprint == samering.Ring(same, scheme="twemproxy").fingerprint


def test_a_faulty_ring_file_is_not_taken_for_a_configuration(quick, write):
    ring = write("global\nbackend 3\nfrontend zone=a\nupstream many\n")
    assert "test.ring, line 4" in quick.refuses("balance", ring)


def test_nginx_includes_start_at_the_main_file(quick, write):
    files = {
        "etc/nginx.conf": "http { include mime.types; include conf.d/*.conf; }\n"
        "stream { upstream u { hash $remote_addr consistent; server c:1; } }",
        "etc/conf.d/u.conf": "upstream u { hash $uri consistent; include servers/*; }",
        "etc/servers/2": "server b:1;",
        "etc/servers/1": "server a:1;",
    }
    dump = "".join(f"# configuration file /{path}:\n{text}\n\n" for path, text in files.items())
    main, *_ = [write(text, path) for path, text in files.items()]
    for path in main, write(dump, "dump"):
        assert "http/u, stream/u" in quick.refuses("import", path)
        run = quick("import", path, "--pool", "http/u")
        assert (samering.loads(run.out).nodes, run.err) == (["a:1", "b:1"], "")


def test_haproxy_takes_the_last_defaults_or_those_named(quick, write):
    config = write(
        "defaults base\n hash-type consistent\n default-server weight 2\n"
        "defaults more from base\n balance uri\n"
        "defaults\n balance uri\n"
        "backend named from more\n server a a:1\n default-server weight 3\n server b b:1\n"
        "listen last\n server a a:1\n server b a:1\n",
        "config",
    )
    named = samering.loads(quick("import", config, "--pool", "named").out)
    assert named.dump() == samering.loads("scheme = haproxy\na:1 2\nb:1 3\n").dump()
    last = samering.loads(quick("import", config, "--pool", "last").out)
    assert (last.scheme, last.nodes, last.total_weight) == ("haproxy-map", ["a:1 a", "a:1 b"], 2)


def test_envoy_json_in_camel_case_needs_no_package(quick, write, monkeypatch):
    expected = quick("import", write(ENVOY, "config")).out
    text = json.dumps(yaml.safe_load(ENVOY), indent="\t")
    text = edit(edit(text, "static_resources", "staticResources"), "lb_policy", "lbPolicy")
    monkeypatch.setitem(sys.modules, "yaml", None)
    assert quick("import", write(text, "config")).out == expected


@pytest.mark.parametrize(
    ("module", "package", "text"),
    [("yaml", "PyYAML", TWEMPROXY), ("crossplane", "crossplane", NGINX)],
    ids=range(2),
)
def test_a_missing_parser_is_named(quick, write, monkeypatch, module, package, text):
    monkeypatch.setitem(sys.modules, module, None)
    message = quick.refuses("balance", write(text, "config"))
    assert f"needs {package}" in message
    assert "pip install 'samering[all]'" in message


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("redis_auth:hunter2", "line 3: not valid YAML: expected a name, a colon and a space"),
        ("redis_auth: [hunter2}", "line 3: not valid YAML: expected ',' or ']'"),
        (
            "redis_auth: &$hunter2",
            "line 3: not valid YAML: expected alphabetic or numeric character",
        ),
        ("redis_auth: *hunter2", "line 3: not valid YAML: found undefined alias"),
    ],
)
def test_a_yaml_error_is_a_whole_sentence_without_the_password(quick, write, line, cause):
    text = f"pool:\n  hash: md5\n  {line}\n  servers:\n  - a:1:1\n"
    assert quick.refuses("import", write(text)).endswith(f"{cause}\n")
