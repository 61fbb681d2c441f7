"""What planning a week gives back. Shares are fractions and times are local."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

import pandas as pd

from planner.errors import InputError, Issue
from planner.result.summaries import summary_of

TIME_FORMAT = "%Y-%m-%d %H:%M"

Stop: TypeAlias = Literal["time_limit", "interrupted"]


@dataclass(frozen=True)
class Cost:
    wages: float
    expected_recourse: float
    expected_total: float


@dataclass(frozen=True)
class Window:
    start: str
    probability: float


@dataclass(frozen=True)
class DayService:
    """`is_far_below` the target says that the week's figures hide a bad day."""

    day: str
    level: float
    probability: float
    is_far_below: bool = False


@dataclass(frozen=True)
class Service:
    """From simulated weeks that played no part in choosing the roster.

    `backlog` is the calls of an average week that are left waiting when people go home.
    """

    level: float
    probability: float
    probability_interval: tuple[float, float]
    worst_window: Window
    abandoned: float
    met: bool
    days: tuple[DayService, ...]
    backlog: float = 0.0


@dataclass(frozen=True)
class SolverRun:
    """`seconds` is when the search ended. `stages` has the seconds of each stage of the run."""

    status: Literal["optimal", "within_gap"] | Stop
    gap: float
    seconds: float
    stages: dict[str, float] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Refusal:
    person: str
    wish: str


@dataclass(frozen=True)
class Wishes:
    """`cost` is what granting them added. It is None for a roster that was not made for them."""

    asked: int
    granted: int
    cost: float | None
    refused: tuple[Refusal, ...]


@dataclass(frozen=True)
class ShiftChange:
    """Times such as "09:00-17:00", or None for a day off."""

    person: str
    day: str
    before: str | None
    after: str | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """A week's roster, with its cost and its service. Shares are fractions.

    Attributes:
        name: The scenario's name.
        target: What was asked, in words.
        currency: That of every amount, if the scenario names one.
        people: How many have at least one shift.
        paid_hours: The hours on the roster, without unpaid breaks.
        cost: The `wages`, the `expected_recourse` of overtime and time off, and their sum, the
            `expected_total`.
        service: The `level` of calls answered in time and the `probability` of reaching the target
            level, with whether the target is `met` and the same for each of the `days`.
        solver: The search's `status`, `gap` and `seconds`, and the seconds of all `stages`.
        wishes: How many were asked and granted, or None if nobody has any.
        changes: Each shift that differs from the roster that it began from, if there was one.
        warnings: Everything worth knowing, the obstacles first.
        obstacles: Why the target is out of reach, or which rule is broken. Empty if all is well.
        roster: One row a shift, with `person`, `contract`, `start`, `end` and `breaks`.
        coverage: One row a period, with its forecast, its people and its service level.
        playbook: The overtime and time off to ask for, by day and by the calls at the review.
    """

    name: str
    target: str
    currency: str | None
    people: int
    paid_hours: float
    cost: Cost
    service: Service
    solver: SolverRun
    wishes: Wishes | None
    changes: tuple[ShiftChange, ...] | None
    warnings: tuple[str, ...]
    obstacles: tuple[str, ...]
    roster: pd.DataFrame = field(repr=False)
    coverage: pd.DataFrame = field(repr=False)
    playbook: pd.DataFrame = field(repr=False)
    _writer: Callable[..., list[str]] | None = field(default=None, repr=False)

    def summary(self) -> dict[str, Any]:
        """The object in summary.json."""
        return summary_of(self)

    def save(self, folder: str | os.PathLike[str]) -> list[str]:
        """Write the files that `planner plan` writes: all of them or, on a mishap, none.

        Args:
            folder: Where they go. It is made if need be.

        Returns:
            A line for each thing to know, such as a file there that someone had edited, and that
            is kept under another name.

        Raises:
            InputError: The folder cannot be written, or this plan's tables have been edited.
        """
        if self._writer is None:
            message = "This plan was not made by the planner, so it lacks what its files need."
            raise InputError(Issue(message=message, remedy="Save one that `solve` returned."))
        try:
            return self._writer(self, folder)
        except InputError as error:
            issues = (replace(i, option="folder") if i.option == "out" else i for i in error.issues)
            raise InputError(*issues) from None


class PlanInterrupted(KeyboardInterrupt):
    """Ctrl-C came after a roster had been found.

    Args:
        plan: The best plan so far, which is kept under this name.
    """

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.plan = plan
