"""Reads YAML and JSON, and checks the shape of what they hold."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import Any

from samering.cli import extras
from samering.cli.configs.pool import unknown
from samering.cli.status import InputError

Fields = dict[str, Any]


def parse(text: str, path: str) -> object:
    """Every YAML scalar stays text: by YAML's own rules, 1:2:3 would be a number."""

    def without_repeats(pairs: Iterable[tuple[object, object]]) -> Fields:
        fields: Fields = {}
        for name, value in pairs:
            if str(name) in fields:
                raise InputError(f'{path}: "{name}" is given twice in one place')
            fields[str(name)] = value
        return fields

    as_json = None
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        as_json = error if text.lstrip().startswith("{") else None  # YAML may start so too.
    except (ValueError, RecursionError):
        pass
    with extras.needed(f"{path}: reading YAML", "PyYAML"):
        import yaml

    class Loader(yaml.BaseLoader):
        def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
            return without_repeats(self.construct_pairs(node, deep))

    try:
        return yaml.load(text, Loader)
    except yaml.MarkedYAMLError as error:
        if as_json:
            cause = as_json.msg.removesuffix(" at")
            raise InputError(f"{path}, line {as_json.lineno}: not valid JSON: {cause}") from None
        problem, mark = _without_input(error.problem or ""), error.problem_mark
        problem += "; indent with spaces, not tabs" * (r"character '\t'" in (error.problem or ""))
        if problem == "could not find expected ':'":  # PyYAML notices only on a later line
            problem, mark = "expected a name, a colon and a space", error.context_mark
        line = f", line {mark.line + 1}" if mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {problem}") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{path}: not valid YAML: a control character, or too deep") from None


def _without_input(problem: str) -> str:
    """PyYAML quotes what it expected, and also what it found, which may be a password."""
    if re.match("(could not find )?expected ", problem):
        return re.sub(r", but (found|got) (?!'<[a-z ]+>'$).*", "", problem)
    return re.sub(r""" ?(['"]).*\1""", "", problem)


def mapping(value: object, meaning: str, known: Iterable[str] | None = None) -> Fields:
    """An absent value is an empty mapping. With `known`, any other field is refused."""
    if value in (None, ""):
        return {}
    if not isinstance(value, dict):
        raise InputError(f"{meaning} must be a mapping of names to values")
    for name in () if known is None else sorted(value.keys() - set(known)):
        raise unknown(name)
    return value


def sequence(value: object, meaning: str) -> list[object]:
    if value in (None, ""):
        return []
    if not isinstance(value, list):
        raise InputError(f"{meaning} must be a list")
    return value


def scalar(value: object, meaning: str) -> str:
    if isinstance(value, (dict, list)):
        raise InputError(f"{meaning} must be one value; put it in quotes")
    return "" if value is None else str(value)
