"""Plan a week's roster and state the chance that it meets the service level."""

from importlib import import_module
from typing import TYPE_CHECKING

from planner.errors import InputError, Issue

if TYPE_CHECKING:
    from planner.inputs.loading import load
    from planner.problem.problem import Problem
    from planner.result.announcement import Announcement, Replay
    from planner.result.backtest import Backtest
    from planner.result.check import Check, Violation
    from planner.result.comparison import Comparison
    from planner.result.event import Event
    from planner.result.forecast import Forecast
    from planner.result.history import History, StartingScenario
    from planner.result.plan import Plan, PlanInterrupted
    from planner.result.prices import Prices
    from planner.result.review import Review
    from planner.result.staffing import FileStaffing, PeriodStaffing
    from planner.studies.announcing import announce
    from planner.studies.backtest.study import backtest
    from planner.studies.checking import check, evaluate, validate
    from planner.studies.compare.study import compare
    from planner.studies.forecasting import forecast
    from planner.studies.history.study import history
    from planner.studies.init.study import init
    from planner.studies.planning import plan, solve
    from planner.studies.price.study import price
    from planner.studies.review.study import review
    from planner.studies.staff.study import staff

__all__ = [
    "Announcement",
    "Backtest",
    "Check",
    "Comparison",
    "Event",
    "FileStaffing",
    "Forecast",
    "History",
    "InputError",
    "Issue",
    "PeriodStaffing",
    "Plan",
    "PlanInterrupted",
    "Prices",
    "Problem",
    "Replay",
    "Review",
    "StartingScenario",
    "Violation",
    "announce",
    "backtest",
    "check",
    "compare",
    "evaluate",
    "forecast",
    "history",
    "init",
    "load",
    "plan",
    "price",
    "review",
    "solve",
    "staff",
    "validate",
]

# These load on first use, so that `planner --help` need not wait for the solver.
_HOMES = {
    "Announcement": "planner.result.announcement",
    "Backtest": "planner.result.backtest",
    "Check": "planner.result.check",
    "Comparison": "planner.result.comparison",
    "Event": "planner.result.event",
    "FileStaffing": "planner.result.staffing",
    "Forecast": "planner.result.forecast",
    "History": "planner.result.history",
    "PeriodStaffing": "planner.result.staffing",
    "Plan": "planner.result.plan",
    "PlanInterrupted": "planner.result.plan",
    "Prices": "planner.result.prices",
    "Problem": "planner.problem.problem",
    "Replay": "planner.result.announcement",
    "Review": "planner.result.review",
    "StartingScenario": "planner.result.history",
    "Violation": "planner.result.check",
    "announce": "planner.studies.announcing",
    "backtest": "planner.studies.backtest.study",
    "check": "planner.studies.checking",
    "compare": "planner.studies.compare.study",
    "evaluate": "planner.studies.checking",
    "forecast": "planner.studies.forecasting",
    "history": "planner.studies.history.study",
    "init": "planner.studies.init.study",
    "load": "planner.inputs.loading",
    "plan": "planner.studies.planning",
    "price": "planner.studies.price.study",
    "review": "planner.studies.review.study",
    "solve": "planner.studies.planning",
    "staff": "planner.studies.staff.study",
    "validate": "planner.studies.checking",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
