from datetime import date, timedelta
from pathlib import Path

import pytest

BREAK = "      breaks:\n        - {length: 30min, starts_after: 4h}\n"


def test_a_part_of_the_default_target_can_be_changed(load):
    target = load({"target.service_level": "90/20"}).target
    assert (target.service_level, target.confidence) == ((0.9, 20), 0.9)


@pytest.mark.parametrize("nothing", [None, "none", "None"])
def test_none_removes_a_key(load, nothing):
    assert load({"target.confidence": nothing}).target.confidence is None


def test_removing_the_target_brings_back_the_default(load, smallest):
    assert load({"target": None}, smallest + "target: {per: week}").target == load().target


def test_removing_a_known_key_that_is_absent_changes_nothing(load):
    assert load({"recourse.overtime": None, "demand.patience": None}) == load()


def test_list_items_are_changed_added_and_removed_by_number(load, smallest):
    key = "staff.contracts.crew.breaks"
    changes = {f"{key}[1]": "{length: 5min, starts_after: 6h}", f"{key}[1].length": "20min"}
    scenario = load(changes | {f"{key}[0]": "none"}, smallest + BREAK)
    assert [rule.length for rule in scenario.work_rules().contracts[0].breaks] == [1200]


def test_python_values_are_taken_too(load):
    week, patience = date(2027, 4, 5), timedelta(minutes=2)
    scenario = load({"week": week, "demand.patience": patience, "demand.scale": 1.2})
    assert (scenario.week, scenario.demand.patience, scenario.demand.scale) == (week, 120, 1.2)


def test_only_an_override_looks_in_the_working_directory_first(load, tmp_path, monkeypatch):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "calls.csv").touch()
    (tmp_path / "beside.csv").touch()
    monkeypatch.chdir(elsewhere)
    assert load().demand.history == (tmp_path / "calls.csv",)
    assert load({"demand.history": "*.csv"}).demand.history == (elsewhere / "calls.csv",)
    assert load({"demand.forecast": Path("beside.csv")}).demand.forecast == tmp_path / "beside.csv"


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("target.confidance", "none", "Did you mean confidence?"),
        ("taget.confidence", "95%", "Did you mean target?"),
        ("confidence", "95%", "as target.confidence"),
        ("staff.contracts.crow", None, "Did you mean crew?"),
        ("staff.contracts.crew.breaks[3].length", "1h", "is a list of 1"),
        ("staff.contracts.crew.breaks[0].starts_after", "9h", "after its end"),
        ("staff.contracts.crew.shift", "[4h, 6h", "not closed"),
        ("week", None, "missing"),
        ("week.day", "1", "Set week as a whole"),
        ("target..per", "day", "incomplete"),
        ("name", "", "none to remove"),
    ],
)
def test_a_mistake_is_placed_at_its_override(mistakes, smallest, key, value, words):
    (mistake,) = mistakes({key: value}, smallest + BREAK)
    assert mistake.startswith(f"`overrides=` {key}: ")
    assert words in mistake
