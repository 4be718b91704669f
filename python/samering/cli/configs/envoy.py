"""The static clusters of Envoy's bootstrap file, in YAML or JSON."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from samering.cli.configs import documents, envoy_endpoints
from samering.cli.configs.documents import Fields, mapping, scalar, sequence
from samering.cli.configs.pool import Pool, Pools, not_hashed, unmatched, whole_number, word_list
from samering.cli.status import InputError

NAME = "Envoy"
POOL = "cluster"
SIGN = r"""(^|[{,])[^\S\n]*["']?((static|dynamic)_?[rR]esources|load_?[aA]ssignment)["']?\s*:"""

_SCHEMES = {"ring_hash": "envoy-ring-hash", "maglev": "envoy-maglev"}
_SIZES = {
    "minimum_ring_size": "min_ring_size",
    "maximum_ring_size": "max_ring_size",
    "table_size": "table_size",
}
_CONSISTENT_HASHING = ("use_hostname_for_hashing", "hash_balance_factor", "hash_policy")
_COMMON = word_list("""
    close_connections_on_host_set_change consistent_hashing_lb_config healthy_panic_threshold
    ignore_new_hosts_until_first_hc locality_weighted_lb_config override_host_status
    update_merge_window zone_aware_lb_config
""")


def pools(text: str, path: str) -> Pools:
    document = mapping(documents.parse(text, path), f"{path}: the file")
    for fields in _mappings(document):
        # Protocol buffers take a field's name in camel case too.
        for name in [name for name in fields if re.fullmatch("[a-z]+([A-Z][a-z0-9]*)+", name)]:
            fields[re.sub("([A-Z])", r"_\1", name).lower()] = fields.pop(name)
    resources = mapping(document.get("static_resources", document), f"{path}: static_resources")
    listeners = resources.get("listeners")
    found: Pools = {}
    # A file for cluster discovery has them under "resources".
    for value in sequence(
        resources.get("clusters", resources.get("resources")), f"{path}: clusters"
    ):
        cluster = mapping(value, f"{path}: a cluster")
        name = scalar(cluster.get("name"), f"{path}: a cluster's name")
        if not name:
            raise InputError(f"{path}: a cluster has no name")
        if name in found:
            raise InputError(f'{path}: a second cluster "{name}"')
        found[name] = partial(_pool, cluster, listeners)
    return found


def _mappings(document: object) -> Iterator[Fields]:
    """Every mapping at any depth, once, however many aliases it has."""
    waiting, seen = [document], set()
    while waiting:
        value = waiting.pop()
        if isinstance(value, (dict, list)) and id(value) not in seen:
            seen.add(id(value))
            if isinstance(value, dict):
                yield value
            waiting += value.values() if isinstance(value, dict) else value


def _pool(cluster: Fields, listeners: object) -> Pool:
    if any("<<" in fields for fields in _mappings(cluster)):
        raise InputError("Envoy does not merge with `<<`; write the fields out")
    policy, settings = _policy(cluster)
    for name in "lb_subset_config", "cluster_type", "eds_cluster_config":
        if name in cluster:
            raise InputError(f"`{name}` chooses its servers while Envoy runs")
    if "locality_weighted_lb_config" in settings:
        raise unmatched("`locality_weighted_lb_config`")

    pool = Pool({"scheme": _SCHEMES[policy]})
    for name in filter(settings.__contains__, _SIZES):
        pool.settings[_SIZES[name]] = str(whole_number(settings[name], name))
    function = scalar(settings.get("hash_function", "XX_HASH"), "hash_function").upper()
    if function == "MURMUR_HASH_2":
        pool.settings["point_hash"] = "murmur_hash_2"
    elif function not in ("XX_HASH", "DEFAULT_HASH"):
        raise unmatched(f"hash_function {function}")
    if "hash_balance_factor" in settings:
        pool.warnings.append(
            "`hash_balance_factor` sends keys on while their server is busy; "
            "the ring shows only what the hash chooses"
        )
    _read_key(pool, cluster["name"], settings.get("hash_policy"), listeners)
    by_hostname = str(settings.get("use_hostname_for_hashing")).lower() in ("true", "yes", "on")
    envoy_endpoints.add(pool, cluster, by_hostname)
    return pool


def _policy(cluster: Fields) -> tuple[str, Fields]:
    """The policy's name and all its settings, from either of Envoy's two ways to give them."""
    known = [*_SIZES, "hash_function"]
    if "load_balancing_policy" in cluster:
        choices = mapping(cluster["load_balancing_policy"], "load_balancing_policy")
        first = mapping(next(iter(sequence(choices.get("policies"), "policies")), None), "a policy")
        extension = mapping(first.get("typed_extension_config"), "typed_extension_config")
        settings = mapping(extension.get("typed_config"), "typed_config")
        kind = re.search(r"load_balancing_policies\.(\w+)", str(settings.get("@type")))
        name = kind[1] if kind else "a policy of its own"
        known += ["@type", "consistent_hashing_lb_config", "locality_weighted_lb_config"]
        known += _CONSISTENT_HASHING
        common = {}
    else:
        name = scalar(cluster.get("lb_policy", "round_robin"), "lb_policy").lower()
        settings = mapping(cluster.get(f"{name}_lb_config"), f"{name}_lb_config")
        common = mapping(cluster.get("common_lb_config"), "common_lb_config", _COMMON)
    if name not in _SCHEMES:
        raise not_hashed(name.upper(), "`lb_policy: RING_HASH` or `MAGLEV`")
    settings = mapping(settings, name, known) | common
    hashing = settings.get("consistent_hashing_lb_config")
    if hashing is not None:
        settings = {name: v for name, v in settings.items() if name not in _CONSISTENT_HASHING}
    return name, settings | mapping(hashing, "consistent_hashing_lb_config", _CONSISTENT_HASHING)


def _read_key(pool: Pool, cluster: str, own_policy: object, listeners: object) -> None:
    """What is hashed is set where requests are sent to the cluster, unless it says so itself."""
    policies = [own_policy] if own_policy else []
    for fields in _mappings(listeners):
        routes = _mappings(fields) if "prefix_routes" in fields else []
        if any(route.get("cluster") == cluster for route in routes):
            raise unmatched("the Redis proxy", "hashes keys by a function of its own")
        weighted = mapping(fields.get("weighted_clusters"), "weighted_clusters").get("clusters")
        names = [fields.get("cluster"), *(entry.get("name") for entry in _mappings(weighted))]
        if cluster in names and fields.get("hash_policy") and not own_policy:
            policies.append(fields["hash_policy"])
    if listeners and not policies:
        pool.warnings.append("no route here gives it a `hash_policy`, so Envoy may pick at random")
    sources: list[str] = []
    for policy in policies:
        entries = [mapping(entry, "a hash_policy") for entry in sequence(policy, "hash_policy")]
        if any(str(entry.get("terminal")).lower() != "true" for entry in entries[:-1]):
            pool.warnings.append(
                "Envoy mixes the hashes of a `hash_policy` with several entries; "
                "the ring is right only for a request that has just one of them"
            )
        sources += [
            _source(*part) for entry in entries for part in entry.items() if part[0] != "terminal"
        ]
    pool.key = " or ".join(dict.fromkeys(sources)) or None


def _source(kind: str, value: object) -> str:
    fields = mapping(value, kind)
    name = scalar(fields.get("header_name", fields.get("name")), "a name")
    rewritten = ", after its regex_rewrite" if "regex_rewrite" in fields else ""
    if name:
        return f"the {kind.replace('_', ' ')} {name}{rewritten}"
    return "the client's IP address" if "source_ip" in {kind, *fields} else f"the {kind}"
