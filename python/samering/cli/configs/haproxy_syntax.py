"""Splits HAProxy's configuration into sections, lines and words."""

from __future__ import annotations

import shlex
from typing import NamedTuple

from samering.cli.configs.pool import word_list
from samering.cli.status import InputError

_SECTIONS = word_list("""
    acme backend cache crt-store defaults fcgi-app frontend global healthcheck http-errors listen
    log-forward log-profile mailers namespace_list peers program resolvers ring traces userlist
""")


class Line(NamedTuple):
    number: int
    words: list[str]
    conditional: bool  # between .if and .endif


class Section(NamedTuple):
    heading: Line
    lines: list[Line]

    @property
    def kind(self) -> str:
        return self.heading.words[0]

    @property
    def name(self) -> str:
        return "".join(self.heading.words[1:2])


def sections(text: str, path: str) -> list[Section]:
    found: list[Section] = []
    depth = 0
    for number, raw in enumerate(text.split("\n"), 1):
        try:
            words = shlex.split(raw, comments=True)
        except ValueError:
            raise InputError(f"{path}, line {number}: a quote or an escape is left open") from None
        if not words:
            continue
        # HAProxy would refuse such a line, and here it would pass for one that does not matter.
        if not words[0].isascii():
            raise InputError(
                f"{path}, line {number}: its first word has a character that is not ASCII, "
                "perhaps a no-break space"
            )
        depth += (words[0] == ".if") - (words[0] == ".endif")
        line = Line(number, words, depth > 0)
        if words[0] in _SECTIONS:
            found.append(Section(line, []))
        elif found:
            found[-1].lines.append(line)
    return found
