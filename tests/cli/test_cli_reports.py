"""`balance` and `diff`, and their pictures."""

import json
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pytest import approx

import samering
from samering.cli import main

KEYS = [f"user:{number}" for number in range(2000)]


def test_balance_reports_each_node(cli, write):
    path = write("a 3\nb 1\nc 4 down\n")
    a, b, c = nodes = cli("balance", path, "--json").json["nodes"]
    shares = samering.load(path).shares()
    assert [(node["weight"], node["points"]) for node in nodes] == [(3, 180), (1, 60), (4, 240)]
    assert [node["fair_share"] for node in nodes] == [0.75, 0.25, 0]
    assert (a["share"], b["excess"]) == (shares["a"], approx(shares["b"] / 0.25 - 1))
    assert (c["share"], c["excess"], c["down"]) == (0, None, True)

    rows = cli("balance", path).rows
    assert rows[3][:6] == ["a", "3", "180", f"{a['share']:.2%}", "75.00%", f"{a['excess']:+.1%}"]
    assert rows[5] == ["c", "4", "240", "0.00%", "0.00%", "down"]


def test_bars_point_the_way_of_the_excess(cli, write):
    run = cli("balance", write("a\nb\n"), "--keys", "-", stdin="hot\n", env={"COLUMNS": "120"})
    bars = {row[-2]: row[-1] for row in run.rows if "│" in "".join(row)}
    assert bars == {"+100.0%": "│" + "█" * 20, "-100.0%": "█" * 20 + "│"}


@pytest.mark.parametrize(
    ("scheme", "points"), [("mpchash", 1), ("pymemcache", None), ("balanced", None)]
)
def test_balance_of_schemes_that_are_no_ring(cli, write, scheme, points):
    nodes = cli("balance", write("a\nb\n"), "--scheme", scheme, "--json").json["nodes"]
    assert [node["points"] for node in nodes] == [points, points]
    assert sum(node["share"] for node in nodes) == approx(1)


def test_balance_counts_real_keys(cli, write, recorded):
    nodes, owners = recorded("dalli", lambda case: len(case["nodes"]) == 3)
    keys = write("\r\n".join(owners).encode("utf-16"), "keys.txt")
    report = cli("balance", write(nodes), "--scheme", "dalli", "--keys", keys, "--json").json
    assert report["keys"] == len(owners)
    assert {node["name"]: node["keys"] for node in report["nodes"]} == Counter(owners.values())


@pytest.mark.parametrize("command", [["balance"], ["diff", "test.ring"], ["check"]])
def test_an_empty_key_file_is_refused(cli, write, command):
    assert "no keys" in cli.refuses(*command, write("a\n"), "--keys", write("\n", "keys.txt"))


def test_adding_a_node_moves_just_its_share(cli, write):
    old, new = write("a\nb\nc\n", "old.ring"), write("a\nb\nc\nd\n", "new.ring")
    share = samering.load(new).shares()["d"]
    run = cli("diff", old, new, "--json")
    assert (run.status, run.json["exact"], run.json["least_by_weight"]) == (0, True, 0.25)
    assert run.json["moved"] == approx(share) == run.json["least"]
    assert sorted(flow["old"] + flow["new"] for flow in run.json["flows"]) == ["ad", "bd", "cd"]

    rows = cli("diff", old, new).rows
    assert rows[2][0] == f"{share:.2%}"
    assert rows[-3:] == [[f"{f['fraction']:.2%}", f["old"], "d"] for f in run.json["flows"]]


def test_changing_the_scheme_moves_far_more_than_it_had_to(cli, write):
    old, new = write("a\nb\nc\nd\n"), write("scheme = balanced\na\nb\nc\nd\n", "new.ring")
    report = cli("diff", old, new, "--json").json
    assert report == cli("diff", old, old, "--new-scheme", "balanced", "--json").json
    assert report["moved"] == approx(0.75, abs=0.02)
    assert (report["exact"], report["least_by_weight"]) == (False, 0)
    gaps = [abs(share - 0.25) for share in samering.load(old).shares().values()]
    assert report["least"] == approx(sum(gaps) / 2, abs=0.01)
    assert "ketama on 4 nodes to balanced on 4 nodes, estimated" in cli("diff", old, new).out


def test_a_new_scheme_leaves_out_the_old_ones_options_and_says_so(cli, write):
    old = write("scheme = twemproxy\nhash = murmur\nhash_tag = {}\na 1\nb 2\n")
    new = write("scheme = balanced\nhash_tag = {}\na 1\nb 2\n", "new.ring")
    run = cli("diff", old, old, "--new-scheme", "balanced", "--json")
    assert run.json == cli("diff", old, new, "--json").json
    assert "left out: hash = murmur\n" in run.err
    assert "weight is left out" in cli("diff", old, old, "--new-scheme", "redis-rb").err


def test_diff_to_the_same_ring_and_to_none(cli, write):
    ring, empty = write("a\nb\n"), write("", "empty.ring")
    same = cli("diff", ring, ring, "--json").json
    assert (same["moved"], same["least"], same["flows"]) == (0, 0, [])
    gone = cli("diff", ring, empty, "--json").json
    assert [gone["moved"], gone["least"], gone["least_by_weight"]] == approx([1, 1, 1])
    assert cli("diff", ring, empty).rows[-1][2] == "(none)"


