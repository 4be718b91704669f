import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "command.md").read_text("utf-8")


def words(text):
    # Which Luas there are depends on the machine, and the number of candidates on the schemes.
    return re.sub(r"^Lua \(.*| Not run: .*|^\(\d+ more in .*", "", text, flags=re.MULTILINE).split()


@pytest.mark.parametrize("command", ["locate", "balance", "diff", "check", "import"])
def test_the_example_prints_what_the_manual_shows(command, tmp_path):
    section = PAGE.partition(f"\n## {command}\n")[2].partition("\n## ")[0]
    assert_prints_what_it_shows(section, tmp_path)


def test_the_page_on_identify_prints_what_it_shows(tmp_path):
    assert_prints_what_it_shows((ROOT / "docs" / "identify.md").read_text("utf-8"), tmp_path)


def assert_prints_what_it_shows(section, tmp_path):
    lines = "".join(re.findall(r"```console\n(.*?)```", section, re.DOTALL)).splitlines()
    assert lines
    script = "\n".join(line[2:] for line in lines if line.startswith("$ "))
    shown = "\n".join(line for line in lines if not line.startswith("$ "))
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    env = os.environ | {"COLUMNS": "80", "PYTHONIOENCODING": "utf-8"}
    printed = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, env=env)
    assert words(printed.decode()) == words(shown)
