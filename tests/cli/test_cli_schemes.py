import pytest

import samering

NODES = "".join(f"10.0.0.{number}:6379\n" for number in range(1, 8))
KEYS = [f"user:{number}" for number in range(500)] + [f"a{{{number}}}" for number in range(50)]


def found(quick, *words):
    return [scheme["name"] for scheme in quick("schemes", "--json", *words).json]


def test_it_finds_schemes_by_client_and_language(quick):
    pylibmc = ["libmemcached", "libmemcached-unweighted", "libmemcached-modula"]
    assert found(quick, "pylibmc") == pylibmc
    assert {*pylibmc, "predis", "php-memcache"} <= set(found(quick, "PHP"))
    assert "dalli" not in found(quick, "php")
    assert found(quick, "rails", "dalli") == ["dalli"]
    assert found(quick, "javascript") == ["node-hashring", "memjs"]
    assert "django-redis" not in found(quick, "go")
    assert [row[0] for row in quick("schemes", "pylibmc").rows[:3]] == pylibmc


def test_a_name_comes_first_and_brings_its_relatives(quick):
    assert found(quick, "nginx") == ["nginx", "nginx-modulo"]
    text = quick("schemes", "twemproxy").out
    assert "fnv1a_64, " in text
    assert "# twemproxy-modula" in text


def test_an_unknown_word_gets_a_way_out(quick):
    assert 'did you mean "pylibmc"?' in quick.refuses("schemes", "pylibcm")
    assert "samering identify" in quick.refuses("schemes", "cobol")


@pytest.mark.filterwarnings("ignore")
def test_what_it_prints_of_a_scheme_is_that_schemes_ring_file(quick):
    stated = set()
    for name in samering.schemes():
        pasted = samering.loads(quick("schemes", name).out + NODES)
        assert pasted.get_many(KEYS) == samering.loads(NODES, scheme=name).get_many(KEYS), name
        stated |= {name} if pasted.scheme != name else set()
    assert {"ketama", "dalli", "predis", "gomemcache"} <= stated
