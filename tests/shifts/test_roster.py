"""Shifts as they are rostered and as they are worked."""

import pytest

from shifts.calendar import HOUR, MINUTE
from shifts.roster import Change, Person
from shifts.rules import BreakRule


def test_a_shift_belongs_to_the_day_on_which_it_starts(shift):
    assert shift(22, 30, day=2).day == 2


def test_a_person_is_on_duty_between_breaks(shift, span):
    duty = shift(8, 16, (10, 10.25), (12, 13)).on_duty()
    assert duty == [span(8, 10), span(10.25, 12), span(13, 16)]


def test_paid_time_leaves_out_the_unpaid_breaks_that_a_shift_is_long_enough_for(contract, shift):
    lunch = BreakRule(30 * MINUTE, 4 * HOUR, 5 * HOUR, paid=False)
    coffee = BreakRule(15 * MINUTE, 2 * HOUR, 2 * HOUR, paid=True)
    shifts = shift(8, 16, (10, 10.25), (12, 12.5)), shift(8, 12.5, (10, 10.25), day=1)
    person = Person("Ada", contract(4.5, 8, breaks=(lunch, coffee)), shifts)
    assert person.paid_time == (7.5 + 4.5) * HOUR


@pytest.mark.parametrize(
    ("end", "action", "moved", "breaks"),
    [
        (18, "overtime", (16, 18), [(14, 15)]),
        (14.5, "time_off", (14.5, 16), [(14, 14.5)]),
        (14, "time_off", (14, 16), []),
    ],
)
def test_a_change_moves_the_end_and_drops_what_follows(
    contract, shift, span, end, action, moved, breaks
):
    rostered = shift(8, 16, (14, 15))
    change = Change(Person("Ada", contract(8), (rostered,)), rostered, int(end * HOUR))
    assert (change.action, change.span) == (action, span(*moved))
    assert change.worked() == shift(8, end, *breaks)
