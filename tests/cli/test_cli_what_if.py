"""`diff` with no second file, and `--split`."""

import gzip
import json
import os
from pathlib import Path

import pytest

from samering.cli import split

KEYS = "".join(f"user:{number}\n" for number in range(3000))
RING = "scheme = twemproxy\nhash = murmur\na:1 1 label=s1\nb:1 2\nc:1 3\n"


@pytest.mark.parametrize(
    ("flags", "edited"),
    [
        (["--add", "d:1"], RING + "d:1\n"),
        (["--add", "d:1 4 label=s4", "--add", '"e 1" 2'], RING + 'd:1 4 label=s4\n"e 1" 2\n'),
        (["--add", "a:1 5"], RING.replace("a:1 1", "a:1 5")),
        (["--add", "b:1 label=s2"], RING.replace("b:1 2", "b:1 2 label=s2")),
        (["--add", "c:1 1"], RING.replace("c:1 3", "c:1 1")),
        (["--remove", "b:1"], RING.replace("b:1 2\n", "")),
        (["--down", "b:1"], RING.replace("b:1 2", "b:1 2 down")),
        (["--add", "c:1 9", "--remove", "c:1"], RING.replace("c:1 3", "c:1 9")),
    ],
)
def test_a_what_if_equals_editing_the_file(quick, write, flags, edited):
    ring = write(RING)
    run = quick("diff", ring, *flags, "--json")
    assert run.json == quick("diff", ring, write(edited, "new.ring"), "--json").json
    assert run.json["moved"] > 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "give a second ring"),
        (["--remove", "b:2"], 'no node "b:2"; did you mean "b:1"?'),
        (["--down", "s1"], 'did you mean "a:1"?'),
        (["--add", "d:1 many"], '"many" is no weight'),
        (["--add", "# d:1"], "expected one node"),
        (["--new-scheme", "balancd"], "balanced"),
        (["--down", "a:1", "--split", "moves"], "--split needs --keys"),
    ],
)
def test_a_what_if_that_would_mislead_is_refused(quick, write, flags, cause):
    assert cause in quick.refuses("diff", write(RING), *flags)


@pytest.mark.parametrize("flag", ["--remove", "--down"])
def test_a_name_without_its_port_is_completed(quick, write, flag):
    ring = write("10.0.1.1:11211\n10.0.1.11:1\n10.0.1.2:11211\n10.0.1.2:11212\n")
    assert 'mean "10.0.1.1:11211"?' in quick.refuses("diff", ring, flag, "10.0.1.1")
    assert '"10.0.1.2:11211" or "10.0.1.2:11212"?' in quick.refuses("diff", ring, flag, "10.0.1.2")


def test_adding_a_name_that_lacks_its_port_is_doubted(quick, write):
    assert 'new node; did you mean "b:1"?' in quick("diff", write(RING), "--add", "b 5").err
    assert quick("diff", write(RING), "--add", "b:1 5", "--add", "b:2").err == ""


@pytest.mark.parametrize("slots", ["0-10,20,30-31", "0-10, 20, 30-31,", '"0-10 20 30-31"'])
def test_a_list_of_slots_needs_no_quotes(quick, write, slots):
    ring = write("scheme = redis-cluster\na:1 slots=11-19,21-29,32-16383 zone=z\n")
    assert quick("diff", ring, "--add", f"b:1 slots={slots}", "--json").json["moved"] == 14 / 16384
    for parted in ("0-10 20-30", "5-10 1", "5-10;20"):
        assert "with commas" in quick.refuses("diff", ring, "--add", f"b:1 slots={parted}")


def test_a_plain_list_prices_the_move_from_modulo(quick, write):
    ring = write("a:1\nb:1\nc:1\nd:1\n")
    old = write("scheme = libmemcached-modula\nhash = crc\na:1\nb:1\nc:1\nd:1\n", "old.ring")
    flags = ["--old-scheme", "libmemcached-modula", "--json"]
    run = quick("diff", ring, ring, *flags, "--new-scheme", "balanced")
    assert (run.json["moved"], run.err) == (pytest.approx(0.75, abs=0.01), "")
    run = quick("diff", ring, *flags, "--hash", "crc", "--new-scheme", "balanced")
    assert run.json == quick("diff", old, "--new-scheme", "balanced", "--json").json
    assert "left out: hash = crc" in run.err
    grown = quick("diff", ring, *flags, "--hash", "crc", "--add", "e:1").json
    assert grown == quick("diff", old, "--add", "e:1", "--json").json


