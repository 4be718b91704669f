import json
import subprocess
from pathlib import Path

KEYS = [f"{prefix}:{number}" for prefix in ("user", "sesión", "用户") for number in range(200)]
WEIGHTS = [1, 2, 3, 5]


def assert_disagree(these, those):
    """For controls: too many keys differ for a chance slip to be the cause."""
    differing = sum(this != that for this, that in zip(these, those, strict=True))
    assert differing > len(these) / 10


def ruby_client(client, action, servers, keys, **options):
    """Runs client.rb. Gives the keys that the client found, or stored."""
    job = {"client": client, "action": action, "servers": servers, "keys": keys, "options": options}
    done = subprocess.run(
        ["ruby", Path(__file__).with_name("client.rb")],
        input=json.dumps(job).encode(),
        stdout=subprocess.PIPE,
        timeout=60,
        check=True,
    )
    return json.loads(done.stdout)


def assert_misses(found, keys=KEYS):
    """For controls: a client with the wrong ring still works, but loses many keys."""
    assert 0 < len(found) < 0.9 * len(keys)
