"""What checking a roster gives back. Shares are fractions and times are local."""

from dataclasses import dataclass
from typing import Any

from planner.result.plan import Cost, Service, Wishes
from planner.result.summaries import summary_of


@dataclass(frozen=True)
class Violation:
    """A rule of work that a roster breaks.

    Attributes:
        person: Who breaks it, or None if it concerns the whole team.
        rule: Its name, such as `min_rest`.
        when: The start of the shift at fault, or None if it concerns the week as a whole.
        message: What is wrong, in a sentence.
    """

    person: str | None
    rule: str
    when: str | None
    message: str

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.person, self.when]))
        return f"{place or 'The team'} ({self.rule}): {self.message}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Check:
    """A roster as it stands. Shares are fractions.

    Attributes:
        name: The scenario's name.
        target: What was asked, in words.
        currency: That of every amount, if the scenario names one.
        people: How many have at least one shift.
        paid_hours: The hours on the roster, without unpaid breaks.
        violations: Every rule of work that it breaks.
        cost: The `wages`, the `expected_recourse` of overtime and time off, and their sum, the
            `expected_total`.
        service: The `level` of calls answered in time and the `probability` of reaching the target
            level, with whether the target is `met` and the same for each of the `days`.
        wishes: How many were asked and granted, or None if nobody has any.
        warnings: Everything worth knowing, the obstacles first.
        obstacles: The parts of the target that it misses. Empty if it misses none.
    """

    name: str
    target: str
    currency: str | None
    people: int
    paid_hours: float
    violations: tuple[Violation, ...]
    cost: Cost
    service: Service
    wishes: Wishes | None
    warnings: tuple[str, ...]
    obstacles: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """The object in summary.json."""
        return summary_of(self)
