import math

import pytest

from planner.optimize.milp.solver import OutOfTimeError, Solver
from planner.optimize.search import anonymous as search

PASSED = -math.inf


@pytest.fixture(scope="module")
def case(random_case):
    """A week whose rough roster polishing improves."""
    return random_case(3)


@pytest.fixture
def interrupt(monkeypatch):
    """Press Ctrl-C in the solver's run after so many more, once."""
    run = Solver._run

    def after(count):
        runs = []

        def run_or_stop(solver):
            runs.append(solver)
            if len(runs) == count + 1:
                raise KeyboardInterrupt
            run(solver)

        monkeypatch.setattr(Solver, "_run", run_or_stop)

    return after


def outcome(solution):
    return solution.roster, solution.playbook, solution.objective, solution.gap


def test_equal_inputs_give_equal_rosters(case):
    assert outcome(case.solve()) == outcome(case.solve())


def test_needs_solved_earlier_leave_no_trace(case):
    program, needs = case.build()
    program.solve(2 * needs, math.inf, polish=False)
    assert outcome(program.solve(needs, math.inf, False)) == outcome(case.solve(polish=False))


def test_polishing_later_gives_the_same_roster_as_polishing_at_once(case):
    program, needs = case.build()
    program.solve(needs, math.inf, polish=False)
    assert outcome(program.solve(needs, math.inf)) == outcome(case.solve())


def test_a_deadline_that_has_passed_raises_and_leaves_the_program_usable(case):
    program, needs = case.build()
    with pytest.raises(OutOfTimeError):
        program.solve(needs, PASSED)
    assert outcome(program.solve(needs, math.inf, False)) == outcome(case.solve(polish=False))


def test_finish_one_gives_a_legal_roster_after_the_deadline(case):
    program, needs = case.build()
    solution = program.solve(needs, PASSED, finish_one=True)
    assert solution.stop == "time_limit"
    assert solution.roster
    assert case.violations(solution) == []


def test_a_search_cut_short_goes_on_when_asked_again(random_case, monkeypatch):
    case = random_case(1, days=2, hours=(8, 16), contracts=2, interval=3600)
    program, needs = case.build()

    def press(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("planner.optimize.search.anonymous.Search._branch_week", press)
        assert program.solve(needs, math.inf, polish=False).stop == "interrupted"
    assert outcome(program.solve(needs, math.inf, False)) == outcome(case.solve(polish=False))


def test_ctrl_c_before_any_roster_is_raised(case, interrupt):
    interrupt(0)
    with pytest.raises(KeyboardInterrupt):
        case.solve()


def test_ctrl_c_while_polishing_keeps_the_best_roster_so_far(random_case, interrupt, monkeypatch):
    # Days are solved again one by one, and the search goes on after the first saving.
    monkeypatch.setattr(search, "GOOD_PEOPLE", 0)
    monkeypatch.setattr(search, "SMALL_TO_BRANCH_WEEK", 0)
    case = random_case(0, peak=6, days=5)

    def polish_for(count):
        program, needs = case.build()
        rough = program.solve(needs, math.inf, polish=False)
        interrupt(count)
        return rough, program.solve(needs, math.inf)

    (rough, early), (_, late) = polish_for(0), polish_for(7)
    assert early.stop == late.stop == "interrupted"
    assert outcome(early) == outcome(rough)
    assert late.objective < rough.objective
    assert case.violations(late) == []
