"""The program's personal rules against the checker's, by trying every roster of one person."""

from itertools import pairwise, product

import numpy as np
import pytest

from planner.optimize.milp.solver import Solver
from planner.optimize.model.assignment import assignment
from planner.optimize.model.crews import Crew, DutyTable
from planner.problem.control import RunControl
from shifts.calendar import DAY, HOUR, Span
from shifts.checker import breaches
from shifts.people import Limits, Weekends
from shifts.terms import Duty, Horizon, Terms

DAYS = 8
KINDS = {"early": (6, 8), "late": (14, 6)}
DUTIES = [
    Duty(
        Span(day * DAY + start * HOUR, day * DAY + (start + hours) * HOUR),
        hours * HOUR,
        frozenset([kind]),
    )
    for day in range(DAYS)
    for kind, (start, hours) in KINDS.items()
]


def random_terms(rng):
    def sometimes(value, otherwise=None):
        return value if rng.random() < 0.5 else otherwise

    limits = Limits(
        min_time=sometimes(int(rng.integers(30)) * HOUR, 0),
        max_time=sometimes(int(rng.integers(25, 50)) * HOUR),
        min_days_in_a_row=sometimes(int(rng.integers(2, 4)), 1),
        max_days_in_a_row=sometimes(int(rng.integers(3, 5))),
        days_off_together=sometimes(int(rng.integers(2, 4)), 1),
        max_weekends=sometimes(Weekends(1, 3)),
        max_shifts=sometimes((("late", int(rng.integers(3))),), ()),
        forbidden=sometimes((("early", str(rng.choice(list(KINDS)))),), ()),
    )
    return Terms(
        limits,
        min_days=int(rng.integers(4)),
        max_days=int(rng.integers(4, 9)),
        leave=sometimes(frozenset([int(rng.integers(DAYS))]), frozenset()),
        run=int(rng.integers(-3, 4)),
        weekends=sometimes(frozenset([int(rng.integers(-1, 1))]), frozenset()),
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_program_allows_just_the_weeks_that_the_checker_does(seed):
    rng = np.random.default_rng(seed)
    terms, horizon = (
        random_terms(rng),
        Horizon(DAYS, int(rng.integers(7)), int(rng.choice([0, 11])) * HOUR),
    )
    costs = {s: rng.normal() for s, duty in enumerate(DUTIES) if duty.day not in terms.leave}

    def is_legal(week):
        duties = [DUTIES[s] for s in week]
        return (
            terms.min_days <= len(week) <= terms.max_days
            and all(b.span.start - a.span.end >= horizon.min_rest for a, b in pairwise(duties))
            and not any(breaches(duties, terms, horizon))
        )

    by_day = [[(), *((s,) for s in costs if DUTIES[s].day == day)] for day in range(DAYS)]
    weeks = sorted(
        (sum(days, ()) for days in product(*by_day)), key=lambda week: sum(map(costs.get, week))
    )
    best = next(filter(is_legal, weeks), None)
    matrices = assignment(
        DutyTable(horizon, DUTIES, broken=1e4), [Crew(terms, costs)], [], RunControl()
    )
    values, _ = Solver(matrices, RunControl()).branch(["assigned"], None, nodes=10_000)
    if best is None:
        assert matrices.cost @ values > 100
    else:
        assert matrices.cost @ values == pytest.approx(sum(map(costs.get, best)), abs=1e-4)
