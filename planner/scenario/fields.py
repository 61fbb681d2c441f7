"""The kinds of value that a key can hold, with their limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator, ValidationInfo

from planner.errors import BadValueError
from planner.reading.tables.frames import NamedFrame, TableSource
from planner.scenario.files import find_files
from planner.scenario.hours import INTERVALS, parse_opening
from planner.scenario.source import each_item, single
from planner.scenario.values import (
    format_duration,
    parse_count,
    parse_duration,
    parse_number,
    parse_share,
    quoted,
)
from requirements_models.terms import Definition, Method
from shifts.calendar import DAY, MINUTE, Hours


class Section(BaseModel):
    """A group of keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


@dataclass(frozen=True)
class Context:
    """What some values are read against: the scenario's folder, period and kinds of shift."""

    folder: Path
    interval: int
    kinds: tuple[str, ...]


def context_of(info: ValidationInfo) -> Context:
    assert isinstance(info.context, Context)
    return info.context


def from_text(parse: Callable[[str], object]) -> BeforeValidator:
    """Read a key that holds a single value."""
    return BeforeValidator(lambda raw: parse(single(raw)))


def listed(raw: object) -> object:
    """One group of keys may stand alone, without a list around it."""
    return [raw] if isinstance(raw, dict) else raw


@dataclass(frozen=True)
class Bounds:
    """The least and the most that make sense, and whether each is itself allowed."""

    least: float
    most: float
    above: bool = False
    below: bool = False

    def check(self, text: str, value: float, show: Callable[[float], str]) -> None:
        if value < self.least or (self.above and value == self.least):
            fault = "too low"
        elif value > self.most or (self.below and value == self.most):
            fault = "too high"
        else:
            return
        raise BadValueError(
            f"{quoted(text)} is {fault}.",
            f"Use a value that is {'above' if self.above else 'at least'} {show(self.least)} and "
            f"{'below' if self.below else 'at most'} {show(self.most)}.",
        )

    def number(self, text: str) -> float:
        value = parse_number(text)
        self.check(text, value, "{:.10g}".format)
        return value

    def count(self, text: str) -> int:
        value = parse_count(text)
        self.check(text, value, "{:.0f}".format)
        return value

    def share(self, text: str, largest_bare: float = 1.0) -> float:
        value = parse_share(text, largest_bare)
        self.check(text, value, "{:.0%}".format)
        return value

    def duration(self, text: str) -> float:
        value = parse_duration(text)
        self.check(text, value, format_duration)
        return value

    def whole_minutes(self, text: str) -> int:
        value = self.duration(text)
        if value % MINUTE:
            rounded = format_duration(max(1, round(value / MINUTE)) * MINUTE)
            raise BadValueError(
                f"{quoted(text)} is not in whole minutes.", f"Round it, as in {rounded}."
            )
        return int(value)


SHARE = Bounds(0, 1)
HEAD_COUNT = Bounds(0, 1_000_000)
WAGE = Bounds(0, 10_000_000, above=True)
UP_TO_A_DAY = Bounds(0, DAY, above=True)


def parse_format(text: str) -> int:
    if text not in ("1", "1.0"):
        raise BadValueError(
            f"this version reads format 1, not {quoted(text)}.",
            "Write format: 1, or upgrade the planner if a newer one wrote the file.",
        )
    return 1


def parse_currency(text: str) -> str:
    if not 0 < len(text) <= 8 or not text.isprintable() or any(map(str.isdigit, text)):
        raise BadValueError(
            f"{quoted(text)} is not a currency.", "Give a code or a sign, such as EUR."
        )
    return text


def parse_interval(text: str) -> int:
    remedy = "Use 15min, 30min or 1h."
    try:
        seconds = parse_duration(text)
    except ValueError:
        raise BadValueError(f"{quoted(text)} is not a duration with a unit.", remedy) from None
    if seconds not in INTERVALS:
        raise BadValueError(f"periods of {quoted(text)} cannot be planned.", remedy)
    return int(seconds)


def parse_definition(text: str) -> str:
    known = get_args(Definition)
    if text.lower() not in known:
        raise BadValueError(
            f"{quoted(text)} is not a definition.", f"Use one of {', '.join(known)}."
        )
    return text.lower()


def parse_method(text: str) -> str:
    known, name = get_args(Method), "_".join(text.lower().replace("-", " ").split())
    if name not in known:
        raise BadValueError(f"{quoted(text)} is not a method.", f"Use one of {', '.join(known)}.")
    return name


def read_window(raw: object, info: ValidationInfo) -> int | Literal["day", "week"]:
    return parse_window(single(raw), context_of(info).interval)


def parse_window(text: str, interval: int) -> int | Literal["day", "week"]:
    if text.lower() in ("day", "week"):
        return "day" if text.lower() == "day" else "week"
    remedy = f"Use day, week, or a multiple of {format_duration(interval)} up to 24h."
    try:
        seconds = parse_duration(text)
    except ValueError:
        raise BadValueError(f"{quoted(text)} is not a window of time.", remedy) from None
    if not 0 < seconds <= DAY or seconds % interval:
        raise BadValueError(
            f"{quoted(text)} is not a whole number of periods within a day.", remedy
        )
    return int(seconds)


def read_opening(raw: object, info: ValidationInfo) -> tuple[Hours, ...]:
    return parse_opening(raw, context_of(info).interval)


def _read_tables(raw: object, info: ValidationInfo) -> tuple[TableSource, ...]:
    """Each file once, in the order of their names, and then any frames."""
    found = each_item(raw, lambda item: _tables_of(item, context_of(info).folder))
    paths = {table for table in found if isinstance(table, Path)}
    return (*sorted(paths), *(table for table in found if isinstance(table, NamedFrame)))


def _read_table(raw: object, info: ValidationInfo) -> TableSource:
    tables = _tables_of(raw, context_of(info).folder)
    if len(tables) > 1:
        raise BadValueError(
            f"{quoted(single(raw))} matches {len(tables)} files.", "Name one of them."
        )
    return tables[0]


def _tables_of(raw: object, folder: Path) -> Sequence[TableSource]:
    return [raw] if isinstance(raw, NamedFrame) else find_files(single(raw), folder)


# Plain validators, since pydantic has no schema for a DataFrame.
Tables = Annotated[tuple[TableSource, ...], PlainValidator(_read_tables)]
OneTable = Annotated[TableSource | None, PlainValidator(_read_table)]
