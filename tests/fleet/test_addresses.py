"""Python's and Ruby's adapters find the same address in each name that a node may be given."""

import json
import subprocess
from pathlib import Path

import pytest

import samering
from samering._addresses import address_of

CASES = json.loads(Path(__file__).with_name("addresses.json").read_text())
IN_RUBY = """
    addresses = SameRing.const_get(:Addresses)
    puts JSON.generate(JSON.parse($stdin.read).map { |node| addresses.of(*node) })
"""


def nodes_of(case):
    if "file" in case:
        ring = samering.loads(case["file"])
    else:
        ring = samering.from_servers(case["servers"], scheme=case["scheme"])
    return [(name, ring.node(name)["label"], ring.scheme) for name in ring]


@pytest.mark.filterwarnings("ignore::samering.RingWarning")
def test_each_name_gives_its_address():
    nodes = [node for case in CASES for node in nodes_of(case)]
    expected = [address for case in CASES for address in case["addresses"]]
    assert [address_of(*node) for node in nodes] == expected
    command = ["ruby", "-rjson", "-rsamering/addresses", "-e", IN_RUBY]
    assert (
        json.loads(subprocess.check_output(command, input=json.dumps(nodes).encode())) == expected
    )
