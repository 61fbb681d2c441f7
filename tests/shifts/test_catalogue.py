"""What the optimizer is given to choose from."""

import numpy as np
import pytest

from shifts.calendar import HOUR, MINUTE
from shifts.catalogue import catalogue_for
from shifts.rules import Allowance, Recourse, WorkRules

REST = 11 * HOUR


def marked(steps):
    return np.flatnonzero(steps).tolist()


def test_a_shift_that_several_tours_share_is_numbered_once(week_of, contract):
    found = catalogue_for(week_of((7, 22), None, (8, 16)), WorkRules((contract(8),), REST))
    assert (len(found.tours), len(found.bands)) == (2, 3)
    assert sorted(shift.span.start / HOUR for shift in found.shifts) == [*range(7, 15), 56]
    assert [found.number[shift] for shift in found.shifts] == list(range(9))


def test_a_contract_that_fits_no_day_leaves_the_others(week_of, contract):
    rules = WorkRules((contract(10, name="long"), contract(4, name="short")), REST)
    assert [tour.contract.name for tour in catalogue_for(week_of((8, 16)), rules).tours] == [
        "short"
    ]


@pytest.mark.parametrize(
    ("lengths", "minutes"), [((8,), {0, 15, 30, 45}), ((6, 7, 8), {0, 30}), ((5, 6, 7, 8), {0})]
)
def test_starts_are_thinned_when_there_would_be_too_many_shifts(
    week_of, contract, lengths, minutes
):
    # Each length has 672, 336 or 168 starts, and 1,200 shifts are the most that are wanted.
    found = catalogue_for(
        week_of((0, 168), interval=15 * MINUTE), WorkRules((contract(*lengths),), REST)
    )
    assert {shift.span.start % HOUR // MINUTE for shift in found.shifts} == minutes


def test_open_steps_that_no_shift_reaches_are_known(week_of, contract, span):
    found = catalogue_for(week_of((8, 14)), WorkRules((contract(3.5, starts=span(9, 10)),), REST))
    assert found.step == 30 * MINUTE
    assert marked(found.is_open) == list(range(16, 28))
    assert marked(found.can_be_covered) == list(range(18, 27))


def test_shifts_with_the_same_contract_and_ends_are_pooled(week_of, contract):
    contracts = contract(4, 5, name="a"), contract(5, name="b")
    rules = WorkRules(contracts, REST, recourse=Recourse(10 * HOUR, 0, Allowance(HOUR, 1)))
    pools = catalogue_for(week_of((8, 14)), rules).pools
    named = [[(s.contract.name, s.span.start / HOUR, s.span.end / HOUR) for s in p] for p in pools]
    assert sorted(named) == [[("a", 8, 12)], [("a", 8, 13), ("a", 9, 13)], [("b", 8, 13)]]


@pytest.mark.parametrize(
    ("recourse", "hours"),
    [
        (None, []),
        (Recourse(20 * HOUR, 90 * MINUTE, Allowance(HOUR, 1)), [21, 22, 23]),
        (Recourse(20 * HOUR, 6 * HOUR, Allowance(HOUR, 1)), []),
    ],
    ids=["no review", "until midnight", "notice past midnight"],
)
def test_the_review_reaches_from_the_notice_to_the_end_of_each_day(
    week_of, contract, recourse, hours
):
    found = catalogue_for(week_of((0, 168)), WorkRules((contract(8),), REST, recourse=recourse))
    assert marked(found.is_reviewed) == [24 * day + hour for day in range(7) for hour in hours]


def test_overlap_gives_the_share_of_each_step_and_wraps_round(week_of, contract, span):
    found = catalogue_for(week_of((0, 168)), WorkRules((contract(8),), REST))
    assert found.overlap(span(8.25, 8.75)) == {8: 0.5}
    assert found.overlap(span(22.5, 25.25, day=6)) == {166: 0.5, 167: 1, 0: 1, 1: 0.25}
