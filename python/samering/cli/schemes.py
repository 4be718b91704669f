"""Lists the schemes, finds them by client or language, or describes one and prints its rule."""

from __future__ import annotations

import argparse
import difflib
import re
from typing import TYPE_CHECKING, Any

import samering
from samering import _native
from samering.cli import terminal
from samering.cli.status import OK, InputError

if TYPE_CHECKING:
    from samering._native import _SchemeFacts

SUMMARY = "which scheme matches a client, and what it takes"
EXAMPLE = "  samering schemes php\n  samering schemes dalli"

# What people type, and the word that the schemes' descriptions have for it.
_SYNONYMS = {
    "golang": "go",
    "js": "node.js",
    "javascript": "node.js",
    "typescript": "node.js",
    "nodejs": "node.js",
    "npm": "node.js",
    "jvm": "java",
    "c++": "c",
    "py": "python",
}
_WHOLE_WORDS = {"c", "go"}  # as the start of a word, these would find too much
_WEIGHTS = {"none": "none", "whole": "whole numbers", "fractional": "any number"}


def configure(parser: argparse.ArgumentParser) -> None:
    meaning = "a scheme's name, or words to find one by: a client, a proxy or a language"
    parser.add_argument("words", metavar="WORD", nargs="*", help=meaning)


def run(args: argparse.Namespace) -> int:
    words = " ".join(args.words).lower().split()
    every = _native.scheme_facts()
    named = [facts for facts in every if [facts["name"]] == words]
    others = [
        facts
        for facts in every
        if facts not in named and all(_mentions(facts, word) for word in words)
    ]
    if not named and not others:
        raise InputError(_nothing_found(every, words))

    if args.json:
        terminal.print_json([_as_json(facts) for facts in named + others])
    elif named or len(others) == 1:
        first, *rest = named + others
        _print_one(first)
        if rest:
            print(f'\n# Other schemes that mention "{words[0]}":')
            _print_list(rest, "# ")
    else:
        _print_list(others)
        print()
        narrow = "" if words else "`samering schemes WORD` finds one by its client or language. "
        terminal.paragraph(f"{narrow}`samering schemes NAME` gives a scheme's options and rule.")
    return OK


def _description(facts: _SchemeFacts) -> str:
    return f"{facts['name']} {facts['matches']}".lower()


def _mentions(facts: _SchemeFacts, word: str) -> bool:
    word = _SYNONYMS.get(word, word)
    pattern = "[-_]".join(map(re.escape, re.split("[-_]", word)))
    pattern = rf"\b{pattern}\b" if word in _WHOLE_WORDS else pattern
    return re.search(pattern, _description(facts)) is not None


def _nothing_found(every: list[_SchemeFacts], words: list[str]) -> str:
    known = {word for facts in every for word in re.findall(r"\w[\w-]*", _description(facts))}
    near = [match for word in words for match in difflib.get_close_matches(word, known, 1, 0.75)]
    hint = f'did you mean "{" ".join(near)}"? ' if len(near) == len(words) and near != words else ""
    return (
        f'no scheme mentions "{" ".join(words)}"; {hint}`samering schemes` lists them all, and '
        "`samering identify` finds a client's rule from its keys"
    )


def _print_list(schemes: list[_SchemeFacts], margin: str = "") -> None:
    room = max(len(facts["name"]) for facts in schemes) + 2
    for facts in schemes:
        name = terminal.paint(facts["name"], terminal.BOLD) + " " * (room - len(facts["name"]))
        if margin:
            print(margin + name + facts["matches"])
        else:
            terminal.paragraph(facts["matches"], name)


def _print_one(facts: _SchemeFacts) -> None:
    """All but the settings are comments, so that the whole can be pasted into a ring file."""
    notes = [f"{terminal.paint(facts['name'], terminal.BOLD)} matches {facts['matches']}", ""]
    notes.append(f"Weights: {_WEIGHTS[facts['weights']]}.")
    notes += ["The order of the nodes places keys."] * facts["order_places"]
    notes += ["A node may have its own vnodes."] * facts["takes_nodes_vnodes"]
    notes += ["", *terminal.table(["option", "default", "meaning"], _options(facts), "<<<"), ""]
    rule = _rule(facts)
    if facts["is_open"]:
        notes.append("Its defaults:")
    elif rule:
        notes.append("The same rule as an open scheme, to paste into a ring file and change:")
    else:
        notes.append("No open scheme can state its rule. In a ring file:")
    print("\n".join(f"# {note}".rstrip() for note in notes))
    settings: dict[str, Any] = rule or {"scheme": facts["name"]}
    print(samering.Ring(**settings).dump(), end="")


def _options(facts: _SchemeFacts) -> list[list[str]]:
    meanings = {option["name"]: option["help"] for option in _native.option_facts()}
    if facts["takes_any_hash"]:
        meanings["hash"] += ": any in the manual's rules.md"
    elif facts["hashes"]:
        hashes = facts["hashes"] + ["any OpenSSL digest"] * facts["takes_any_digest"]
        meanings["hash"] += f": {', '.join(hashes)}"
    return [
        [name, "" if default is None else str(default), meanings[name]]
        for name, default in facts["defaults"].items()
    ]


def _rule(facts: _SchemeFacts) -> dict[str, Any]:
    return _native.rule(samering.Ring(scheme=facts["name"]))


def _as_json(facts: _SchemeFacts) -> dict[str, Any]:
    return {
        "name": facts["name"],
        "matches": facts["matches"],
        "weights": facts["weights"],
        "options": facts["options"],
        "defaults": facts["defaults"],
        "hashes": facts["hashes"],
        "any_digest": facts["takes_any_digest"],
        "order_places": facts["order_places"],
        "rule": _rule(facts) or None,
    }
