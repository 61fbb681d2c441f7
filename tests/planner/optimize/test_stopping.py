import math

import pytest

from planner.problem.control import RunControl, StoppedError


@pytest.fixture(scope="module")
def case(random_case):
    """A week whose rough roster polishing improves."""
    return random_case(3)


class CancelledAfter(RunControl):
    """Cancelled once the solver has made so many runs."""

    def __init__(self, runs):
        super().__init__()
        self._runs_left = runs
        self._count(0)

    def wait_for(self, future):
        result = super().wait_for(future)
        self._count(1)
        return result

    def _count(self, runs):
        self._runs_left -= runs
        if not self._runs_left:
            self.cancel()


class CancelledAtTheFirstRoster(RunControl):
    def note_roster(self):
        self.cancel()


def outcome(solution):
    return solution.roster, solution.playbook, solution.objective, solution.gap


def test_equal_inputs_give_equal_rosters(case):
    assert outcome(case.solve()) == outcome(case.solve())


def test_needs_solved_earlier_leave_no_trace(case):
    program, needs = case.build()
    program.solve(2 * needs, RunControl(), polish=False)
    assert outcome(program.solve(needs, RunControl(), False)) == outcome(case.solve(polish=False))


def test_polishing_later_gives_the_same_roster_as_polishing_at_once(case):
    program, needs = case.build()
    program.solve(needs, RunControl(), polish=False)
    assert outcome(program.solve(needs, RunControl())) == outcome(case.solve())


def test_a_deadline_that_has_passed_raises_and_leaves_the_program_usable(case):
    program, needs = case.build()
    with pytest.raises(StoppedError, match="time_limit"):
        program.solve(needs, RunControl(-math.inf))
    assert outcome(program.solve(needs, RunControl(), False)) == outcome(case.solve(polish=False))


def test_finish_one_gives_a_legal_roster_after_the_deadline(case):
    program, needs = case.build()
    solution = program.solve(needs, RunControl(-math.inf), finish_one=True)
    assert solution.stop == "time_limit"
    assert solution.roster
    assert case.violations(solution) == []


def test_a_search_cut_short_goes_on_when_asked_again(random_case):
    case = random_case(1, days=2, hours=(8, 16), contracts=2, interval=3600)
    program, needs = case.build()
    assert program.solve(needs, CancelledAtTheFirstRoster(), polish=False).stop == "interrupted"
    assert outcome(program.solve(needs, RunControl(), False)) == outcome(case.solve(polish=False))


def test_cancelling_before_any_roster_is_raised(case):
    program, needs = case.build()
    with pytest.raises(StoppedError, match="interrupted"):
        program.solve(needs, CancelledAfter(1))


def test_cancelling_while_polishing_keeps_the_best_roster_so_far(random_case):
    # Days are solved again one by one, and the search goes on after the first saving.
    case = random_case(0, peak=6, days=5).with_params(good_people=0, small_to_branch_week=0)

    def polish_for(runs):
        program, needs = case.build()
        rough = program.solve(needs, RunControl(), polish=False)
        return rough, program.solve(needs, CancelledAfter(runs))

    (rough, early), (_, late) = polish_for(0), polish_for(7)
    assert early.stop == late.stop == "interrupted"
    assert outcome(early) == outcome(rough)
    assert late.objective < rough.objective
    assert case.violations(late) == []
