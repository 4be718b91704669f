"""Completes a golden file's new cases with an original's answers."""

import json

from .golden import BULK, FOLDER, KEYS, case_of, checksum
from .original import Original
from .protocol import DriverError, Record, run


def record(scheme: str, original: Original) -> int:
    """Records the cases that have no results yet, and counts them. The others stay as they are."""
    path = FOLDER / f"{scheme}.json"
    file = json.loads(path.read_bytes())
    new = [case for case in file["cases"] if "bulk_checksum" not in case]
    cases = [case_of(scheme, entry) for entry in new]
    for case, entry in zip(cases, new, strict=True):
        keys = [key.encode() for key in (*KEYS["keys"], *entry.get("extra", ()))]
        case.questions.extend([*(("get", key) for key in keys if original.takes_key(key)), *BULK])

    answers = run(original.command, cases, stepwise=original.stepwise)
    for case, entry, got in zip(cases, new, answers, strict=True):
        places = {node["name"]: index for index, node in enumerate(case.final_nodes())}
        if strangers := set(got) - places.keys():
            raise DriverError(f"{case.name}: {min(strangers)!r} is not a node")
        owners = {key: places[name] for (_, key), name in zip(case.questions, got, strict=True)}
        entry["owners"] = [owners.get(key.encode()) for key in KEYS["keys"]]
        if extra := entry.pop("extra", None):
            entry["extra"] = {key: owners[key.encode()] for key in extra}
        entry["bulk_checksum"] = checksum(case, got[-len(BULK) :])
    path.write_text(_layout(scheme, file["source"], file["cases"]), encoding="utf-8")
    return len(new)


def _fields(fields: Record, indent: str) -> str:
    return ",\n".join(
        f'{indent}"{name}": {json.dumps(value, ensure_ascii=False, separators=(",", ":"))}'
        for name, value in fields.items()
    )


def _layout(scheme: str, source: Record, cases: list[Record]) -> str:
    """One line to a field, which keeps a file short and its changes easy to read."""
    head = _fields({"scheme": scheme, "source": source, "case_count": len(cases)}, " ")
    body = ",\n".join(f"  {{\n{_fields(case, '   ')}\n  }}" for case in cases)
    return f'{{\n{head},\n "cases": [\n{body}\n ]\n}}\n'
