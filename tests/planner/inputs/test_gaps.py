"""Histories with long gaps. The planned week begins on 2027-01-04, which is day 0."""

from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import planner
from planner.scenario.loading import load_scenario
from planner.studies.backtest.past_weeks import read_real_calls

CASE = Path(__file__).parent / "zero_filled_gap" / "s.yaml"
MONDAY = datetime(2027, 1, 4)
FROM_HISTORY = {"demand.forecast": None, "demand.history": "calls.csv", "demand.busyness_cv": None}


@pytest.fixture
def write_gap(write_calls):
    """Office hours with 30 calls each, times `level` after the gap, which has one test call."""

    def write(gap, level=1, seed=0, days=range(-140, 0)):
        rng = np.random.default_rng(seed)
        busyness = dict(zip(days, rng.gamma(100, 0.01, len(days)), strict=True))

        def calls(moment):
            day = (moment - MONDAY).days
            if day in gap or moment.weekday() > 4 or not 9 <= moment.hour < 17:
                return int((day, moment.hour) == (gap[7], 10))
            return rng.poisson(30 * busyness[day] * (level if day > gap[0] else 1))

        write_calls(calls, days)

    return write


def about_gaps(result):
    return [warning for warning in result.warnings if "next to none" in warning]


def test_half_a_year_of_zeros_is_forecast_like_half_a_year_without_rows():
    zeros, no_rows = (
        planner.forecast(CASE, overrides={"demand.history": name})
        for name in ("h.csv", "h-no-rows.csv")
    )
    assert zeros.summary() == no_rows.summary()
    assert "from 2026-08-17 to 2027-02-12" in about_gaps(zeros)[0]
    # The sixty real days have a mean of 226 calls, and stray from it by a tenth beyond chance.
    assert zeros.calls == pytest.approx(5 * 226, rel=0.04)
    assert zeros.busyness_cv == pytest.approx(0.1, abs=0.02)


@pytest.mark.parametrize(("level", "word"), [(2, "higher"), (0.5, "lower")])
def test_a_new_level_is_followed_and_named_and_is_no_error(office, write_gap, level, word):
    write_gap(range(-61, -18), level)
    result = planner.forecast(office, overrides=FROM_HISTORY)
    assert result.calls == pytest.approx(1200 * level, rel=0.1)
    assert result.busyness_cv < 0.16
    (warning,) = about_gaps(result)
    assert "from 2026-11-04 to 2026-12-16" in warning
    assert word in warning


def test_a_gap_at_the_end_leaves_the_hours_and_the_level_as_they_were(office, write_gap):
    write_gap(range(-75, 0))
    result = planner.forecast(office, overrides=FROM_HISTORY | {"open": None})
    assert len(result.periods) == 40
    assert result.calls == pytest.approx(1200, rel=0.1)
    assert "Nothing shows whether calls have come back" in about_gaps(result)[0]


def test_a_gap_that_the_scenario_explains_needs_no_warning(office, write_gap):
    write_gap(range(-61, -18), level=2)
    ignored = FROM_HISTORY | {"demand.ignore": "2026-11-04..2026-12-16"}
    result = planner.forecast(office, overrides=ignored)
    assert not about_gaps(result)
    assert result.calls == pytest.approx(2400, rel=0.1)


def test_a_log_has_its_gap_named_and_keeps_its_handle_time(office, office_problem):
    rows = ["call_id,start,handle_time"]
    for day in range(-140, 0):
        moments = [MONDAY + timedelta(days=day, hours=9, seconds=421 * call) for call in range(68)]
        if day < -70 or day >= -14:
            rows += [f"{moment:%j%H%M},{moment},300" for moment in moments]
        elif day % 10 == 5:
            rows.append(f"{-day},{moments[9]},5")
    (office.parent / "calls.csv").write_text("\n".join(rows))
    demand = office_problem(FROM_HISTORY | {"demand.handle_time": None}).demand
    assert "from 2026-10-26 to 2026-12-18" in about_gaps(demand)[0]
    assert demand.calls.sum() == pytest.approx(5 * 68, rel=0.03)
    assert demand.handle_times == pytest.approx(300, rel=0.01)


def test_ranges_keep_their_promise_three_days_after_a_gap(office, write_gap):
    rng, held = np.random.default_rng(0), []
    for seed in range(30):
        level = rng.lognormal(0, 0.4)
        write_gap(range(-40, -5), level, seed, range(-96, 0))
        for day in planner.forecast(office, overrides=FROM_HISTORY).days:
            real = rng.poisson(240 * level * rng.gamma(100, 0.01, 200))
            held.append(np.mean((day.low <= real) & (real <= day.high)))
    assert 0.74 < np.mean(held) < 0.9


def test_a_backtest_has_no_real_calls_in_a_gap(office, write_gap):
    write_gap(range(-103, 0))
    warnings = []
    real = read_real_calls(load_scenario(office, FROM_HISTORY), warnings)
    first = (date(2026, 9, 23) - real.first_day).days
    assert np.isnan(real.calls[first:]).all()
    assert np.isfinite(real.calls[first - 1]).all()
    assert "from 2026-09-23 to 2027-01-01. Those days are not scored." in warnings[0]
