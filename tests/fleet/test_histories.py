"""Every language gives the same answer to every call, down to the words of its errors."""

import re
from functools import cache

import pytest
from histories import THOROUGH, History, seeds_of
from languages import LANGUAGES, answers

import samering

BUILDING = {"new", "from_servers", "load", "loads", "watch", "reload"}
BUILDING |= {"add", "remove", "replace", "sync", "swap", "mark_down", "mark_up"}
WITH_POSITIONS = {"position", "token", "tokens", "points", "ranges"}
UNANSWERABLE = {
    "balanced": {"token", "tokens", "points"},
    "jump": {*WITH_POSITIONS, "owner", "buckets"},
    "pymemcache": {*WITH_POSITIONS, "owner", "buckets"},
}
PYTHONS_OWN = {"hold", "indices"}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Gives a scheme's calls, and a language's answers to them."""
    path = str(tmp_path_factory.mktemp("fleet") / "größe.ring")
    calls = {
        scheme: [call for seed in seeds_of(scheme) for call in History(scheme, seed, path).calls()]
        for scheme in samering.schemes()
    }

    @cache
    def run_language(language):
        replies = iter(answers(language, [call for own in calls.values() for call in own]))
        return {scheme: [(call, next(replies)) for call in own] for scheme, own in calls.items()}

    return lambda scheme, language: run_language(language)[scheme]


def without_type_name(answer):
    """A type error ends in the name of a type, in the language's own words."""
    if "error" not in answer:
        return answer
    names = "bool|boolean|TrueClass|int|Integer|float|Float|number|str|String|string"
    names += r"|a number that is not whole and below 2\^53"
    return {**answer, "error": re.sub(rf"\bgot ({names})\b", "got a type", answer["error"])}


def as_lua_holds(value):
    """A table drops nil, so false stands for none in a list; an empty map looks like a list."""
    if isinstance(value, list):
        return [False if item is None else as_lua_holds(item) for item in value]
    if isinstance(value, dict):
        return {key: as_lua_holds(item) for key, item in value.items() if item is not None} or []
    return value


def as_lua_says(call, answer):
    if "error" not in answer:
        return as_lua_holds(answer)
    returned = answer["kind"] == "value" and call.name in BUILDING
    return {**answer, "kind": "returned" if returned else "raised"}


def from_hex(value):
    if isinstance(value, list):
        return [from_hex(item) for item in value]
    is_position = isinstance(value, str) and re.fullmatch("[0-9a-f]{16}", value)
    return int(value, 16) if is_position else value


def without_lua_habits(call, answer):
    """Lua alone writes 64-bit positions in hex, and warns that a map has no order."""
    if "value" in answer and call.name in WITH_POSITIONS:
        return {"value": from_hex(answer["value"])}
    if "value" in answer and call.name == "warnings":
        return {"value": [line for line in answer["value"] if "a map has no order" not in line]}
    return answer


@pytest.mark.parametrize("language", [name for name in LANGUAGES if name != "Python"])
@pytest.mark.parametrize("scheme", samering.schemes())
def test_same_answers_as_python(run, scheme, language):
    differences = []
    pairs = zip(run(scheme, "Python"), run(scheme, language), strict=True)
    for number, ((call, expected), (_, answer)) in enumerate(pairs):
        if language.startswith("Lua"):
            expected, answer = as_lua_says(call, expected), without_lua_habits(call, answer)
        if without_type_name(answer) != without_type_name(expected):
            differences.append(f"{number}. {call}\n  Python: {expected}\n  {language}: {answer}")
    if differences:
        pytest.fail("\n".join(differences[:5]), pytrace=False)


@pytest.mark.parametrize("scheme", samering.schemes())
def test_histories_find_owners(run, scheme):
    asked = [
        answer for call, answer in run(scheme, "Python") if call.on == "ring" and call.name == "get"
    ]
    assert any(answer.get("value") for answer in asked)


@pytest.mark.parametrize("scheme", THOROUGH)
def test_histories_get_an_answer_from_every_call(run, scheme):
    """Languages that refused everything alike would agree too."""
    interface = {
        *(name for kind in (samering.Ring, samering.Balancer) for name in vars(kind)),
        *(name for name in samering.__all__ if name.islower()),
    }
    expected = {name for name in interface if not name.startswith("_")} - PYTHONS_OWN
    answered = {call.name for call, answer in run(scheme, "Python") if "value" in answer}
    assert expected - answered == UNANSWERABLE.get(scheme, set())
