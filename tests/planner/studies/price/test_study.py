"""Prices for a small office, where one person's week costs 800."""

import json
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

import planner
from planner.cli.app import app
from planner.studies.price.penalties import CONFIDENCES, penalty_of
from planner.studies.price.quotes import QuotedService
from tests.params import QUICK

MANUAL = Path(__file__).parents[4] / "docs" / "price.md"


def run(*arguments):
    return CliRunner().invoke(app, ["price", *map(str, arguments)], obj=QUICK)


def test_bare_hours_are_erlang_cs(office, write_calls):
    """100 calls of three minutes in half an hour take 14 agents, who answer 88.8% in time."""
    write_calls(lambda moment: 200)
    certain = {"demand.busyness_cv": "0%", "demand.handle_time": "3min"}
    found = planner.price(
        office, terms="80/20", basis="requirements", margin="20%", overrides=certain, params=QUICK
    )
    (row,) = found.rows
    assert (row.paid_hours, row.cost, row.price) == (14 * 40, 11_200, 14_000)
    assert (row.surcharge, row.price_per_call) == (0, 14_000 / 8000)
    assert row.level == pytest.approx(0.888, abs=0.01)
    # Nine Erlangs take 12 agents, who answer 80.9% in time, and eleven take 15.
    assert (row.fewer_calls.price, row.more_calls.price) == (12_000, 15_000)
    assert row.more_calls.price_per_call == pytest.approx(15_000 / 8800, abs=1e-5)


def test_a_row_is_the_plan_for_its_terms_and_the_average_is_its_base(office, tmp_path, read_rows):
    options = ["--terms", "99/80/20", "--per", "2h", "--per", "day", "--penalty", "300"]
    answer = run(office, *options, "--margin", "10%", "--out", tmp_path / "out", "--json")
    found = json.loads(answer.stdout)
    assert answer.exit_code == 0
    average = planner.plan(
        office, overrides={"target.confidence": None}, params=QUICK
    ).cost.expected_total
    for row, windows in zip(found["rows"], (20, 5), strict=True):
        plan = planner.plan(
            office, overrides={"target.confidence": "99%", "target.per": row["per"]}, params=QUICK
        )
        assert (row["cost"], row["probability"]) == (plan.cost.wages, plan.service.probability)
        assert row["surcharge"] == pytest.approx(row["cost"] / average - 1, abs=1e-5)
        owed = 300 * windows * (1 - row["probability"])
        assert row["penalty"]["expected"] == pytest.approx(owed, abs=0.05)
        assert row["price"] == pytest.approx((row["cost"] + owed) / 0.9, abs=0.1)
    table = read_rows(tmp_path / "out/rows.csv")
    assert [float(row["price"]) for row in table] == [row["price"] for row in found["rows"]]
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`.*?`", MANUAL.read_text()))))
    assert set(re.findall(r'"(\w+)":', answer.stdout)) <= named
    assert "least at a confidence of" in run(office, *options, "--out", tmp_path / "out").stdout


@pytest.mark.parametrize("penalty", [100, 100_000])
def test_the_best_confidence_is_the_least_of_them_all(office, penalty):
    every = [f"{one * 100:g}/80/20" for one in CONFIDENCES]
    options = {"basis": "requirements", "penalty": penalty, "overrides": {"demand.scale": 2}}
    totals = {
        row.confidence: row.price
        for row in planner.price(office, terms=every, **options, params=QUICK).rows
    }
    (best,) = planner.price(office, terms=["80/20"], **options, params=QUICK).best_confidence
    assert best.total == totals[best.confidence] == min(totals.values())
    assert len(best.tried) < len(every)


def test_a_penalty_by_hand():
    """Of 100 weeks, 80 miss no window, 14 miss one, and 6 miss three."""
    found = penalty_of(QuotedService(True, 0.9, 0.9, (0.8, 1), [80, 14, 0, 6]), 500)
    assert vars(found) == {
        "expected": 160,
        "bad_week_chance": 0.2,
        "bad_week_size": 800,
        "one_in_twenty": 1500,
    }


def test_a_missed_week_is_one_penalty(office):
    (row,) = planner.price(
        office, terms="50/80/20", per="week", penalty=100, basis="requirements", params=QUICK
    ).rows
    assert row.penalty.bad_week_size in (0, 100)
    assert row.penalty.expected == pytest.approx(100 * (1 - row.probability), abs=0.01)


def test_terms_out_of_reach_are_marked(office, tmp_path):
    capped = "--set=staff.contracts.day.max_people=8"
    answer = run(office, "--terms=50/20", "--terms=99/99/5", capped, "--out", tmp_path / "out")
    assert answer.exit_code == 3
    assert re.search(r"50/20 per day .* met\n +99/99/5 per day .* MISSED", answer.stdout)
    assert "with at most 8 people" in answer.stderr


def test_all_bad_options_are_named_before_any_run(office, tmp_path):
    bad = "--terms=80 --terms=100/80/20 --per=45min --margin=100% --penalty=0 --basis=hours"
    answer = run(office, *bad.split(), "--out", tmp_path / "out")
    assert answer.exit_code == 2
    assert re.findall(r"^--\w+", answer.stderr, re.MULTILINE) == re.findall(r"--\w+", bad)
    assert not (tmp_path / "out").exists()
