"""Rings and questions, and the lines that carry them to a driver. README.md lists the verbs."""

import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

# A node, a step or the options, as the golden files write them.
Record = dict[str, Any]
Question = tuple[str, bytes]

NODE_FIELDS = ("name", "weight", "vnodes", "label", "id", "slots")
TIMEOUT = 900


class DriverError(Exception):
    pass


@dataclass(frozen=True)
class Case:
    name: str
    scheme: str
    options: Record
    nodes: list[Record]
    steps: list[Record]
    questions: list[Question]

    def final_nodes(self) -> list[Record]:
        nodes = self.nodes
        for step in self.steps:
            nodes = after(nodes, step)
        return nodes


def after(nodes: list[Record], step: Record) -> list[Record]:
    if step["op"] == "remove":
        return [node for node in nodes if node["name"] != step["name"]]
    if step["op"] == "swap":
        name, change = step["from"], {"name": step["to"]}
    else:
        name, change = step["node"]["name"], step["node"]
    if all(node["name"] != name for node in nodes):
        return [*nodes, change]
    return [node | change if node["name"] == name else node for node in nodes]


def run(command: Sequence[str], cases: list[Case], *, stepwise: bool) -> list[list[str]]:
    """Each case's answers. Unless `stepwise`, the driver is given only the final nodes."""
    script = "".join(f"{line}\n" for case in cases for line in _requests(case, stepwise))
    try:
        done = subprocess.run(command, input=script.encode(), capture_output=True, timeout=TIMEOUT)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise DriverError(str(error)) from error
    lines = done.stdout.decode(errors="replace").split("\n")[:-1]
    complaint = f"status {done.returncode}\n{done.stderr.decode(errors='replace')[-2000:]}"
    answers, start = [], 0
    for case in cases:
        answers.append(lines[start : start + len(case.questions)])
        start += len(case.questions)
        if start > len(lines):
            raise DriverError(f"no answer from case {case.name} on: {complaint}")
    if done.returncode or start < len(lines):
        raise DriverError(f"{len(lines)} answers to {start} questions: {complaint}")
    return answers


def _requests(case: Case, stepwise: bool) -> Iterator[str]:
    yield f"ring\t{case.scheme}"
    yield from (f"option\t{name}\t{value}" for name, value in case.options.items())
    yield from (_node("node", node) for node in (case.nodes if stepwise else case.final_nodes()))
    yield "build"
    for step in case.steps if stepwise else []:
        if step["op"] == "add":
            yield _node("add", step["node"])
        elif step["op"] == "remove":
            yield f"remove\t{step['name']}"
        else:
            yield f"swap\t{step['from']}\t{step['to']}"
    yield from (f"{verb}\t{key.hex()}" for verb, key in case.questions)


def _node(verb: str, node: Record) -> str:
    fields = (str(node.get(field, "")) for field in NODE_FIELDS)
    return "\t".join([verb, *fields])
