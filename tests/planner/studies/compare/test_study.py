"""Comparisons for a small office, where one person's week costs 40 hours at 20: 800."""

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

MANUAL = Path(__file__).parents[4] / "docs" / "compare.md"
WAGE = "staff.contracts.day.wage"


def run(*arguments):
    return CliRunner().invoke(app, ["compare", *map(str, arguments)], obj=QUICK)


def keys_in(value):
    if isinstance(value, dict):
        return {*value, *keys_in(list(value.values()))}
    return {key for one in value for key in keys_in(one)} if isinstance(value, list) else set()


def test_a_grid_has_a_plans_summary_for_each_mix(office, tmp_path, read_rows):
    options = ["--vary", f"{WAGE}=20,25", "--vary", "demand.scale=100%,200%"]
    found = json.loads(run(office, *options, "--out", tmp_path / "out", "--json").stdout)
    assert found == json.loads((tmp_path / "out/summary.json").read_text())
    first, busier, dearer, both = found["rows"]
    assert both["name"] == f"{WAGE}=25, demand.scale=200%"
    plan = planner.plan(office, overrides={"demand.scale": "200%"}, params=QUICK).summary()
    for key in ("people", "paid_hours", "cost", "service"):
        assert busier[key] == plan[key]
    assert first["cost_per_call"] == pytest.approx(first["people"] * 800 / (5 * 295), abs=1e-5)
    assert dearer["difference"]["cost"]["interval"] == [first["people"] * 200] * 2
    assert dearer["difference"]["probability"] == {"value": 0, "interval": [0, 0]}
    assert busier["difference"]["is_clear"]
    table = read_rows(tmp_path / "out/rows.csv")
    assert [float(row["cost"]) for row in table] == [
        row["cost"]["expected_total"] for row in found["rows"]
    ]
    own = keys_in(found) - keys_in(plan) - {WAGE, "demand.scale"}
    assert own <= set(re.findall(r"\w+", " ".join(re.findall(r"`.*?`", MANUAL.read_text()))))


def test_a_scenario_differs_from_its_copy_by_exactly_nothing(office, with_recourse):
    copy = office.with_name("copy.yaml")
    copy.write_text(office.read_text())
    lines = []
    first, second = planner.compare(
        office, copy, overrides=with_recourse, progress=lines.append, params=QUICK
    ).rows
    assert "(2 of 2)" in lines[-1]
    more = second.difference
    assert {more.cost, more.level, more.probability} == {type(more.cost)(0, (0, 0))}
    assert not more.is_clear
    cost = first.cost
    assert first.overtime.cost + first.time_off.cost == pytest.approx(
        cost.expected_recourse, abs=0.02
    )
    assert 30 - 0.1 <= first.overtime.cost / first.overtime.hours <= 31.5 + 0.1
    assert -21.1 <= first.time_off.cost / first.time_off.hours <= -19.9
    assert first.cost_range[0] < cost.expected_total < first.cost_range[1]


def test_the_interval_of_a_difference_matches_its_spread_over_seeds(office):
    """Six people against seven, both at their cap, on the same callers."""
    vary = {"staff.contracts.day.max_people": [6, 7]}
    found = [
        planner.compare(
            office, vary=vary, overrides={"target.confidence": "99%"}, seed=seed, params=QUICK
        ).rows
        for seed in range(8)
    ]
    assert {(first.people, second.people) for first, second in found} == {(6, 7)}
    gains = [second.difference.level for _, second in found]
    stated = np.mean([(gain.interval[1] - gain.value) / 1.96 for gain in gains])
    assert 0.4 < np.std([gain.value for gain in gains], ddof=1) / stated < 1.7


def test_a_row_that_fails_or_misses_is_marked_and_the_others_stand(office, tmp_path):
    terms = "shift: 8h", "shift: 8h, max_people: 3", "shift: 12h"
    vary = "staff.contracts.day=" + ",".join(f"{{wage: 20, {one}}}" for one in terms)
    options = [office, "--vary", vary, "--out", tmp_path / "o"]
    answer = run(*options)
    assert answer.exit_code == 3
    assert re.search(r"8h} .* met.*3} .* MISSED.*12h} +FAILED", answer.stdout, re.DOTALL)
    assert " staff.contracts.day.max_people: with at most 3 people" in answer.stderr
    assert "=`" not in (tmp_path / "o" / "report.html").read_text(encoding="utf-8")
    assert "nobody can work this contract" in answer.stderr

    again = run(*options, "--json")
    assert "2 of 3 runs were kept" in again.stderr
    statuses = [row["status"] for row in json.loads(again.stdout)["rows"]]
    assert statuses == ["met", "missed", "failed"]


def test_a_changed_file_key_or_seed_is_never_answered_from_before(office, tmp_path):
    def kept(**options):
        lines = []
        planner.compare(
            office, out=tmp_path / "out", progress=lines.append, **options, params=QUICK
        )
        return any("kept" in line for line in lines)

    assert [kept(), kept(), kept(seed=1), kept(overrides={WAGE: 21})] == [False, True, False, False]
    calls = tmp_path / "calls.csv"
    calls.write_text(calls.read_text().replace(",60", ",61"))
    assert not kept()


