"""The tables of tools/demo: each language's owners for some keys, then its golden cases."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from languages import LANGUAGES, Call, Special, answers

ROOT = Path(__file__).resolve().parents[2]
VECTORS = ROOT / "compat-vectors"
RING = "examples/cache.ring"
SAMPLES = ["user:42", "user:43", "session/9f1c2e", "/img/logo.png", "größe", 1001]

Json = dict[str, Any]


def print_row(*cells: object) -> None:
    print("".join(f"{cell!s:18}" for cell in cells).rstrip())


def show_samples() -> bool:
    calls = [Call("samering", "load", [str(ROOT / RING)], keep="ring")]
    calls += [Call("ring", "get", [key]) for key in SAMPLES]
    calls.append(Call("ring", "fingerprint"))
    columns = [[item["value"] for item in answers(name, calls)[1:]] for name in LANGUAGES]
    print(f"\n== Owners on {RING}")
    print_row("key", *LANGUAGES)
    for row in zip([*SAMPLES, "(fingerprint)"], *columns):
        print_row(*row)
    return all(column == columns[0] for column in columns)


def calls_for(scheme: str, case: Json, keys: Json) -> Iterator[Call]:
    yield Call("samering", "new", [case["nodes"]], {"scheme": scheme, **case["options"]}, "ring")
    for step in case.get("steps", []):
        if step["op"] == "add":
            yield Call("ring", "add", [[step["node"]]])
        elif step["op"] == "remove":
            yield Call("ring", "remove", [step["name"]])
        else:
            yield Call("ring", "swap", [step["from"], step["to"]])
    yield Call("ring", "nodes")
    yield Call("ring", "get_many", [[*keys["keys"], *case.get("extra", {})]])
    bulk = Special("numbered", [keys["bulk"]["prefix"], keys["bulk"]["count"]])
    yield Call("ring", "checksum", [bulk])


def agrees(case: Json, replies: list[Json]) -> bool:
    if any("error" in reply for reply in replies):
        return False
    names, owners, checksum = (reply["value"] for reply in replies[-3:])
    recorded = [*case["owners"], *case.get("extra", {}).values()]
    return checksum == case["bulk_checksum"] and all(
        index is None or names[index] == owner for index, owner in zip(recorded, owners)
    )


def show_golden_cases() -> bool:
    files = {path.stem: json.loads(path.read_bytes()) for path in sorted(VECTORS.glob("*.json"))}
    keys = files.pop("keys")
    cases = [(file["scheme"], case) for file in files.values() for case in file["cases"]]
    scripts = [list(calls_for(scheme, case, keys)) for scheme, case in cases]

    def failures(language: str) -> list[str]:
        replies = iter(answers(language, [call for script in scripts for call in script]))
        return [
            f"{scheme} {case['name']}"
            for (scheme, case), script in zip(cases, scripts)
            if not agrees(case, [next(replies) for _ in script])
        ]

    print(f"\n== Golden cases of {len(files)} schemes")
    with ThreadPoolExecutor() as pool:
        failed = dict(zip(LANGUAGES, pool.map(failures, LANGUAGES)))
    for language, names in failed.items():
        print_row(language, f"{len(cases) - len(names)} of {len(cases)} agree")
        for name in names:
            print_row("", f"differs: {name}")
    return not any(failed.values())


if __name__ == "__main__":
    sys.exit(0 if all([show_samples(), show_golden_cases()]) else 1)
