"""Checks the golden files, and the installed samering, against the original libraries."""

import argparse
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable
from functools import cache

from . import golden, random_rings
from .original import DRIVERS, INSTALLED, Original
from .originals import ORIGINALS, WITHOUT_ORIGINAL
from .protocol import Case, DriverError
from .record import record

SCHEMES = sorted(path.stem for path in golden.FOLDER.glob("*.json") if path.stem != "keys")
FAILURES_SHOWN = 3

tally: Counter[str] = Counter()


@cache
def install(package: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([DRIVERS / "install", package], capture_output=True, text=True)


def skip(subject: str, reason: str) -> None:
    tally["skipped"] += 1
    print(f"{subject}: NOT RUN: {reason}")


def save(case: Case, package: str) -> str:
    """Writes the ring as a golden case would give it, so that it can be built again."""
    path = INSTALLED / "failures" / f"{case.scheme}.{package}.{case.name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"options": case.options, "nodes": case.nodes, "steps": case.steps}))
    return str(path)


def report(what: str, package: str, results: Iterable[tuple[Case, str | None]]) -> None:
    try:
        outcomes = list(results)
    except (DriverError, ValueError) as error:
        tally["failed"] += 1
        print(f"  {what}: FAILED: {error}")
        return
    failures = [(case, problem) for case, problem in outcomes if problem]
    tally.update(passed=len(outcomes) - len(failures), failed=len(failures))
    print(f"  {len(outcomes) - len(failures)} of {len(outcomes)} {what} agree")
    for case, problem in failures[:FAILURES_SHOWN]:
        print(f"    FAILED {case.name}: {problem}\n      ring: {save(case, package)}")


def is_ready(scheme: str, original: Original) -> bool:
    package = original.package
    installed = install(package)
    if installed.returncode:
        reason = " ".join(line.strip() for line in installed.stderr.splitlines()[-2:])
        skip(f"{scheme}, on {package}", reason)
        return False
    print(f"{scheme}, on {package} {installed.stdout.strip()}")
    return True


def replay(scheme: str, original: Original, seed: int) -> None:
    package = original.package
    report("golden cases", package, golden.check(scheme, original))
    rings = f"random rings of {original.min_nodes} to {original.max_nodes} nodes"
    report(rings, package, random_rings.check(scheme, original, seed))


def main() -> int:
    parser = argparse.ArgumentParser(prog="compat-vectors/replay", description=__doc__)
    parser.add_argument("schemes", metavar="SCHEME", nargs="*", help="by default, all")
    parser.add_argument("--seed", type=int, default=0, help="of the random rings (default 0)")
    parser.add_argument("--record", action="store_true", help="complete new golden cases instead")
    arguments = parser.parse_args()
    if unknown := set(arguments.schemes) - set(SCHEMES):
        parser.error(f"unknown scheme {min(unknown)!r}; choose from {', '.join(SCHEMES)}")
    if subprocess.run([sys.executable, "-c", "import samering"], capture_output=True).returncode:
        parser.error("the samering package is not installed: run tools/setup")

    for scheme in arguments.schemes or SCHEMES:
        if scheme in WITHOUT_ORIGINAL:
            skip(scheme, WITHOUT_ORIGINAL[scheme])
            continue
        for original in ORIGINALS[scheme][: 1 if arguments.record else None]:
            if not is_ready(scheme, original):
                continue
            if arguments.record:
                print(f"  {record(scheme, original)} new cases recorded")
                tally["passed"] += 1
            else:
                replay(scheme, original, arguments.seed)
    print(", ".join(f"{tally[word]} {word}" for word in ("passed", "failed", "skipped")))
    return 0 if tally["passed"] and not tally["failed"] else 1


sys.exit(main())
