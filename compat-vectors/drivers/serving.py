"""The drivers' side of the protocol, for those written in Python."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack
from itertools import groupby
from typing import Any

Node = dict[str, Any]
Options = dict[str, Any]
# What a ring does for each verb. "get" takes a whole run of keys, so that a proxy can pipeline.
Calls = dict[str, Callable[..., Any]]
Built = Iterator[Calls]


def serve(build: Callable[[str, Options, list[Node]], AbstractContextManager[Calls]]) -> None:
    requests = (line.decode().removesuffix("\n").split("\t") for line in sys.stdin.buffer)
    with ExitStack() as ring:
        for verb, run in groupby(requests, lambda fields: fields[0]):
            rows = [fields[1:] for fields in run]
            if verb == "ring":
                ring.close()
                scheme, options = rows[0][0], {}
            elif verb == "option":
                options = {name: int(text) if text.isdigit() else text for name, text in rows}
            elif verb == "node":
                nodes = [_node(*row) for row in rows]
            elif verb == "build":
                calls = ring.enter_context(build(scheme, options, nodes))
            elif verb == "get":
                _answer(calls[verb]([bytes.fromhex(key) for (key,) in rows]))
            elif verb in ("replicas", "tokens", "position"):
                _answer(["\t".join(calls[verb](bytes.fromhex(key))) for (key,) in rows])
            else:
                for row in rows:
                    calls[verb](*([_node(*row)] if verb == "add" else row))


def _node(name: str, weight: str, vnodes: str, label: str, number: str, slots: str) -> Node:
    node: Node = {"name": name}
    if weight:
        node["weight"] = int(weight) if weight.isdigit() else float(weight)
    if vnodes:
        node["vnodes"] = int(vnodes)
    if label:
        node["label"] = label
    if number:
        node["id"] = int(number)
    if slots:
        node["slots"] = slots
    return node


def _answer(lines: list[str | None]) -> None:
    sys.stdout.buffer.write("".join(f"{line or ''}\n" for line in lines).encode())
