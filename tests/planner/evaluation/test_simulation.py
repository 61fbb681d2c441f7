import numpy as np
import pytest
from scipy import stats

from planner.engine.programs import program_for
from planner.evaluation.cost import cost_of
from planner.evaluation.outcome import Share
from planner.evaluation.simulation import HeadCounts, SimulatedWeeks
from planner.problem.control import RunControl
from planner.problem.params import (
    SolveParams,
)
from shifts.calendar import DAY, HOUR, Span
from shifts.roster import Change, Person, Shift


def team(problem, people, start=9, end=17, days=range(5)):
    shifts = tuple(Shift(Span(day * DAY + start * HOUR, day * DAY + end * HOUR)) for day in days)
    return tuple(Person(f"p{n}", problem.rules.contracts[0], shifts) for n in range(people))


def agents(problem, roster, playbook=(), outlooks=None, weeks=1):
    outlooks = np.zeros((weeks, 7), int) if outlooks is None else outlooks
    return HeadCounts(problem, roster, playbook).agents(outlooks, np.random.default_rng(0))


def test_calls_after_the_review_cannot_change_the_recourse(office_problem, with_recourse):
    problem = office_problem(with_recourse)
    requirements, program = program_for(problem, SolveParams())
    solution = program.solve(requirements.needs(np.zeros(7)), RunControl(), polish=False)
    weeks = SimulatedWeeks.sampled(problem, 200, np.random.SeedSequence(0))

    def head_counts():
        return agents(problem, solution.roster, solution.playbook, weeks.outlooks())

    decided = head_counts()
    assert len(np.unique(decided, axis=0)) > 1
    by_hour = decided.reshape(200, 7, 24)
    assert (by_hour[:, :, 9:12] == by_hour[0, :, 9:12])[:, :5].all()
    weeks.calls[:, :, 11:] = np.random.default_rng(1).integers(0, 500, (200, 7, 13))
    assert (head_counts() == decided).all()
    weeks.calls[:, :, 10] += 30
    assert (head_counts() != decided).any()


def test_a_review_inside_a_period_sees_only_its_first_part(office_problem, with_recourse):
    problem = office_problem(with_recourse | {"recourse.review": "10:15"})
    weeks = SimulatedWeeks.sampled(problem, 4000, np.random.SeedSequence(0))
    seen = weeks.calls.reshape(4000, 7, 96)[:, 0, :41].sum(axis=1)
    assert seen.mean() == pytest.approx(30 + 40 / 4, rel=0.01)
    outlooks = problem.outlooks[0]
    assert (weeks.outlooks()[:, 0] == outlooks.which(seen)).all()
    shares = np.bincount(weeks.outlooks()[:, 0]) / 4000
    assert shares == pytest.approx(outlooks.probability, abs=0.02)


def test_changes_apply_in_their_outlook_and_are_priced_by_its_chance(office_problem, with_recourse):
    problem = office_problem(with_recourse)
    roster = team(problem, 2)
    playbook = [[() for _ in day.probability] for day in problem.outlooks]
    playbook[0][0] = (Change(roster[0], roster[0].shifts[0], 15 * HOUR),)
    playbook[0][1] = (Change(roster[1], roster[1].shifts[0], 18 * HOUR),)
    outlooks = np.zeros((3, 7), int)
    outlooks[:, 0] = 0, 1, 2
    monday = agents(problem, roster, playbook, outlooks)[:, 14:19]
    assert monday.tolist() == [[2, 1, 1, 0, 0], [2, 2, 2, 1, 0], [2, 2, 2, 0, 0]]
    quiet, next_up = problem.outlooks[0].probability[:2]
    cost = cost_of(problem, roster, playbook)
    assert cost.wages == 2 * 40 * 20
    assert cost.expected_recourse == pytest.approx(-2 * 20 * quiet + 30 * next_up, abs=0.005)


def test_absence_takes_whole_shifts_at_random(office_problem):
    problem = office_problem({"staff.absence": "20%"})
    monday = agents(problem, team(problem, 10), weeks=4000)[:, 9:17]
    assert (monday == monday[:, :1]).all()
    shares = np.bincount(monday[:, 0], minlength=11) / 4000
    assert shares == pytest.approx(stats.binom.pmf(range(11), 10, 0.8), abs=0.02)


def test_shrinkage_takes_its_share_on_average(office_problem):
    problem = office_problem({"staff.shrinkage": "25%"})
    monday = agents(problem, team(problem, 10), weeks=1000)[:, 9:17]
    assert set(monday.ravel()) == {7, 8}
    assert monday.mean() == pytest.approx(7.5, abs=0.02)


def test_the_last_night_of_the_week_is_worked_on_its_first_morning(office_problem):
    problem = office_problem({"open": "always"})
    (week,) = agents(problem, team(problem, 1, start=22, end=30, days=[6]))
    assert np.flatnonzero(week).tolist() == [0, 1, 2, 3, 4, 5, 166, 167]


def test_windows_run_from_opening_and_those_without_calls_do_not_count(office_problem, write_calls):
    # Windows are 09-12, 12-15 (no calls) and the shorter 15-17, of which only the first is staffed.
    write_calls(lambda moment: 0 if 12 <= moment.hour < 15 else 40)
    problem = office_problem({"target.per": "3h", "demand.patience": "1min"})
    outcome = SimulatedWeeks.sampled(problem, 50, np.random.SeedSequence(0)).judge(
        team(problem, 40, end=12), (), RunControl()
    )
    assert outcome.probability.value == 0.5
    assert outcome.level.value == pytest.approx(3 / 5, abs=0.01)
    assert outcome.abandoned == pytest.approx(2 / 5, abs=0.01)
    assert not outcome.met


def test_the_interval_is_wilsons_for_independent_weeks():
    hits = (np.arange(200) < 180).astype(int)[:, None]
    expected = stats.binomtest(180, 200).proportion_ci(method="wilson")
    assert Share(hits, np.ones_like(hits)).interval == pytest.approx(expected, abs=1e-6)


def test_days_that_move_together_count_as_one():
    hits = (np.arange(200) < 180).astype(int)[:, None].repeat(5, axis=1)
    expected = stats.binomtest(180, 200).proportion_ci(method="wilson")
    assert Share(hits, np.ones_like(hits)).interval == pytest.approx(expected, abs=1e-6)
