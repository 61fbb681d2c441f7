"""Stringing shifts into weeks, and dealing those weeks to people."""

from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shifts.calendar import DAY, HOUR
from shifts.candidates import candidates
from shifts.rules import Allowance, Recourse, WorkRules
from shifts.tours import Band, Tour, deal, tours


def tours_of(week, contract, min_rest=11, recourse=None):
    rules = WorkRules((contract,), min_rest * HOUR, recourse=recourse)
    return tours(candidates(week, rules, contract, HOUR, HOUR), rules.min_rest, week)


def days(tour):
    return tuple(band.day for band in tour.bands)


def starts(band):
    return [shift.span.start % DAY // HOUR for shift in band.shifts]


def test_starts_that_always_leave_enough_rest_share_one_tour(week_of, contract):
    # The latest shift ends at 21:00, eleven hours before the earliest starts.
    (tour,) = tours_of(week_of(*[(8, 21)] * 5), contract(8, days=(4, 5)))
    assert (days(tour), tour.min_days, tour.max_days) == ((0, 1, 2, 3, 4), 4, 5)
    assert [starts(band) for band in tour.bands] == [[8, 9, 10, 11, 12, 13]] * 5


def test_a_longer_day_is_split_evenly_into_an_early_and_a_late_tour(week_of, contract):
    early, late = tours_of(week_of(*[(7, 22)] * 5), contract(8))
    assert [starts(band) for band in early.bands] == [[7, 8, 9, 10]] * 5
    assert [starts(band) for band in late.bands] == [[11, 12, 13, 14]] * 5


def test_bands_leave_room_for_overtime(week_of, contract, span):
    week, terms = week_of(*[(8, 23)] * 5), contract(8, starts=span(8, 13))
    found = tours_of(week, terms, recourse=Recourse(10 * HOUR, 0, Allowance(2 * HOUR, 1)))
    assert [starts(tour.bands[0]) for tour in found] == [[8, 9, 10], [11, 12, 13]]


def test_one_day_a_week_needs_no_bands(week_of, contract):
    (tour,) = tours_of(week_of((0, 168)), contract(8, days=(1, 1)))
    assert [starts(band) for band in tour.bands] == [list(range(24))] * 7


def test_the_nearest_band_stands_in_on_a_shorter_day(week_of, contract):
    early, late = tours_of(week_of((7, 22), None, (8, 16)), contract(8, days=(2, 2)))
    assert early.bands[1] is late.bands[1]
    assert starts(late.bands[1]) == [8]


def test_a_late_day_and_the_early_day_after_it_are_in_different_tours(week_of, contract):
    found = tours_of(week_of((14, 22), (14, 22), (6, 14)), contract(8))
    assert sorted(map(days, found)) == [(0, 1), (0, 2)]


def test_sunday_night_is_followed_by_monday_morning(week_of, contract):
    found = tours_of(week_of((6, 14), None, (6, 14), *[None] * 3, (14, 22)), contract(8))
    assert sorted(map(days, found)) == [(0, 2), (2, 6)]


def test_a_day_of_rest_gives_every_pattern_of_days_apart(week_of, contract):
    found = tours_of(week_of(*[(8, 20)] * 7), contract(12, days=(3, 3)), min_rest=24)
    apart = [
        some for some in combinations(range(7), 3) if all((d + 1) % 7 not in some for d in some)
    ]
    assert sorted(map(days, found)) == apart


def test_a_short_week_asks_for_no_more_days_than_are_open(week_of, contract):
    (tour,) = tours_of(week_of(*[(8, 16)] * 4), contract(8, days=(5, 5)))
    assert (tour.min_days, tour.max_days) == (4, 4)


@pytest.mark.parametrize(("length", "min_rest"), [(15, 0), (14, 11)])
def test_a_contract_that_cannot_be_worked_has_no_tour(week_of, contract, length, min_rest):
    assert tours_of(week_of(*[(8, 22)] * 5), contract(length, days=(5, 5)), min_rest) == []


def test_a_length_too_long_to_work_daily_does_not_rule_out_the_others(week_of, contract):
    found = tours_of(week_of(*[(8, 22)] * 5), contract(8, 13, 14, days=(5, 5)))
    shifts = [shift for tour in found for band in tour.bands for shift in band.shifts]
    assert {shift.span.length / HOUR for shift in shifts} == {8, 13}


def dealt(contract, working, max_days):
    bands = tuple(Band(day, ()) for day in range(len(working)))
    weeks = deal(Tour(contract(8), bands, 0, max_days), working)
    return [[band.day for band in week] for week in weeks]


def test_a_tour_that_nobody_works_needs_nobody(contract):
    assert dealt(contract, [0, 0, 0], 2) == []


def test_working_days_are_kept_together_where_there_is_a_choice(contract):
    assert dealt(contract, [1, 1, 1, 1], 2) in ([[0, 3], [1, 2]], [[1, 2], [0, 3]])


@given(working=st.lists(st.integers(0, 40), min_size=1, max_size=7), max_days=st.integers(1, 7))
def test_dealing_fills_each_band_and_shares_the_days_evenly(contract, working, max_days):
    weeks = dealt(contract, working, max_days)
    assert [sum(day in week for week in weeks) for day in range(len(working))] == working
    lengths = [len(week) for week in weeks]
    assert all(0 < length <= min(max_days, min(lengths) + 1) for length in lengths)


@pytest.mark.parametrize(("min_days", "max_days"), [(1, 2), (2, 2), (2, 3), (3, 4)])
def test_any_legal_team_is_dealt_again_with_no_more_people(contract, min_days, max_days):
    patterns = [p for p in product((0, 1), repeat=4) if min_days <= sum(p) <= max_days]
    for working in {tuple(map(sum, zip(*team, strict=True))) for team in product(*[patterns] * 3)}:
        weeks = dealt(contract, working, max_days)
        assert len(weeks) <= 3
        assert all(min_days <= len(week) <= max_days for week in weeks)
