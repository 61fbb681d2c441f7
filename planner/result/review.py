"""What a review on the day gives back. Shares are fractions and times are local."""

from dataclasses import dataclass
from typing import Any

from planner.result.summaries import summary_of
from shifts.rules import Action


@dataclass(frozen=True)
class Request:
    """From `start` to `end` is the time that is added to a person's shift, or given up."""

    person: str
    action: Action
    start: str
    end: str


@dataclass(frozen=True, kw_only=True)
class Review:
    """How a day is going against its plan, and whom to ask to stay or let go early.

    Attributes:
        name: The scenario's name.
        target: The service target, in words.
        currency: The currency of all amounts, or None if the scenario names none.
        day: The date that is reviewed, such as "2027-03-01".
        at: The local moment of the review, such as "2027-03-01 10:00".
        calls: The number of calls that came on that day, up to that moment.
        forecast: The number of calls that the plan had expected by then.
        busyness: The factor to expect on the rest of the day's forecast, such as 1.1 for 10% more
            calls. Once the day is over, it is the factor for the whole day.
        probability_before: The chance, from 0 to 1, of reaching the service level if nothing is
            changed.
        probability_after: The same chance if all the `actions` are taken.
        actions: The overtime and time off to ask for, each with its person and its times.
        cost: The money that the `actions` add. It is negative if time off saves more than overtime
            costs.
        warnings: What to know before relying on the figures, each as a text.
    """

    name: str
    target: str
    currency: str | None
    day: str
    at: str
    calls: float
    forecast: float
    busyness: float
    probability_before: float
    probability_after: float
    actions: tuple[Request, ...]
    cost: float
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """Give the result as plain JSON values.

        Returns:
            The object that `planner review --json` prints: a `format` number, and every field.
        """
        return summary_of(self)
