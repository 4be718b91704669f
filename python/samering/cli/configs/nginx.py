"""nginx's `upstream` blocks, under `http` or `stream` or in a file of their own."""

from __future__ import annotations

import glob
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

from samering.cli import terminal
from samering.cli.configs.nginx_syntax import Configuration, Directive
from samering.cli.configs.pool import (
    Pool,
    Pools,
    Server,
    ip_text,
    not_hashed,
    unknown,
    unmatched,
    whole_number,
    word_list,
)
from samering.cli.status import InputError

NAME = "nginx"
POOL = "upstream"
SIGN = r"^([^#\n]*[;{}])?[^\S\n]*(upstream\s+[^\s{]+|http|stream|events|server)\s*(#.*\s*)?\{"

_METHODS = ("hash", "ip_hash", "least_conn", "least_time", "random", "fair")
_WITHOUT_EFFECT = word_list("""
    check check_http_expect_alive check_http_send check_keepalive_requests keepalive
    keepalive_requests keepalive_time keepalive_timeout ntlm queue resolver resolver_timeout zone
""")
_SERVER_WITHOUT_EFFECT = word_list("fail_timeout max_conns max_fails resolve route sid slow_start")


def pools(text: str, path: str) -> Pools:
    configuration = Configuration(text, path)
    missing: list[Directive] = []
    upstreams = list(_upstreams(configuration, configuration.directives, "http", missing))
    for include in missing:
        if not include.args[0].endswith("mime.types") and (_is_one_file(include) or not upstreams):
            terminal.warn(f"{_no_file(include)}, so any upstream in it is not seen")
    uses = Counter(upstream.args[0] for _, upstream in upstreams)
    found: Pools = {}
    for module, upstream in upstreams:
        name = upstream.args[0] if uses[upstream.args[0]] == 1 else f"{module}/{upstream.args[0]}"
        if name in found:
            raise InputError(f'{upstream.place}: a second upstream "{upstream.args[0]}"')
        found[name] = partial(_pool, configuration, upstream)
    return found


def _upstreams(
    configuration: Configuration, block: list[Directive], module: str, missing: list[Directive]
) -> Iterator[tuple[str, Directive]]:
    for directive in configuration.expand(block, missing):
        if directive.name in ("http", "stream"):
            yield from _upstreams(configuration, directive.block, directive.name, missing)
        elif directive.name == "upstream" and directive.args:
            yield module, directive


def _is_one_file(include: Directive) -> bool:
    return glob.escape(include.args[0]) == include.args[0]


def _no_file(include: Directive) -> str:
    return f"{include.place}: found no file {include.args[0]}"


def _pool(configuration: Configuration, upstream: Directive) -> Pool:
    missing: list[Directive] = []
    block = list(configuration.expand(upstream.block, missing))
    pool = Pool()
    for include in missing:
        if _is_one_file(include):
            raise InputError(_no_file(include))
        pool.warnings.append(_no_file(include))
    if any(directive.name.startswith("balancer_by_lua") for directive in block):
        raise InputError("Lua code chooses its servers; `samering identify` can find the rule")
    _read_method(pool, [directive for directive in block if directive.name in _METHODS])
    for directive in block:
        try:
            _read(pool, directive)
        except InputError as error:
            raise InputError(f"{error} ({directive.place})") from None
    if pool.settings["scheme"] == "nginx":
        _merge_repeats(pool)
    elif any(server.down for server in pool.servers):
        pool.warnings.append(
            "without `consistent`, nginx hashes a down server's keys again by a rule of its own; "
            "the ring is right only for the other servers' keys"
        )
    return pool


def _read_method(pool: Pool, methods: list[Directive]) -> None:
    """The last one counts."""
    name, args = methods[-1][:2] if methods else ("round robin", [])
    if name == "ip_hash":
        raise unmatched("ip_hash", "hashes part of the client's address by a rule of its own")
    if name != "hash":
        raise not_hashed(name, "`hash KEY consistent`")
    if not args or args[1:] not in ([], ["consistent"]):
        raise InputError(f"expected `hash KEY;` or `hash KEY consistent;` ({methods[-1].place})")
    pool.settings["scheme"] = "nginx" if args[1:] else "nginx-modulo"
    pool.key = args[0]


def _read(pool: Pool, directive: Directive) -> None:
    if directive.name == "server" and directive.args:
        _read_server(pool, *directive.args)
    elif directive.name == "sticky":
        pool.warnings.append("`sticky` keeps a session on its server, whatever its key")
    elif directive.name == "state":
        raise InputError("its servers are in a `state` file; put `include` in place of `state`")
    elif directive.name not in (*_METHODS, *_WITHOUT_EFFECT):
        raise unknown(directive.name)


def _read_server(pool: Pool, address: str, *parameters: str) -> None:
    if "@" in address and not address.startswith("unix:"):
        raise InputError("a server's address cannot hold a user or a password")
    server = Server(address, weight=1)
    for parameter in parameters:
        name, _, value = parameter.partition("=")
        if name == "weight":
            server.weight = whole_number(value, "a weight")
        elif parameter in ("down", "drain"):
            server.down = True
        elif name == "service":
            raise InputError("`service=` takes the servers from DNS, which is not asked here")
        elif parameter == "server":
            raise InputError('a ";" is missing')
        elif parameter != "backup" and name not in _SERVER_WITHOUT_EFFECT:
            raise unknown(parameter)
    if "backup" in parameters:
        pool.leave_out_backup(address)
        return
    host = re.sub(r":[0-9]+$", "", address).strip("[]")
    is_named = not address.lower().startswith("unix:") and ip_text(host) is None
    if is_named and pool.settings["scheme"] == "nginx-modulo":
        pool.warnings.append(
            "nginx makes a server of each address of a host name; this takes each to have one"
        )
    pool.servers.append(server)


def _merge_repeats(pool: Pool) -> None:
    """Under `consistent`, a repeated server gets the same points again, and no more keys."""
    merged: dict[str, Server] = {}
    for server in pool.servers:
        first = merged.setdefault(server.address, server)
        if first is not server:
            first.weight = max(first.weight or 1, server.weight or 1)
            first.down = first.down and server.down
            pool.warnings.append(f"{server.address} is listed again, which adds no weight")
    pool.servers = list(merged.values())
