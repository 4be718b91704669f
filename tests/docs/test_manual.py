"""Runs the manual's examples, and checks what they claim to print and where its links lead."""

import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import samering
from samering import _native

ROOT = Path(__file__).parents[2]
PATTERNS = ["*.md", "python/README.md", "compat-vectors/**/README.md", "docs/**/*.md"]
PAGES = [page for pattern in PATTERNS for page in sorted(ROOT.glob(pattern))]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
CLAIM = re.compile(r"(?:# =>|-->|// =>) (.*)")
INTERPRETERS = {
    "python": [[sys.executable, "-W", "error"]],
    "ruby": [["ruby"]],
    "lua": [["luajit"], ["lua5.4"]],
}


def blocks(page, language):
    found = FENCE.findall(page.read_text("utf-8"))
    return [textwrap.dedent(code) for tag, code in found if tag == language]


def pages_with(*languages):
    return [
        pytest.param(page, language, id=f"{page.relative_to(ROOT)}-{language}")
        for page in PAGES
        for language in languages
        if blocks(page, language)
    ]


@pytest.fixture
def folder(page, tmp_path):
    """Holds the examples, and each ring file of the page that starts by giving its name."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for text in blocks(page, "ring"):
        if named := re.match(r"# (\w+\.ring)\n", text):
            (tmp_path / named[1]).write_text(text, "utf-8")
    return tmp_path


def run(command, folder):
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def assert_claims(code, output):
    lines = iter(line.split() for line in output.splitlines())
    for claim in CLAIM.findall(code):
        assert claim.split() in lines, f"{claim!r} is not next in:\n{output}"


@pytest.mark.parametrize(("page", "language"), pages_with(*INTERPRETERS))
def test_a_pages_examples_run_in_order(page, language, folder):
    code = "\n".join(blocks(page, language))
    (folder / "example").write_text(code, "utf-8")
    for interpreter in INTERPRETERS[language]:
        assert_claims(code, run([*interpreter, "example"], folder))


def words(text):
    # Which Luas there are depends on the machine.
    return re.sub(r"^Lua \(.*| Not run: .*", "", text, flags=re.MULTILINE).split()


@pytest.mark.parametrize(("page", "language"), pages_with("console"))
def test_commands_print_what_is_shown(page, language, folder, monkeypatch):
    if page.name in ("command.md", "identify.md"):
        pytest.skip("tests/cli runs this page")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    for session in blocks(page, language):
        lines = session.splitlines()
        script = "\n".join(line[2:] for line in lines if line.startswith("$ "))
        shown = "\n".join(line for line in lines if not line.startswith("$ "))
        assert words(run(["sh", "-ec", script], folder)) == words(shown)


@pytest.mark.parametrize(("page", "language"), pages_with("c"))
def test_c_examples_build_and_run(page, language, tmp_path):
    flags = run(["pkg-config", "--cflags", "--libs", "samering"], tmp_path).split()
    libdir = run(["pkg-config", "--variable=libdir", "samering"], tmp_path).strip()
    for code in blocks(page, language):
        (tmp_path / "app.c").write_text(code, "utf-8")
        run(["cc", "-Wall", "-Werror", "app.c", *flags, f"-Wl,-rpath,{libdir}"], tmp_path)
        assert_claims(code, run(["./a.out"], tmp_path))


@pytest.mark.parametrize(("page", "language"), pages_with("ring"))
def test_ring_files_load_without_a_warning(page, language):
    for text in blocks(page, language):
        assert not samering.loads(text).warnings


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", FENCE.sub("", page.read_text("utf-8"))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("name", ["schemes.md", "matching.md"])
def test_every_scheme_is_described(name):
    text = (ROOT / "docs" / name).read_text("utf-8")
    assert [scheme for scheme in samering.schemes() if f"`{scheme}`" not in text] == []


def test_every_call_and_option_is_described():
    text = "".join(
        (ROOT / "docs" / name).read_text("utf-8") for name in ["reference.md", "rules.md"]
    )
    calls = [*samering.__all__, *dir(samering.Ring), *dir(samering.Balancer)]
    options = [facts["name"] for facts in _native.option_facts()]
    names = [name for name in calls + options if not name.startswith("_")]
    assert [name for name in names if not re.search(rf"[`.]{name}[`(]", text)] == []


def test_the_settings_beside_each_client_make_a_ring():
    text = (ROOT / "docs/matching.md").read_text("utf-8")
    tables = re.findall(r"\| Its setting \| Scheme \|\n.*\n((?:\|.*\n)+)", text)
    named = []
    for row in "".join(tables).splitlines():
        cell = row.split("|")[3].strip()
        named += re.findall(r"^`([\w.-]+)`", cell)
        for scheme in named[-2:] if cell.startswith("Either") else named[-1:]:
            settings = "\n".join(re.findall(r"`(\w+=[^`]+)`", cell))
            assert samering.loads(f"scheme={scheme}\n{settings}").scheme == scheme
    assert set(samering.schemes()) - set(named) == {"balanced", "modulo", "multiprobe"}
