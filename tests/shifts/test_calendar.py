"""The grid of the week, which wraps round."""

from datetime import datetime

import numpy as np
import pytest

from shifts.calendar import DAY, HOUR, MINUTE, Calendar, Hours, Span, runs, within


def test_a_week_knows_its_interval_and_open_days(week_of):
    week = week_of((8, 18), None, (9, 9.25), interval=15 * MINUTE)
    assert (week.interval, week.open_days) == (900, 2)


def test_the_small_hours_belong_to_the_day_before_when_days_begin_later(week_of):
    week = week_of((0, 24), interval=30 * MINUTE, day_start=2.5)
    assert week.time_of(1, 10 * HOUR) == DAY + 7.5 * HOUR
    assert week.time_of(1, HOUR) == DAY + 22.5 * HOUR
    assert week.clock(DAY + 22 * HOUR) == 30 * MINUTE
    assert week.moment(DAY + 22 * HOUR) == datetime(2027, 3, 3, 0, 30)


@pytest.mark.parametrize(
    ("start", "end", "is_open"),
    [(8, 18, True), (8.25, 17.75, True), (7.75, 12, False), (12, 18.25, False), (17, 33, False)],
)
def test_a_span_is_open_only_if_every_period_that_it_touches_is(week_of, span, start, end, is_open):
    assert week_of((8, 18), (8, 18)).is_open_during(span(start, end)) is is_open


def test_the_last_night_runs_into_the_first_morning(week_of, span):
    week = week_of((0, 6), *[None] * 5, (22, 24))
    assert week.is_open_during(span(22, 30, day=6))
    assert not week.is_open_during(span(22, 31, day=6))


@pytest.mark.parametrize(
    ("hours", "origin", "inside"),
    [
        (Hours(1, 9 * HOUR, 11 * HOUR), datetime(2027, 3, 1), [33, 34]),
        (Hours(1, 9 * HOUR, 11 * HOUR), datetime(2027, 3, 3), [153, 154]),
        (Hours(1, 9 * HOUR, 11 * HOUR), datetime(2027, 3, 1, 2), [31, 32]),
        (Hours(6, 23 * HOUR, 26 * HOUR), datetime(2027, 3, 1), [0, 1, 167]),
    ],
    ids=["from Monday", "from Wednesday", "from 02:00", "Sunday night"],
)
def test_weekday_hours_are_counted_from_the_origin(hours, origin, inside):
    assert np.flatnonzero(within([hours], origin, HOUR)).tolist() == inside


def test_runs_are_the_unbroken_stretches():
    assert runs(np.array([1, 1, 0, 0, 1, 0, 1], bool), 10) == [(0, 20), (40, 50), (60, 70)]
    assert runs(np.zeros(3, bool), 10) == []


def test_presence_counts_parts_of_a_step(span):
    present = Calendar(datetime(2027, 3, 1), np.ones((7, 24), bool)).presence(
        [span(1, 3), span(1.5, 3.25)], HOUR
    )
    assert present.tolist() == [0, 1.5, 2, 0.25] + [0] * 164


def test_presence_wraps_round():
    present = Calendar(datetime(2027, 3, 1), np.ones((7, 24), bool)).presence(
        [Span(167 * HOUR, 170 * HOUR)], HOUR
    )
    assert present.tolist() == [1, 1] + [0] * 165 + [1]
