"""HAProxy's `backend` and `listen` sections, with what they take from `defaults`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count

from samering.cli.configs.haproxy_syntax import Line, Section, sections
from samering.cli.configs.pool import (
    Pool,
    Pools,
    Server,
    not_hashed,
    unknown,
    unmatched,
    whole_number,
    word_list,
)
from samering.cli.status import InputError

NAME = "HAProxy"
POOL = "backend"
# A ring file's node may be named "backend" too, but no word or indented line follows it.
SIGN = (
    r"^[^\S\n]*((backend|listen|frontend)[^\S\n]+(?![0-9.]+\s|down\s|\w+=)[^\s#]"
    r"|(global|defaults)[^\S\n]*(#.*)?\n+[^\S\n])"
)

_SCHEMES = {"consistent": "haproxy", "map-based": "haproxy-map"}
_HASHING = ("hash", "hdr", "log-hash", "rdp-cookie", "uri", "url_param")
_NOT_HASHING = ("first", "leastconn", "random", "roundrobin", "static-rr", "sticky")
_REMEDY = "`balance uri`, `hdr` or `hash`"
# These send some requests past the hash. The ring is right for the others.
_EXCEPTIONS = {
    "cookie": "keeps a client on its server",
    "stick": "keeps a client on its server",
    "use-server": "picks a server by a rule",
    "hash-balance-factor": "sends keys on while their server is busy",
    "hash-preserve-affinity": "sends keys on while their server is busy",
    "load-server-state-from-file": "can bring other weights and states",
}
_FAULTY_RELEASES = (
    "HAProxy 3.0 to 3.2 as released before mid-October 2025 (Debian 13's 3.0.11 is one) placed "
    "servers otherwise; for those, set the scheme to haproxy-3.0"
)
_SWITCHED_OFF = (["0"], ["none"], ["always"])

# A server's keywords: those that take a value, and those that stand alone.
_WITH_VALUE = word_list("""
    addr agent-addr agent-inter agent-port agent-send alpn ca-file cc check-alpn
    check-pool-conn-name check-proto check-sni ciphers ciphersuites client-sigalgs cookie crl-file
    crt curves downinter error-limit fall fastinter guid hash-key healthcheck id idle-ping init-addr
    init-state inter interface ktls log-bufsize log-proto max-reuse maxconn maxqueue minconn
    namespace npn observe on-error on-marked-down on-marked-up pool-conn-name pool-low-conn
    pool-max-conn pool-purge-delay port proto proxy-v2-options quic-cc-algo redir resolve-net
    resolve-opts resolve-prefer resolvers rise set-proxy-v2-tlv-fmt shard sigalgs slowstart sni
    socks4 source ssl-max-ver ssl-min-ver tcp-md5sig tcp-ut track usesrc verify verifyhost weight ws
""")
_SWITCHES = word_list("""
    agent-check allow-0rtt backup check check-reuse-pool check-send-proxy check-sni-auto check-ssl
    check-via-socks4 disabled force-sslv3 force-tlsv10 force-tlsv11 force-tlsv12 force-tlsv13
    non-stick renegotiate send-proxy send-proxy-v2 send-proxy-v2-ssl send-proxy-v2-ssl-cn sni-auto
    ssl ssl-reuse sslv3 stick strict-maxconn tfo tls-tickets tlsv10 tlsv11 tlsv12 tlsv13
