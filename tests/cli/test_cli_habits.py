import os
import re
import shutil
import signal
import subprocess
import sys

import pytest

import samering

COMMANDS = ["locate", "balance", "diff", "identify", "check", "import", "schemes"]
HOSTILE_RING = '"a\\x1b]0;x\\x07"\n"b\\nc"\n"d\\u009b\\u202e"\n'
HOSTILE_KEYS = b"k\x1b[2J\nk\xff\nk\xc2\x9b\nk\x7f\n"


def test_the_installed_script_gives_its_version():
    done = subprocess.run([shutil.which("samering"), "--version"], capture_output=True, check=True)
    assert done.stdout.decode() == f"samering {samering.__version__}\n"


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)], ids=str)
def test_help_has_an_example(cli, command):
    run = cli(*command, "--help")
    assert run.status == 0
    assert " ".join(["  samering", *command]) in run.out.partition("example:")[2]


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ([], "COMMAND"),
        (["lcoate"], "lcoate"),
        (["balance"], "RING"),
        (["balance", "absent.ring"], "absent.ring"),
        (["balance", "."], "directory"),
        (["balance", "test.ring", "--keys", "absent.txt"], "absent.txt: No such file"),
        (["balance", "test.ring", "--scheme", "ketma"], "ketama"),
        (["balance", "test.ring", "--probes", "3"], "probes"),
        (["balance", "test.ring", "--scheme", "redis-rb", "--vnodes", "9" * 30], "vnodes"),
        (["balance", "test.ring", "--hash-tag", b"\xff"], "hash_tag"),
        (["locate", "test.ring", "k", "--replicas", "0"], "above 0"),
        (["locate", "test.ring", "k", "--distinct-zones"], "needs --replicas"),
        (["check", "test.ring", "--timeout", "nan"], "seconds above 0"),
    ],
)
def test_bad_arguments_get_their_cause(cli, write, args, cause):
    write("a\nb\n")
    assert cause in cli.refuses(*args)


@pytest.mark.parametrize("command", ["locate", "balance", "identify", "check"])
def test_a_bad_ring_file_is_named_with_its_line(cli, write, command):
    assert "test.ring, line 2" in cli.refuses(command, write("a 1\nb many\n"))


@pytest.mark.parametrize(("text", "cause"), [("", "no nodes"), ("a down\n", "down")])
def test_a_ring_with_no_live_node_is_refused(cli, write, text, cause):
    assert cause in cli.refuses("locate", write(text), "k")


def test_a_warning_shows_once_whatever_python_is_told(cli, write):
    ring = write("big:1 100000\ntiny:1 1\n")
    with pytest.warns(samering.RingWarning):
        (line,) = samering.load(ring).warnings
    run = cli("diff", ring, ring, env={"PYTHONWARNINGS": "error"})
    assert (run.status, run.err) == (0, f"samering: warning: {line}\n")


@pytest.mark.parametrize("args", [["locate", "RING", "k"], ["balance", "RING"], ["schemes"]])
def test_a_closed_pipe_ends_it_quietly(cli, example, args):
    reader, writer = os.pipe()
    os.close(reader)
    with cli.start(*[example if arg == "RING" else arg for arg in args], stdout=writer) as child:
        os.close(writer)
        assert child.stderr.read() == b""
    assert child.returncode == 128 + signal.SIGPIPE


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error(cli, example):
    with open("/dev/full", "wb") as full, cli.start("balance", example, stdout=full) as child:
        assert child.stderr.read() == b"samering: error: No space left on device\n"
    assert child.returncode == 2


AS_ON_WINDOWS = """
import os, shutil, signal, subprocess, sys, tempfile
del os.killpg, signal.SIGHUP, signal.SIGKILL, signal.SIGPIPE
sys.modules["fcntl"] = None
subprocess.Popen.kill = subprocess.Popen.terminate
shutil.which = lambda program: None
sys.platform = "win32"
import samering.cli
sys.exit(samering.cli.main())
"""


def test_it_needs_nothing_that_windows_lacks(cli, write):
    cli.argv = (sys.executable, "-c", AS_ON_WINDOWS)
    assert cli("locate", write("only\n"), stdin="k\n").out == "k\tonly\n"
    assert cli("check", "test.ring", "--keys", "-", "--against", "echo only", stdin="k").status == 0


def test_colour_is_only_for_a_terminal_that_wants_it(cli, example):
    assert "\x1b[" in cli.on_terminal("balance", example)
    assert "\x1b" not in cli.on_terminal("balance", example, env={"NO_COLOR": "1"})
    assert "\x1b" not in cli("balance", example).out


@pytest.mark.parametrize(
    ("args", "stdin", "shown"),
    [
        (["locate", "test.ring"], HOSTILE_KEYS, r"k\x1b[2J"),
        (["locate", "test.ring", "--replicas", "3"], HOSTILE_KEYS, r"b\nc"),
        (["locate", "test.ring", "--json"], HOSTILE_KEYS, r"k\u001b[2J"),
        (["balance", "test.ring"], b"", r"d\u009b\u202e"),
        (["diff", "test.ring", "other.ring"], b"", r"a\x1b]0;x\x07"),
        (["diff", "test.ring", "other.ring", "--keys", "-"], HOSTILE_KEYS, r"k\xff"),
        (["identify", "test.ring"], b"k\tb\\nc\nk\t\x1b[2J\n", r"\x1b[2J"),
        (["check", "test.ring", "--keys", "-", "--against", "cat"], HOSTILE_KEYS, r"k\x7f"),
        (["balance", "\x1b[2J"], b"", "[2J"),
        (["balance", "test.ring", "\x1b[2J"], b"", r"\x1b[2J"),
    ],
)
def test_control_characters_never_reach_a_terminal(cli, write, args, stdin, shown):
    write(HOSTILE_RING)
    write("other\n", "other.ring")
    screen = cli.on_terminal(*args, stdin=stdin, env={"TERM": "dumb"})
    assert shown in screen
    assert not re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]", screen)


def test_an_ascii_terminal_gets_ascii(cli, write):
    run = cli("balance", write("café\nb\n"), env={"PYTHONIOENCODING": "ascii"})
    assert run.raw.isascii()
    assert r"caf\xe9" in run.out
    assert "|#" in run.out


def test_schemes_lists_every_scheme_with_its_options(cli):
    schemes = {scheme["name"]: scheme for scheme in cli("schemes", "--json").json}
    assert list(schemes) == samering.schemes()
    assert schemes["twemproxy"]["hashes"][0] == "fnv1a_64"
    assert "default_port" in schemes["node-hashring"]["options"]
    assert schemes["go-consistenthash"]["weights"] == "none"
    text = cli("schemes").out
    for name, scheme in schemes.items():
        assert re.search(f"^{name} +{re.escape(scheme['matches'])}$", text, re.MULTILINE)
