"""Each rule of work, just kept and just broken."""

from dataclasses import replace

import pytest

from shifts.calendar import DAY, HOUR, MINUTE
from shifts.checker import violations
from shifts.roster import Change, Person
from shifts.rules import Allowance, BreakRule, Recourse, WorkRules

RECOURSE = Recourse(10 * HOUR, HOUR, Allowance(2 * HOUR, 1), Allowance(4 * HOUR, 1))


@pytest.fixture
def broken(week_of):
    """The names of the rules that these people and Monday's changes break."""

    def check(*people, week=None, changes=(), recourse=RECOURSE):
        contracts = tuple(dict.fromkeys(person.contract for person in people))
        rules = WorkRules(contracts, 11 * HOUR, recourse=recourse)
        found = violations(people, week or week_of((0, 168)), rules, ((tuple(changes),),))
        return [violation.rule for violation in found]

    return check


@pytest.fixture
def ada(contract):
    """A person with these shifts, by default on a contract for eight hours."""
    return lambda *shifts, terms=None: Person("Ada", terms or contract(8), shifts)


def ending(person, hour):
    return Change(person, person.shifts[0], round(hour * HOUR))


def test_an_empty_roster_breaks_nothing(week_of, contract):
    rules = WorkRules((contract(8, max_share=0.5, max_people=0),), 11 * HOUR)
    assert violations((), week_of((8, 16)), rules) == []


@pytest.mark.parametrize(("days", "rules"), [(1, ["days"]), (2, []), (3, []), (4, ["days"])])
def test_working_days_lie_in_the_range_of_the_contract(broken, ada, contract, shift, days, rules):
    shifts = (shift(8, 16, day=day) for day in range(days))
    assert broken(ada(*shifts, terms=contract(8, days=(2, 3)))) == rules


def test_a_short_week_needs_only_its_open_days(broken, ada, contract, shift, week_of):
    person = ada(shift(8, 16), terms=contract(8, days=(5, 5)))
    assert broken(person, week=week_of((8, 16))) == []
    assert broken(person, week=week_of((8, 16), (8, 16))) == ["days"]


@pytest.mark.parametrize(("start", "rules"), [(24, []), (23, ["days", "days"])])
def test_a_day_has_one_shift(broken, ada, shift, start, rules):
    assert broken(ada(shift(0, 8), shift(start, start + 8))) == rules


@pytest.mark.parametrize(("end", "rules"), [(12, []), (14, ["shift"]), (16, [])])
def test_a_shift_has_a_length_of_the_contract(broken, ada, contract, shift, end, rules):
    assert broken(ada(shift(8, end), terms=contract(4, 8))) == rules


@pytest.mark.parametrize(
    ("start", "rules"), [(21.75, ["starts"]), (22, []), (2, []), (2.25, ["starts"])]
)
def test_a_shift_starts_when_the_contract_allows(broken, ada, contract, shift, span, start, rules):
    assert broken(ada(shift(start, start + 8), terms=contract(8, starts=span(22, 26)))) == rules


@pytest.mark.parametrize(("start", "rules"), [(7.75, ["open"]), (8, []), (8.25, ["open"])])
def test_a_shift_lies_within_opening_hours(broken, ada, shift, week_of, start, rules):
    assert broken(ada(shift(start, start + 8)), week=week_of((8, 16))) == rules


@pytest.mark.parametrize(
    ("breaks", "complaint"),
    [
        ([(10, 10.5), (15.25, 15.75)], None),
        ([(12, 12.5), (12.5, 13)], None),
        ([(10, 10.5)], "Has 1 breaks, not 2."),
        ([(10, 10.5), (12, 12.5), (14, 14.5)], "Has 3 breaks, not 2."),
        ([(10, 10.25), (13, 13.5)], "Break 1 has the wrong length."),
        ([(9.75, 10.25), (13, 13.5)], "Break 1 starts too early or too late."),
        ([(12.25, 12.75), (13, 13.5)], "Break 1 starts too early or too late."),
        ([(10, 10.5), (15.5, 16)], "Break 2 does not end before the shift."),
        ([(12, 12.5), (12.25, 12.75)], "Two breaks overlap."),
    ],
)
def test_breaks_are_taken_as_the_contract_says(ada, contract, shift, week_of, breaks, complaint):
    due = tuple(BreakRule(30 * MINUTE, a * HOUR, b * HOUR, False) for a, b in [(2, 4), (4, 8)])
    person = ada(shift(8, 16, *breaks), terms=contract(8, breaks=due))
    found = violations((person,), week_of((8, 16)), WorkRules((person.contract,), 0))
    expected = [("breaks", complaint)] if complaint else []
    assert [(violation.rule, violation.message) for violation in found] == expected


@pytest.mark.parametrize("day", [0, 6], ids=["Monday to Tuesday", "Sunday to Monday"])
@pytest.mark.parametrize(("start", "rules"), [(9, []), (8.75, ["min_rest"])])
def test_rest_follows_each_shift(broken, ada, shift, day, start, rules):
    assert broken(ada(shift(14, 22, day=day), shift(start, start + 8, day=(day + 1) % 7))) == rules


