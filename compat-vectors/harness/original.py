"""What the replay knows of an original: its package, its driver, and the rings that it can hold."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from . import choices
from .choices import between
from .protocol import Case

ROOT = Path(__file__).resolve().parents[2]
DRIVERS = ROOT / "compat-vectors/drivers"
INSTALLED = ROOT / "build/replay"


@dataclass(frozen=True)
class Original:
    package: str  # as drivers/install knows it
    command: Sequence[str]
    stepwise: bool = False  # it has calls to add and remove, and is not built anew
    swaps: bool = False
    min_nodes: int = 1
    max_nodes: int = 120
    names: Sequence[choices.Names] = choices.ANY_NAME
    weights: Sequence[choices.Weights] = ()  # everyday ones first
    own_vnodes: Sequence[int] = ()
    labels: bool = False
    ids: bool = False
    options: Mapping[str, Sequence[object]] = field(default_factory=dict)
    questions: Sequence[str] = ()  # besides "get"
    takes_key: Callable[[bytes], bool] = lambda _: True
    takes_ring: Callable[[Case], bool] = lambda _: True  # of the golden ones
    key_count: int = 2000


def python(name: str) -> list[str]:
    path = os.pathsep.join([f"{INSTALLED}/pypi", f"{ROOT}/tests/servers"])
    return ["env", f"PYTHONPATH={path}", sys.executable, f"{DRIVERS}/{name}_driver.py"]


def shell(folder: Path, script: str) -> list[str]:
    return ["sh", "-c", f'mkdir -p "$1" && cd "$1" && {script}', "sh", str(folder), str(DRIVERS)]


def java(name: str) -> list[str]:
    jars = '"../maven/*"'
    compiler = f'javac -cp {jars} -sourcepath "$2/java" -d . "$2/java/{name}Driver.java"'
    return shell(INSTALLED / "classes", f"{compiler} && java -cp .:{jars} {name}Driver")


def node(name: str) -> list[str]:
    return ["env", f"NODE_PATH={INSTALLED}/npm/node_modules", "node", f"{DRIVERS}/{name}_driver.js"]


def php(name: str) -> list[str]:
    return ["php", f"{DRIVERS}/{name}_driver.php"]


SAMERING = [sys.executable, f"{DRIVERS}/samering_driver.py"]

EVERYDAY = between(1, 2000)
