import bisect
import hashlib
import zlib

import pytest

import samering

KEYS = [f"user:{number}" for number in range(2000)]
NAMES = [f"10.0.0.{number}:11211" for number in range(1, 8)]
NODES = "".join(f"{name}\n" for name in NAMES)


def observe(ring, keys=KEYS):
    return "".join(f"{key}\t{owner}\n" for key, owner in zip(keys, ring.get_many(keys)))


def fitting(report):
    return [fit["options"] for fit in report["candidates"] if fit["agreement"] == 1]


@pytest.mark.parametrize(
    ("scheme", "options"),
    [
        ("dalli", {}),
        ("nginx", {}),
        ("pymemcache", {}),
        ("libhashring", {"hash": "md5"}),
        ("twemproxy", {"hash": "murmur"}),
        ("twemproxy", {"hash_tag": "{}"}),
        ("node-hashring", {"default_port": 11211}),
        ("node-hashring", {"points_per_hash": 3}),
        ("node-hashring", {"hash": "sha256", "points_per_hash": 8}),
    ],
    ids=str,
)
def test_it_recognises_the_originals(cli, write, recorded, scheme, options):
    nodes, owners = recorded(scheme, lambda case: case["options"] == options and case["nodes"][2:])
    lines = "".join(f"{key}\t{owner}\n" for key, owner in owners.items())
    run = cli("identify", write(nodes), "--json", stdin=lines)
    assert run.status == 0
    assert {"scheme": scheme, **options} in fitting(run.json)
    pasted = samering.loads("\n".join([*run.json["settings"], nodes]))
    assert pasted.get_many(owners) == list(owners.values())


def test_one_match_prints_settings_to_paste(cli, write):
    client = samering.Ring(NAMES, scheme="twemproxy", hash="crc32a", hash_tag="##")
    lines = observe(client, [f"#{number}#:profile" for number in range(500)])
    run = cli("identify", write("scheme = redis-rb\nvnodes = 10\n" + NODES), stdin=lines)
    assert (run.status, run.err) == (0, "")
    assert run.rows[1] == ["100.00%", "0", "twemproxy", "hash=crc32a", "hash_tag=##"]
    assert "One candidate fits all 500 observations" in run.out
    settings = run.out.rpartition(":\n\n")[2]
    assert samering.loads(settings + NODES).fingerprint == client.fingerprint


def digest(algorithm, size, byte_order):
    return lambda text: int.from_bytes(
        hashlib.new(algorithm, text.encode()).digest()[:size], byte_order
    )


def crc32(text):
    return zlib.crc32(text.encode())


def circle(text, counts, hash_of, hash_of_key=None, first=0, before=False):
    """A client of its own, which shares no code with samering."""
    points = sorted(
        (hash_of(text.format(name=name, host=name[:-6], n=n)), name)
        for name, count in zip(NAMES, counts)
        for n in range(first, first + count)
    )
    return lambda key: points[
        (bisect.bisect(points, ((hash_of_key or hash_of)(key),)) - before) % len(points)
    ][1]


def identified(cli, write, client, nodes=NODES, keys=KEYS, given=()):
    lines = "".join(f"{key}\t{client(key)}\n" for key in keys)
    return cli("identify", write(nodes), "--json", *given, stdin=lines).json


MD5, SHA1 = digest("md5", 4, "big"), digest("sha1", 8, "big")
WEIGHTED = "".join(f"{name} {1 + place % 3}\n" for place, name in enumerate(NAMES))
UNSEEN = [f"other/{number}" for number in range(5000)]


@pytest.mark.parametrize(
    ("nodes", "client"),
    [
        (NODES, circle("{name}#{n}", [997] * 7, SHA1, first=1)),
        (NODES, circle("{n}_{host}", [7] * 7, MD5, before=True)),
        (NODES, circle("{name}", [1] * 7, MD5)),
        (NODES, circle("{name}-{n}", [120] * 7, digest("sha256", 4, "big"), crc32)),
        (WEIGHTED, circle("{name}|{n}", [57, 114, 171] * 3, MD5)),
        (NODES, lambda key: NAMES[SHA1(key) % 7]),
        (NODES, lambda key: NAMES[::-1][MD5(key) * 7 >> 32]),
    ],
    ids=["many", "before", "one-point", "two-hashes", "weights", "remainder", "reversed-ranges"],
)
def test_it_states_a_rule_that_has_no_name(cli, write, nodes, client):
    report = identified(cli, write, client, nodes)
    assert report["verdict"] in ("match", "several")
    assert "No named scheme" in report["explanation"]
    assert samering.loads(report["ring_file"]).get_many(UNSEEN) == list(map(client, UNSEEN))


