"""What every format is read into, and its text as a ring file."""

from __future__ import annotations

import ipaddress
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from samering.cli.status import InputError
from samering.cli.terminal import excerpt, printable


@dataclass
class Server:
    address: str
    weight: int | None = None
    fields: dict[str, str] = field(default_factory=dict)
    down: bool = False
    alias: str = ""  # the proxy's own name for it


@dataclass
class Pool:
    settings: dict[str, str] = field(default_factory=dict)
    servers: list[Server] = field(default_factory=list)
    key: str | None = None  # what the proxy hashes, in its own words
    warnings: list[str] = field(default_factory=list)

    def leave_out_backup(self, name: str) -> None:
        self.warnings.append(f"left out the backup {name}: it gets no keys while the others are up")

    def ring_file(self) -> str:
        if not self.servers:
            raise InputError("it has no server that takes keys")
        lines = [f"{name} = {_word(value)}" for name, value in self.settings.items()]
        names = list(map(_name, self._names()))
        room = max(map(len, names))
        lines.append("")
        for name, server in zip(names, self.servers):
            words = [name.ljust(room), *([] if server.weight is None else [str(server.weight)])]
            words += [f"{kind}={_word(value)}" for kind, value in server.fields.items()]
            words += ["down"] * server.down
            if server.alias not in ("", server.fields.get("label")):
                words.append(f"# {printable(server.alias)}")
            lines.append("  ".join(words))
        return "\n".join(lines) + "\n"

    def _names(self) -> Iterator[str]:
        """Addresses, told apart where they repeat as `from_servers` tells them apart."""
        shared = len({server.address for server in self.servers}) < len(self.servers)
        uses: Counter[str] = Counter()
        for server in self.servers:
            name = f"{server.address} {server.alias}" if shared and server.alias else server.address
            uses[name] += 1
            yield name if uses[name] == 1 else f"{name} #{uses[name]}"


Pools = dict[str, Callable[[], Pool]]


def word_list(text: str) -> list[str]:
    return text.split()


def not_hashed(method: str, remedy: str) -> InputError:
    return InputError(f"it balances by {method}, so no server owns a key; {remedy} would hash")


def unmatched(setting: str, effect: str = "changes where keys go") -> InputError:
    return InputError(f"{setting} {effect}, and no scheme matches it")


def unknown(word: str) -> InputError:
    """Shows only a word that could be a setting's name, since any other may be a secret."""
    name = re.match(r"[A-Za-z@$<][A-Za-z_@$<-]*(?=[=:(]|$)", word)
    shown = f'"{excerpt(name.group())}"' if name else "a word"
    return InputError(f"{shown} is not a setting known here, and it may change where keys go")


def whole_number(text: object, meaning: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", str(text)):
        raise InputError(f"{meaning} must be a whole number")
    return int(str(text))


def ip_text(host: str) -> str | None:
    """An IP address as it is printed before a port, or None for a host's name."""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return None
    if isinstance(address, ipaddress.IPv4Address):
        return str(address)
    return f"[::ffff:{address.ipv4_mapped}]" if address.ipv4_mapped else f"[{address}]"


def _name(text: str) -> str:
    """A name that is plainly an address cannot be taken for a setting, a title or a comment."""
    return text if re.fullmatch(r"[\w\[][\w.:\[\]-]*:[0-9]+", text, re.ASCII) else _quoted(text)


def _word(text: str) -> str:
    return text if re.fullmatch(r"[\w{][\w.:{}-]*", text, re.ASCII) else _quoted(text)


def _quoted(text: str) -> str:
    if "\ufffd" in text:
        raise InputError(f'"{excerpt(text)}" is not UTF-8; save the file as UTF-8')
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'
