"""What `history`, `init`, `staff` and `announce` make of frames and of arguments that are wrong."""

import inspect
import re
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest

import planner

LOG = pd.DataFrame(
    {
        "time": pd.date_range("2027-01-04 09:00", periods=12, freq="5min"),
        "wait": [0, 20, 0] * 4,
        "talk": 100,
    }
)
MORNING = pd.DataFrame({"time": ["09:00", "09:30"], "calls": [100, 0]})
CALLS = [
    (planner.history, {"files": "log.csv"}),
    (planner.init, {"files": "log.csv"}),
    (planner.staff, {"file": MORNING, "handle_time": 180}),
    (planner.staff, {"calls": 100, "handle_time": 180}),
    (planner.announce, {"log": LOG}),
    (planner.announce, {"ahead": 4, "service_rate": "10/min"}),
]
NEVER_RIGHT = [object(), b"5", [[None]], {"a": None}, 1j, pd.DataFrame({0: [1]})]


@pytest.fixture(autouse=True)
def beside_a_log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    LOG.to_csv("log.csv", index=False)


def issues_of(function, **arguments):
    with pytest.raises(planner.InputError) as caught:
        function(**arguments)
    return caught.value.issues


@pytest.mark.parametrize(("function", "right"), CALLS)
def test_a_wrong_type_of_any_argument_is_refused_with_the_remedy(function, right):
    for name in inspect.signature(function).parameters:
        for value in NEVER_RIGHT:
            issues = issues_of(function, **right | {name: value})
            is_read = isinstance(value, pd.DataFrame) and name in (
                "files",
                "file",
                "history",
                "log",
            )
            assert is_read or all(issue.remedy for issue in issues), (name, value)


@pytest.mark.parametrize("value", [None, 3, np.array(3), [3], ["log.csv", None]])
def test_what_is_neither_file_nor_frame_is_placed_at_its_argument(value):
    (issue,) = issues_of(planner.history, files=value)
    assert (issue.option, issue.remedy) == ("files", "Give a file's path or a pandas DataFrame.")


@pytest.mark.parametrize(
    ("function", "arguments", "option", "remedy"),
    [
        (planner.history, {"files": []}, "files", "Name at least one."),
        (planner.history, {"files": "lg.csv"}, "files", "Did you mean log.csv?"),
        (planner.history, {"files": LOG, "date_order": 1}, "date_order", "Use dmy, mdy or ymd."),
        (planner.init, {"files": [LOG]}, "files", "to_csv"),
        (planner.init, {"out": "log.csv"}, "out", '`out="next/week.yaml"`'),
        (planner.staff, {"calls": 1, "handle_time": "3"}, "handle_time", "Write 3s, 3min or 3h"),
        (planner.staff, {"calls": 1e9, "handle_time": 180}, "calls", "`handle_time=`"),
        (planner.staff, {"file": MORNING.assign(calls=1e8), "handle_time": 180}, "file", "units"),
        (planner.announce, {"log": "lg.csv"}, "log", "Did you mean log.csv?"),
        (planner.announce, {"ahead": 1, "service_rate": "10"}, "service_rate", "10/min"),
    ],
)
def test_a_mistake_has_its_argument_and_remedy_apart(function, arguments, option, remedy):
    (issue,) = issues_of(function, **arguments)
    assert (issue.option, issue.file) == (option, None)
    assert remedy in issue.remedy
    assert "--" not in str(issue)


def test_a_frame_of_periods_is_staffed():
    # Erlang C needs 14 agents for 100 calls of 3 minutes in half an hour.
    assert list(planner.staff(MORNING, handle_time=180).periods.agents) == [14, 0]


def test_the_busyness_is_fitted_to_a_frame_as_to_its_file():
    times = pd.date_range("2027-01-04", periods=6 * 7 * 24, freq="h")
    rng = np.random.default_rng(0)
    past = pd.DataFrame({"time": times, "calls": rng.poisson(rng.gamma(25, 8, 42).repeat(24))})
    past.to_csv("past.csv", index=False)
    asked = {"calls": 200, "interval": "1h", "handle_time": 180}
    fitted = planner.staff(**asked, history=past)
    assert fitted == planner.staff(**asked, history="past.csv")
    assert fitted.agents > 14


def test_a_frame_of_calls_is_replayed():
    replay = planner.announce(log=LOG)
    assert (replay.calls, replay.delayed) == (12, 4)


def described_in(thing):
    return re.findall(r"^    (\w+): ", inspect.getdoc(thing).partition("Returns:")[0], re.MULTILINE)


@pytest.mark.parametrize("name", ["history", "init", "staff", "announce"])
def test_every_argument_is_described(name):
    function = getattr(planner, name)
    assert described_in(function) == list(inspect.signature(function).parameters)


@pytest.mark.parametrize(
    "name",
    ["History", "StartingScenario", "PeriodStaffing", "FileStaffing", "Announcement", "Replay"],
)
def test_every_field_of_a_result_is_described(name):
    result = getattr(planner, name)
    assert described_in(result) == [field.name for field in fields(result)]
