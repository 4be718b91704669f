import json

import golden
import pytest

import samering
from samering import _native


@pytest.mark.parametrize("kernel", _native.kernels())
@pytest.mark.parametrize("path", golden.FILES, ids=lambda path: path.stem)
def test_vectors(path, kernel, monkeypatch):
    monkeypatch.setenv("SAMERING_KERNEL", kernel)
    assert _native.kernel(samering.Ring("a")) == kernel
    golden.check_file(path)


def test_every_scheme_has_vectors():
    assert {path.stem for path in golden.FILES} == set(samering.schemes())


def test_a_wrong_owner_is_noticed_and_named(tmp_path):
    vectors = json.loads((golden.FOLDER / "ketama.json").read_bytes())
    vectors["cases"][1]["owners"][5] += 1
    (tmp_path / "bent.json").write_text(json.dumps(vectors))
    with pytest.raises(AssertionError, match=f"{vectors['cases'][1]['name']}: owners"):
        golden.check_file(tmp_path / "bent.json")
