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


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The work tree as one commit, since an sdist and a git URL see only what is committed."""
    folder = tmp_path_factory.mktemp("checkout")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *step, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def published(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    build = [sys.executable, "-m", "build", "--no-isolation", "--skip-dependency-check"]
    run(*build, "--sdist", "--wheel", "--outdir", folder, checkout)
    return folder


def check_install(folder, *arguments):
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv/bin/python"
    run(*PIP, "--python", python, "install", "--no-cache-dir", *arguments, cwd=folder)
    assert f"cases agree in {folder}" in run(python, golden.__file__, cwd=folder)
    assert samering.__version__ in run(folder / "venv/bin/samering", "--version", cwd=folder)


def test_the_wheel(published, tmp_path):
    check_install(tmp_path, "--no-index", *published.glob("*.whl"))


def test_the_sdist(published, tmp_path):
    check_install(tmp_path, *published.glob("*.tar.gz"))


def test_a_git_url(checkout, tmp_path):
    check_install(tmp_path, f"git+{checkout.as_uri()}")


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
    assert metadata.get_all("Requires-Dist") == ['matplotlib>=3.6; extra == "plot"']


def flags_that_hide(header, folder):
    """Compiler flags for links to all the system's headers but one."""
    report = subprocess.run(["cc", "-E", "-v", "-xc", os.devnull], capture_output=True, text=True)
    searched = report.stderr.split("<...> search starts here:")[1].split("End of search")[0]
    flags = ["-nostdinc"]
    for i, directory in enumerate(searched.split()):
        links = folder / f"include{i}"
        links.mkdir()
        for path in Path(directory).iterdir():
            if path.name != header:
                (links / path.name).symlink_to(path)
        flags.append(f"-isystem{links}")
    return " ".join(flags)


def test_demanding_a_missing_openssl_names_its_package(checkout, tmp_path):
    demand = "--config-settings=setup-args=-Dopenssl=enabled"
    done = subprocess.run(
        [*PIP, "wheel", "--no-build-isolation", "--no-deps", demand, checkout],
        cwd=tmp_path,
        env={**os.environ, "CFLAGS": flags_that_hide("openssl", tmp_path)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode != 0
    assert "libssl-dev" in done.stdout
    assert "Compiling C object" not in done.stdout
