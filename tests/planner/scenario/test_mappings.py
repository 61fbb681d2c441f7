"""A scenario from Python: a mapping in place of the file, and frames in place of its tables."""

import json
import pickle
from datetime import date, time, timedelta
from pathlib import Path

import pandas as pd
import pytest

from planner.errors import InputError, Issue
from planner.reading.tables.frames import NamedFrame
from planner.scenario.loading import load_scenario
from planner.scenario.variations import options_of

CALLS = pd.DataFrame({"time": ["2027-02-01 09:00", "2027-02-01 09:30"], "calls": [3, 4]})
CREW = {"contracts": {"crew": {"wage": 18, "shift": "8h30"}}}
WEEK = {"week": "2027-03-01", "demand": {"history": CALLS}, "staff": CREW}


def issues_of(*arguments):
    with pytest.raises(InputError) as caught:
        load_scenario(*arguments)
    return caught.value.issues


def place_of(issue):
    return issue.file, issue.line, issue.option, issue.key


def test_a_mapping_says_what_the_file_says(load, tmp_path):
    mapped = load_scenario(WEEK | {"demand": {"history": tmp_path / "calls.csv"}})
    assert dict(mapped) == dict(load())
    assert mapped.name == "week"


def test_a_mapping_takes_python_values():
    rest = {"length": timedelta(minutes=30), "starts_after": "4h", "paid": True}
    crew = {"wage": 18.5, "shift": (timedelta(hours=6), "8h"), "days": 4, "breaks": [rest]}
    scenario = load_scenario(
        {
            "week": pd.Timestamp(2027, 3, 1),
            "closed": {date(2027, 3, 2)},
            "demand": {"history": CALLS, "patience": None, "scale": 1.2},
            "staff": {"contracts": {7: crew}},
            "recourse": {"review": time(10, 30), "time_off": {"up_to": "2h"}},
        }
    )
    assert (scenario.week, scenario.closed) == (date(2027, 3, 1), (date(2027, 3, 2),))
    assert (scenario.demand.patience, scenario.demand.scale) == (None, 1.2)
    terms = scenario.staff.contracts["7"]
    assert (terms.wage, terms.shift, terms.days) == (18.5, (21_600, 28_800), (4, 4))
    assert (terms.breaks[0].length, terms.breaks[0].paid) == (1800, True)
    assert scenario.recourse.review == 37_800


@pytest.mark.parametrize("name", ["[a: b] # c", "none"])
def test_text_in_a_mapping_is_not_yaml(name):
    assert load_scenario(WEEK | {"name": name}).name == name


def test_paths_in_a_mapping_start_from_the_working_directory(tmp_path, monkeypatch):
    (tmp_path / "a.csv").touch()
    monkeypatch.chdir(tmp_path)
    scenario = load_scenario(WEEK | {"demand": {"history": [CALLS, "*.csv"]}})
    assert scenario.files == (tmp_path / "a.csv",)
    assert [frame.name for frame in scenario.frames] == ["history"]


def test_overrides_leave_the_callers_mapping_alone():
    assert load_scenario(WEEK, {"staff.contracts.crew.wage": 30}).staff.contracts["crew"].wage == 30
    assert CREW["contracts"]["crew"]["wage"] == 18


def test_a_frame_stands_for_any_file_and_is_named_by_its_key(load):
    keys = ["demand.forecast", "staff.people", "staff.pinned", "staff.previous_roster"]
    scenario = load(dict.fromkeys(keys, CALLS))
    names = [frame.name for frame in scenario.frames]
    assert names == ["forecast", "people", "pinned", "previous_roster"]
    assert [path.name for path in scenario.files] == ["calls.csv"]


def test_a_series_is_a_table_only_where_a_file_is_named(load):
    scenario = load({"demand.history": CALLS["calls"], "closed": pd.Series([date(2027, 3, 2)])})
    assert ([frame.name for frame in scenario.frames], scenario.files) == (["history"], ())
    assert scenario.closed == (date(2027, 3, 2),)


def test_varied_mappings_are_told_apart_by_number():
    options = options_of([WEEK, WEEK], {"demand.history": [CALLS]}, None)
    assert [one.name for one in options] == [f"week {n}, demand.history=DataFrame" for n in (1, 2)]


