"""The program against a list of every legal roster of a tiny week.

The list and its costs follow the rules as written, in whole hours. The days are so short that
everyone has enough rest, all starts fall in one band, and no allowance has over four lengths.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import chain, combinations, combinations_with_replacement, product
from typing import NamedTuple

import numpy as np
import pytest

from planner.optimize.model.needs import Weights
from planner.optimize.search.anonymous import AnonymousProgram
from planner.problem.control import RunControl
from planner.problem.params import (
    SearchParams,
)
from shifts.calendar import DAY, HOUR, Hours
from shifts.catalogue import catalogue_for
from shifts.checker import violations
from shifts.rules import Allowance, BreakRule, Contract, Premium, Recourse, WorkRules

OPENS, CLOSES = 8, 13
REVIEW, NOTICE = 9, 1
PREMIUM_FROM = 11
OVERTIME_PREMIUM = 0.5


class Terms(NamedTuple):
    """A break lasts an hour, and starts one of `break_after` hours into the shift."""

    name: str
    wage: int
    lengths: tuple[int, ...]
    days: tuple[int, int]
    max_people: int
    max_share: Fraction | None = None
    break_after: tuple[int, ...] = ()
    break_is_paid: bool = False


class Duty(NamedTuple):
    terms: Terms
    start: int
    end: int
    pause: int | None

    def paid_hours(self):
        hours = range(self.start, self.end)
        return [hour for hour in hours if hour != self.pause or self.terms.break_is_paid]


@dataclass(frozen=True, eq=False)
class Tiny:
    """`needs` is by tier, outlook, day and hour. An allowance is (hours, share who volunteer)."""

    days: int
    contracts: tuple[Terms, ...]
    premium: list[float]
    overtime: tuple[int, Fraction]
    time_off: tuple[int, Fraction]
    chances: np.ndarray
    needs: np.ndarray
    prices: np.ndarray
    per_person: float


def draw(seed, recourse):
    rng = np.random.default_rng(seed)

    def one_of(*options):
        return options[rng.integers(len(options))]

    days, outlooks = one_of(2, 2, 3), one_of(2, 3) if recourse else 1
    share = one_of(None, Fraction(1, 4), Fraction(2, 5))
    long = Terms("long", one_of(18, 20), (4,), (2, 2), 2, None, (1, 2), one_of(True, False))
    short = Terms("short", one_of(15, 24), one_of((2,), (3,)), (1, 2), 2, share)
    if days == 3:
        long = long._replace(lengths=(5,), days=one_of((2, 3), (3, 3)))
        short = short._replace(lengths=one_of((2, 4), (3,)), days=(1, 1))
    # Time off stops short of a paid break, which has a test of its own.
    overtime = one_of(1, 2), one_of(Fraction(2, 5), Fraction(1, 2), Fraction(1))
    time_off = 1 if long.break_is_paid else 2, one_of(Fraction(2, 5), Fraction(3, 4))
    allowances = (overtime, time_off) if recourse else ((0, Fraction(0)),) * 2
    wanted = rng.integers(0, 4, (outlooks, 7, 24))
    needs = np.stack([wanted, wanted // 2])
    needs[:, :, days:] = needs[..., :OPENS] = needs[..., CLOSES:] = 0
    prices = rng.uniform(25, 90, (2, 7, 24)).cumsum(axis=0)
    premium = [one_of(0, 0.25, 0.6) for _ in range(days)]
    chances = rng.dirichlet([3] * outlooks, 7)
    return Tiny(days, (long, short), premium, *allowances, chances, needs, prices, one_of(0, 7))


def hourly(tiny, day, terms, hour):
    return terms.wage * (1 + tiny.premium[day] * (hour >= PREMIUM_FROM))


def outlook_cost(tiny, day, outlook, duties, ends):
    """Pay and the price of shortfall, if the day's duties finish at these ends."""
    cost, present = 0.0, [0] * 24
    for duty, end in zip(duties, ends, strict=True):
        paid = duty._replace(end=end).paid_hours()
        cost += sum(hourly(tiny, day, duty.terms, hour) for hour in paid)
        cost += OVERTIME_PREMIUM * duty.terms.wage * max(end - duty.end, 0)
        for hour in range(duty.start, end):
            present[hour] += hour != duty.pause
    for hour in range(OPENS, CLOSES):
        wanted, vital = tiny.needs[:, outlook if hour >= REVIEW + NOTICE else 0, day, hour].tolist()
        for missing in range(present[hour] + 1, wanted + 1):
            cost += tiny.prices[int(missing <= vital), day, hour]
    return cost


def legal_ends(tiny, duties):
    """Every way to change the day's ends. Time off follows the last place for an unpaid break."""

    def ends_of(duty):
        if duty.end < REVIEW + NOTICE:
            return [duty.end]
        unpaid = () if duty.terms.break_is_paid else duty.terms.break_after
        stays_until = duty.start + 1 + max(unpaid, default=0)
        soonest = max(duty.end - tiny.time_off[0], REVIEW + NOTICE, stays_until)
        return range(soonest, min(duty.end + tiny.overtime[0], CLOSES) + 1)

    may_stay, may_go = (int(share * len(duties)) for _, share in (tiny.overtime, tiny.time_off))
    for ends in product(*map(ends_of, duties)):
        moves = [end - duty.end for duty, end in zip(duties, ends, strict=True)]
        if sum(move > 0 for move in moves) <= may_stay and sum(m < 0 for m in moves) <= may_go:
            yield ends