def test_an_open_scheme_can_be_stated_by_flags(quick, write):
    flags = ["--scheme", "circle", "--point", "{n}{name}", "--hash", "crc32", "--vnodes", "50"]
    keys = ["--keys", write(KEYS, "keys")]
    stated = quick("locate", write("a\nb\nc\n"), *flags, "--tie", "last", *keys)
    assert (stated.status, stated) == (
        0,
        quick("locate", "test.ring", "--scheme", "groupcache", *keys),
    )


def test_a_piped_ring_serves_both_sides(cli, quick, write):
    flags = ["--new-scheme", "balanced", "--down", "a:1"]
    assert cli("diff", "-", *flags, stdin=RING).out == quick("diff", write(RING), *flags).out


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_split_writes_each_old_owners_moves(quick, write, monkeypatch, form):
    monkeypatch.setattr(split, "_MAX_WAITING_BYTES", 100)
    command = ["diff", write(RING), "--add", "d:1 3", "--keys", write(KEYS * 3, "keys"), *form]
    listed = quick(*command).out.splitlines()
    assert quick(*command, "--split", "out/moves").status == 0
    files = {path.stem: path.read_text().splitlines() for path in Path("out/moves").iterdir()}
    old_owner = (lambda line: json.loads(line)["old"]) if form else (lambda line: line.split()[1])
    assert files == {
        f"{n}_1": [line for line in listed if old_owner(line) == f"{n}:1"] for n in "abc"
    }


def test_no_name_leaves_the_folder_or_shares_a_file(quick, write, tmp_path):
    names = ["../up", "..", f"{tmp_path}/root", "a\\b", "a/b", "A_b", "NUL", "-f", "x" * 300, "é"]
    ring = write("".join(f"{json.dumps(name)}\n" for name in names))
    args = [ring, write("new\n", "new.ring"), "--keys", write(KEYS, "keys"), "--json"]
    files = quick("diff", *args, "--split", "moves").json
    assert sorted(os.listdir()) == ["keys", "moves", "new.ring", "test.ring"]
    assert len({name.lower() for name in os.listdir("moves")}) == len(names)
    assert {"_NUL.jsonl", "_f.jsonl"} < set(os.listdir("moves"))
    assert [file["old"] for file in files] == names
    for file in files:
        lines = Path(file["file"]).read_text().splitlines()
        assert [json.loads(line)["old"] for line in lines] == [file["old"]] * file["keys"]


def test_split_leaves_nothing_stale_or_partial(quick, write, monkeypatch):
    monkeypatch.setattr(split, "_MAX_WAITING_BYTES", 100)
    command = ["diff", write(RING), "--down", "a:1", "--split", "moves", "--keys"]
    assert "cut short" in quick.refuses(*command, write(gzip.compress(KEYS.encode())[:-4], "cut"))
    assert os.listdir("moves") == []
    assert quick(*command, write(KEYS, "keys")).rows[1][1:] == ["a:1", "moves/a_1.tsv"]
    assert "new or empty folder" in quick.refuses(*command, "keys")


def test_heirs_that_a_client_may_not_use_get_a_warning(quick, write):
    ring = write("scheme = redis-cluster\na:1\nb:1\nc:1\n")
    assert quick("diff", ring, "--down", "a:1", "--down", "b:1").err.count("When a node dies") == 1
    assert "When a node dies" not in quick("diff", ring, "--remove", "a:1").err
    assert "not Redis's replicas" in quick("locate", ring, "k", "--replicas", "2").err
    assert quick("locate", ring, "k").err == ""
    assert quick("locate", ring, "k", "--replicas", "2", "--scheme", "ketama").err == ""
