"""What a user may say about a file, where detection is not enough."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from planner.errors import option
from planner.reading.values.years import PlannedWeek

ROLES = (
    "time",
    "date",
    "calls",
    "forecast",
    "handle_time",
    "queue",
    "answered",
    "end",
    "wait",
    "outcome",
    "priority",
)


@dataclass(frozen=True)
class Hints:
    """`columns` maps a role to a column's name, or to its number from 1.

    `queue` keeps one queue's rows, `timezone` is the centre's own, and `date_order` is `dmy`, `mdy`
    or `ymd`. `for_replay` says that the file is a log, whose order of events is wanted too.
    `encoding` is that of text which does not show its own, and `week` gives dates their year.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    queue: str | None = None
    timezone: ZoneInfo | None = None
    date_order: str | None = None
    for_replay: bool = False
    encoding: str | None = None
    week: PlannedWeek | None = None


NO_HINTS = Hints()


def column_option(role: str) -> str:
    """The two ways to give a column its role, for a remedy."""
    return f"{option('columns', role + '=NAME')} (demand.columns in a scenario)"


QUEUE_OPTION = f"{option('queue')} (demand.queue in a scenario)"
ZONE_OPTION = f"{option('timezone')} (timezone in a scenario)"


def in_scenario_words(warning: str) -> str:
    """Where a scenario named the file, a remedy needs only the second of its two ways."""
    return re.sub(r"`\w+=[^`]*` \(([\w.]+) in a scenario\)", r"`\1`", warning)
