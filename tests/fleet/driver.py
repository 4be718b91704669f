"""Answers calls with the Python module. languages.py describes the lines."""

import json
import pickle
import sys
import warnings
from itertools import islice
from pathlib import Path

import samering

objects = {"samering": samering}
generations = [None]


def integer(data):
    value = 7
    for byte in data:
        value = (value * 1000003 + byte * 40503) % 4294967291
    return value


def digest(data):
    return b"".join(integer(data + bytes([i, i])).to_bytes(4, "little") for i in range(4))


def checksum(ring, keys):
    numbers = {name: number for number, name in enumerate(ring.nodes, 1)}
    total = 0
    for owner in ring.get_many(keys):
        total = (total * 31 + numbers[owner]) % 1000000007
    return total


def previous(ring, keys):
    before = ring.previous
    return None if before is None else [before.nodes, before.get_many(keys)]


def generation(ring):
    generations.append(ring.generation)
    return generations[-1] != generations[-2]


def write(_, path, text):
    Path(path).write_bytes(text.encode())


FUNCTIONS = {
    "integer": integer,
    "digest": digest,
    "short": lambda _: b"ab",
    "fraction": lambda _: 1.5,
}
SPECIALS = {
    "bytes": bytes.fromhex,
    "position": lambda digits: int(digits, 16),
    "ratio": lambda pair: pair[0] / pair[1] if pair[1] else pair[0] * float("inf"),
    "function": FUNCTIONS.get,
    "object": objects.get,
    "records": lambda name: [objects[name].node(node) for node in objects[name].nodes],
    "set": set,
    "numbered": lambda pair: [f"{pair[0]}{number}" for number in range(pair[1])],
}
SPELLINGS = {
    "new": lambda _, nodes, **options: samering.Ring(nodes, **options),
    "size": len,
    "tokens": lambda ring, *arguments: list(islice(ring.tokens(*arguments), 30)),
    "diff": lambda ring, other: ring.diff(other)._asdict(),
    "restore": lambda ring: pickle.loads(pickle.dumps(ring)),
    "checksum": checksum,
    "previous": previous,
    "generation": generation,
    "write": write,
    "version": lambda _: samering.__version__,
}


def revive(item):
    return SPECIALS[item["special"]](item["detail"]) if "special" in item else item


def plain(value):
    if callable(value):
        return "a function"
    if isinstance(value, str):
        value = value.encode()
    if isinstance(value, bytes):
        return value.decode("latin-1")
    if isinstance(value, dict):
        return {plain(key): plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    return value


def perform(on, name, arguments, keywords, keep):
    target = objects[on]
    if name in SPELLINGS:
        value = SPELLINGS[name](target, *arguments, **keywords)
    elif callable(value := getattr(target, name)):
        value = value(*arguments, **keywords)
    if keep:
        objects[keep] = value
    if isinstance(value, (samering.Ring, samering.Balancer)):
        return "itself" if value is target else "another"
    return value


warnings.simplefilter("ignore", samering.RingWarning)
for line in sys.stdin:
    try:
        answer = {"value": perform(**json.loads(line, object_hook=revive))}
    except TypeError as error:
        answer = {"error": str(error), "kind": "type"}
    except samering.Error as error:
        answer = {"error": str(error), "kind": "value"}
    print(json.dumps(plain(answer)))
