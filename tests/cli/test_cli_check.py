import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import samering

LOCATE = shlex.join([sys.executable, "-m", "samering", "locate"])
KEYS = "one\ntwo\nthree\n"


@pytest.fixture
def alone(tmp_path):
    """An environment with shell tools, but no Lua or Ruby."""
    folder = tmp_path / "bin"
    folder.mkdir()
    for tool in "cat", "cut", "sleep", "yes":
        (folder / tool).symlink_to(shutil.which(tool))
    return {"PATH": str(folder)}


def results(run):
    return {entry["name"]: entry for entry in run.json["participants"]}


def test_the_three_languages_agree(cli, example):
    run = cli("check", example)
    assert (run.status, run.err) == (0, "")
    assert "Python, Lua and Ruby agree on 10,000 keys." in run.out
    assert ["Ruby", samering.load(example).fingerprint, "agrees"] in run.rows


def test_every_language_gets_the_options_and_any_bytes(cli, write):
    ring = write('"a\\nb"\n"é ç"\nc\n')
    options = {"scheme": "redis-rb", "vnodes": 7, "hash_tag": "12"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    keys = b"".join(b"\xff\0 %d\t\n" % number for number in range(200))
    run = cli("check", ring, *flags, "--keys", "-", "--json", stdin=keys)
    assert run.status == 0
    for name in "Ruby", "Lua (luajit)", "Lua (lua5.4)":
        assert results(run)[name]["fingerprint"] == samering.load(ring, **options).fingerprint


def test_a_ring_from_a_pipe_reaches_every_language(cli):
    run = cli("check", "/dev/stdin", stdin="a\nb\n")
    assert "Python, Lua and Ruby agree" in run.out


def test_python_alone_is_a_failure(cli, example, alone):
    run = cli("check", example, env=alone)
    assert run.status == 1
    assert "Nothing was compared: only Python ran. Not run: Lua, Ruby." in run.out


def test_a_language_without_the_module_is_named(cli, example):
    nowhere = {name: "/nonexistent/?" for name in os.environ if name.startswith("LUA_")}
    run = cli("check", example, "--json", env=nowhere)
    assert run.status == 0
    assert run.json["verdict"].startswith("Python and Ruby agree on 10,000 keys. Not run: Lua")
    assert results(run)["Lua (luajit)"]["problem"] == "module 'samering' not found"


@pytest.mark.parametrize(
    ("script", "status"),
    [
        ("exit 0", "not run"),
        ("exit 127", "not run"),
        ("echo loaded", "failed"),
        ("echo loaded; kill -9 $$", "failed"),
        ("printf 'loaded\\nabc\\nx\\ny\\nz\\n'", "failed"),
        ("printf 'loaded\\nabc\\n61\\n61\\n61\\n'", "differs"),
    ],
)
def test_a_broken_language_never_agrees(cli, write, alone, script, status):
    Path(write(f"#!/bin/sh\n{script}\n", "bin/ruby")).chmod(0o755)
    run = cli("check", write("a\n"), "--keys", "-", "--json", stdin=KEYS, env=alone)
    assert (run.status, results(run)["Ruby"]["status"]) == (1, status)


def test_a_client_may_print_owners_with_or_without_keys(cli, example, alone):
    locate = f"{LOCATE} {shlex.quote(example)}"
    run = cli("check", example, "--against", locate, "--against", f"{locate} | cut -f2", env=alone)
    assert (run.status, run.out.count(" agrees\n")) == (0, 2)


def test_the_first_keys_that_differ_are_shown(cli, example, alone):
    keys = [f"user:{number}" for number in range(300)]
    ours, theirs = samering.load(example), samering.load(example, scheme="hash_ring")
    moves = [list(move) for move in ours.moves(theirs, keys)]
    client = f"{LOCATE} {shlex.quote(example)} --scheme hash_ring"
    run = cli(
        "check", example, "--keys", "-", "--against", client, stdin="\n".join(keys), env=alone
    )
    assert run.status == 1
    assert f"differs on {len(moves)} of 300 keys" in run.out
    assert [row for row in run.rows if row and row[0] in keys] == moves[:5]


RIGHT = "printf 'a\\r\\na\\na\\n'"


@pytest.mark.parametrize(
    ("command", "problem"),
    [
        ("true", "it printed 0 lines for 3 keys"),
        ("echo a", "it printed 1 line for 3 keys"),
        (f"{RIGHT}; echo a", "it printed 4 lines for 3 keys"),
        (f"{RIGHT}; echo oops >&2; exit 3", "exit status 3: oops"),
        ("echo a; echo no such file; exit 1", "exit status 1: no such file"),
        ("yes a", "far more"),
        ("cat /dev/zero", "far more"),
        ("no-such-client", "not found"),
    ],
)
def test_a_client_that_misbehaves_fails_the_check(cli, write, alone, command, problem):
    clients = ["--against", RIGHT, "--against", command]
    run = cli("check", write("a\n"), "--keys", "-", "--json", *clients, stdin=KEYS, env=alone)
    assert (run.status, results(run)[RIGHT]["status"]) == (1, "agrees")
    assert results(run)[command]["status"] == "failed"
    assert problem in results(run)[command]["problem"]


@pytest.mark.parametrize("command", ["sleep 600", "exec >&- 2>&-; sleep 600", "yes >&2"])
def test_a_client_that_never_ends_is_stopped(cli, example, alone, command):
    run = cli("check", example, "--against", command, "--timeout", "0.2", env=alone)
    assert run.status == 1
    assert "it took over 0.2 s" in run.out


@pytest.mark.parametrize("terminated", [False, True])
def test_nothing_outlives_the_check(cli, write, alone, terminated):
    os.mkfifo("alive")
    client = f"exec 3>alive; sleep 600 & {'wait' if terminated else RIGHT}"
    args = ["check", write("a\n"), "--keys", write(KEYS, "keys.txt"), "--against", client]
    with cli.start(*args, env=os.environ | alone) as check, open("alive", "rb") as alive:
        if terminated:
            check.terminate()
        # The pipe ends only when its last writer, the sleep, is gone.
        subprocess.run(["cat"], stdin=alive, timeout=60, check=True)
        check.communicate()
    assert check.returncode == (-signal.SIGTERM if terminated else 0)
