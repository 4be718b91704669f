"""The Ruby adapters under Rails' pooled cache stores, and copied, over real servers."""

import json
import subprocess
from pathlib import Path

import pytest
import wire
from support import KEYS

import samering

# Rails escapes other keys before memcached's client sees them.
ASCII_KEYS = sorted(f"user:{number}" for number in range(300))


def run_ruby(script, **job):
    done = subprocess.run(
        ["ruby", Path(__file__).with_name(script)],
        input=json.dumps(job).encode(),
        stdout=subprocess.PIPE,
        timeout=60,
        check=True,
    )
    return json.loads(done.stdout)


def assert_rails_used_the_ring(report, has, by_name, keys):
    ring = samering.Ring(list(by_name), scheme="balanced")
    assert wire.holders(has, by_name, keys) == ring.get_many(keys)
    assert report["found"] == ASCII_KEYS
    assert report["fingerprints"] == [ring.fingerprint] * 3
    assert report["store_fingerprint"] == ring.fingerprint
    assert report["connections"] == 3 * len(by_name)


@pytest.mark.parametrize("gems", [["samering", "dalli"], ["dalli", "samering"]], ids="-".join)
def test_rails_over_memcached(memcacheds, gems):
    by_name = {server.address: server for server in memcacheds}
    job = {"store": "memcached", "servers": list(by_name), "keys": ASCII_KEYS}
    report = run_ruby("rails_app.rb", gems=gems, **job)
    assert_rails_used_the_ring(report, wire.memcached_has, by_name, ASCII_KEYS)


def test_rails_over_redis(redises):
    urls = [f"redis://{server.address}" for server in redises]
    job = {"store": "redis", "servers": urls, "keys": ASCII_KEYS}
    report = run_ruby("rails_app.rb", gems=["samering", "redis"], **job)
    by_name = dict(zip(report["ids"], redises, strict=True))
    assert_rails_used_the_ring(
        report, wire.redis_has, by_name, [key.encode() for key in ASCII_KEYS]
    )


def test_a_store_with_no_pool_shows_its_fingerprint_and_a_stock_one_shows_none(memcacheds, redises):
    servers = [server.address for server in memcacheds]
    urls = [f"redis://{server.address}" for server in redises]
    assert run_ruby("store_fingerprints.rb", servers=servers, urls=urls) == {
        "memcached": samering.Ring(servers, scheme="balanced").fingerprint,
        "redis": samering.Ring(urls, scheme="balanced").fingerprint,
        "stock_memcached": None,
        "stock_redis": None,
        "memory": None,
        "null": None,
    }


def ring_files(folder, names):
    """The file that is watched, without the last server, and the one that replaces it."""
    files = {"file": folder / "cache.ring", "next_file": folder / "next.ring"}
    files["file"].write_text(samering.Ring(names[:-1], scheme="balanced").dump())
    files["next_file"].write_text(samering.Ring(names, scheme="balanced").dump())
    return {role: str(path) for role, path in files.items()}


def test_rails_follows_a_file_of_memcacheds(memcacheds, tmp_path):
    by_name = {server.address: server for server in memcacheds}
    job = {"store": "memcached", "keys": ASCII_KEYS, **ring_files(tmp_path, list(by_name))}
    report = run_ruby("rails_app.rb", gems=["samering"], **job)
    assert_rails_used_the_ring(report, wire.memcached_has, by_name, ASCII_KEYS)


def test_rails_follows_a_file_of_redises(redises, tmp_path):
    by_name = {server.address: server for server in redises}
    job = {"store": "redis", "keys": ASCII_KEYS, **ring_files(tmp_path, list(by_name))}
    report = run_ruby("rails_app.rb", gems=["samering"], **job)
    keys = [key.encode() for key in ASCII_KEYS]
    assert_rails_used_the_ring(report, wire.redis_has, by_name, keys)


@pytest.mark.parametrize("fleet", ["memcacheds", "redises"])
def test_reading_through_to_the_previous_ring_misses_nothing(fleet, request):
    servers = [server.address for server in request.getfixturevalue(fleet)]
    report = run_ruby("following.rb", fleet=fleet, servers=servers, keys=ASCII_KEYS)
    for change in ("joined", "left"):
        assert 0 < report[change]["plain"] < len(ASCII_KEYS)
        assert report[change]["through"] == len(ASCII_KEYS)
    assert report["after_deletes"] == 0
    if fleet == "redises":
        assert report["committed"] is None, "a change of ring lost a WATCH"


def test_pinned_ids_keep_the_keys_and_a_copy_leaves_a_watch_alone(redises):
    urls = [f"redis://{server.address}" for server in redises]
    report = run_ruby("redis_copies.rb", urls=urls, keys=KEYS)
    assert report == {"found": KEYS, "balance": "the copy's"}