def teams(tiny, terms):
    """Every team on a contract: its size, its paid hours, and each day's duties."""
    duties = [
        Duty(terms, start, start + length, pause)
        for length in terms.lengths
        for start in range(OPENS, CLOSES - length + 1)
        for pause in [start + after for after in terms.break_after] or [None]
    ]
    weeks = [
        tuple(zip(days, chosen, strict=True))
        for count in range(terms.days[0], terms.days[1] + 1)
        for days in combinations(range(tiny.days), count)
        for chosen in product(duties, repeat=count)
    ]
    found = set()
    for size in range(terms.max_people + 1):
        for team in combinations_with_replacement(weeks, size):
            work = sorted(chain(*team))
            by_day = tuple(tuple(duty for d, duty in work if d == day) for day in range(tiny.days))
            found.add((size, sum(len(duty.paid_hours()) for _, duty in work), by_day))
    return found


def brute_force(tiny):
    @cache
    def day_cost(day, duties):
        ways = list(legal_ends(tiny, duties))
        return sum(
            chance * min(outlook_cost(tiny, day, outlook, duties, ends) for ends in ways)
            for outlook, chance in enumerate(tiny.chances[day])
        )

    def costs():
        for both in product(*(teams(tiny, terms) for terms in tiny.contracts)):
            sizes, hours, work = zip(*both, strict=True)
            shares = zip((terms.max_share for terms in tiny.contracts), hours, strict=True)
            if all(share is None or own <= share * sum(hours) for share, own in shares):
                days = enumerate(zip(*work, strict=True))
                yield tiny.per_person * sum(sizes) + sum(day_cost(d, a + b) for d, (a, b) in days)

    return min(costs())


def cost_of(tiny, solution):
    """The expected cost of a roster and its playbook."""
    terms = {terms.name: terms for terms in tiny.contracts}
    total = tiny.per_person * len(solution.roster)
    for day in range(tiny.days):
        duties = {}
        for person in solution.roster:
            for shift in (shift for shift in person.shifts if shift.day == day):
                start, end = (time % DAY // HOUR for time in shift.span)
                pause = shift.breaks[0].start % DAY // HOUR if shift.breaks else None
                duties[person.name] = Duty(terms[person.contract.name], start, end, pause)
        for outlook, changes in enumerate(solution.playbook[day]):
            moved = {change.person.name: change.end % DAY // HOUR for change in changes}
            ends = [moved.get(name, duty.end) for name, duty in duties.items()]
            cost = outlook_cost(tiny, day, outlook, duties.values(), ends)
            total += tiny.chances[day, outlook] * cost
    return total


def contract_for(terms):
    after = [hours * HOUR for hours in terms.break_after]
    return Contract(
        terms.name,
        terms.wage,
        tuple(length * HOUR for length in terms.lengths),
        *terms.days,
        breaks=(BreakRule(HOUR, after[0], after[-1], terms.break_is_paid),) if after else (),
        max_share=terms.max_share and float(terms.max_share),
        max_people=terms.max_people,
    )


@pytest.fixture
def solve(week_of):
    """The program's solution, once the checker has passed it."""

    def run(tiny, polish=True, **params):
        week = week_of(*[(OPENS, CLOSES)] * tiny.days)
        premiums = tuple(
            Premium((Hours(day, PREMIUM_FROM * HOUR, DAY),), extra)
            for day, extra in enumerate(tiny.premium)
        )
        overtime = Allowance(tiny.overtime[0] * HOUR, float(tiny.overtime[1]), OVERTIME_PREMIUM)
        time_off = Allowance(tiny.time_off[0] * HOUR, float(tiny.time_off[1]))
        recourse = Recourse(REVIEW * HOUR, NOTICE * HOUR, overtime, time_off)
        contracts = tuple(map(contract_for, tiny.contracts))
        rules = WorkRules(contracts, 11 * HOUR, premiums, recourse if overtime.up_to else None)
        weights = Weights(tuple(tiny.chances), tiny.prices.reshape(2, -1), tiny.per_person)
        needs = tiny.needs.reshape(2, -1, 7 * 24)
        solution = AnonymousProgram(
            catalogue_for(week, rules), weights, SearchParams(**params)
        ).solve(needs, RunControl(), polish)
        assert violations(solution.roster, week, rules, solution.playbook) == []
        return solution

    return run


@pytest.mark.parametrize("recourse", [False, True], ids=["fixed", "recourse"])
@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_that_of_brute_force(solve, seed, recourse):
    tiny = draw(seed, recourse)
    optimum, solution = brute_force(tiny), solve(tiny)
    assert solution.objective == pytest.approx(optimum)
    assert cost_of(tiny, solution) == pytest.approx(optimum)
    assert solution.gap == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("polish", [False, True], ids=["rough", "polished"])
@pytest.mark.parametrize("seed", range(10, 14))
def test_the_gap_holds_the_optimum_when_the_search_proves_nothing(solve, seed, polish):
    params = {"small_to_prove": 0, "small_to_dive": 0 if seed % 2 else math.inf}
    tiny = draw(seed, recourse=True)
    optimum, solution = brute_force(tiny), solve(tiny, polish, **params)
    assert solution.objective * (1 - solution.gap) <= optimum + 1e-6
    assert optimum <= solution.objective + 1e-6
    assert cost_of(tiny, solution) == pytest.approx(solution.objective)


def test_time_off_over_a_paid_break_never_counts_on_people_who_are_gone(solve):
    tiny = draw(1, recourse=True)
    long, short = tiny.contracts
    contracts = long._replace(break_is_paid=True), short
    tiny = replace(tiny, contracts=contracts, time_off=(2, Fraction(1)))
    solution = solve(tiny)
    assert brute_force(tiny) - 1e-6 <= cost_of(tiny, solution) <= solution.objective + 1e-6