def test_a_mistake_in_a_varied_key_is_placed_at_vary():
    with pytest.raises(InputError) as caught:
        options_of([WEEK], {"demand.scale": ["x"]}, {"demand.patience": "x"})
    places = {issue.key: issue.option for issue in caught.value.issues}
    assert places == {"demand.scale": "vary", "demand.patience": "overrides"}


def test_a_frame_is_copied_shown_as_a_word_and_pickled():
    calls = CALLS.copy()
    scenario = load_scenario(WEEK | {"demand": {"history": calls}})
    calls["calls"] = 0
    assert json.loads(json.dumps(scenario.as_given()))["demand"] == {"history": "DataFrame"}
    (history,) = pickle.loads(pickle.dumps(scenario)).demand.history
    assert list(history.frame["calls"]) == [3, 4]


@pytest.mark.parametrize("demand", ["demand: {history: gone.csv}\n", "demand:\n", ""])
def test_a_table_stands_in_whether_or_not_the_key_is_there(tmp_path, demand):
    path, people = tmp_path / "week.yaml", tmp_path / "people.csv"
    path.write_text(f"week: 2027-03-01\nstaff: {json.dumps(CREW)}\n{demand}")
    people.touch()
    frames = (NamedFrame("history", CALLS), NamedFrame("history", CALLS))
    scenario = load_scenario(path, tables={"demand.history": frames, "staff.people": people})
    assert (scenario.demand.history, scenario.staff.people) == (frames, people)
    assert scenario.locate(Issue(key="demand.patience", message="")).file == "week.yaml"


def test_a_table_that_is_not_found_is_placed_at_its_argument():
    (issue,) = issues_of(WEEK, None, {"demand.forecast": Path("gone.csv")})
    assert place_of(issue) == (None, None, "forecast", "demand.forecast")


@pytest.mark.parametrize("key", ["week", "open", "closed", "target", "demand.columns"])
def test_a_frame_where_no_file_is_named_is_refused(key):
    (issue,) = issues_of(WEEK, {key: CALLS})
    assert place_of(issue) == (None, None, "overrides", key)
    assert "DataFrame" in issue.message


def test_a_mistake_in_a_mapping_has_only_its_key():
    issues = issues_of({"demand": {"history": CALLS, "scale": "x"}, "staff": CREW})
    assert [place_of(issue) for issue in issues] == [
        (None, None, None, "week"),
        (None, None, None, "demand.scale"),
    ]


def test_a_mapping_that_holds_itself_is_refused():
    keys = {}
    keys["demand"] = keys
    assert "levels deep" in issues_of(keys)[0].message


@pytest.mark.parametrize("scenario", [None, 3, ["week.yaml"], CALLS, b"week.yaml"])
def test_a_scenario_of_the_wrong_type_is_refused(scenario):
    (issue,) = issues_of(scenario)
    assert issue.option == "scenario"
    assert "path, or a mapping" in issue.remedy


@pytest.mark.parametrize("overrides", [3, "week=2027-03-08", ["week"], CALLS, {1: 2}])
def test_overrides_of_the_wrong_type_are_refused(overrides):
    (issue,) = issues_of(WEEK, overrides)
    assert issue.option == "overrides"
    assert "dotted keys" in issue.remedy


@pytest.mark.parametrize(
    ("issue", "place"),
    [
        ({"key": "staff.contracts.crew.wage"}, ("week.yaml", 7, None)),
        ({"key": "staff.contracts.crew.days"}, ("week.yaml", 6, None)),
        ({"key": "demand.patience"}, (None, None, "overrides")),
        ({"key": "target.confidence"}, (None, None, "overrides")),
        ({"key": "week", "file": "people.csv", "line": 3}, ("people.csv", 3, None)),
        ({}, (None, None, None)),
    ],
)
def test_an_issue_is_located_by_its_key(load, issue, place):
    scenario = load({"demand.patience": "5min", "target.confidence": None})
    located = scenario.locate(Issue(message="no.", remedy="Do.", **issue))
    assert place_of(located) == (*place, issue.get("key"))
    assert (located.message, located.remedy) == ("no.", "Do.")


def test_a_key_of_a_mapping_is_its_own_place():
    assert load_scenario(WEEK).place("staff.contracts") == "staff.contracts"
