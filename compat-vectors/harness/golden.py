"""Checks a golden file against an original."""

import json
from collections.abc import Iterator
from pathlib import Path

from .original import Original
from .protocol import Case, Question, Record, run

FOLDER = Path(__file__).resolve().parents[1]
KEYS = json.loads((FOLDER / "keys.json").read_bytes())
BULK = [("get", f"{KEYS['bulk']['prefix']}{i}".encode()) for i in range(KEYS["bulk"]["count"])]

INPUTS = {"name", "options", "nodes", "steps"}
RESULTS = {"owners", "extra", "replicas", "tokens", "positions", "bulk_checksum"}


def case_of(scheme: str, record: Record) -> Case:
    """The ring that a record describes, with no questions yet."""
    steps = record.get("steps", [])
    return Case(record["name"], scheme, record["options"], record["nodes"], steps, [])


def checksum(case: Case, owners: list[str]) -> int:
    numbers = {node["name"]: index + 1 for index, node in enumerate(case.final_nodes())}
    total = 0
    for owner in owners:
        total = (total * 31 + numbers.get(owner, 0)) % 1_000_000_007
    return total


def check(scheme: str, original: Original) -> Iterator[tuple[Case, str | None]]:
    """Each case, with the first thing in it that the original contradicts."""
    file = json.loads((FOLDER / f"{scheme}.json").read_bytes())
    records = file["cases"]
    if len(records) != file["case_count"]:
        raise ValueError(f"{scheme}.json has {len(records)} cases, not {file['case_count']}")
    records = [record for record in records if original.takes_ring(case_of(scheme, record))]
    cases, expectations = [], []
    for record in records:
        if unknown := record.keys() - INPUTS - RESULTS:
            raise ValueError(f"{scheme}.json, {record['name']}: cannot check {sorted(unknown)}")
        case = case_of(scheme, record)
        expected = {q: answer for q, answer in _recorded(record, case) if original.takes_key(q[1])}
        case.questions.extend([*expected, *BULK])
        cases.append(case)
        expectations.append(expected)

    answers = run(original.command, cases, stepwise=original.stepwise)
    for case, record, expected, got in zip(cases, records, expectations, answers, strict=True):
        yield case, next(_contradictions(case, expected, record["bulk_checksum"], got), None)


def _recorded(record: Record, case: Case) -> Iterator[tuple[Question, str]]:
    names = [node["name"] for node in case.final_nodes()]
    owners = [*zip(KEYS["keys"], record["owners"], strict=True), *record.get("extra", {}).items()]
    for key, owner in owners:
        if owner is not None:
            yield ("get", key.encode()), names[owner]
    for verb in ("replicas", "tokens"):
        for key, indices in record.get(verb, {}).items():
            yield (verb, key.encode()), "\t".join(names[index] for index in indices)
    if "positions" in record:
        for name, position in zip(names, record["positions"], strict=True):
            yield ("position", name.encode()), position


def _contradictions(
    case: Case, expected: dict[Question, str], bulk_checksum: int, answers: list[str]
) -> Iterator[str]:
    for ((verb, key), recorded), answer in zip(expected.items(), answers, strict=False):
        if answer != recorded:
            yield f"{verb} {key!r}: the file has {recorded!r}, the original gives {answer!r}"
    if (theirs := checksum(case, answers[len(expected) :])) != bulk_checksum:
        yield f"bulk_checksum: the file has {bulk_checksum}, the original gives {theirs}"
