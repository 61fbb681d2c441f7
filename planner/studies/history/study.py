"""`planner.history`: from exports to their totals, their faults and a clean table."""

from collections.abc import Iterable, Mapping
from datetime import timedelta

from planner.problem.control import Progress
from planner.reading.calls.hints import Hints
from planner.reports.csv_files import check_file, write_csv
from planner.result.history import History
from planner.result.plan import TIME_FORMAT
from planner.scenario.hints import hints_from_options
from planner.studies.arguments import check_listener, output_path
from planner.studies.history.days import missing_days, suspicious_days
from planner.studies.history.exports import (
    Export,
    File,
    paths_among,
    period_length,
    read_exports,
    some_exports,
)
from planner.studies.history.hours import usual_interval, usual_week
from planner.studies.history.regrouping import clean_table
from shifts.calendar import MINUTE


def history(
    files: Export | Iterable[Export],
    *,
    interval: str | float | timedelta | None = None,
    columns: str | Mapping[str, str] | None = None,
    queue: str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    out: File | None = None,
    progress: Progress | None = None,
) -> History:
    """Say what is in a centre's exports: calls, opening hours, and missing or unusual days.

    Args:
        files: The calls, with a row for each period or for each call: a file's path, a pattern
            such as `exports/*.csv`, a DataFrame, or a list of these.
        interval: The length of the periods to regroup the calls into: text such as `30min`,
            seconds, or a timedelta. By default they keep their own.
        columns: Which column has which role, as a mapping such as `{"time": "When"}` or as the
            text `time=When,calls=Offered`. By default this is found from the table.
        queue: The one queue whose calls are kept. By default all are.
        timezone: The centre's own zone, such as `Europe/London`.
        date_order: `dmy`, `mdy` or `ymd`, where the dates do not show it.
        encoding: That of files which are not in UTF-8, such as `cp932`. By default it is guessed.
        out: A CSV file to write the clean table to. By default nothing is written.
        progress: Called with a line of text every few seconds of a long read, from another thread.

    Returns:
        The totals, the findings and the clean table.

    Raises:
        InputError: If an argument is wrong, the calls cannot be read, or `out` cannot be written.
    """
    check_listener("progress", progress)
    hints = Hints(**hints_from_options(columns, queue, timezone, date_order, encoding))
    length, destination = period_length(interval), output_path(out)
    sources = some_exports(files, "files")
    if destination:
        check_file(destination, inputs=paths_among(sources))
    table = read_exports(sources, hints, progress)
    length = length or table.interval
    rows, warnings = clean_table(table, length)
    if destination and table.repeated_calls:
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
    if destination:
        write_csv(destination, rows)
    return result
