from dataclasses import replace

import numpy as np
import pytest

from shifts.calendar import DAY, HOUR, MINUTE

STEP = 30 * MINUTE
ROUND_THE_CLOCK = {"days": 7, "hours": (0, 24), "interval": HOUR}


@pytest.fixture
def random_case(random_case):
    """Branching through a tiny program would hide the faults of the methods for larger ones."""
    return lambda *seed, **terms: random_case(*seed, **terms).with_params(small_to_prove=0)


@pytest.fixture
def missing(on_duty):
    """The people missing in each outlook and half hour, counted from the roster and playbook."""

    def count(case, solution):
        present = np.tile(on_duty(solution.roster, STEP), (len(case.wanted), 1))
        wanted = case.wanted.repeat(HOUR // STEP, axis=1)
        reviewed = np.zeros(present.shape[1], bool)
        for day, outlooks in enumerate(solution.playbook if case.rules.recourse else ()):
            recourse = case.rules.recourse
            start = day * DAY + recourse.review + recourse.notice
            reviewed[start // STEP : (day + 1) * DAY // STEP] = True
            for outlook, changes in enumerate(outlooks):
                for change in changes:
                    present[outlook] -= case.calendar.presence(change.shift.on_duty(), STEP)
                    present[outlook] += case.calendar.presence(change.worked().on_duty(), STEP)
        is_open = case.calendar.is_open.ravel().repeat(case.calendar.interval // STEP)
        return np.maximum(np.where(reviewed, wanted, wanted[0]) * is_open - present, 0)

    return count


def paid_hours(roster, name):
    return sum(person.paid_time for person in roster if person.contract.name == name) / HOUR


@pytest.mark.parametrize("seed", range(12))
def test_uncapped_contracts_cover_every_need_with_a_legal_roster(random_case, missing, seed):
    case = random_case(seed).with_params(small_to_dive=0 if seed % 2 else np.inf)
    case = replace(case, is_strict=True)
    solution = case.solve(polish=False)
    assert case.violations(solution) == []
    assert not missing(case, solution).any()
    assert not solution.short[1:].any()


@pytest.mark.parametrize("seed", range(20, 28))
def test_capped_contracts_give_a_legal_roster_that_owns_up_to_its_shortfall(
    random_case, missing, seed
):
    terms = {"max_people": 1 + seed % 4}, {"max_share": 0.4}
    case = random_case(seed, contracts=2).with_terms(*terms)
    solution = case.solve(polish=False)
    assert solution.roster
    assert case.violations(solution) == []
    marked = solution.short[1:].any(axis=0).repeat(7 * DAY // STEP // solution.short.shape[1])
    assert marked[missing(case, solution).any(axis=0)].all()


@pytest.mark.parametrize("cap", [{"max_people": 0}, {"max_share": 0.0}])
def test_a_cap_of_zero_leaves_the_work_to_the_other_contract(random_case, cap):
    case = random_case(3, contracts=2).with_terms({"wage": 1.0, **cap}, {})
    assert {person.contract.name for person in case.solve(polish=False).roster} == {"b"}


def test_when_nobody_may_work_every_open_step_is_short(random_case):
    case = random_case(3, contracts=1, interval=HOUR).with_terms({"max_people": 0})
    solution = case.solve()
    assert solution.roster == ()
    assert solution.short[0].tolist() == case.calendar.is_open.ravel().tolist()


def test_no_needs_take_nobody(random_case):
    case = random_case(5)
    solution = replace(case, wanted=0 * case.wanted).solve()
    assert (solution.roster, solution.objective, solution.gap) == ((), 0, 0)
    assert solution.is_good


@pytest.mark.parametrize("factor", [2**-5, 2**16])
def test_the_roster_is_the_same_in_any_currency(random_case, factor):
    def shifts(solution):
        return [person.shifts for person in solution.roster]

    case = random_case(5, peak=10)
    wages = ({"wage": factor * contract.wage} for contract in case.rules.contracts)
    usual, other = case.solve(polish=False), case.with_terms(*wages).solve(polish=False)
    assert shifts(other) == shifts(usual)
    assert other.objective == pytest.approx(factor * usual.objective)


@pytest.mark.parametrize(
    ("seed", "week", "shares"),
    [
        (18, {"peak": 26, "days": 7}, (0.5, 0.5)),
        (41, {"peak": 24, "days": 7}, (0.8, 0.2)),
    ],
)
def test_shares_that_add_up_to_one_are_met_exactly(random_case, seed, week, shares):
    case = random_case(seed, contracts=len(shares), **week)
    case = case.with_terms(*({"max_share": share} for share in shares))
    solution = case.solve(polish=False)
    hours = np.array([paid_hours(solution.roster, name) for name in "abc"[: len(shares)]])
    assert solution.gap < 0.1
    assert hours / hours.sum() == pytest.approx(shares)
    assert case.violations(solution) == []


def test_exact_shares_mix_shift_lengths_to_reach_the_smallest_week(random_case):
    """Weeks of 36 hours make up 20%, so the hours are a multiple of 180. 360 are too few."""
    case = random_case(21, peak=18, days=3, contracts=3)
    case = case.with_terms(*({"max_share": share} for share in (0.5, 0.3, 0.2)))
    roster = case.solve(polish=False).roster
    assert [paid_hours(roster, name) for name in "abc"] == [270, 162, 108]


def test_a_dive_ends_when_people_and_shifts_keep_pushing_each_other_up(random_case):
    """With one day each, rounding up a person adds part of a shift, and that part of a person."""
    case = random_case(50, peak=11, contracts=1, **ROUND_THE_CLOCK)
    solution = case.solve(polish=False)
    assert solution.gap < 0.1
    assert case.violations(solution) == []


def test_a_share_that_binds_round_the_clock_is_polished_to_a_small_gap(random_case):
    """HiGHS stalls here for minutes if it rounds the analytic centre."""
    case = random_case(26, peak=13, contracts=2, **ROUND_THE_CLOCK)
    case = case.with_terms({"max_share": 0.25, "wage": 10.0}, {"max_share": 0.95})
    solution = case.solve()
    assert solution.gap < 0.05
    assert case.violations(solution) == []
