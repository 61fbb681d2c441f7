from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.reports.pages import figures
from planner.reports.pages.backtest import verdict
from planner.reports.pages.charts import count_scale, share_scale
from planner.reports.pages.playbook import ranges_of
from planner.reports.pages.roster import roster_section
from shifts.calendar import DAY, HOUR, Calendar, Span
from shifts.roster import Person, Shift
from shifts.rules import Contract


@pytest.mark.parametrize(
    ("share", "interval", "words"),
    [
        (0.9137, (0.902, 0.925), "91%"),
        (0.9137, (0.911, 0.917), "91.4%"),
        (1.0, (0.98, 1.0), "over 99%"),
        (0.0, None, "under 1%"),
    ],
)
def test_a_chance_has_the_digits_that_its_interval_allows(share, interval, words):
    assert figures.chance(share, interval) == words


@pytest.mark.parametrize(
    ("delivered", "interval", "tone", "words"),
    [
        (0.70, (0.60, 0.80), "bad", "did not keep"),
        (0.86, (0.78, 0.93), "plain", "luck can explain"),
        (0.92, (0.85, 0.96), "good", "kept its promise"),
        (0.97, (0.93, 0.99), "good", "did better"),
        (1.00, (0.20, 1.00), "plain", "too few to tell"),
    ],
)
def test_a_backtest_claims_no_more_than_its_interval_shows(delivered, interval, tone, words):
    found, headline = verdict(0.9, delivered, interval)
    assert (found, words in headline) == (tone, True)


def test_an_interval_is_rounded_outwards():
    assert figures.between((0.898, 0.921)) == "89% to 93%"


def test_an_uncertain_amount_loses_the_digits_that_are_not_known():
    assert figures.rough_range((41_234.5, 43_876.1), "£") == "£41,200 to £43,900"
    assert figures.give_or_take(-1234.5, 87, "EUR") == "-EUR\xa01,230 ± EUR\xa090"
    assert figures.give_or_take(1234, 0, None, plus=True) == "+1,234"


def test_a_week_names_each_month_and_year_once():
    assert figures.week_from(date(2027, 1, 4)) == "4 to 10 January 2027"
    assert figures.week_from(date(2027, 1, 28)) == "28 January to 3 February 2027"
    assert figures.week_from(date(2026, 12, 28)) == "28 December 2026 to 3 January 2027"


@given(st.lists(st.floats(0, 1), min_size=1), st.sampled_from([1, 7, 123_456]))
def test_a_scale_holds_its_values_under_a_few_different_labels(shares, size):
    counts = [share * size for share in shares]
    for scale, values in ((share_scale(shares), shares), (count_scale(counts), counts)):
        assert all(0 <= scale.at(value) <= 100 for value in values)
        assert 2 <= len({label for _, label in scale.ticks}) == len(scale.ticks) <= 6
    assert share_scale(shares).high <= 1


def test_the_playbook_has_a_line_for_every_count_of_calls():
    def at(hour):
        return datetime(2027, 1, 4, hour)

    day = pd.DataFrame(
        [
            (50, 59, "time_off", 2, at(14), at(17)),
            (80, 99, "overtime", 1, at(13), at(15)),
            (80, 99, "overtime", 3, at(17), at(18)),
        ],
        columns=["calls_from", "calls_to", "action", "people", "start", "end"],
    )
    rows = list(ranges_of(day))
    assert [(calls, stay.text, go.text) for calls, stay, go in rows] == [
        ("Up to 49", "Nobody", "Nobody"),
        ("50 to 59", "Nobody", "2 people"),
        ("60 to 79", "Nobody", "Nobody"),
        ("80 to 99", "4 people", "Nobody"),
        ("100 or more", "Nobody", "Nobody"),
    ]
    assert rows[1][2].note == "2 at 14:00 instead of 17:00"
    assert rows[3][1].note == "1 until 15:00 instead of 13:00\n3 until 18:00 instead of 17:00"


def test_a_night_shift_stays_under_its_first_day_with_a_gap_for_its_break():
    week = Calendar(datetime(2027, 1, 4), np.ones((7, 24), bool))
    late = Shift(Span(16 * HOUR, DAY))
    night = Shift(Span(6 * DAY + 22 * HOUR, 7 * DAY + 8 * HOUR), (Span(7 * DAY, 7 * DAY + HOUR),))
    person = Person("Ann", Contract("any", 20, (8 * HOUR,), 1, 5), (late, night))
    (timeline,) = roster_section(week, (person,)).blocks
    (monday,), (sunday,) = timeline.lines[0].days
    assert [day for day, _ in timeline.days] == ["Mon 4 Jan", "Sun 10 Jan"]
    assert (monday.times, monday.parts) == ("16:00\N{EN DASH}24:00", [(0, 50)])
    assert (sunday.times, sunday.breaks) == ("22:00\N{EN DASH}08:00 +1", "00:00\N{EN DASH}01:00")
    assert sunday.parts == [(37.5, 12.5), (56.25, 43.75)]
