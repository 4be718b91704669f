import json
import os
import select
import signal
import subprocess
import sys

import pytest

import samering


def test_owners_are_the_originals(cli, write, recorded):
    nodes, owners = recorded("ketama", lambda case: len(case["nodes"]) > 5)
    run = cli("locate", write(nodes), stdin="\n".join(owners))
    assert run.status == 0
    assert run.out == "".join(f"{key}\t{owner}\n" for key, owner in owners.items())


def test_options_override_the_file_wherever_they_stand(cli, write, recorded):
    nodes, owners = recorded("twemproxy", lambda case: case["options"] == {"hash": "murmur"})
    ring = write("scheme = dalli\n" + nodes)
    keys = ["foo", "café", "user:1001", "keyA", "-1"]
    expected = [[key, owners[key]] for key in keys]
    options = ["--scheme", "twemproxy", "--hash", "murmur"]
    assert cli("locate", ring, keys[0], *options, *keys[1:]).rows == expected
    assert cli("locate", ring, *options, "--", *keys).rows == expected


def test_keys_may_be_empty_or_look_like_options(cli, write):
    run = cli("locate", write("only\n"), "--json", "--", "", "--json", "-x")
    assert [json.loads(line)["key"] for line in run.out.splitlines()] == ["", "--json", "-x"]


def test_a_line_break_in_an_argument_cannot_split_a_record(cli, write):
    assert cli("locate", write("only\n"), "a\nb").out == "a\\nb\tonly\n"


def test_replicas(cli, example):
    ring = samering.load(example)
    keys = [f"k{number}" for number in range(20)]
    run = cli("locate", example, "--replicas", "3", "--distinct-zones", *keys)
    assert run.rows == [[key, *ring.replicas(key, 3, distinct_zones=True)] for key in keys]
    run = cli("locate", example, "k", "--replicas", "9" * 30, "--json")
    assert run.json == {"key": "k", "replicas": ring.replicas("k")}


def test_keys_that_are_not_utf8_pass_through(cli, example):
    owner = samering.load(example).get(b"caf\xe9\x1b")
    line = b"caf\xe9\x1b\t%b\n" % owner.encode()
    assert cli("locate", example, stdin=b"\ncaf\xe9\x1b\r\n\r\n").raw == line
    assert cli("locate", example, b"caf\xe9\x1b").raw == line
    assert cli("locate", example, b"caf\xe9\x1b", "--json").json == {
        "key": "caf\\xe9\x1b",
        "key_hex": "636166e91b",
        "owner": owner,
    }


def test_blank_lines_are_skipped_and_padding_is_kept_with_one_warning(cli, write):
    run = cli("locate", write("only\n"), stdin="a b\n \t\n" + "c \n" * 50_000)
    assert run.out == "a b\tonly\n" + "c \tonly\n" * 50_000
    assert run.err.count("\n") == run.err.count('as in "c "') == 1
    assert cli("locate", "test.ring", stdin="a b\n \n").err == ""


def test_no_key_is_lost_between_batches(cli, example):
    keys = [f"ключ:{number}" for number in range(30_000)] + ["k" * 200_000]
    run = cli("locate", example, stdin="\r\n".join(keys).encode("utf-16"))
    assert run.rows == [list(pair) for pair in zip(keys, samering.load(example).get_many(keys))]


@pytest.mark.parametrize("blocking", [True, False])
def test_each_key_is_answered_before_the_next_is_sent(cli, write, blocking):
    reader, writer = os.pipe()
    os.set_blocking(reader, blocking)
    with cli.start("locate", write("only\n"), stdin=reader, bufsize=0) as child:
        try:
            for key, end in (b"a", b"\n"), (b"b", b"\r"), (b"c", b"\n"):
                os.write(writer, key + end)
                assert select.select([child.stdout], [], [], 60)[0]
                assert child.stdout.readline() == key + b"\tonly\n"
        finally:
            os.close(writer)
            os.close(reader)
    assert child.returncode == 0


def test_an_interrupt_ends_it_quietly(cli, example):
    def heed_interrupts():  # a shell starts background jobs deaf to them
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with cli.start("locate", example, bufsize=0, preexec_fn=heed_interrupts) as child:
        child.stdin.write(b"k\n")
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.stderr.read() == b""
    assert child.returncode == 128 + signal.SIGINT


def test_memory_does_not_grow_with_the_input(write):
    ring = write("".join(f"node-{number}\n" for number in range(100)))
    script = (
        "import sys, tracemalloc, samering.cli; tracemalloc.start(); samering.cli.main();"
        "print(tracemalloc.get_traced_memory()[1], file=sys.stderr)"
    )

    def peak(count):
        keys = b"".join(b"%060d\n" % number for number in range(count))
        command = [sys.executable, "-c", script, "locate", ring]
        return int(subprocess.run(command, input=keys, capture_output=True, check=True).stderr)

    assert peak(200_000) < 1.5 * peak(10_000)
