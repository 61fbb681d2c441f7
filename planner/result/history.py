"""What `history` and `init` give back. Days and times are local, in ISO form."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from planner.result.summaries import as_json

Kind = Literal["outage", "spike", "quiet", "busy"]


@dataclass(frozen=True)
class SuspiciousDay:
    """A day, or a stretch of it, that is unlike the same weekday in the weeks around it.

    Attributes:
        day: Its date.
        kind: `outage` or `spike` for a stretch, and `quiet` or `busy` for the whole day.
        calls: The calls that came in the stretch or day.
        usual: The calls that usually come then.
        start: The time of day at which the stretch begins, or None for a whole day.
        end: The time of day at which it ends, or None for a whole day.
    """

    day: str
    kind: Kind
    calls: float
    usual: float
    start: str | None = None
    end: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """What a centre's exports hold.

    Attributes:
        calls: The total, with both passes of an hour that the clocks repeated.
        periods: How many periods have a count of calls.
        first: The start of the first of those periods.
        last: The start of the last of them.
        interval_minutes: The length of a period.
        handle_time_seconds: The average handle time, or None if the exports have none.
        handle_time_cv: The standard deviation of handle times divided by their average. None unless
            the exports are a log that shows it.
        patience_seconds: How long callers hold on, on average. None unless the exports are a log
            that shows it.
        open: The regular hours, written as the scenario's key `open` is, or None if there are none.
        missing_days: Dates without data, on weekdays that usually have calls.
        suspicious_days: Days that are unlike the same weekday in the weeks around them.
        duplicates: How many rows were given twice and counted once.
        queues: The names of the queues, if the exports have any.
        decisions: How the calls were read.
        warnings: What you should know about this answer.
        table: The clean table: `time`, `calls` and, if it is known, `handle_time` in seconds.
    """

    calls: float
    periods: int
    first: str
    last: str
    interval_minutes: int
    handle_time_seconds: float | None
    handle_time_cv: float | None
    patience_seconds: float | None
    open: str | dict[str, str] | None
    missing_days: tuple[str, ...]
    suspicious_days: tuple[SuspiciousDay, ...]
    duplicates: int
    queues: tuple[str, ...]
    decisions: tuple[str, ...]
    warnings: tuple[str, ...]
    table: pd.DataFrame = field(repr=False)

    def summary(self) -> dict[str, Any]:
        """The figures as plain JSON values, as the command line prints them."""
        fields = {name: value for name, value in vars(self).items() if name != "table"}
        return dict(as_json(fields | {"suspicious_days": list(map(asdict, self.suspicious_days))}))


@dataclass(frozen=True, kw_only=True)
class StartingScenario:
    """A first scenario file, as `init` wrote it.

    Attributes:
        scenario: The scenario file.
        files: Every file that was written, with the scenario first.
        week: The first of the days that it plans.
        interval_minutes: The length of its periods.
        open: Its opening hours, as it writes them.
        assumed: The keys whose values are assumed, since the calls say nothing about them.
        decisions: How the calls were read.
        warnings: What you should know about this answer.
    """

    scenario: Path
    files: tuple[Path, ...]
    week: str
    interval_minutes: int
    open: str | dict[str, str]
    assumed: tuple[str, ...]
    decisions: tuple[str, ...]
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """The figures as plain JSON values, as the command line prints them."""
        paths = {"scenario": str(self.scenario), "files": list(map(str, self.files))}
        return dict(as_json(vars(self) | paths))
