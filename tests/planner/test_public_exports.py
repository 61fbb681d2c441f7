"""The public files as they come, against the figures published with them."""

import pandas as pd
import pytest

import planner

pytestmark = pytest.mark.real_data

LOG = "small_bank_calls_february.txt"
# By file: its calls, its absent days, and the first day of the week after it.
FILES = {
    "bank_calls.csv": (
        5_323_661,
        ("2003-04-04", "2003-04-07", "2003-05-26", "2003-07-04", "2003-09-01", "2003-10-14"),
        "2003-10-27",
    ),
    "emergency_iowa.csv": (275_971, (), "2018-04-02"),
    "small_bank_1999.csv": (441_384, ("1999-01-11", "1999-01-12", "1999-05-23"), "2000-01-02"),
    LOG: (31_094, (), "1999-03-07"),
}


@pytest.mark.parametrize("name", FILES)
def test_history_gives_the_published_totals(public_data, name):
    found = planner.history(public_data / "data" / name)
    assert (found.calls, found.missing_days) == FILES[name][:2]


def test_the_log_gives_its_patience_and_handle_time(public_data, tmp_path):
    found = planner.history(public_data / "data" / LOG)
    assert found.patience_seconds == pytest.approx(347.7, abs=0.05)
    assert found.handle_time_seconds == pytest.approx(176.4, abs=0.05)
    text = planner.init(public_data / "data" / LOG, out=tmp_path).scenario.read_text()
    assert "  handle_time: 176s" in text
    assert "  patience: 348s" in text


@pytest.mark.parametrize("name", FILES)
def test_init_and_then_plan_give_a_roster(public_data, tmp_path, name):
    made = planner.init(public_data / "data" / name, out=tmp_path)
    assert made.week == FILES[name][2]
    plan = planner.plan(made.scenario, time_limit=20)
    assert plan.people > 0
    assert not plan.obstacles


def test_the_dutch_centres_agents_are_free_at_a_transfer(public_data):
    path = public_data / "data" / "dutch_centre" / "2014-01.csv.gz"
    calls = pd.read_csv(path, parse_dates=["answered", "transfer", "hangup"])
    busy = (calls["transfer"].fillna(calls["hangup"]) - calls["answered"]).dt.total_seconds()
    assert planner.history(path).handle_time_seconds == pytest.approx(busy.mean(), abs=0.5)
