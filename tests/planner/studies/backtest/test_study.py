"""Backtests of a small office. One eight-hour shift a day makes each cost easy to work out."""

import json
import re
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import planner
from planner.cli.app import app
from tests.params import QUICK

MANUAL = Path(__file__).parents[4] / "docs" / "backtest.md"
DATES = {"start": "2026-12-21", "end": "2026-12-31"}
LOST, RUSH = date(2026, 12, 23), date(2026, 12, 29)


@pytest.fixture
def steady(office, write_calls):
    """48 calls in every hour, but for one lost day and one with three times as many."""
    write_calls(lambda m: {LOST: "", RUSH: 144}.get(m.date(), 48), range(-56, -2))
    office.write_text(office.read_text().replace("forecast:", "history:"))
    return office


def days_of(result, policy):
    return result.by_day[result.by_day.policy == policy].set_index("day")


def test_the_command_scores_each_policy_on_the_days_that_have_calls(steady, tmp_path):
    dates = ["--from", DATES["start"], "--to", DATES["end"], "--out", str(tmp_path / "out")]
    run = CliRunner().invoke(app, ["backtest", str(steady), *dates, "--json"], obj=QUICK)
    found = json.loads(run.stdout)
    assert found == json.loads((tmp_path / "out/summary.json").read_text())
    assert (found["days"], found["weeks"], found["promised"]) == (8, 2, 0.9)
    policies = found["policies"]
    # Four Erlangs need seven agents for 80/20: with six, 28.5% wait and 75.1% are in time.
    assert policies["erlang_c"]["cost"] == 8 * 7 * 160
    assert policies["erlang_c"]["forecast_wape"] == pytest.approx(96 / (7 * 48 + 144), abs=1e-5)
    assert policies["perfect_forecast"]["forecast_wape"] == 0
    assert policies["perfect_forecast"]["share_met"] > 0.87
    assert 0.75 < policies["planner"]["share_met"] <= 7 / 8
    assert policies["erlang_c_buffered"]["share_met"] >= policies["planner"]["share_met"]
    saving = 1 - policies["planner"]["cost"] / policies["erlang_c_buffered"]["cost"]
    assert found["saving"] == pytest.approx(saving, abs=1e-5)
    assert found["saving_from"] == {"forecast": found["saving"], "recourse": 0}
    assert {*found, *policies, *policies["planner"]} <= set(
        re.findall(r"`(\w+)", MANUAL.read_text())
    )

    again = CliRunner().invoke(app, ["backtest", str(steady), *dates], obj=QUICK)
    assert "days from" not in again.stderr
    assert "8 days in 2 weeks" in again.stdout


def test_a_week_costs_what_its_plan_does_and_a_rush_brings_overtime(steady, with_recourse):
    terms = with_recourse | {"week": "2026-12-28"}
    result = planner.backtest(
        steady, start="2026-12-28", end=date(2027, 1, 1), overrides=terms, params=QUICK
    )
    plan, ours = planner.plan(steady, overrides=terms, params=QUICK), days_of(result, "planner")
    assert ours.forecast.sum() == pytest.approx(plan.coverage.forecast.sum(), abs=0.5)
    fixed = planner.plan(
        steady, overrides={k: v for k, v in terms.items() if "recourse" not in k}, params=QUICK
    )
    assert result.without_recourse.cost == pytest.approx(fixed.cost.wages)
    # The calls by 11:00 are known exactly, so each day has one row of the playbook.
    book = plan.playbook
    seen = np.where(book.day == RUSH, 288, 96)
    asked = book[(book.calls_from <= seen) & (seen <= book.calls_to.fillna(999))]
    hours = (asked.end - asked.start).dt.total_seconds() / 3600 * asked.people
    assert "overtime" in set(asked[asked.day == RUSH].action)
    changes = (hours * np.where(asked.action == "overtime", 1.5, -1)).sum()
    slack = hours.sum() * 0.75
    assert ours.cost.sum() == pytest.approx(plan.cost.wages + 20.5 * changes, abs=slack)
    parts = result.saving_from
    assert parts.forecast + parts.recourse == pytest.approx(result.saving)


def test_a_plan_is_the_same_whatever_comes_from_its_week_on(steady, write_calls, tmp_path):
    def files(later):
        rng = np.random.default_rng(0)
        write_calls(
            lambda m: (
                f"{later},{later}" if m.date() >= date(2027, 1, 4) else f"{rng.poisson(50)},200"
            ),
            range(-56, 30),
        )
        calls = tmp_path / "calls.csv"
        calls.write_text(calls.read_text().replace("calls", "calls,AHT", 1))
        fitted = dict.fromkeys(["demand.busyness_cv", "demand.handle_time", "open"])
        planner.plan(
            steady,
            out=tmp_path / "plan",
            overrides=fitted | {"open": "{mon-fri: '09:00-17:00'}"},
            params=QUICK,
        )
        paths = (tmp_path / "plan").rglob("[!.]*.*")
        texts = {p.name: p.read_text("utf-8") for p in paths if p.suffix != ".xlsx"}
        return {name: re.sub(r'"seconds": [^}]*', "", text) for name, text in texts.items()}

    assert files(30) == files(900)


def test_an_interrupted_backtest_resumes_but_not_after_its_calls_change(steady, tmp_path):
    def press(line):
        if "(2 of" in line:
            raise KeyboardInterrupt

    def run(progress):
        return planner.backtest(
            steady, **DATES, out=tmp_path / "out", progress=progress, params=QUICK
        )

    with pytest.raises(KeyboardInterrupt):
        run(press)
    lines = []
    assert run(lines.append).summary() == planner.backtest(steady, **DATES, params=QUICK).summary()
    assert "2 of 4 runs were kept from before." in lines

    next((tmp_path / "out/runs").iterdir()).write_text("{")
    assert run(print).days == 8
    calls, lines = tmp_path / "calls.csv", []
    calls.write_text(calls.read_text().replace(",144", ",145"))
    run(lines.append)
    assert not any("kept" in line for line in lines)


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("2026-01-05", "2026-12-31", "--from 2026-01-05 lies outside the history"),
        ("2026-11-16", "2026-12-31", "--from 2026-11-16 has under four weeks"),
        ("2026-12-21", "2027-02-01", "--to 2027-02-01 lies outside the history"),
        ("2026-12-28", "2026-12-21", "--to 2026-12-21 comes before --from"),
    ],
)
def test_dates_that_cannot_be_tested_get_the_range_that_can(steady, tmp_path, start, end, words):
    options = ["--from", start, "--to", end, "--out", str(tmp_path / "out")]
    run = CliRunner().invoke(app, ["backtest", str(steady), *options], obj=QUICK)
    assert run.exit_code == 2
    assert words in run.stderr
    assert "--from 2026-12-07 --to 2027-01-01" in run.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"start": "21/12/2026"}, "`start=`: .* Write 2026-12-21"),
        ({"jobs": 0}, "`jobs=`: 0"),
        (
            {"start": "2026-12-23", "end": "2026-12-23"},
            "every day is closed, ignored or not in the history",
        ),
        ({"overrides": {"closed": "2026-12-21..2027-01-03"}}, "every day is closed"),
        ({"overrides": {"demand.history": None, "demand.forecast": "calls.csv"}}, "no `history`"),
    ],
)
def test_other_bad_input_is_refused(steady, options, words):
    with pytest.raises(planner.InputError, match=words):
        planner.backtest(steady, **(DATES | options), params=QUICK)
