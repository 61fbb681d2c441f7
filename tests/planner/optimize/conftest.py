from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np
import pytest

from planner.optimize.model.needs import Weights
from planner.optimize.search.anonymous import AnonymousProgram
from planner.problem.control import RunControl
from planner.problem.params import (
    SearchParams,
)
from shifts.calendar import DAY, HOUR, MINUTE, WEEK, Calendar, Hours
from shifts.catalogue import catalogue_for
from shifts.checker import violations
from shifts.rules import Allowance, BreakRule, Contract, Premium, Recourse, WorkRules


@dataclass(frozen=True, eq=False)
class Case:
    """A week to plan. `wanted` holds people by outlook and hour of the week.

    The tiers and their prices are those of a real run: spare, wanted, vital and the floor. If
    `is_strict`, one person short in any outlook costs more than anyone's week.
    """

    calendar: Calendar
    rules: WorkRules
    wanted: np.ndarray
    is_strict: bool = False
    params: SearchParams = field(default_factory=SearchParams)

    def with_terms(self, *terms):
        """The same week, with some terms of each contract changed."""
        pairs = zip(self.rules.contracts, terms, strict=True)
        contracts = tuple(replace(contract, **changed) for contract, changed in pairs)
        return replace(self, rules=replace(self.rules, contracts=contracts))

    def with_params(self, **changes):
        return replace(self, params=replace(self.params, **changes))

    def build(self):
        """The program and its needs."""
        options = catalogue_for(self.calendar, self.rules)
        wages = [contract.wage * options.step / HOUR for contract in self.rules.contracts]
        week = 7 * 12 * max(contract.wage for contract in self.rules.contracts)
        short = np.where(options.is_reviewed, 10 * max(wages), week)
        short = np.full(len(short), len(self.wanted) * week) if self.is_strict else short
        prices = np.stack(np.broadcast_arrays(0.03 * min(wages), short, 2 * short, 32 * week))
        chances = (np.full(len(self.wanted), 1 / len(self.wanted)),) * 7
        wanted = self.wanted.repeat(HOUR // options.step, axis=1) * options.is_open
        needs = np.stack([wanted + (wanted > 0), wanted, wanted * 3 // 4, np.sign(wanted * 3 // 4)])
        return AnonymousProgram(
            options, Weights(chances, prices, 0.01 * min(wages)), self.params
        ), needs

    def solve(self, **options):
        program, needs = self.build()
        return program.solve(needs, RunControl(), **options)

    def violations(self, solution):
        return violations(solution.roster, self.calendar, self.rules, solution.playbook)


def _week_of(*days, interval=HOUR):
    is_open = np.zeros(WEEK // interval, bool)
    for day, hours in enumerate(days):
        if hours:
            start, end = ((24 * day + hour) * HOUR // interval for hour in hours)
            is_open[start:end] = True
    return Calendar(datetime(2027, 3, 1), is_open.reshape(7, -1))


def _on_duty(roster, step):
    shifts = (shift for person in roster for shift in person.shifts)
    return _week_of().presence((span for shift in shifts for span in shift.on_duty()), step)


def _random_contract(rng, name, longest, interval):
    hours = rng.choice(range(3, min(longest, 9) + 1), size=rng.integers(1, 3))
    lengths = tuple(sorted({int(length) * HOUR for length in hours}))
    lunch = BreakRule(interval, HOUR, 2 * HOUR, paid=bool(rng.integers(2)))
    breaks = (lunch,) if rng.random() < 0.6 else ()
    min_days = int(rng.integers(1, 6))
    max_days = int(rng.integers(min_days, 6))
    return Contract(name, float(rng.integers(15, 30)), lengths, min_days, max_days, breaks)


def _random_recourse(rng, review):
    def allowance(premium):
        up_to, volunteers = int(rng.integers(1, 3)) * HOUR, float(rng.choice([0.2, 0.5, 1]))
        return Allowance(up_to, volunteers, premium) if rng.random() < 0.8 else None

    return Recourse(review * HOUR, int(rng.integers(2)) * HOUR, allowance(0.5), allowance(0))


def _random_case(seed, peak=4, days=None, hours=None, contracts=None, interval=None):
    rng = np.random.default_rng(seed)
    opening = int(rng.integers(6, 10))
    hours = hours or (opening, opening + int(rng.integers(6, 12)))
    interval = interval or int(rng.choice([30, 60])) * MINUTE
    open_days = rng.permutation(7) < (days or rng.integers(1, 6))
    week = _week_of(*(hours if is_open else None for is_open in open_days), interval=interval)
    names = "abc"[: contracts or rng.integers(1, 3)]
    terms = tuple(_random_contract(rng, name, hours[1] - hours[0], interval) for name in names)
    evening = Premium(tuple(Hours(day, 15 * HOUR, DAY) for day in range(7)), 0.25)
    premiums = (evening,) if rng.random() < 0.5 else ()
    recourse = _random_recourse(rng, opening + 2) if rng.random() < 0.6 else None
    outlooks = np.array([1, 0.7, 1.3] if recourse else [1])[:, None]
    hump = 0.2 + 0.8 * np.sin(np.pi * (np.arange(7 * 24) % 24) / 24) ** 4
    wanted = np.ceil(peak * hump * rng.uniform(0.7, 1, 7 * 24) * outlooks).astype(np.int64)
    return Case(week, WorkRules(terms, 11 * HOUR, premiums, recourse), wanted)


@pytest.fixture(scope="session")
def week_of():
    """A week from a Monday, with each day's hours of opening and closing. None is a closed day."""
    return _week_of


@pytest.fixture(scope="session")
def on_duty():
    """The people of a roster who are on a shift and not on a break, in each step of the week."""
    return _on_duty


@pytest.fixture(scope="session")
def random_case():
    """A week with uncapped contracts, drawn from a seed. What is not given is drawn too."""
    return _random_case
