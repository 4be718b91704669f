"""The keys on which rings are compared when the user gives none."""

_SAMPLE_SIZE = 10_000


def sample_keys() -> list[bytes]:
    """Keys that memcached would take, with the kinds that clients most often disagree on."""
    keys = [f"key:{number}" for number in range(_SAMPLE_SIZE // 2 - 650)]
    # FNV puts numbered keys on a few arcs of a circle, and these on all the others.
    keys += [f"{number * 0x9E3779B97F4A7C15 % 2**64:016x}" for number in range(_SAMPLE_SIZE // 2)]
    keys += ["k" * length for length in range(1, 251)]
    for number in range(50):
        keys += [f"{number}", f"café:{number}", f"ключ:{number}", f"鍵🔑{number}"]
        keys += [f"{{user{number}}}:a", f"a:{{user{number}}}", f"$u{number}$:a", f"a:[{number}]:b"]
    return [key.encode() for key in keys]
