"""Installs what would be published, in an empty directory, and runs the vectors there."""

import email
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import golden
import pytest
from ringtools import ROOT

import samering

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
# The other tests run on the optimized build.
QUICK = "-O0"


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def without_headers(tmp_path_factory):
    """An environment where a header that stops the compiler stands in for each missing one."""
    folder = tmp_path_factory.mktemp("hidden")
    (folder / "openssl").mkdir()
    for header in ("openssl/evp.h", "xxhash.h"):
        (folder / header).write_text("#error absent\n")
    return {**os.environ, "CFLAGS": f"{QUICK} -I{folder}"}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The work tree as one commit, since an sdist and a git URL see only what is committed."""
    folder = tmp_path_factory.mktemp("checkout")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email="]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *step, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def published(checkout, without_headers, tmp_path_factory):
    """The sdist, and a wheel that is built from it."""
    folder = tmp_path_factory.mktemp("dist")
    build = [sys.executable, "-m", "build", "--no-isolation", "--skip-dependency-check"]
    run(*build, "--outdir", folder, checkout, env=without_headers)
    return folder


def check_install(folder, *arguments):
    """Gives the bytes of the compiled module."""
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv/bin/python"
    run(*PIP, "--python", python, "install", "--no-cache-dir", *arguments, cwd=folder)
    assert f"cases agree in {folder}" in run(python, golden.__file__, cwd=folder)
    assert samering.__version__ in run(folder / "venv/bin/samering", "--version", cwd=folder)
    (module,) = folder.glob("venv/lib/*/site-packages/samering/_native.*.so")
    return module.read_bytes()


def test_openssl_is_used_where_it_is_found():
    assert b"libcrypto" in Path(samering._native.__file__).read_bytes()


def test_the_sdist_makes_a_wheel_with_no_library(published, tmp_path):
    assert b"libcrypto" not in check_install(tmp_path, "--no-index", *published.glob("*.whl"))


def test_a_git_url_with_openssl_refused(checkout, tmp_path, monkeypatch):
    monkeypatch.setenv("CFLAGS", QUICK)
    refusal = "--config-settings=setup-args=-Dopenssl=disabled"
    assert b"libcrypto" not in check_install(tmp_path, refusal, f"git+{checkout.as_uri()}")
    checks = Path(__file__).with_name("check_wheel.py")
    assert "agree with hashlib" in run(tmp_path / "venv/bin/python", checks, cwd=tmp_path)


def test_the_wheel_holds_the_package_and_nothing_else(published):
    (path,) = published.glob("*.whl")
    info = f"samering-{samering.__version__}.dist-info"
    with zipfile.ZipFile(path) as wheel:
        metadata = email.message_from_bytes(wheel.read(f"{info}/METADATA"))
        assert wheel.read(f"{info}/licenses/LICENSE") == (ROOT / "LICENSE").read_bytes()
        files = {name for name in wheel.namelist() if not name.startswith(info)}
    sources = {
        str(path.relative_to(ROOT / "python"))
        for path in (ROOT / "python/samering").rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert files == {*sources, f"samering/{Path(samering._native.__file__).name}"}
    assert (metadata["Version"], metadata["License-Expression"]) == (samering.__version__, "MIT")
    assert all("extra ==" in requirement for requirement in metadata.get_all("Requires-Dist"))
    # On a package index, a link into the repository would lead nowhere.
    assert "import samering" in metadata.get_payload()
    assert "](" not in metadata.get_payload()


def test_demanding_a_missing_openssl_names_its_package(checkout, without_headers, tmp_path):
    demand = "--config-settings=setup-args=-Dopenssl=enabled"
    done = subprocess.run(
        [*PIP, "wheel", "--no-build-isolation", "--no-deps", demand, checkout],
        cwd=tmp_path,
        env=without_headers,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode != 0
    assert "libssl-dev" in done.stdout
    assert "Compiling C object" not in done.stdout
