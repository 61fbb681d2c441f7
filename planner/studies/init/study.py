"""`planner.init`: from exports, or from nothing, to a scenario file."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path

import numpy as np

from planner.errors import InputError, Issue, option
from planner.problem.control import Progress
from planner.reading.calls.call_table import CallTable
from planner.reading.calls.hints import NO_HINTS, Hints
from planner.reports.writing import unwritable
from planner.result.history import StartingScenario
from planner.scenario.hints import hints_from_options
from planner.scenario.hours import INTERVALS
from planner.scenario.loading import load_scenario
from planner.scenario.values import format_duration
from planner.studies.arguments import check_listener, output_path
from planner.studies.history.exports import (
    File,
    paths_among,
    period_length,
    read_exports,
    some_exports,
)
from planner.studies.history.hours import UsualWeek, usual_interval, usual_week
from planner.studies.init.example import CALLS_FILE, example_calls, example_scenario
from planner.studies.init.scenario_text import assumed_keys, is_round_the_clock, scenario_text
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
    encoding: str | None = None,
    out: File | None = None,
    progress: Progress | None = None,
) -> StartingScenario:
    """Write a scenario file to start from, for the week after the calls end.

    Args:
        files: The calls: a file's path, a pattern such as `exports/*.csv`, or a list of these. The
            scenario names them, so a DataFrame will not do. Without any, an example scenario is
            written, with made-up calls beside it.
        interval: The length of the scenario's periods, which is 15, 30 or 60 minutes: text such as
            `30min`, seconds, or a timedelta. By default one that suits the calls.
        columns: Which column has which role, as a mapping such as `{"time": "When"}` or as the
            text `time=When,calls=Offered`. By default this is found from the table.
        queue: The one queue whose calls are kept. By default all are.
        timezone: The centre's own zone, such as `Europe/London`.
        date_order: `dmy`, `mdy` or `ymd`, where the dates do not show it.
        encoding: That of files which are not in UTF-8, such as `cp932`. By default it is guessed.
        out: The new file, or its folder. By default `scenario.yaml` in the working directory.
        progress: Called with a line of text every few seconds of a long read, from another thread.

    Returns:
        What was written, and which of its keys are only assumed.

    Raises:
        InputError: If an argument is wrong, the calls cannot be read, or a file is in the way.
            Nothing is written then.
    """
    check_listener("progress", progress)
    hints = Hints(**hints_from_options(columns, queue, timezone, date_order, encoding))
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
    paths = _files_to_name(files)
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


def _files_to_name(files: object) -> list[Path]:
    sources = some_exports(files, "files")
    paths = paths_among(sources)
    if len(paths) < len(sources):
        message = "a scenario file names its calls by their path, and a DataFrame has none."
        remedy = "Save the frame with its method to_csv, and give that file's path."
        raise InputError(Issue(option="files", message=message, remedy=remedy))
    return paths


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
    path = output_path(out) or Path()
    name = os.fspath(out or "")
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
