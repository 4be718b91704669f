"""Turns a pool in a proxy's configuration into a ring file.

Each format is a module with NAME, POOL (its word for a pool), a pattern SIGN that its files match,
and `pools(text, path)`. That maps each pool's name to a function that reads it, so that a pool
which cannot be imported does not stand in the way of the others.
"""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable
from typing import NamedTuple

import samering
from samering.cli import formats, lines
from samering.cli.status import InputError
from samering.cli.terminal import counted, printable

# A looser sign comes later.
_FORMATS = ("redis_cluster", "envoy", "nginx", "twemproxy", "haproxy")

POOL_KINDS = "twemproxy pool, nginx upstream, HAProxy backend, Envoy cluster or CLUSTER NODES"


class Imported(NamedTuple):
    format: str
    pool: str
    key: str | None
    text: str
    warnings: list[str]
    about: Callable[[str], str]  # puts the file and the pool before a message


def read(content: bytes, path: str, wanted: str | None) -> Imported | None:
    if kind := formats.binary_kind(content[: lines.CHUNK_SIZE]):
        raise InputError(f"{path}: it is {kind}; a ring file or a configuration is text")
    text = lines.decoded(content, path)
    modules = (importlib.import_module(f"{__name__}.{name}") for name in _FORMATS)
    module = next((m for m in modules if re.search(m.SIGN, text, re.MULTILINE)), None)
    if module is None:
        return None
    pools = module.pools(text, path)
    name = _choose(list(pools), wanted, f"{module.NAME} {module.POOL}", path)
    title = f"{module.POOL} {name}".rstrip()

    def about(message: str) -> str:
        # The core's line numbers are those of text that the user has not seen.
        return f"{path}, {title}: {re.sub(r'^line [0-9]+: ', '', message)}"

    try:
        pool = pools[name]()
        heading = [f"{module.NAME} {title}", *([f"The key is {pool.key}"] if pool.key else [])]
        ring_file = "".join(f"# {printable(line)}\n" for line in heading) + pool.ring_file()
    except (InputError, samering.Error) as error:
        raise InputError(about(str(error))) from None
    warnings = [about(warning) for warning in dict.fromkeys(pool.warnings)]
    return Imported(module.NAME, name, pool.key, ring_file, warnings, about)


def _choose(names: list[str], wanted: str | None, kind: str, path: str) -> str:
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    if not names:
        raise InputError(f"{path}: it holds no {kind}")
    if names == [""]:
        raise InputError(f"{path}: a {kind} has no pools; leave out --pool")
    cause = f"it has {counted(len(names), kind)}" if wanted is None else f'no {kind} "{wanted}"'
    raise InputError(f"{path}: {cause}; give --pool with one of: {', '.join(names)}")
