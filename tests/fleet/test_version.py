"""Every package carries the version that samering.h states."""

import json
import re
import subprocess
from importlib import metadata
from pathlib import Path

import pytest
from languages import LANGUAGES, Call, answers

ROOT = Path(__file__).parents[2]
HEADER = (ROOT / "core/include/samering.h").read_text(encoding="utf-8")
VERSION = re.search(r'#define SAMERING_VERSION "(\d+\.\d+\.\d+)"', HEADER)[1]


def output(*command):
    return subprocess.check_output(command, cwd=ROOT, text=True, timeout=60).strip()


def test_meson_project():
    project = json.loads(output("meson", "introspect", "--projectinfo", "meson.build"))
    assert project["version"] == VERSION


def test_python_package():
    assert metadata.version("samering") == VERSION


def test_gem():
    script = 'print Gem::Specification.find_by_name("samering").version'
    assert output("ruby", "-e", script) == VERSION


def test_rock():
    (rockspec,) = ROOT.glob("*.rockspec")
    version = output("lua5.4", "-e", f"dofile('{rockspec.name}') print(version)")
    assert rockspec.name == f"samering-{version}.rockspec"
    assert version.rpartition("-")[0] == VERSION


@pytest.mark.parametrize("language", LANGUAGES)
def test_module(language):
    assert answers(language, [Call("samering", "version")]) == [{"value": VERSION}]
