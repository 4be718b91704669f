"""Run by tools/versions/proxies."""

import loopback
import pytest
import wire
import yaml
from imported import ring_of, web_servers
from support import KEYS

TYPES = "type.googleapis.com/envoy.extensions"


def typed(name, kind, **fields):
    return {"name": name, "typed_config": {"@type": f"{TYPES}.{kind}", **fields}}


def policy(name, kind, **fields):
    extension = typed(name, f"load_balancing_policies.{name}.v3.{kind}", **fields)
    return {"load_balancing_policy": {"policies": [{"typed_extension_config": extension}]}}


def address(port):
    return {"socket_address": {"address": loopback.LOCALHOST, "port_value": port}}


BY_HOSTNAME = {"consistent_hashing_lb_config": {"use_hostname_for_hashing": True}}
DNS = {"type": "STRICT_DNS", "dns_lookup_family": "V4_ONLY"}
CLUSTERS = {
    "ring": {"lb_policy": "RING_HASH"},
    "sizes and murmur": {
        "lb_policy": "ring_hash",
        "ring_hash_lb_config": {
            "minimum_ring_size": 50,
            "maximum_ring_size": 77,
            "hash_function": "MURMUR_HASH_2",
        },
    },
    "maglev": {"lb_policy": "MAGLEV", "maglev_lb_config": {"table_size": 251}},
    "hostnames": {"lb_policy": "MAGLEV", "common_lb_config": BY_HOSTNAME, **DNS},
    "typed ring": policy("ring_hash", "RingHash", minimum_ring_size=99, **BY_HOSTNAME),
    "typed ring, older field": policy("ring_hash", "RingHash", use_hostname_for_hashing=True),
    "typed maglev": policy("maglev", "Maglev", table_size=1009),
    "dns": {"lb_policy": "RING_HASH", **DNS},
}


def endpoints(ports):
    entries = [
        {"endpoint": {"address": address(port), "hostname": f"host{number}"}}
        for number, port in enumerate(ports)
    ]
    entries[0]["load_balancing_weight"] = 3
    entries[1]["metadata"] = {"filter_metadata": {"envoy.lb": {"hash_key": "second"}}}
    entries[2]["health_status"] = "UNHEALTHY"
    return [
        {"locality": {"zone": "b"}, "load_balancing_weight": 9, "lb_endpoints": entries[:3]},
        {"locality": {"zone": "a"}, "load_balancing_weight": 1, "lb_endpoints": entries[3:5]},
        {"priority": 1, "lb_endpoints": entries[5:]},
    ]


@pytest.mark.parametrize("name", CLUSTERS)
def test_cluster(tmp_path, name):
    port = loopback.free_port()
    route = {"cluster": "pool", "hash_policy": [{"header": {"header_name": "x-key"}}]}
    host = {"name": "any", "domains": ["*"], "routes": [{"match": {"prefix": "/"}, "route": route}]}
    manager = typed(
        "http",
        "filters.network.http_connection_manager.v3.HttpConnectionManager",
        stat_prefix="in",
        route_config={"virtual_hosts": [host]},
        http_filters=[typed("router", "filters.http.router.v3.Router")],
    )
    # Addresses need no look-up, and with this resolver none could leave the machine.
    resolver = typed(
        "envoy.network.dns_resolver.cares",
        "network.dns_resolver.cares.v3.CaresDnsResolverConfig",
        resolvers=[address(loopback.free_port())],
    )
    with web_servers(6) as ports:
        assignment = {"cluster_name": "pool", "endpoints": endpoints(ports)}
        resources = {
            "listeners": [{"address": address(port), "filter_chains": [{"filters": [manager]}]}],
            "clusters": [{"name": "pool", "load_assignment": assignment, **CLUSTERS[name]}],
        }
        config = yaml.dump({"static_resources": resources, "typed_dns_resolver_config": resolver})
        options = ["--config-yaml", config, "--disable-hot-restart", "--concurrency", "1"]
        with loopback.program("envoy", options, port) as proxy:
            chosen = wire.http_bodies(proxy, "/", KEYS)
    assert chosen == ring_of(config, tmp_path).get_many(KEYS)