@pytest.mark.parametrize(
    "options",
    [
        {"scheme": "redis-rb", "vnodes": 77},
        {"scheme": "groupcache", "hash": "xxh32", "vnodes": 3},
        {"scheme": "kong", "slots": 5000},
        {"scheme": "jump", "hash": "murmur64a"},
    ],
    ids=str,
)
def test_it_finds_a_named_schemes_settings(cli, write, options):
    assert fitting(identified(cli, write, samering.Ring(NAMES, **options).get)) == [options]


@pytest.mark.parametrize(("scheme", "nodes"), [("jedis", NODES), ("gomemcache", WEIGHTED)])
def test_it_finds_the_clients_order(cli, write, scheme, nodes):
    lines = nodes.splitlines(keepends=True)
    client = samering.loads("".join(lines[i] for i in (3, 0, 6, 5, 1, 4, 2)), scheme=scheme)
    run = cli("identify", write(nodes), stdin=observe(client))
    pasted = samering.loads(run.out.partition("the whole ring file:")[2])
    assert (pasted.scheme, pasted.nodes) == (scheme, client.nodes)


def test_it_adds_the_port_that_dalli_adds(cli, write):
    client = samering.Ring(NAMES, scheme="dalli")
    report = identified(cli, write, client.get, NODES.replace(":11211", ""))
    assert (report["verdict"], fitting(report)) == ("match", [{"scheme": "dalli"}])
    pasted = samering.loads(report["ring_file"])
    assert [f"{host}:11211" for host in pasted.get_many(UNSEEN)] == client.get_many(UNSEEN)


def test_it_tries_without_a_prefix_that_all_keys_share(cli, write):
    client = samering.Ring(NAMES, scheme="libmemcached-unweighted")
    stored = [f"memc.sess.key.{key}" for key in KEYS]
    report = identified(cli, write, lambda key: client.get(key[14:]), keys=stored)
    assert fitting(report) == [{"scheme": "libmemcached-unweighted"}]
    assert 'does not hash the "memc.sess.key."' in report["explanation"]
    comment = '# take "memc.sess.key." off the start of each key before you look it up'
    assert comment in report["settings"]
    assert comment in report["ring_file"].splitlines()


def test_it_keeps_the_files_tag_unless_the_keys_speak_against_it(cli, write):
    client, nodes = samering.Ring(NAMES, scheme="dalli").get, "hash_tag = {}\n" + NODES
    assert identified(cli, write, client, nodes)["settings"] == ["scheme = dalli", "hash_tag = {}"]
    tagged = [f"{{{key}}}:cart" for key in KEYS]
    assert identified(cli, write, client, nodes, tagged)["settings"] == ["scheme = dalli"]


def test_keys_that_share_a_tag_are_one_observation(cli, write):
    keys = [f"{{{number % 3}}}:{number}" for number in range(2000)]
    report = identified(cli, write, samering.Ring(NAMES, scheme="predis").get, keys=keys)
    assert (report["verdict"], report["settings"]) == ("too few", [])


def test_no_order_is_read_off_a_few_keys(cli, write):
    client = samering.Ring(NAMES[::-1], scheme="gomemcache")
    report = identified(cli, write, client.get, keys=KEYS[:10])
    assert report["verdict"] in ("too few", "none")
    assert report["settings"] == []


@pytest.mark.filterwarnings("ignore:.*gets no keys")
def test_a_rule_that_fills_one_node_is_no_near_miss(cli, write):
    fullest = samering.Ring(NAMES, scheme="twemproxy", hash="crc32").get("key")
    lines = "".join(f"{k}\t{fullest if n % 10 else NAMES[n % 7]}\n" for n, k in enumerate(KEYS))
    run = cli("identify", write(NODES), stdin=lines)
    assert (run.status, "None fits:" in run.out) == (1, True)
    assert all(float(row[0][:-1]) < 85 for row in run.rows[1:6])


def test_a_circle_with_an_unknown_text_gets_its_hash_named(cli, write):
    client = circle("shard <{name}> copy {n}", [50] * 7, digest("sha256", 4, "little"))
    report = identified(cli, write, client)
    assert report["verdict"] == "none"
    assert "Sorted by the hash sha256-le32" in report["explanation"]
    report = identified(cli, write, client, given=["--point", "shard <{name}> copy {n}"])
    assert "vnodes = 50" in report["settings"]


