"""Gets owners from those that `check` compares: each language's module, and other programs.

A probe (probe.lua, probe.rb) takes the ring file and then a name, a type and a value for each
option, and reads keys, one a line. It prints "missing" and a cause if it cannot load the module.
Otherwise it prints "loaded", the fingerprint, and each key's owner in hex, a line each.
"""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import samering
from samering.cli import lines, process
from samering.cli.arguments import Options
from samering.cli.status import InputError
from samering.cli.terminal import counted, printable

# Each Lua version has its own copy of the module, and LuaJIT its own code in it.
_LANGUAGES = {
    "Lua": ("probe.lua", ("luajit", "lua5.1", "lua5.2", "lua5.3", "lua5.4", "lua")),
    "Ruby": ("probe.rb", ("ruby",)),
}


class Question(NamedTuple):
    ring: samering.Ring
    path: str
    options: Options
    keys: list[bytes]
    timeout: float


class Answer(NamedTuple):
    name: str
    voter: str  # all interpreters of a language count as one
    started: bool = True
    problem: str | None = None  # without one, there is an owner for every key
    fingerprint: str | None = None
    owners: Sequence[bytes] = ()


def ask_python(question: Question) -> Answer:
    ring = question.ring
    encoded: dict[str | None, bytes] = {name: name.encode() for name in ring.nodes}
    owners = [encoded[name] for name in ring.get_many(question.keys)]
    return Answer("Python", "Python", fingerprint=ring.fingerprint, owners=owners)


def ask_other_languages(question: Question) -> Iterator[Answer]:
    for language, (probe, programs) in _LANGUAGES.items():
        found: dict[str, str] = {}
        for program in programs:
            if path := shutil.which(program):
                found.setdefault(os.path.realpath(path), program)
        if not found:
            yield Answer(language, language, False, f"no {programs[-1]} on the PATH")
        for program in found.values():
            name = language if len(programs) == 1 else f"{language} ({program})"
            command = [program, str(Path(__file__).with_name(probe)), question.path]
            yield _ask_probe(Answer(name, language), command, question)


def _ask_probe(blank: Answer, command: list[str], question: Question) -> Answer:
    settings = [
        word
        for option, value in question.options.items()
        for word in (option, type(value).__name__, str(value))
    ]
    output, failure = _run(command + settings, question)
    greeting, *reply = output.decode(errors="replace").splitlines() or [""]
    if greeting.startswith("missing "):
        return blank._replace(started=False, problem=greeting.removeprefix("missing "))
    if greeting != "loaded":
        return blank._replace(started=False, problem=failure or "it did not run the probe")
    if failure is None and len(reply) != len(question.keys) + 1:
        failure = _miscount(max(len(reply) - 1, 0), question)
    if failure is not None:
        return blank._replace(problem=failure)
    try:
        return blank._replace(fingerprint=reply[0], owners=list(map(bytes.fromhex, reply[1:])))
    except ValueError:
        return blank._replace(problem="it printed something other than owners")


def ask_command(command: str, question: Question) -> Answer:
    """The shell command prints a line for each key: the owner, or the key, a tab and the owner."""
    blank = Answer(command, f"$ {command}")
    output, failure = _run(command, question)
    if failure is not None:
        return blank._replace(problem=failure)
    try:
        printed = [line for batch in lines.line_batches([output], "its output") for line in batch]
    except InputError as error:
        return blank._replace(problem=str(error))
    while len(printed) > len(question.keys) and not printed[-1]:
        printed.pop()
    if len(printed) != len(question.keys):
        return blank._replace(problem=_miscount(len(printed), question))

    # `samering locate` escapes the control characters of a name.
    names = {printable(name).encode(): name.encode() for name in question.ring.nodes}
    owners = (line.removeprefix(key + b"\t") for key, line in zip(question.keys, printed))
    return blank._replace(owners=[names.get(owner, owner) for owner in owners])


def _run(command: str | list[str], question: Question) -> process.Outcome:
    stdin = b"\n".join(question.keys) + b"\n"
    longest_name = max(len(name.encode()) for name in question.ring.nodes)
    # Ample for wrong answers too, which say more when they are shown than when they are cut off.
    max_output = 2 * len(stdin) + len(question.keys) * (4 * longest_name + 64) + (1 << 20)
    return process.run(command, stdin, question.timeout, max_output)


def _miscount(printed: int, question: Question) -> str:
    return f"it printed {counted(printed, 'line')} for {counted(len(question.keys), 'key')}"