""")

_Keywords = dict[str, str]  # a switch that is on has the value "on"


def pools(text: str, path: str) -> Pools:
    found: Pools = {}
    defaults: list[Section] = []
    for section in sections(text, path):
        if section.kind == "defaults":
            defaults.append(section)
        elif section.kind in ("backend", "listen") and any(map(_is_server, section.lines)):
            if section.name in found:
                where = f"{path}, line {section.heading.number}"
                raise InputError(f'{where}: a second backend "{section.name}"')
            found[section.name] = partial(_pool, section, defaults.copy())
    return found


def _is_server(line: Line) -> bool:
    return line.words[0] in ("server", "server-template")


def _with_defaults(section: Section, earlier: list[Section]) -> Iterator[Line]:
    """A proxy inherits from the last `defaults` before it, unless it names one with `from`."""
    words = section.heading.words
    if "from" in words[1:-1]:
        wanted = words[words.index("from", 1) + 1]
        earlier = earlier[
            : 1 + max((i for i, s in enumerate(earlier) if s.name == wanted), default=-1)
        ]
        if not earlier:
            raise InputError(f'its defaults "{wanted}" are not in this file; join the files')
    elif section.kind == "defaults":
        earlier = []
    if earlier:
        yield from _with_defaults(earlier[-1], earlier[:-1])
    if section.kind == "defaults":
        yield section.heading
    yield from section.lines


def _pool(section: Section, defaults: list[Section]) -> Pool:
    directives: dict[str, list[str]] = {}
    common: _Keywords = {}
    servers: list[tuple[Server, _Keywords]] = []
    for line in _with_defaults(section, defaults):
        name, *args = line.words
        matters = _is_server(line) or name in ("defaults", "default-server", "balance", "hash-type")
        try:
            if matters and line.conditional and not section.heading.conditional:
                raise InputError("`.if` decides this line as HAProxy starts; keep one branch")
            if name == "server" and len(args) >= 2:
                servers.append((Server(args[1], alias=args[0]), common | _keywords(args[2:])))
            elif name == "server":
                raise InputError("a server needs a name and an address")
            elif name == "server-template":
                raise InputError("`server-template` takes its servers from DNS, not asked here")
            elif name == "default-server":
                common |= _keywords(args)
            elif name.startswith(("hash-", "$")) and not matters and name not in _EXCEPTIONS:
                raise unknown(name)
        except InputError as error:
            raise InputError(f"{error} (line {line.number})") from None
        directives[name] = args

    pool = Pool()
    _read_balance(pool, directives.get("balance"))
    _read_hash_type(pool, directives.get("hash-type") or ["map-based"])
    for name, effect in _EXCEPTIONS.items():
        if name in directives and directives[name] not in _SWITCHED_OFF:
            pool.warnings.append(f"`{name}` {effect}; the ring shows only what the hash chooses")
    _add_servers(pool, servers)
    return pool


def _keywords(args: list[str]) -> _Keywords:
    keywords: _Keywords = {}
    words = iter(args)
    for word in words:
        if word.partition("(")[0] in _WITH_VALUE:
            keywords[word] = next(words, "")
        elif word == "enabled":
            keywords["disabled"] = ""
        elif word.removeprefix("no-") in _SWITCHES:
            keywords[word.removeprefix("no-")] = "" if word.startswith("no-") else "on"
        else:
            raise unknown(word)
    return keywords


def _read_balance(pool: Pool, args: list[str] | None) -> None:
    if not args:
        raise not_hashed("round robin or at random (it has no `balance`)", _REMEDY)
    method = args[0].partition("(")[0]
    if method == "source":
        raise unmatched("`balance source`", "hashes the client's address by a rule of its own")
    if method in _NOT_HASHING:
        raise not_hashed(method, _REMEDY)
    if method not in _HASHING:
        raise unknown(method)
    pool.key = f"what `balance {' '.join(args)}` takes from a request"
    if method == "uri" and "whole" not in args:
        pool.key += ', which ends before any "?"'
    for cut in "len", "depth", "use_domain_only":
        if cut in args[1:] and method != "url_param":
            pool.warnings.append(f"`{cut}` hashes only a part of the text; give that part as a key")


def _read_hash_type(pool: Pool, args: list[str]) -> None:
    if args[0] not in _SCHEMES or args[1:2] == ["none"] or args[2:] not in ([], ["avalanche"]):
        raise unmatched(f"`hash-type {' '.join(args)}`")
    pool.settings["scheme"] = _SCHEMES[args[0]]
    if args[0] == "consistent":
        pool.warnings.append(_FAULTY_RELEASES)
    if args[1:]:
        pool.settings["hash"] = "-".join(args[1:])


def _add_servers(pool: Pool, servers: list[tuple[Server, _Keywords]]) -> None:
    consistent = pool.settings["scheme"] == "haproxy"
    given = [whole_number(k["id"], "an id") if "id" in k else None for _, k in servers]
    # With no ids in the ring file, removing a node renumbers the others, as it does in HAProxy.
    needs_ids = any(given) or any(keywords.get("backup") for _, keywords in servers)
    if consistent and needs_ids and not all(given):
        pool.warnings.append(
            "the ring pins the ids that HAProxy counted out; deleting a server's line there "
            "renumbers the later ones, unless each has an `id`"
        )
    for (server, keywords), number in zip(servers, _ids(given)):
        if consistent and keywords.get("hash-key", "id") != "id":
            raise unmatched(f"`hash-key {keywords['hash-key']}`")
        if keywords.get("agent-check"):
            pool.warnings.append("`agent-check` can change weights; the ring has those written")
        server.weight = whole_number(keywords.get("weight", "1"), f"the weight of {server.alias}")
        server.down = bool(keywords.get("disabled"))
        if consistent and needs_ids:
            server.fields["id"] = str(number)
        if keywords.get("backup"):
            pool.leave_out_backup(server.address)
        elif server.down and not consistent:
            pool.warnings.append(f"left out {server.address}: the map has no disabled server")
        else:
            pool.servers.append(server)


def _ids(given: list[int | None]) -> Iterator[int]:
    """Every server takes a turn in the count, even one that has an id of its own."""
    taken = set(given)
    numbers = count(1)
    for own in given:
        automatic = next(number for number in numbers if own or number not in taken)
        yield own or automatic