def test_it_tries_the_files_own_options_and_those_given(cli, write):
    options = {"scheme": "redis-rb-4", "vnodes": 77, "hash_tag": "  "}
    lines = observe(samering.Ring(NAMES, **options), [f"a {n} b" for n in range(300)])
    ring = write('scheme = uhashring\nvnodes = 77\nhash_tag = "  "\n' + NODES)
    same_rule = options | {"scheme": "predis"}
    assert fitting(cli("identify", ring, "--json", stdin=lines).json) == [options, same_rule]
    given = ["--vnodes", "77", "--hash-tag", "  ", "--scheme", "Redis-RB-4"]
    report = cli("identify", write(NODES), "--json", *given, stdin=lines).json
    assert [fit["agreement"] for fit in report["candidates"]] == [1]


@pytest.mark.parametrize(("weight", "scheme"), [(0, "dalli"), (1.5, "hash_ring")])
def test_the_file_need_not_suit_its_own_scheme(cli, write, weight, scheme):
    text = f"a:1 2\nb:1 {weight}\nc:1 1\n"
    lines = observe(samering.loads(text, scheme=scheme))
    assert {"scheme": scheme} in fitting(cli("identify", write(text), "--json", stdin=lines).json)


def test_a_client_may_ignore_weights_and_labels(cli, write):
    lines = observe(samering.Ring(["a", "b", "c"], scheme="redis-rb"))
    run = cli("identify", write("a 5 label=x\nb 2\nc 1\n"), "--json", stdin=lines)
    assert (run.status, run.json["verdict"]) == (0, "match")
    assert run.json["candidates"][0]["ignored"] == ["weight", "label"]
    assert "# and remove each node's weight" in run.json["settings"]


def test_equal_rings_are_called_equal(cli, write):
    run = cli("identify", write(NODES[:45]), stdin=observe(samering.Ring(NAMES[:3])))
    assert run.status == 0
    assert "Several fit equally" in run.out
    assert "may part when the nodes change" in run.out
    assert {"ketama", "spymemcached"} <= {row[2] for row in run.rows if row[:1] == ["100.00%"]}


def test_it_names_keys_that_would_break_a_tie(cli, write):
    ketama, rounded = samering.Ring(NAMES), samering.Ring(NAMES, scheme="node-hashring")
    alike = [key for key in KEYS if ketama.get(key) == rounded.get(key)]
    report = cli("identify", write(NODES), "--json", stdin=observe(ketama, alike)).json
    assert report["verdict"] == "several"
    key = report["explanation"].partition("such as ")[2].split(", ")[0]
    assert ketama.get(key) != rounded.get(key)


@pytest.mark.parametrize(
    ("nodes", "keys"), [(NAMES, KEYS[:2]), (NAMES, KEYS[:2] * 500), (NAMES[:1], KEYS)]
)
def test_weak_evidence_recommends_nothing(cli, write, nodes, keys):
    lines = observe(samering.Ring(nodes, scheme="dalli"), keys)
    report = cli("identify", write("\n".join(nodes) + "\n"), "--json", stdin=lines).json
    assert (report["verdict"], report["settings"]) == ("too few", [])


def test_noise_gives_the_closest_but_no_match(cli, write):
    client = samering.Ring(NAMES, scheme="dalli")
    stale = "".join(f"{key}\t{client.replicas(key)[1]}\n" for key in KEYS[:40])
    run = cli("identify", write(NODES), stdin=stale + observe(client, KEYS[40:]))
    assert (run.status, run.rows[1]) == (1, ["98.00%", "40", "dalli"])
    assert "None fits exactly" in run.out
    assert [KEYS[0], *reversed(client.replicas(KEYS[0], 2))] in run.rows


def test_a_tag_that_one_key_supports_is_doubted(cli, write):
    client = samering.Ring(NAMES, scheme="dalli", hash_tag="<>")
    plain = samering.Ring(NAMES, scheme="dalli")
    tagged = [key for key, _, _ in plain.moves(client, [f"<{key}>" for key in KEYS])]
    for count, doubted in (1, True), (50, False):
        run = cli("identify", write(NODES), stdin=observe(client, KEYS + tagged[:count]))
        assert "hash_tag = <>" in run.out
        assert ("The hash tag rests on" in run.out) == doubted


def test_none_fits_a_client_that_is_no_ring(cli, write):
    lines = "".join(f"{key}\t{NAMES[number % 7]}\n" for number, key in enumerate(KEYS))
    run = cli("identify", write(NODES), stdin=lines)
    assert run.status == 1
    assert "None fits:" in run.out
    assert "scheme =" not in run.out


def test_a_node_missing_from_the_file_is_reported(cli, write):
    lines = observe(samering.Ring([*NAMES, "extra"], scheme="redis-rb"))
    run = cli("identify", write(NODES), "--json", stdin=lines)
    assert (run.status, run.json["unknown_nodes"]) == (1, ["extra"])
    assert fitting(run.json) == [{"scheme": "redis-rb"}]
    assert '"extra"' in run.err


