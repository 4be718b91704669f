"""A node's name may be a URL with a password."""

from pathlib import Path

import pytest

from samering.cli import terminal

A, B = "redis://:hunter2@a:1/0", "redis://b:1/0?password=hunter2"
RING = f'scheme = django-redis\n{A}\n"{B}"\n'
KEYS = "".join(f"{number}\n" for number in range(50))


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        (A, "redis://***@a:1/0"),
        (B, "redis://b:1/0?***"),
        ("rediss://me:a@b/c@host:1", "rediss://***@host:1"),
        ("redis://:my?pass@host", "redis://***@?***"),
        ("me:hunter2@host:1", "***@host:1"),
        ("cache@host", "cache@host"),
        ("host:6379@16379", "host:6379@16379"),
        ("redis://a:1?db=2", "redis://a:1?db=2"),
    ],
)
def test_only_secrets_are_masked(name, shown):
    assert terminal.owner_text(name) == shown


def test_no_file_is_named_for_a_password(quick, write):
    keys = write(KEYS, "keys")
    run = quick("diff", write(RING), write("c\n", "new.ring"), "--keys", keys, "--split", "moves")
    files = sorted(Path("moves").iterdir())
    assert [file.name for file in files] == ["redis___a_1_0.tsv", "redis___b_1_0.tsv"]
    assert "hunter2" not in run.out + run.err
    assert f"\t{A}\tc\n" in files[0].read_text()


@pytest.mark.parametrize(
    "words",
    [
        ["balance", "--plot", "picture.svg"],
        ["diff", "--remove", A, "--plot", "picture.svg"],
        ["diff", "--remove", A[:-1]],
        ["diff", "--add", A[:-2]],
    ],
    ids=["balance", "diff", "mistyped", "added"],
)
def test_people_are_shown_no_password(quick, write, words):
    run = quick(words[0], write(RING), *words[1:])
    shown = run.out + run.err + "".join(file.read_text() for file in Path().glob("*.svg"))
    assert "redis://***@a:1/0" in shown
    assert "hunter2" not in shown


def test_identify_shows_no_password_of_an_unknown_node(cli, write):
    message = cli.refuses("identify", write(RING), stdin="k\tredis://:hunter2@c:1/0\n")
    assert 'such as "redis://***@a:1/0", got "redis://***@c:1/0"' in message


def test_programs_get_exact_names(quick, write):
    assert [node["name"] for node in quick("balance", write(RING), "--json").json["nodes"]] == [
        A,
        B,
    ]
    assert quick("locate", write(RING), "k").rows[0][1] in (A, B)