def test_a_violation_says_who_and_when(ada, shift, week_of):
    person = ada(shift(14, 22, day=1), shift(6, 14, day=2))
    (found,) = violations((person,), week_of((0, 168)), WorkRules((person.contract,), 11 * HOUR))
    assert (found.person, found.when) == ("Ada", DAY + 14 * HOUR)
    assert found.message == "Rests 8 hours after this shift, not 11."


@pytest.mark.parametrize(("most", "rules"), [(2, []), (1, ["max_people"])])
def test_a_contract_has_no_more_people_than_its_cap(broken, ada, contract, shift, most, rules):
    capped = contract(8, name="capped", max_people=most)
    team = [Person(name, capped, (shift(8, 16),)) for name in ("Ben", "Cy")]
    assert broken(ada(shift(8, 16)), *team) == rules


@pytest.mark.parametrize(("most", "rules"), [(0.3, []), (0.29, ["max_share"])])
def test_a_contract_has_no_more_than_its_share_of_paid_hours(
    broken, ada, contract, shift, most, rules
):
    # Three of ten paid hours, though only three of eleven at work.
    lunch = BreakRule(HOUR, 4 * HOUR, 4 * HOUR, paid=False)
    regular = ada(shift(8, 16, (12, 13)), terms=contract(8, breaks=(lunch,)))
    short = Person("Ben", contract(3, name="short", max_share=most), (shift(8, 11),))
    assert broken(regular, short) == rules


@pytest.mark.parametrize(
    ("end", "rules"), [(18, []), (18.25, ["overtime"]), (12, []), (11.75, ["time_off"])]
)
def test_a_change_stays_within_its_allowance(broken, ada, shift, end, rules):
    person = ada(shift(8, 16))
    assert broken(person, changes=[ending(person, end)]) == rules


@pytest.mark.parametrize(("end", "rules"), [(13.25, []), (13, ["time_off"])])
def test_time_off_leaves_some_of_the_shift(broken, ada, contract, shift, end, rules):
    person = ada(shift(13, 16), terms=contract(3))
    assert broken(person, changes=[ending(person, end)]) == rules


@pytest.mark.parametrize("recourse", [None, replace(RECOURSE, overtime=None)])
def test_a_change_needs_an_allowance(broken, ada, shift, recourse):
    person = ada(shift(8, 16))
    assert "overtime" in broken(person, changes=[ending(person, 17)], recourse=recourse)


@pytest.mark.parametrize(
    ("start", "end", "rules"),
    [
        (5, 11, []),
        (5, 10.75, ["notice"]),
        (3, 12, []),
        (2.75, 12, ["notice"]),
        (15, 24, []),
        (15, 24.25, ["notice"]),
    ],
)
def test_a_change_lies_between_the_notice_and_the_end_of_the_day(
    broken, ada, shift, start, end, rules
):
    person = ada(shift(start, start + 8))
    assert broken(person, changes=[ending(person, end)]) == rules


def test_a_change_is_asked_on_the_day_of_its_shift(broken, ada, shift):
    person = ada(shift(8, 16, day=1), shift(8, 16))
    assert broken(person, changes=[ending(person, 24 + 17)]) == ["notice"]


@pytest.mark.parametrize(("end", "rules"), [(17, []), (17.25, ["open"])])
def test_overtime_ends_by_closing(broken, ada, shift, week_of, end, rules):
    person = ada(shift(8, 16))
    assert broken(person, week=week_of((8, 17)), changes=[ending(person, end)]) == rules


@pytest.mark.parametrize(("end", "rules"), [(21, []), (21.25, ["min_rest"])])
def test_overtime_leaves_the_rest_before_the_next_shift(broken, ada, shift, end, rules):
    person = ada(shift(12, 20), shift(8, 16, day=1))
    assert broken(person, changes=[ending(person, end)]) == rules


def test_a_change_may_name_its_shift_by_an_equal_copy(broken, ada, shift):
    person = ada(shift(8, 16))
    assert broken(person, changes=[Change(person, shift(8, 16), 17 * HOUR)]) == []


def test_a_change_is_to_a_shift_on_the_roster(broken, ada, shift):
    person = ada(shift(8, 16))
    stranger = replace(person, name="Ben")
    assert broken(person, changes=[ending(stranger, 17)]) == ["rostered"]
    assert broken(person, changes=[Change(person, shift(9, 17), 18 * HOUR)]) == ["rostered"]


@pytest.mark.parametrize(("asked", "rules"), [(29, []), (30, ["volunteers"])])
def test_no_more_are_asked_than_the_share_of_the_day_who_volunteer(
    broken, contract, shift, asked, rules
):
    team = [Person(str(n), contract(8), (shift(8, 16, day=n // 100),)) for n in range(150)]
    recourse = replace(RECOURSE, overtime=Allowance(HOUR, 0.29))
    changes = [ending(person, 17) for person in team[:asked]] + [ending(team[99], 15)]
    assert broken(*team, changes=changes, recourse=recourse) == rules


def test_a_person_is_asked_once_in_each_outlook(ada, shift, week_of):
    person = ada(shift(8, 16))
    week, rules = week_of((0, 168)), WorkRules((person.contract,), 0, recourse=RECOURSE)
    longer, shorter = ending(person, 17), ending(person, 15)
    assert violations((person,), week, rules, (((longer,), (shorter,)),)) == []
    (found,) = violations((person,), week, rules, (((), (longer, shorter)),))
    assert (found.rule, found.person) == ("volunteers", "Ada")