def test_doubtful_keys_get_a_warning(cli, write):
    lines = b"k\ta\nk\tb\ncaf\xe9\ta\n"
    warnings = cli("identify", write("a\nb\n"), "--scheme", "dalli", stdin=lines).err
    assert '1 key on more than one node, such as "k"' in warnings
    assert r'"caf\xe9" are not UTF-8' in warnings


def test_observations_as_a_spreadsheet_saves_them(cli, write):
    text = "a label=one\nb label=two\n"
    lines = observe(samering.loads(text, scheme="dalli")).replace("\ta\n", "\t one\t\n")
    saved = f"# observed\nKey\tServer\n\t\n{lines}".replace("\n", "\r\n").encode("utf-16")
    run = cli("identify", write(text), "--json", stdin=saved)
    assert (run.status, run.err, run.json["observations"]) == (0, "", len(KEYS))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("", "no observations"),
        ("k\ta\n\nk,b\n", 'line 3: expected a key, a tab and a node, got "k,b"'),
        ("k\ta\tb\n", "line 1: expected one node"),
        ("a\tk\n", "line 1: expected the key first and then its node"),
        ("k\tc\n", 'line 1: expected a node of the ring, such as "a", got "c"'),
    ],
)
def test_bad_observations_get_their_line(cli, write, lines, cause):
    assert cause in cli.refuses("identify", write("a\nb\n"), stdin=lines)


@pytest.mark.parametrize(
    ("given", "cause"),
    [(["--hash", "bogus"], "bogus"), (["--probes", "3", "--slots", "4"], "no scheme takes")],
)
def test_options_that_no_scheme_takes_are_refused(cli, write, given, cause):
    assert cause in cli.refuses("identify", write("a\nb\n"), *given, stdin="k\ta\n")


@pytest.mark.parametrize(
    ("own", "order"),
    [
        ("ketama", ["twemproxy", "libmemcached-unweighted"]),
        ("libmemcached-unweighted", ["libmemcached-unweighted", "twemproxy"]),
    ],
)
def test_a_tie_goes_to_the_files_scheme_and_then_to_the_older(cli, write, own, order):
    lines = observe(samering.loads(WEIGHTED, scheme="twemproxy", hash="murmur"))
    report = cli("identify", write(f"scheme = {own}\n{WEIGHTED}"), "--json", stdin=lines).json
    assert [options["scheme"] for options in fitting(report)] == order


@pytest.mark.parametrize(
    ("scheme", "last", "comment"),
    [
        ("dalli", f"{NAMES[6]} down", f"# and mark {NAMES[6]} down"),
        ("gomemcache", "", f"# and remove {NAMES[6]}"),
    ],
)
def test_it_tries_without_a_node_that_holds_no_key(cli, write, scheme, last, comment):
    client = samering.loads(NODES.replace(NAMES[6], last), scheme=scheme)
    report = identified(cli, write, client.get)
    assert report["settings"] == [f"scheme = {scheme}", comment]
    assert f"No observed key is on {NAMES[6]}" in report["explanation"]
    assert samering.loads(report["ring_file"]).get_many(UNSEEN) == client.get_many(UNSEEN)


def test_a_client_that_hashes_a_dead_nodes_keys_again_gets_that_node_named(cli, write):
    ring = samering.Ring(NAMES, scheme="dalli")

    def client(key):
        return NAMES[MD5(key) % 6] if ring.get(key) == NAMES[6] else ring.get(key)

    report = identified(cli, write, client, given=["--scheme", "dalli"])
    assert report["verdict"] in ("close", "none")
    assert f"No observed key is on {NAMES[6]}. If the client lacks" in report["explanation"]


def test_keys_that_a_weak_hash_crowds_together_get_an_honest_bound(cli, write):
    names = [f"10.0.1.{number}:6379" for number in range(1, 6)]
    client = samering.Ring(dict(zip(names, [110, 100, 100, 100, 100])), scheme="twemproxy")

    def explained(ring, keys):
        report = identified(cli, write, ring.get, "\n".join(names) + "\n", keys)
        assert report["settings"] == ["scheme = twemproxy"]
        text = report["explanation"]
        return float(text.partition("under ")[2].partition("%")[0]) / 100, "too alike" in text

    found = samering.Ring(names, scheme="twemproxy")
    bound, too_alike = explained(client, [str(number) for number in range(1, 3001)])
    assert too_alike
    assert 0.03 < client.diff(found).moved < bound
    bound, too_alike = explained(found, [f"{SHA1(key):x}" for key in KEYS])
    assert (bound, too_alike) == (pytest.approx(3 / len(KEYS), rel=0.2), False)
