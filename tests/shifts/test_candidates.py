"""The shifts that a contract allows, their breaks and their other ends."""

from itertools import pairwise, product

import pytest

from shifts.calendar import HOUR, MINUTE, Span
from shifts.candidates import candidates, cover_step
from shifts.rules import Allowance, BreakRule, Recourse, WorkRules

QUARTER = 15 * MINUTE


def pause(minutes, earliest, latest, paid=False):
    return BreakRule(minutes * MINUTE, round(earliest * HOUR), round(latest * HOUR), paid)


def offered(week, contract, step=HOUR, spacing=HOUR, min_rest=11, recourse=None):
    rules = WorkRules((contract,), min_rest * HOUR, recourse=recourse)
    return candidates(week, rules, contract, step, spacing)


def hours(times):
    return [time / HOUR for time in times]


def starts(shifts):
    return hours(shift.span.start for shift in shifts)


def break_starts(shift):
    return [hours(place.start for place in places) for places in shift.breaks]


def test_shifts_of_each_length_lie_within_opening_hours(week_of, contract, span):
    found = offered(week_of((8, 17), None, (9, 15)), contract(6, 8))
    short = [span(8, 14), span(9, 15), span(10, 16), span(11, 17), span(9, 15, day=2)]
    assert [shift.span for shift in found] == [*short, span(8, 16), span(9, 17)]


def test_no_shift_spans_a_closed_lunch_hour(week_of, contract):
    week = week_of((8, 18))
    week.is_open[0, 12] = False
    assert starts(offered(week, contract(4))) == [8, 13, 14]


def test_shifts_also_start_at_opening_and_end_at_closing(week_of, contract):
    week = week_of((7.75, 17.5), interval=QUARTER)
    assert starts(offered(week, contract(7.25), QUARTER)) == [7.75, 8, 9, 10, 10.25]


def test_shifts_also_start_at_the_first_and_last_time_of_the_contract(week_of, contract, span):
    found = offered(week_of((6, 22)), contract(8, starts=span(8.5, 10.25)), QUARTER)
    assert starts(found) == [8.5, 9, 10, 10.25]


def test_a_range_of_starts_may_pass_midnight(week_of, contract, span):
    found = offered(week_of((0, 168)), contract(8, starts=span(23, 25)))
    assert starts(found) == [24 * day + hour for day in range(7) for hour in (0, 1, 23)]


def test_starts_follow_the_wall_clock_when_days_begin_later(week_of, contract, span):
    week = week_of((0, 24), interval=30 * MINUTE, day_start=2.5)
    found = offered(week, contract(8, starts=span(9, 11)), 30 * MINUTE)
    assert hours(week.clock(shift.span.start) for shift in found) == [9, 10, 11]


def test_a_sunday_night_shift_may_end_at_closing_on_monday(week_of, contract):
    week = week_of(*[None] * 6, (21, 30))
    assert starts(offered(week, contract(7.5), 30 * MINUTE)) == [165, 166, 166.5]


def test_a_break_may_start_at_each_step_of_its_window(week_of, contract, span):
    (shift,) = offered(week_of((8, 16)), contract(8, breaks=(pause(30, 3, 4),)), 30 * MINUTE)
    assert shift.breaks == ((span(11, 11.5), span(11.5, 12), span(12, 12.5)),)


def test_a_break_whose_window_holds_no_step_starts_as_early_as_it_may(week_of, contract):
    (shift,) = offered(week_of((8, 16)), contract(8, breaks=(pause(10, 2.1, 2.2),)), QUARTER)
    assert break_starts(shift) == [[10.1]]


def test_a_break_ends_before_its_shift_or_is_left_out(week_of, contract):
    terms = contract(4, 5, breaks=(pause(60, 3, 6),))
    found = offered(week_of((8, 13)), terms, 30 * MINUTE)
    assert [break_starts(shift) for shift in found] == [[], [], [[11, 11.5]]]


def test_breaks_come_in_the_order_of_their_windows(week_of, contract):
    terms = contract(8, breaks=(pause(60, 5, 6), pause(60, 1, 2)))
    (shift,) = offered(week_of((8, 16)), terms)
    assert break_starts(shift) == [[9, 10], [13, 14]]


@pytest.mark.parametrize(
    "breaks",
    [
        (pause(30, 2, 5), pause(30, 3, 6)),
        (pause(15, 1, 7), pause(15, 1, 7), pause(15, 1, 7)),
        (pause(15, 1, 6), pause(60, 3, 4)),
    ],
    ids=["overlapping", "the same", "one inside the other"],
)
def test_overlapping_windows_are_shared_out_so_that_any_places_go_together(
    week_of, contract, breaks
):
    (shift,) = offered(week_of((0, 8)), contract(8, breaks=breaks), QUARTER)
    for rule, places in zip(breaks, shift.breaks, strict=True):
        assert len(places) > 1
        assert all(rule.earliest <= place.start <= rule.latest for place in places)
    for taken in product(*shift.breaks):
        assert all(first.end < second.start for first, second in pairwise(taken))


