"""What tools/setup asks of apt, on make-believe machines whose commands only leave a record."""

import shutil
import subprocess
from pathlib import Path

import pytest

LIBRARY = Path(__file__).parents[2] / "tools/lib"
LUAJIT = ["luajit", "libluajit-5.1-2", "libluajit-5.1-common"]
LUAJIT2 = ["luajit2", "libluajit2-5.1-2", "libluajit2-5.1-common"]
WANTED = ["luajit2", "libluajit2-5.1-dev", "ruby"]


def install(folder, installed, programs=("apt-get",)):
    """Gives what was printed, with each call of apt-get among it."""
    scripts = {name: f'echo {name} "$@"' for name in programs}
    scripts["sudo"] = '"$@"'
    scripts["dpkg-query"] = f'case " {" ".join(installed)} " in *" $4 "*) echo installed ;; esac'
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    for name in ["bash", "dirname", "env", "fold", "grep"]:
        (folder / name).symlink_to(shutil.which(name))
    script = 'set -eu; source ./env.sh; source ./debian.sh; PATH=$0; install_packages "$@"'
    command = [folder / "bash", "-c", script, folder, *WANTED]
    return subprocess.check_output(
        command, cwd=LIBRARY, env={"PATH": folder}, text=True, timeout=20
    )


@pytest.mark.parametrize(
    ("installed", "programs", "expected"),
    [
        ([], [], "luajit2 libluajit2-5.1-dev ruby"),
        (LUAJIT2, ["luajit"], "libluajit2-5.1-dev ruby"),
        (LUAJIT, ["luajit"], "libluajit-5.1-dev ruby"),
        (LUAJIT[1:], [], "luajit libluajit-5.1-dev ruby"),
        ([], ["luajit"], "ruby"),
    ],
    ids=["none", "luajit2", "luajit", "luajit's library", "not from a package"],
)
def test_keeps_the_luajit_that_is_there(tmp_path, installed, programs, expected):
    lines = install(tmp_path, installed, ["apt-get", *programs]).splitlines()
    assert lines[0] == f"== Installing system packages: {expected}"
    assert lines[-1].endswith(f" --no-remove {expected}")


def test_leaves_apt_alone_when_nothing_is_missing(tmp_path):
    assert install(tmp_path, [*LUAJIT2, *WANTED]) == ""


def test_lists_the_packages_off_debian(tmp_path):
    assert install(tmp_path, [], programs=[]).splitlines()[-1] == " ".join(WANTED)
