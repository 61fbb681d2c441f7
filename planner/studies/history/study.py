"""`planner.history`: from exports to their totals, their faults and a clean table."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path

from planner.reading.calls.hints import Hints
from planner.reports.csv_files import check_file, write_csv
from planner.result.history import History
from planner.result.plan import TIME_FORMAT
from planner.scenario.hints import hints_from_options
from planner.studies.history.days import missing_days, suspicious_days
from planner.studies.history.exports import (
    File,
    find_exports,
    period_length,
    read_exports,
)
from planner.studies.history.hours import usual_interval, usual_week
from planner.studies.history.regrouping import clean_table
from planner.studies.progress import Progress
from shifts.calendar import MINUTE


def history(
    files: File | Iterable[File],
    *,
    interval: str | float | timedelta | None = None,
    columns: str | Mapping[str, str] | None = None,
    queue: str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    out: File | None = None,
    progress: Progress | None = None,
) -> History:
    """Say what is in a file of calls, a pattern of files, or a list of either.

    Each argument is an option of `planner history`. During a long read, `progress` is called from
    another thread with a line of text. Bad input raises `InputError`.
    """
    hints = Hints(**hints_from_options(columns, queue, timezone, date_order))
    length = period_length(interval)
    paths = find_exports(files)
    if out is not None:
        check_file(Path(out), inputs=paths)
    table = read_exports(paths, hints, progress)
    length = length or table.interval
    rows, warnings = clean_table(table, length)
    if out is not None and table.repeated_calls:
        warnings.append(
            f"{out} holds the mean of an hour that the clocks repeated, so its total is "
            f"{table.repeated_calls:,.10g} calls lower."
        )
    known = rows["time"][rows["calls"].notna()]
    calls = round(float(table.calls.sum() + table.repeated_calls), 6)
    week = usual_week(table, usual_interval(table))
    result = History(
        calls=int(calls) if calls.is_integer() else calls,
        periods=len(known),
        first=f"{known.iloc[0]:{TIME_FORMAT}}",
        last=f"{known.iloc[-1]:{TIME_FORMAT}}",
        interval_minutes=length // MINUTE,
        handle_time_seconds=table.handle_time,
        handle_time_cv=table.handle_time_cv,
        patience_seconds=table.patience,
        open=week.as_written() if week else None,
        missing_days=tuple(map(str, missing_days(table))),
        suspicious_days=tuple(suspicious_days(table, hints.timezone)),
        duplicates=table.duplicates,
        queues=table.queues,
        decisions=table.decisions,
        warnings=(*table.warnings, *warnings),
        table=rows,
    )
    if out is not None:
        write_csv(Path(out), rows)
    return result