def test_breaks_adjoin_when_nothing_else_fits(week_of, contract):
    terms = contract(8, breaks=(pause(30, 3, 3), pause(30, 3, 3.5)))
    (shift,) = offered(week_of((8, 16)), terms, QUARTER)
    assert break_starts(shift) == [[11], [11.5]]


def test_a_length_whose_breaks_cannot_all_be_taken_is_not_offered(week_of, contract):
    # Each break fits into five hours, but the second would have to last until the end.
    terms = contract(5, 6, breaks=(pause(60, 3, 3), pause(60, 3, 4)))
    assert hours(shift.span.length for shift in offered(week_of((8, 14)), terms)) == [6]


def test_breaks_that_always_collide_leave_no_shift(week_of, contract):
    terms = contract(8, breaks=(pause(60, 3, 3), pause(30, 3.5, 3.5)))
    assert offered(week_of((8, 16)), terms, QUARTER) == []


@pytest.fixture
def ends(week_of, contract, span):
    """The other ends of one Monday shift, reviewed at 10:00, with allowances in hours."""

    def find(start, end, overtime=0, time_off=0, notice=1, closes=48, breaks=(), **options):
        allowances = (Allowance(int(h * HOUR), 1) if h else None for h in (overtime, time_off))
        recourse = Recourse(10 * HOUR, int(notice * HOUR), *allowances)
        terms = contract(end - start, starts=span(start, start), breaks=breaks)
        return hours(offered(week_of((0, closes)), terms, recourse=recourse, **options)[0].ends)

    return find


def test_without_a_review_a_shift_has_no_other_end(week_of, contract):
    assert [shift.ends for shift in offered(week_of((8, 17)), contract(8))] == [(), ()]


def test_an_end_moves_either_way_up_to_the_allowance(ends):
    assert ends(8, 16, overtime=2, time_off=3) == [13, 14, 15, 17, 18]


def test_a_long_allowance_is_offered_in_four_lengths(ends):
    assert ends(8, 16, overtime=4, step=QUARTER) == [17, 18, 19, 20]


def test_overtime_stops_at_closing(ends):
    assert ends(8, 16, overtime=3, closes=17) == [17]
    assert ends(8, 16, overtime=3, closes=16) == []


def test_overtime_stops_at_the_end_of_the_day(ends):
    assert ends(15, 23, overtime=3) == [24]


def test_overtime_leaves_the_rest_before_the_same_start_next_day(ends):
    assert ends(8, 20, overtime=3, min_rest=11) == [21]
    assert ends(8, 20, overtime=3, min_rest=12) == []


def test_nothing_changes_before_the_notice_has_passed(ends):
    assert ends(5, 13, overtime=1, time_off=4, notice=2) == [12, 14]
    assert ends(4, 12, overtime=1, time_off=4, notice=2) == [13]
    assert ends(3, 11, overtime=1, time_off=4, notice=2) == []


def test_a_shift_that_runs_into_the_next_day_stands(ends):
    assert ends(18, 26, overtime=1, time_off=4) == []


def test_time_off_leaves_an_hour_of_attendance(ends):
    assert ends(14, 17, time_off=4) == [15, 16]


@pytest.mark.parametrize(("paid", "expected"), [(False, [14, 15]), (True, [12, 13, 14, 15])])
def test_time_off_comes_after_the_last_place_of_an_unpaid_break(ends, paid, expected):
    assert ends(8, 16, time_off=4, breaks=(pause(60, 3, 5, paid),)) == expected


@pytest.mark.parametrize(
    ("length", "terms", "minutes"),
    [
        (8, {}, 60),
        (7.5, {}, 30),
        (7.6, {}, 15),
        (8, {"breaks": (pause(45, 3, 5),)}, 15),
        (8, {"breaks": (pause(60, 3.5, 5),)}, 30),
        (8, {"starts": Span(510 * MINUTE, 10 * HOUR)}, 30),
        (8, {"starts": Span(8 * HOUR, 570 * MINUTE)}, 30),
    ],
)
def test_cover_is_counted_in_the_longest_step_that_fits_the_shifts(
    week_of, contract, length, terms, minutes
):
    rules = WorkRules((contract(length, **terms),), 0)
    assert cover_step(week_of((8, 18)), rules) == minutes * MINUTE


def test_the_step_fits_the_allowances_too(week_of, contract):
    rules = WorkRules((contract(8),), 0, recourse=Recourse(10 * HOUR, 0, Allowance(90 * MINUTE, 1)))
    assert cover_step(week_of((8, 18)), rules) == 30 * MINUTE
