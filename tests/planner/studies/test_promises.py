"""What "met" must not hide: work left at closing, a bad day, and resting on overtime."""

import json
import threading
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

import planner
from planner.cli.app import app
from tests.params import QUICK

HOURS = pd.date_range("2027-03-01", periods=5 * 24, freq="h")


def calls(by_hour):
    hours = HOURS[HOURS.hour.isin(list(by_hour))]
    return pd.DataFrame({"calls": hours.hour.map(by_hour)}, hours)


def mail(service_level="90%/8h", **contract):
    """240 messages a day of ten minutes each, which is 200 hours of work a week."""
    scenario = {
        "week": "2027-03-01",
        "interval": "1h",
        "open": {"mon-fri": "09:00-17:00"},
        "demand": {"handle_time": "10min", "busyness_cv": "5%"},
        "target": {"service_level": service_level, "confidence": "90%"},
        "staff": {"contracts": {"full": {"wage": 20, "shift": "8h", "days": 5, **contract}}},
    }
    return planner.load(scenario, forecast=calls(dict.fromkeys(range(9, 17), 30)))


@pytest.mark.parametrize("service_level", ["90%/8h", "70%/8h", "90%/24h"])
def test_two_hundred_hours_of_work_take_two_hundred_paid_hours(service_level):
    plan = planner.solve(mail(service_level), params=QUICK)
    assert plan.service.met
    assert plan.paid_hours >= 200


def test_too_few_hours_miss_the_target_and_show_the_backlog():
    problem = mail(max_people=3)
    plan = planner.solve(problem, params=QUICK)
    assert (plan.paid_hours, plan.service.met) == (120, False)
    # Three people start about 3 x (48 + 2) messages a day, of 240. By Thursday that is 360 too few,
    # so all that comes on the last three days is still there at their closing.
    assert plan.service.backlog == pytest.approx(90 + 180 + 3 * 240, rel=0.03)
    for result in plan, planner.evaluate(problem, plan.roster, params=QUICK):
        assert any("There is a backlog" in warning for warning in result.warnings)


def test_a_review_does_not_count_on_work_after_closing_either(tmp_path):
    planner.solve(mail(max_people=3), params=QUICK).save(tmp_path)
    review = planner.review(tmp_path, calls({9: 30, 10: 30})[:2])
    assert review.probability_after < 0.01


def check_with_a_thin_wednesday(office, *options):
    """Nine people, of whom five are missing on Wednesday."""
    rows = [
        f"P{person},2027-01-0{day} 09:00,2027-01-0{day} 17:00\n"
        for day in range(4, 9)
        for person in range(4 if day == 6 else 9)
    ]
    roster, out = office.with_name("roster.csv"), office.with_name("out")
    roster.write_text("person,start,end\n" + "".join(rows))
    command = ["check", str(office), str(roster), f"--out={out}", *options]
    command += ["--set=staff.contracts.day.days=4-5"]
    return CliRunner().invoke(app, command, obj=QUICK), out


@pytest.mark.parametrize(
    "target",
    [
        "{confidence: 75%}",
        "{confidence: 75%, per: 2h}",
        "{service_level: 75/20}",
        "{service_level: 75/20, confidence: 90%, per: week}",
    ],
)
def test_the_headline_names_a_bad_day_in_a_week_that_meets_its_target(office, target):
    done, out = check_with_a_thin_wednesday(office, f"--set=target={target}")
    service = json.loads((out / "summary.json").read_text())["service"]
    assert (done.exit_code, service["met"]) == (0, True)
    assert [day["day"] for day in service["days"] if day["is_far_below"]] == ["2027-01-06"]
    assert ": met, but Wednesday is far below it" in done.stdout
    headline = (out / "report.html").read_text(encoding="utf-8").split("<h1")[1].split("</h1>")[0]
    assert "Wednesday is far below the target" in headline
    cells = CalamineWorkbook.from_path(out / "check.xlsx").get_sheet_by_index(0).to_python()
    assert any("yes, but Wednesday is far below it" in row for row in cells)


def test_an_even_week_has_no_bad_day(office):
    plan = planner.plan(office, params=QUICK)
    assert not any(day.is_far_below for day in plan.service.days)


def evenings(**contract):
    """Open for ten hours. Overtime is a cheaper way to the last two than a second shift."""
    scenario = {
        "week": "2027-03-01",
        "interval": "1h",
        "open": {"mon-fri": "08:00-18:00"},
        "demand": {"handle_time": "5min", "patience": "4min", "busyness_cv": "10%"},
        "staff": {"contracts": {"full": {"wage": 20, "shift": "8h", "days": 5, **contract}}},
        "recourse": {
            "review": "11:00",
            "notice": "1h",
            "overtime": {"premium": "25%", "up_to": "2h", "volunteers": "100%"},
            "time_off": {"up_to": "3h", "volunteers": "100%"},
        },
    }
    by_hour = {**dict.fromkeys(range(8, 16), 40), 16: 6, 17: 6}
    return planner.load(scenario, forecast=calls(by_hour))


def test_what_is_needed_every_day_is_rostered_and_no_change_is_asked_for_nearly_always():
    problem = evenings()
    plan = planner.solve(problem, params=QUICK)
    assert (plan.obstacles, plan.coverage.scheduled.min() >= 1) == ((), True)
    # A morning's calls are 120 on average, with a gamma factor: negative binomial.
    mornings = np.random.default_rng(0).negative_binomial(100, 100 / 220, 20_000)
    asked = defaultdict(lambda: np.zeros(len(mornings), bool))
    for row in plan.playbook.fillna({"calls_to": 10**6}).itertuples():
        for hour in pd.date_range(row.start, row.end, freq="h", inclusive="left"):
            asked[row.action, hour] |= (row.calls_from <= mornings) & (mornings <= row.calls_to)
    assert 0 < max(days.mean() for days in asked.values()) < 0.91


def test_calls_that_only_overtime_can_answer_are_not_called_met():
    problem = evenings(starts="08:00")
    plan = planner.solve(problem, params=QUICK)
    for result in plan, planner.evaluate(problem, plan.roster, params=QUICK):
        assert any("Nobody is rostered at Mon-Fri 16:00-18:00" in one for one in result.obstacles)
        assert any("overtime on nearly every day" in one for one in result.warnings)


def test_a_stopped_run_is_written_beside_a_finished_plan(office, tmp_path):
    def contents(folder):
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    def stopped():
        lines, stop = [], threading.Event()
        stop.set()
        planner.plan(office, out=tmp_path / "p", stop=stop, progress=lines.append, params=QUICK)
        return lines[-1]

    assert "finished" not in stopped()
    assert "finished" not in stopped()
    planner.plan(office, out=tmp_path / "p", params=QUICK)
    finished = contents(tmp_path / "p")
    for _ in range(2):
        assert stopped().endswith(f"This one is in {tmp_path / 'p-interrupted'}.")
    assert contents(tmp_path / "p") == finished
    assert (tmp_path / "p-interrupted" / "roster.csv").exists()
