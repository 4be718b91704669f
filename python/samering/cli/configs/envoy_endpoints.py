"""Which of a cluster's endpoints Envoy hashes, and under what text."""

from __future__ import annotations

from collections import Counter

from samering.cli.configs.documents import Fields, mapping, scalar, sequence
from samering.cli.configs.pool import Pool, Server, ip_text, whole_number
from samering.cli.status import InputError

_GROUP = ("lb_endpoints", "load_balancing_weight", "locality", "metadata", "priority", "proximity")
_ENTRY = ("endpoint", "health_status", "load_balancing_weight", "metadata")
_HEALTHY = ("UNKNOWN", "HEALTHY")


def add(pool: Pool, cluster: Fields, by_hostname: bool) -> None:
    discovery = scalar(cluster.get("type", "STATIC"), "type").upper()
    if discovery not in ("STATIC", "STRICT_DNS"):
        raise InputError(f"a cluster of type {discovery} gets its servers while Envoy runs")
    assignment = mapping(cluster.get("load_assignment"), "load_assignment")
    health: Counter[str] = Counter()
    has_backups = False
    for value in sequence(assignment.get("endpoints"), "endpoints"):
        group = mapping(value, "an entry of endpoints", _GROUP)
        zone = scalar(mapping(group.get("locality"), "locality").get("zone"), "zone")
        is_backup = whole_number(group.get("priority", 0), "priority") > 0
        for item in sequence(group.get("lb_endpoints"), "lb_endpoints"):
            entry = mapping(item, "an entry of lb_endpoints", _ENTRY)
            server = _server(pool, entry, by_hostname, from_dns=discovery == "STRICT_DNS")
            server.fields |= {"zone": zone} if zone else {}
            if is_backup:
                has_backups = True
                pool.leave_out_backup(server.address)
                continue
            status = scalar(entry.get("health_status", "UNKNOWN"), "health_status").upper()
            health[status] += 1
            if status in _HEALTHY:
                pool.servers.append(server)
            else:
                cause = f"it is {status}, and Envoy builds its ring from the healthy"
                pool.warnings.append(f"left out {server.address}: {cause}")
    _refuse_spill(health, has_backups, mapping(assignment.get("policy"), "policy"), cluster)


def _server(pool: Pool, entry: Fields, by_hostname: bool, from_dns: bool) -> Server:
    endpoint = mapping(entry.get("endpoint"), "endpoint")
    address = mapping(endpoint.get("address"), "address", ("socket_address", "pipe"))
    socket = mapping(address.get("socket_address"), "socket_address")
    host = scalar(socket.get("address"), "address")
    if "pipe" in address:
        name = scalar(mapping(address["pipe"], "pipe").get("path"), "path")
    else:
        name = f"{ip_text(host) or host}:{whole_number(socket.get('port_value'), 'port_value')}"
    weight = whole_number(entry.get("load_balancing_weight", 1), f"the weight of {name}")

    filters = mapping(mapping(entry.get("metadata"), "metadata").get("filter_metadata"), "metadata")
    label = scalar(mapping(filters.get("envoy.lb"), "envoy.lb").get("hash_key"), "hash_key")
    if by_hostname and not label:
        label = scalar(endpoint.get("hostname"), "hostname") or (host if from_dns else "")
        if not label:
            raise InputError(f"`use_hostname_for_hashing` is set, but {name} has no hostname")
    if host and ip_text(host) is None:
        if not label:
            raise InputError(
                f"Envoy hashes the addresses that {host} resolves to, and DNS is not asked here; "
                "write them in its place"
            )
        pool.warnings.append(
            "Envoy makes a server of each address of a host name; this takes each to have one"
        )
    return Server(name, weight, {"label": label} if label else {})


def _refuse_spill(health: Counter[str], has_backups: bool, policy: Fields, cluster: Fields) -> None:
    """With too few healthy hosts Envoy sends keys to the others too, or panics and uses all."""
    if not health:
        return
    healthy = sum(health[status] for status in _HEALTHY) / sum(health.values())
    factor = whole_number(policy.get("overprovisioning_factor", 140), "overprovisioning_factor")
    common = mapping(cluster.get("common_lb_config"), "common_lb_config")
    threshold = mapping(common.get("healthy_panic_threshold", {"value": 50}), "the panic threshold")
    panic = whole_number(str(threshold.get("value", 0)).partition(".")[0], "the panic threshold")
    by_weight = healthy < 1 and "weighted_priority_health" in policy
    has_others = has_backups or health["DEGRADED"]
    if (healthy * factor < 100 or by_weight) and (has_others or healthy * 100 < panic):
        raise InputError(
            "with so few healthy endpoints, Envoy may send keys to the others too, "
            "by a rule that no scheme matches"
        )
