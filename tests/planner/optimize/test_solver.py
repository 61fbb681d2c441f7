"""A figure is a bound only where HiGHS says that it solved the program."""

import highspy
import numpy as np
import pytest
from scipy import sparse

from planner.optimize.milp.matrices import Matrices
from planner.optimize.milp.solver import Solver
from planner.problem.control import RunControl


def cover(needed, most=np.inf):
    """Shifts of three hours cost 4 and those of two cost 3, for so many hours of work."""
    return Matrices(
        cost=np.array([4.0, 3.0]),
        matrix=sparse.csc_array([[3.0, 2.0]]),
        row_lower=np.array([needed], float),
        row_upper=np.array([np.inf]),
        lower=np.zeros(2),
        upper=np.full(2, most),
        name=np.array(["shifts"] * 2),
        key=np.arange(2).astype(object),
    )


@pytest.fixture
def unsure_highs(monkeypatch):
    """HiGHS has a solution each time, but does not vouch for it, as after numerical trouble."""
    unknown = highspy.HighsModelStatus.kUnknown
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: unknown)


def test_a_solved_program_gives_its_bounds():
    assert Solver(cover(4), RunControl()).first_relaxation()[1] == pytest.approx(16 / 3)
    assert Solver(cover(4), RunControl()).branch(["shifts"], None, 100)[1] == pytest.approx(6)
    assert Solver(cover(4), RunControl()).branch([], None, 100)[1] == pytest.approx(16 / 3)


def test_a_program_without_a_solution_proves_nothing_and_says_why():
    assert Solver(cover(9, most=1), RunControl()).branch(["shifts"], None, 100) == (None, -np.inf)
    with pytest.raises(RuntimeError, match="Infeasible"):
        Solver(cover(9, most=1), RunControl()).first_relaxation()


def test_a_roster_that_highs_does_not_vouch_for_has_no_bound(random_case, unsure_highs):
    case = random_case(1, days=2, hours=(8, 16), contracts=2, interval=3600)
    solution = case.solve(polish=False)
    assert (solution.gap, solution.is_good) == (1, False)
    assert solution.roster
    assert case.violations(solution) == []
