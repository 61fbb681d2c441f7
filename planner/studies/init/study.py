"""`planner.init`: from exports, or from nothing, to a scenario file."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path

import numpy as np

from planner.errors import InputError, Issue, option
from planner.reading.calls.call_table import CallTable
from planner.reading.calls.hints import NO_HINTS, Hints
from planner.reports.writing import unwritable
from planner.result.history import StartingScenario
from planner.scenario.hints import hints_from_options
from planner.scenario.hours import INTERVALS
from planner.scenario.loading import load_scenario
from planner.scenario.values import format_duration
from planner.studies.history.exports import (
    File,
    find_exports,
    period_length,
    read_exports,
)
from planner.studies.history.hours import UsualWeek, usual_interval, usual_week
from planner.studies.init.example import CALLS_FILE, example_calls, example_scenario
from planner.studies.init.scenario_text import assumed_keys, is_round_the_clock, scenario_text
from planner.studies.progress import Progress
from shifts.calendar import DAYS, HOUR, MINUTE

USUAL_NAME = "scenario.yaml"


def init(
    files: File | Iterable[File] | None = None,
    *,
    interval: str | float | timedelta | None = None,
    columns: str | Mapping[str, str] | None = None,
    queue: str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    out: File | None = None,
    progress: Progress | None = None,
) -> StartingScenario:
    """Write a scenario for the week after the calls in `files` end; without files, the example.

    Each argument is an option of `planner init`. `progress` is as for `history`. Bad input, or a
    file that is in the way, raises `InputError`, and nothing is written.
    """
    hints = Hints(**hints_from_options(columns, queue, timezone, date_order))
    length = period_length(interval)
    if length and length not in INTERVALS:
        message = f"periods of {format_duration(length)} cannot be planned."
        raise InputError(
            Issue(option="interval", message=message, remedy="Use 15min, 30min or 1h.")
        )
    target = _destination(out)
    _refuse_existing(target)
    if files is None:
        if length or hints != NO_HINTS:
            message = "The options say how to read a file of calls, but none is named."
            remedy = "Name one, or leave them out to get the example."
            raise InputError(Issue(message=message, remedy=remedy))
        return _example(target)
    paths = find_exports(files)
    table = read_exports(paths, hints, progress)
    week = _week(table, length, paths[0])
    _write_new({target: scenario_text(table, week, paths, hints, target.parent)})
    return StartingScenario(
        scenario=target,
        files=(target,),
        week=str(week.start),
        interval_minutes=week.interval // MINUTE,
        open=week.as_written(),
        assumed=assumed_keys(table),
        decisions=table.decisions,
        warnings=(*table.warnings, *_doubts(table)),
    )


def _week(table: CallTable, interval: int | None, path: Path) -> UsualWeek:
    if interval and interval < min(table.interval, HOUR):
        message = (
            f"the rows of {path} last {format_duration(table.interval)}, so they say nothing "
            f"about periods of {format_duration(interval)}."
        )
        remedy = f"Leave out {option('interval')}."
        raise InputError(Issue(option="interval", message=message, remedy=remedy))
    week = usual_week(table, interval or usual_interval(table))
    if week is None:
        message = "no period has calls in most weeks, so the opening hours cannot be told."
        remedy = "Give more calls, or run planner init without a file and edit the example."
        raise InputError(Issue(file=str(path), message=message, remedy=remedy))
    if not interval and is_round_the_clock(week):
        return usual_week(table, HOUR) or week
    return week


def _doubts(table: CallTable) -> list[str]:
    known = table.calls.dropna().index
    days = (known[-1].date() - known[0].date()).days + 1
    if days >= DAYS:
        return []
    return [
        f"The calls span only {days} of the week's seven days. The others are taken as closed: "
        "give more history if they are not."
    ]


def _example(target: Path) -> StartingScenario:
    calls = target.with_name(CALLS_FILE)
    if calls == target:
        message = f"{target} is the name of the example's calls."
        raise InputError(Issue(option="out", message=message, remedy="Choose another."))
    _refuse_existing(calls)
    _write_new({target: example_scenario(), calls: example_calls(np.random.default_rng(1))})
    scenario = load_scenario(target)
    keys = scenario.as_given()
    assert isinstance(keys, dict)
    return StartingScenario(
        scenario=target,
        files=(target, calls),
        week=str(scenario.week),
        interval_minutes=scenario.interval // MINUTE,
        open=keys["open"],
        assumed=(),
        decisions=(),
        warnings=(),
    )


def _destination(out: File | None) -> Path:
    """A folder is one that exists, or a name that ends in a slash or has no extension."""
    name = os.fspath(out or "")
    path = Path(name)
    is_folder = os.path.isdir(name) or name.endswith(("/", os.sep))  # noqa: PTH112
    is_file = os.path.isfile(name)  # noqa: PTH113
    return path / USUAL_NAME if is_folder or not (path.suffix or is_file) else path


def _refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        message = f"{path} already exists, and is never overwritten."
        remedy = (
            f"Name another place with {option('out')}, as in {option('out', 'next/week.yaml')}."
        )
        raise InputError(Issue(option="out", message=message, remedy=remedy))


def _write_new(texts: Mapping[Path, str]) -> None:
    """All of the files or none, and never over one that has appeared in the meantime."""
    made = []
    try:
        for path, text in texts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("x", encoding="utf-8", newline="\n") as file:
                made.append(path)
                file.write(text)
    except BaseException as error:
        for one in made:
            one.unlink()
        if isinstance(error, OSError):
            raise unwritable(path, error) from None
        raise