def test_diff_lists_only_the_keys_to_migrate(cli, write):
    old, new = write("a\nb\nc\n", "old.ring"), write("a\nc\nd\n", "new.ring")
    rows = zip(KEYS, samering.load(old).get_many(KEYS), samering.load(new).get_many(KEYS))
    moves = [list(row) for row in rows if row[1] != row[2]]
    run = cli("diff", old, new, "--keys", "-", stdin="\n".join(KEYS))
    assert (run.status, run.rows) == (0, moves)
    assert run.err.startswith(f"{len(moves):,} of 2,000 keys move")
    run = cli("diff", old, new, "--keys", "-", "--json", stdin="\n".join(KEYS))
    expected = [dict(zip(["key", "old", "new"], move)) for move in moves]
    assert [json.loads(line) for line in run.out.splitlines()] == expected


def test_diff_prints_the_least_and_the_ideal_in_every_form(quick, write):
    for scheme in ("ketama", "balanced"):  # Under the second, no key only trades places.
        command = ["diff", write("a 3\nb\nc\n"), "--scheme", scheme, "--add", "d"]
        figures, text = quick(*command, "--json").json, quick(*command).out
        assert f"({figures['least']:.2%} are needed for the nodes' new shares; " in text
        assert f"{figures['least_by_weight']:.2%} would move under an ideal" in text

        run = quick(*command, "--keys", write("\n".join(KEYS), "keys"))
        gains = Counter(row[2] for row in run.rows) - Counter(row[1] for row in run.rows)
        moved, least = len(run.rows) / len(KEYS), sum(gains.values()) / len(KEYS)
        assert f" keys move ({moved:.2%}; the least is {least:.2%})\n" in run.err
        assert "ideal scheme would move 16.67%" in run.err


def texts(svg):
    return [text.text for text in ElementTree.parse(svg).findall(".//{*}text")]


def test_names_stay_text_in_a_picture(write, tmp_path):
    old = write('a$x^2$\n"$\\\\nocommand$"\n"esc\\x1b"\n')
    picture = str(tmp_path / "picture.svg")
    for args in ["balance", old], ["diff", old, write("other\n", "new.ring")]:
        assert main([*args, "--plot", picture]) == 0
        assert {"a$x^2$", r"$\nocommand$", r"esc\x1b"} <= set(texts(picture))


def test_pictures_of_many_nodes_name_the_extremes(write, tmp_path):
    ring = write("".join(f"node-{number}\n" for number in range(200)))
    shares = samering.load(ring).shares()
    picture = str(tmp_path / "picture.svg")
    assert main(["balance", ring, "--plot", picture]) == 0
    named = [text.split()[0] for text in texts(picture) if "node-" in text]
    assert named == [max(shares, key=shares.get), min(shares, key=shares.get)]
    assert main(["diff", ring, ring, "--new-scheme", "hash_ring", "--plot", picture]) == 0
    assert any("smaller flows" in text for text in texts(picture))


def test_a_picture_explains_its_colours_and_labels_its_bars(example, tmp_path):
    picture = str(tmp_path / "picture.svg")
    assert main(["balance", example, "--plot", picture]) == 0
    shares = {f"{share:.2%}" for share in samering.load(example).shares().values()}
    assert {"over its fair share", "at or under it", *shares} <= set(texts(picture))


def test_a_picture_of_no_change(example, tmp_path):
    picture = tmp_path / "picture.PNG"
    assert main(["diff", example, example, "--plot", str(picture)]) == 0
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("name", "cause"), [("a.txt", ".png"), ("absent/a.png", "no folder")])
def test_a_picture_that_cannot_be_written_is_refused(cli, example, name, cause):
    assert cause in cli.refuses("balance", example, "--plot", name)


def test_only_pictures_need_matplotlib(cli, write, example):
    blocker = write("raise ImportError('not installed')", "matplotlib.py")
    env = {"PYTHONPATH": str(Path(blocker).parent)}
    assert cli("balance", example, env=env).status == 0
    assert "samering[plot]" in cli.refuses("balance", example, "--plot", "a.png", env=env)


@pytest.mark.filterwarnings("ignore::samering.RingWarning")
@pytest.mark.parametrize("last", ["d:1", "d:1 down"])
def test_balance_says_just_when_shares_are_sampled(quick, write, last):
    path = write(f"a:1\nb:1\nc:1\ne:1\nf:1\n{last}\n")
    for scheme in samering.schemes():
        ring = samering.load(path, scheme=scheme)
        whole_counts = all(share * 131_072 % 1 == 0 for share in ring.shares().values())
        sampled = whole_counts and not ring.diff(ring).exact
        assert quick("balance", path, "--scheme", scheme, "--json").json["exact"] != sampled, scheme
    sampled = "balance", path, "--scheme", "go-redis"
    assert "estimated from a sample" in quick(*sampled).out
    assert "estimated" not in quick(*sampled, "--keys", write("k\n", "keys")).out
