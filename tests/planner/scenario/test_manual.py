import re
from pathlib import Path

from ruamel.yaml import YAML

from docs.reference import described, rewritten
from planner.scenario.keys import known_keys
from planner.scenario.source import dotted_key

MANUAL = (Path(__file__).parents[3] / "docs" / "scenario.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def keys_in(value, key=()):
    if isinstance(value, list):
        return {key}.union(*(keys_in(item, (*key, 0)) for item in value))
    if not isinstance(value, dict):
        return {key}
    if key == ("demand", "columns"):
        return {key}
    named = key == ("staff", "contracts")
    return {key}.union(*(keys_in(v, (*key, "NAME" if named else k)) for k, v in value.items()))


def test_the_manual_lists_exactly_the_keys_of_the_schema():
    listed = re.findall(r"^\| `([^`]+)` \|", MANUAL, re.MULTILINE)
    assert listed == [dotted_key(key) for key in known_keys()]


def test_the_tables_are_those_that_the_schema_gives():
    assert rewritten(MANUAL) == MANUAL


def test_a_default_that_is_shown_is_the_one_that_is_used(load):
    text = block("yaml")
    plain, shown = load(text=text).model_dump(), {}
    for key in known_keys():
        value = re.fullmatch("`([^`]+)`", described(key)[0])
        if value and len(key) <= 2 and key[0] != "recourse":
            shown[dotted_key(key)] = value[1]
    assert len(shown) > 10
    assert load(shown, text).model_dump() == plain


def test_the_sample_of_format_1_uses_every_key_that_was_released():
    sample = YAML(typ="safe", pure=True).load(Path(__file__).with_name("format_1.yaml"))
    assert set(known_keys()) - keys_in(sample) == {("demand", "encoding")}


def test_the_example_loads_without_warnings(load):
    scenario = load(text=block("yaml"))
    assert (list(scenario.staff.contracts), scenario.warnings) == (["regular", "flexible"], ())


def test_the_example_takes_the_overrides_that_are_shown(load):
    scenario = load(dict(re.findall(r'--set "?([^=]+)=([^\s"]+)', block("sh"))), block("yaml"))
    assert [contract.breaks[0].length for contract in scenario.work_rules().contracts] == [2700]


def test_the_message_that_is_shown_is_the_real_one(mistakes):
    assert mistakes(text=block("yaml").replace("5min", "5")) == (block("text").strip(),)
