"""Pay, worked out by hand at a wage of 20."""

import pytest

from shifts.calendar import DAY, HOUR, MINUTE, Hours
from shifts.pay import Pay
from shifts.roster import Person
from shifts.rules import Allowance, BreakRule, Premium, Recourse, WorkRules

NIGHTS = Premium(tuple(Hours(day, 22 * HOUR, 30 * HOUR) for day in range(7)), 0.25)
SUNDAY = Premium((Hours(6, 0, DAY),), 0.5)
RECOURSE = Recourse(10 * HOUR, 0, Allowance(2 * HOUR, 1, 0.5), Allowance(4 * HOUR, 1))


@pytest.fixture
def pay(week_of):
    return Pay(week_of((0, 168)), WorkRules((), 0, (NIGHTS, SUNDAY), RECOURSE))


@pytest.mark.parametrize(
    ("day", "start", "end", "cost"),
    [
        pytest.param(0, 9, 16.5, 7.5 * 20, id="no premium"),
        pytest.param(0, 20, 22.1, 2 * 20 + 0.1 * 25, id="minutes of a premium"),
        pytest.param(2, 21, 31, 20 + 8 * 25 + 20, id="across midnight"),
        pytest.param(5, 23, 31, 25 + 6 * 35 + 30, id="premiums add up"),
        pytest.param(6, 21, 31, 30 + 2 * 35 + 6 * 25 + 20, id="across the end of the week"),
    ],
)
def test_time_costs_the_wage_and_the_premiums_in_force(pay, contract, span, day, start, end, cost):
    assert pay.during(contract(8), span(start, end, day)) == pytest.approx(cost)


def test_premiums_follow_the_wall_clock_when_days_begin_later(week_of, contract, span):
    pay = Pay(week_of((0, 168), day_start=2), WorkRules((), 0, (SUNDAY,)))
    # Saturday 23:00 to Sunday 03:00.
    assert pay.during(contract(4), span(21, 25, day=5)) == pytest.approx(20 + 3 * 30)


def test_an_unpaid_break_is_taken_off_at_the_rate_of_its_time(pay, contract, shift):
    meal = BreakRule(30 * MINUTE, 3 * HOUR, 5 * HOUR, paid=False)
    coffee = BreakRule(15 * MINUTE, HOUR, HOUR, paid=True)
    evenings = (
        shift(18, 26, (19, 19.25), (21, 21.5)),
        shift(18, 26, (19, 19.25), (23, 23.5), day=1),
    )
    person = Person("Ada", contract(8, breaks=(meal, coffee)), evenings)
    wages = sum(pay.wages(person.contract, shift) for shift in person.shifts)
    assert wages == pytest.approx(2 * (4 * 20 + 4 * 25) - 10 - 12.5)


def test_the_overtime_premium_adds_to_the_other_premiums(pay, contract):
    assert pay.for_change(contract(8), 21 * HOUR, 23 * HOUR) == pytest.approx(30 + 35)


def test_time_off_saves_the_wage_and_its_premiums(pay, contract):
    assert pay.for_change(contract(8), 23 * HOUR, 20 * HOUR) == pytest.approx(-(2 * 20 + 25))
