"""Whole plans for the public data, with the written roster checked apart from `shifts`."""

import json
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

import planner

pytestmark = pytest.mark.real_data

# What seed 0 gave in the release. Another kind of processor rounds the forecast's last digits
# otherwise, and so may end on a roster that is a little different.
RECORDED = json.loads((Path(__file__).parents[1] / "released" / "results.json").read_bytes())
# By contract: the lengths in hours, the days a week and the number of breaks.
TERMS = {
    "bank": {"full_time": ({8.5}, {5}, 1), "part_time": ({4}, {3, 4, 5}, 0)},
    "small_bank": {"full_time": ({8.5}, {5}, 1), "part_time": ({4, 5, 6}, {3, 4, 5}, 0)},
    "emergency": {"long_days": ({12}, {3}, 0), "short_days": ({8}, {5}, 0)},
    "round_the_clock": {"full_time": ({8.5}, {5}, 3), "part_time": ({4}, {3, 4, 5}, 0)},
    "paper_bank_day": {"day_staff": ({4, 6, 8}, {1}, 0)},
}


@pytest.mark.parametrize("name", TERMS)
def test_the_roster_is_as_recorded_legal_and_safe(public_data, tmp_path, read_rows, name):
    scenario = public_data / "scenarios" / f"{name}.yaml"
    plan = planner.plan(scenario, out=tmp_path)
    then = RECORDED[name]
    assert plan.cost.expected_total == pytest.approx(then["expected_total"], rel=0.01)
    assert plan.paid_hours == pytest.approx(then["paid_hours"], rel=0.02)
    assert plan.people == pytest.approx(then["people"], rel=0.02, abs=1)
    assert plan.service.level == pytest.approx(then["level"], abs=0.01)
    assert plan.service.probability == pytest.approx(then["probability"], abs=0.015)
    assert plan.service.met
    assert not plan.obstacles
    weeks = defaultdict(list)
    for row in read_rows(tmp_path / "roster.csv"):
        start, end = (datetime.fromisoformat(row[key]) for key in ("start", "end"))
        lengths, _, breaks = TERMS[name][row["contract"]]
        assert (end - start) / timedelta(hours=1) in lengths
        assert row["breaks"].count("-") == breaks
        weeks[row["person"], row["contract"]].append((start, end))
    assert len(weeks) == plan.people
    for (_, contract), shifts in weeks.items():
        assert len({start.date() for start, _ in shifts}) == len(shifts)
        assert len(shifts) in TERMS[name][contract][1]
        next_starts = [start for start, _ in shifts[1:]] + [shifts[0][0] + timedelta(days=7)]
        for (_, end), start in zip(shifts, next_starts, strict=True):
            assert start - end >= timedelta(hours=11)
    if name == "bank":
        assert 0.895 <= plan.service.probability <= 0.935
        assert min(day.probability for day in plan.service.days) >= 0.85
        assert plan.solver.gap <= 0.005
        check_reviews(tmp_path, public_data / "data/bank_calls.csv", plan)


def check_reviews(folder, history, plan):
    real = planner.review(folder, history, at="2003-09-08 10:30")
    calls = pd.read_csv(history, index_col=0)["Calls"]
    assert real.calls == calls["2003-09-08":"2003-09-08 10:29"].sum()
    morning = plan.coverage.set_index("time")["forecast"][:"2003-09-08 10:00"]
    for factor, action in (1.15, "overtime"), (0.85, "time_off"):
        (morning * factor).round().rename("calls").to_csv(folder / "today.csv")
        review = planner.review(folder, folder / "today.csv")
        assert action in {one.action for one in review.actions}
        assert 0.3 < (review.busyness - 1) / (factor - 1) < 1
