"""Drives real Redis servers: redis-cli shares the slots out, and a server gives each key's slot."""

import re
import subprocess
from contextlib import ExitStack, contextmanager

import loopback
from serving import Built, Node, Options, serve


def start(name: str, servers: ExitStack) -> loopback.Server:
    host, _, port = name.rpartition(":")
    options = ["--bind", host, "--port", port, "--save", "", "--cluster-enabled", "yes"]
    options += ["--cluster-port", str(loopback.free_port(host))]
    return servers.enter_context(loopback.program("redis-server", options, int(port), host=host))


def redis_cli(arguments: list[str], typed: str) -> str:
    command = [loopback.find_program("redis-cli"), *arguments]
    return subprocess.run(command, input=typed, capture_output=True, text=True, check=True).stdout


def planned_slots(names: list[str]) -> dict[str, str]:
    """The plan is read and then declined, because the servers take seconds to meet."""
    plan = redis_cli(["--cluster", "create", *names], "no\n")
    return dict(re.findall(r"^M: \w+ (\S+)\s+slots:\[(.*)\]", plan, re.MULTILINE))


def slots_of(keys: list[bytes], server: loopback.Server) -> list[int]:
    escaped = ("".join(f"\\x{byte:02x}" for byte in key) for key in keys)
    typed = "".join(f'CLUSTER KEYSLOT "{key}"\n' for key in escaped)
    answers = redis_cli(["-h", server.host, "-p", str(server.port)], typed)
    return [int(slot) for slot in answers.split()]


@contextmanager
def build(_scheme: str, _options: Options, nodes: list[Node]) -> Built:
    names = [node["name"] for node in nodes]
    with ExitStack() as stack:
        servers = [start(name, stack) for name in names]
        listed = {node["name"]: node["slots"] for node in nodes if "slots" in node}
        owners: dict[int, str] = {}
        for name, ranges in (listed or planned_slots(names)).items():
            for ends in (text.split("-") for text in ranges.split(",")):
                owners |= dict.fromkeys(range(int(ends[0]), int(ends[-1]) + 1), name)
        yield {"get": lambda keys: [owners.get(slot) for slot in slots_of(keys, servers[0])]}


if __name__ == "__main__":
    serve(build)
