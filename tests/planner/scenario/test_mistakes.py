import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.errors import InputError, Issue
from planner.scenario.keys import known_keys
from planner.scenario.loading import load_scenario
from planner.scenario.source import dotted_key

SAMPLE = Path(__file__).with_name("format_1.yaml")
KEYS = [dotted_key(key).replace("NAME", "crew") for key in known_keys()]

MANY_MISTAKES = """\
staff:
  contracts:
    crew:
      wage: -3
      shift: 6h
      breaks:
        - {length: 30min, starts_after: 7h, paid: maybe}
        - {length: 30, starts_after: 2h}
closed: holidays
week: 01/03/2027
target: {per: 45min}
demand:
  history: calls.csv
  history: more.csv
  patients: 5min
"""


def test_all_mistakes_come_together_in_line_order(mistakes):
    found = mistakes({"demand.scale": "110"}, MANY_MISTAKES)
    assert [mistake.split(": ")[0] for mistake in found] == [
        "week.yaml:4 staff.contracts.crew.wage",
        "week.yaml:7 staff.contracts.crew.breaks[0].paid",
        "week.yaml:7 staff.contracts.crew.breaks[0]",
        "week.yaml:8 staff.contracts.crew.breaks[1].length",
        "week.yaml:9 closed",
        "week.yaml:10 week",
        "week.yaml:11 target.per",
        "week.yaml:14 demand.history",
        "week.yaml:15 demand.patients",
        "`overrides=` demand.scale",
    ]


def test_a_mistake_has_its_place_message_and_remedy_apart(load, smallest):
    with pytest.raises(InputError) as caught:
        load(
            {"demand.scale": "110"}, smallest + "      breaks: [{length: 30min, starts_after: 9h}]"
        )
    assert caught.value.issues == (
        Issue(
            file="week.yaml",
            line=9,
            key="staff.contracts.crew.breaks[0]",
            message="a break 9h into an 8h30 shift would fall after its end.",
            remedy="Use a start before 8h.",
        ),
        Issue(
            option="overrides",
            key="demand.scale",
            message='"110" has no percent sign.',
            remedy="Write 110%.",
        ),
    )


@pytest.mark.parametrize(
    ("text", "line", "remedy"),
    [
        ('week: 2027-03-01\nname: "open', 2, "Close it."),
        ("demand:\n\thistory: calls.csv", 2, "Use spaces, two for each level."),
        (b"%PDF-1.7", None, "Give the scenario file (.yaml), saved as plain text in UTF-8."),
    ],
)
def test_a_file_that_cannot_be_read_has_its_place_and_remedy_apart(load, text, line, remedy):
    with pytest.raises(InputError) as caught:
        load(text=text)
    (issue,) = caught.value.issues
    assert (issue.file, issue.line, issue.key, issue.remedy) == ("week.yaml", line, None, remedy)


@pytest.mark.parametrize(("right", "wrong"), [("wage", "Wage"), ("history", "histroy")])
def test_a_misspelt_key_is_not_also_reported_as_missing(mistakes, smallest, right, wrong):
    (mistake,) = mistakes(text=smallest.replace(right, wrong))
    assert mistake.endswith(f"Did you mean {right}?")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("timezone: Oslo", "Did you mean Europe/Oslo?"),
        ("timezone: CET", "is not a time zone"),
        ("  people: names.csv", "no file matches"),
        ("patience: 5min", "belongs under demand"),
        ("colour: blue", "Use one of format, name, currency, week"),
        ("target:", "there is nothing here"),
        ("name:", "there is no value"),
        ("  premiums: {when: sat,sun, extra: 5%}", "put that value in quotes"),
        ("format: 2", "reads format 1"),
    ],
)
def test_a_line_that_cannot_be_used_says_why(mistakes, smallest, line, words):
    (mistake,) = mistakes(text=smallest + line)
    assert mistake.startswith("week.yaml:9 ")
    assert words in mistake


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("interval", "20min", "Use 15min, 30min or 1h"),
        ("closed", "sundays", "names no dates"),
        ("demand", "{handle_time: 4min}", "Add history"),
        ("demand.columns", "{tyme: A}", "is not a role with a column"),
        ("demand.history", "call.csv", "Did you mean calls.csv?"),
        ("demand.history", ".", "is a folder"),
        ("demand.holidays", "Germeny", "DE for the country Germany"),
        ("demand.holidays", "GB-XY", "ENG, NIR, SCT, WLS"),
        ("demand.handle_time", "0s", "too low"),
        ("demand.handle_time_cv", float("nan"), "not a number"),
        ("demand.busyness_cv", "101%", "at most 100%"),
        ("target.confidence", "100%", "below 100%"),
        ("target.per", "25h", "up to 24h"),
        ("target.definition", "all", "offered, answered"),
        ("target.max_abandoned", "1", "Write 1%"),
        ("target.max_occupancy", "0%", "above 0%"),
        ("target.min_agents", "1.5", "not a whole number"),
        ("staff.absence", "100%", "below 100%"),
        ("staff.contracts", "{}", "there is no contract"),
        ("staff.contracts.crew.wage", "0", "above 0"),
        ("staff.contracts.crew.wage", "[1, 2]", "one value is needed"),
        ("staff.contracts.crew.shift", "25h", "at most 24h"),
        ("staff.contracts.crew.shift", "8h-4h", "Write 4h-8h"),
        ("staff.contracts.crew.shift", "8:00:30", "whole minutes"),
        ("staff.contracts.crew.days", "0", "from 1 to 7"),
        ("staff.contracts.crew.days", "5-8", "from 1 to 7"),
        ("recourse.review", "10:20", "10:15 or 10:30"),
    ],
)
def test_an_impossible_value_is_refused_with_the_remedy(mistakes, key, value, words):
    (mistake,) = mistakes({key: value})
    assert mistake.startswith(f"`overrides=` {key}: ")
    assert words in mistake


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    (folder / "calls_1.csv").touch()
    (folder / "expected.csv").touch()
    return Path(shutil.copy(SAMPLE, folder / "week.yaml"))


def assert_loads_or_is_refused_plainly(path, overrides=None):
    try:
        load_scenario(path, overrides).work_rules()
        found = ()
    except InputError as error:
        found = error.issues
    for issue in found:
        assert issue.option == "overrides" or (issue.file == path.name and issue.line), issue
        assert issue.message.endswith("."), issue
        assert issue.remedy.endswith((".", "?")), issue


words = st.text("0159 :-/%.,hsmin[]{}\"'", max_size=8)
names = st.sampled_from(["mon", "length", "wage", "x", ""])
values = st.recursive(
    st.none() | words | st.floats(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(names, inner, max_size=2),
    max_leaves=3,
)


@given(st.dictionaries(st.sampled_from(KEYS), values, max_size=4))
def test_any_override_is_taken_or_refused_plainly(sample, overrides):
    assert_loads_or_is_refused_plainly(sample, overrides)


@given(st.integers(100, 1200), st.integers(0, 5), words)
def test_any_slip_of_the_hand_is_read_or_refused_plainly(sample, at, deleted, typed):
    text = sample.read_text()
    edited = sample.with_name("edited.yaml")
    edited.write_text(text[:at] + typed + text[at + deleted :])
    assert_loads_or_is_refused_plainly(edited)
