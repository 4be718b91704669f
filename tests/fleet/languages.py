"""Runs one list of calls through the installed module of each language.

A driver reads one call a line, as JSON, and prints one answer a line: {"value": ...} or
{"error": message, "kind": "type" or "value"}. It prints each byte of a string as one character.
Besides the interface it has `restore` (through pickle, Marshal or a ring file), `checksum` (of the
owners of some keys, as in compat-vectors), `write` (a path and a text) and `version`. `tokens`
stops after thirty, `previous` gives that ring's nodes and its owners of some keys, and `generation`
gives whether it differs from the last that was asked for.
"""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
LANGUAGES = {
    "Python": [sys.executable, str(HERE / "driver.py")],
    "LuaJIT": ["luajit", str(HERE / "driver.lua")],
    "Lua 5.4": ["lua5.4", str(HERE / "driver.lua")],
    "Ruby": ["ruby", str(HERE / "driver.rb")],
}


@dataclass(frozen=True)
class Special:
    """An argument that JSON cannot carry, for the driver to make.

    Its kind is "bytes" (in hex), "position" (64 bits in hex), "ratio" (two numbers to divide),
    "function" (one of the driver's hash functions), "object" (one kept earlier), "records" (of the
    nodes of a ring kept earlier), "set" (of names) or "numbered" (a prefix and a count, for that
    many keys).
    """

    kind: str
    detail: object


@dataclass(frozen=True)
class Call:
    """`on` is "samering" or an object kept earlier; `keep` names the result for later calls."""

    on: str
    name: str
    arguments: Sequence[object] = ()
    keywords: dict[str, object] = field(default_factory=dict)
    keep: str = ""


def answers(language: str, calls: Sequence[Call]) -> list[dict[str, Any]]:
    script = "".join(json.dumps(vars(call), default=_encode) + "\n" for call in calls)
    done = subprocess.run(
        LANGUAGES[language], input=script.encode(), stdout=subprocess.PIPE, timeout=300, check=True
    )
    return [json.loads(line) for line in done.stdout.splitlines()]


def _encode(special: Special) -> dict[str, object]:
    return {"special": special.kind, "detail": special.detail}