def test_later_weeks_are_less_certain_and_see_nothing_of_their_past(office, write_calls):
    office.write_text(office.read_text().replace("forecast:", "history:"))

    def budget(future):
        rng = np.random.default_rng(0)
        level = np.exp(rng.normal(0, 0.04, 141).cumsum())

        def calls(moment):
            day = (moment.date() - date(2027, 1, 4)).days
            return future if day >= 0 else rng.poisson(200 * level[day])

        write_calls(calls, range(-140, 28))
        changes = {"demand.busyness_cv": None, "closed": "2027-01-11..2027-01-17"}
        return planner.compare(
            office, weeks=4, overrides=changes | {"demand.handle_time": "1min"}, params=QUICK
        )

    found = budget(future=10)
    (row,) = found.rows
    assert row.weeks == budget(future=900).rows[0].weeks
    assert [week.week for week in row.weeks] == ["2027-01-04", "2027-01-18", "2027-01-25"]
    assert row.weeks[0].busyness_cv < row.weeks[-1].busyness_cv
    assert row.cost.expected_total == 800 * sum(week.people for week in row.weeks)
    assert row.people == max(week.people for week in row.weeks)
    assert any("closed throughout" in line for line in found.warnings)
    assert not any("history ends" in line for line in found.warnings)


def test_a_budget_buys_the_last_confidence_before_one_more_person(office):
    people = planner.plan(office, params=QUICK).people
    found = planner.compare(office, budget=800 * (people - 1) + 799, params=QUICK)
    (bought,) = found.bought
    assert found.rows[bought.row].people == people - 1
    above = min(row.confidence for row in found.rows if row.confidence > bought.confidence)
    assert above - bought.confidence < 0.051
    assert (
        planner.plan(office, overrides={"target.confidence": above}, params=QUICK).people == people
    )


def test_a_budget_that_buys_nothing_says_so(office, tmp_path):
    answer = run(office, "--budget", 900, "--out", tmp_path / "rows.csv")
    assert answer.exit_code == 3
    assert "900 does not buy a confidence of even 5%" in answer.stderr
    assert (tmp_path / "rows.csv").read_text().startswith("name,status,")


def test_without_uncertainty_or_recourse_the_model_is_worth_nothing(office):
    worth = planner.compare(
        office, worth=True, overrides={"demand.busyness_cv": "0%"}, params=QUICK
    ).worth
    assert worth.recourse.value == worth.stochastic_solution.value == 0
    assert abs(worth.perfect_forecast.value) <= worth.perfect_forecast.error + 0.01


def test_recourse_is_worth_the_difference_between_two_plans(office, with_recourse):
    worth = planner.compare(office, worth=True, overrides=with_recourse, params=QUICK).worth
    fixed = {key: value for key, value in with_recourse.items() if "recourse" not in key}
    costs = [
        planner.plan(office, overrides=one, params=QUICK).cost for one in (with_recourse, fixed)
    ]
    assert worth.recourse.value == pytest.approx(costs[1].expected_total - costs[0].expected_total)
    assert 0 < worth.recourse.error < 0.2 * worth.cost
    assert worth.stochastic_solution.value > -worth.stochastic_solution.error
    assert worth.perfect_forecast.value > -worth.perfect_forecast.error


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--vary", "demand.scael=1,2"], "--vary demand.scael: .*scale"),
        (["--vary", "demand.scale=100%,lots"], '--vary demand.scale: "lots"'),
        (["--vary", "demand.scale"], "a value is missing"),
        (["--vary", "demand.scale=1,,2"], "a value is missing"),
        (["--vary", "name=a", "--vary", "name=b"], "given twice"),
        ([f"--vary={key}={','.join('1' * 11)}" for key in "abc"], "1,331 runs"),
        (["--weeks", "0"], '--weeks: "0" is too low'),
        (["--weeks", "2"], "says nothing about|misses the week from 2027-01-11"),
        (["--budget", "-5"], "--budget: .* negative"),
        (["--budget", "5", "--vary", "target.confidence=50%,90%"], "finds the confidence"),
        (["--vary", "currency=EUR,USD"], "one currency"),
        (["--jobs", "0"], "jobs: 0"),
    ],
)
def test_bad_input_is_refused_before_any_run(office, tmp_path, options, words):
    answer = run(office, *options, "--out", tmp_path / "out")
    assert answer.exit_code == 2
    assert re.search(words, answer.stderr)
    assert not (tmp_path / "out").exists()


def test_a_value_may_be_a_list():
    from planner.scenario.variations import listed_values

    found = listed_values({"shift": "[4h, 6h], 8h,'a,b',{x: 1, y: 2}"})
    assert found == {"shift": ["[4h, 6h]", "8h", "'a,b'", "{x: 1, y: 2}"]}
