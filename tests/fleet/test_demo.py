"""The tables of tools/demo, on one scheme's vectors to save time."""

import json
import shutil
from pathlib import Path

import pytest
from languages import LANGUAGES


@pytest.fixture
def demo(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "tools/lib")
    import demo

    return demo


def test_samples_agree(demo, capsys):
    assert demo.show_samples()
    assert capsys.readouterr().out.count(":11211") == len(demo.SAMPLES) * len(LANGUAGES)


def test_counts_only_the_golden_cases_that_agree(demo, capsys, monkeypatch, tmp_path):
    vectors = json.loads((demo.VECTORS / "node-hashring.json").read_bytes())
    cases = vectors["cases"]
    cases[0]["bulk_checksum"] += 1
    cases[-1]["owners"][5] = int(not cases[-1]["owners"][5])
    (tmp_path / "spoilt.json").write_text(json.dumps(vectors))
    shutil.copy(demo.VECTORS / "keys.json", tmp_path)
    monkeypatch.setattr(demo, "VECTORS", tmp_path)

    assert not demo.show_golden_cases()
    count = f"{len(cases) - 2} of {len(cases)} agree"
    assert capsys.readouterr().out.count(count) == len(LANGUAGES)
