"""The records of basis.json in format 1, and its text.

Format 1 is released, so these records never change. They use none of the planner's own types,
which leaves those free to be renamed. Times are seconds from `origin`, and durations are seconds.
"""

import json
import zlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, TypeAlias
from zoneinfo import ZoneInfo

from pydantic import TypeAdapter

VERSION = 1

# A start and an end.
Times: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class BusynessRecord:
    day_cv: list[float]
    drift_cv: list[list[float]]
    drift_persistence: float
    drift_time: float
    day_correlation: float


@dataclass(frozen=True)
class QueueRecord:
    handle_time: float
    patience: float | None
    handle_time_cv: float


@dataclass(frozen=True)
class TargetRecord:
    level: float
    wait: float
    confidence: float | None
    window: float
    definition: Literal["offered", "answered", "offered_less_quick_abandons", "virtual"]
    max_abandoned: float | None
    max_occupancy: float | None
    min_agents: int
    max_delayed: float | None
    max_wait: float | None


@dataclass(frozen=True)
class BreakRecord:
    length: int
    earliest: int
    latest: int
    paid: bool


@dataclass(frozen=True)
class ContractRecord:
    name: str
    wage: float
    lengths: tuple[int, ...]
    min_days: int
    max_days: int
    breaks: tuple[BreakRecord, ...]
    starts: Times
    max_share: float | None
    max_people: int | None


@dataclass(frozen=True)
class PremiumRecord:
    """`when` has a weekday, a start and an end on the clock."""

    when: tuple[tuple[int, int, int], ...]
    extra: float


@dataclass(frozen=True)
class AllowanceRecord:
    up_to: int
    volunteers: float
    premium: float


@dataclass(frozen=True)
class RecourseRecord:
    review: int
    notice: int
    overtime: AllowanceRecord | None
    time_off: AllowanceRecord | None


@dataclass(frozen=True)
class RulesRecord:
    contracts: tuple[ContractRecord, ...]
    min_rest: int
    premiums: tuple[PremiumRecord, ...]
    recourse: RecourseRecord | None


@dataclass(frozen=True)
class LimitsRecord:
    """`max_weekends` is the most weekends with work, and in how many weeks."""

    min_time: int
    max_time: int | None
    min_days_in_a_row: int
    max_days_in_a_row: int | None
    days_off_together: int
    max_weekends: tuple[int, int] | None
    max_shifts: tuple[tuple[str, int], ...]
    forbidden: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class WishRecord:
    what: Literal["off", "work", "early", "late", "steady"]
    words: str
    weight: float
    day: int | None
    shift_kind: str | None


@dataclass(frozen=True)
class EmployeeRecord:
    """`contract` is a place in the file's list of `contracts`."""

    name: str
    contract: int
    limits: LimitsRecord
    away: tuple[Times, ...]
    leave: tuple[int, ...]
    pinned: tuple[Times, ...]
    earlier: tuple[Times, ...]
    wishes: tuple[WishRecord, ...]


@dataclass(frozen=True)
class TeamRecord:
    """`kinds` has each kind of shift, with the clock times between which it starts."""

    people: tuple[EmployeeRecord, ...]
    kinds: tuple[tuple[str, Times], ...]
    known_days: int
    wish_worth: float
    fair: tuple[str, ...]


@dataclass(frozen=True)
class ShiftRecord:
    span: Times
    breaks: tuple[Times, ...]


@dataclass(frozen=True)
class PersonRecord:
    """`contract` is a place in the file's list of `contracts`."""

    name: str
    contract: int
    shifts: tuple[ShiftRecord, ...]


@dataclass(frozen=True, kw_only=True)
class BasisRecord:
    """Tables are by day and period.

    `clock_change` has the times of the change, and whether the clocks go back. The `playbook` is
    by day and outlook, and a change in it is a person's name and their shift's new end.
    """

    name: str
    target_in_words: str
    seed: int
    scenario: Any
    timezone: ZoneInfo | None
    columns: dict[str, str]
    queue_name: str | None
    date_order: str | None
    origin: datetime
    is_open: list[list[int]]
    clock_change: tuple[Times, bool] | None
    carried: tuple[Times, ...] | None
    forecast: list[list[float]]
    busyness: BusynessRecord
    queue: QueueRecord
    handle_times: list[list[float]]
    target: TargetRecord
    windows: list[list[int]]
    shrinkage: float
    absence: float
    rules: RulesRecord
    team: TeamRecord | None
    roster: tuple[PersonRecord, ...]
    calls_from: list[list[int]]
    playbook: list[list[list[tuple[str, int]]]]
    currency: str | None = None
    contracts: tuple[ContractRecord, ...]


_ADAPTER = TypeAdapter(BasisRecord)


def encode(record: BasisRecord) -> bytes:
    """One line for each key."""
    values = _ADAPTER.dump_python(
        record, mode="json", warnings=False, fallback=lambda number: number.tolist()
    )
    values = {"format": VERSION, **values}
    values["checksum"] = _checksum(values)
    lines = ",\n".join(
        f'  "{key}": {json.dumps(value, separators=(",", ":"), allow_nan=False)}'
        for key, value in values.items()
    )
    return f"{{\n{lines}\n}}\n".encode()


def decode(values: dict[str, Any]) -> BasisRecord:
    """From the file's JSON. Values that are not as they were written raise `ValueError`."""
    if values.get("checksum") != _checksum({k: v for k, v in values.items() if k != "checksum"}):
        raise ValueError("The checksum does not match.")
    return _ADAPTER.validate_python(values)


def _checksum(values: dict[str, Any]) -> int:
    """Of the values, so that other spacing or line ends do no harm."""
    return zlib.crc32(json.dumps(values, sort_keys=True).encode())
