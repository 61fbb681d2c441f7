"""The calls, the mean handle time and the user's forecast in rows that each cover an interval."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError
from planner.reading.calls.columns import Column, Holds, Layout
from planner.reading.calls.hints import column_option
from planner.reading.tables.cells import error_rows
from planner.reading.tables.messages import Fault, quoted, refusal
from planner.reading.tables.words import Tag, plain
from planner.reading.values.numbers import parse_counts, parse_durations, parse_readable_counts

_SAMPLE_ROWS = 1000
_UNITS = {
    Tag.MILLISECOND: "milliseconds",
    Tag.SECOND: "seconds",
    Tag.MINUTE: "minutes",
    Tag.HOUR: "hours",
}
_ROWS_THAT_SHOW_A_TOTAL = 6
_HELD = re.compile(
    "(?:total|numberof)?(?:(?:calls|contacts)(?:(?:put|placed)?onhold|held)|(?:held|hold)(?:calls|contacts))"
)
# Amazon Connect's name for the mean over the contacts that were put on hold.
_OVER_HELD = "averagecustomerholdtime"
# Offered calls exceed the answered and abandoned by the few that overflowed.
_MOST_OVERFLOW = 1.25

_Numbers = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Measures:
    """NaN where missing. `sources` says which columns they come from."""

    calls: _Numbers
    handle_times: _Numbers
    sources: list[str]
    warnings: list[str]


def read_measures(layout: Layout) -> Measures:
    """Each row's calls and mean handle time, from the columns that give them best."""
    table = layout.table
    layout = replace(layout, columns=[_unless_held(column) for column in layout.columns])
    counted, warnings = _count_columns(layout)
    for column in counted:
        for row, text in enumerate(table.columns[column.index][:_SAMPLE_ROWS]):
            if text.endswith("%"):
                fault = Fault(
                    "is a share, not a count.", f"Choose the calls with {column_option('calls')}."
                )
                raise table.refuse_rows(column.index, [(row, fault)])
    counts = [parse_counts(table, column.index) for column in counted]
    calls = np.sum(counts, axis=0)
    if (missing := np.flatnonzero(np.isnan(calls))).size:
        row = int(missing[0])
        column = next(c for c, own in zip(counted, counts, strict=True) if np.isnan(own[row]))
        warnings.append(
            f"{table.cell(column.index, row)} is taken as missing, not as zero "
            f"({missing.size:,} of {calls.size:,} rows). Write 0 where no calls came."
        )
    if len(counted) > 1:
        warnings += _doubts_of_sum(layout, counted, calls)
    sources = [f"calls from {added_names(counted)}"]
    timed = handling_columns(layout)
    parts = [_mean_duration(layout, column, calls, warnings) for column in timed]
    names = [repr(column.name) for column in timed]
    for place, column in enumerate(timed):
        if column.role == "hold" and (held := _held_calls(layout, column, warnings)):
            share = parse_counts(table, held.index) / _handled(layout, calls)
            parts[place] = parts[place] * share.clip(max=1)
            names[place] += f" for {held.name!r}"
    handle_times = added_durations(parts) if parts else np.full(len(calls), np.nan)
    # Phone systems write zero when nobody handled a call.
    handle_times[handle_times == 0] = np.nan
    for column in timed:
        if (failed := (table.columns[column.index] == "#N/A") & (calls > 0)).any():
            handle_times[failed] = np.nan
            warnings.append(
                f"{table.cell(column.index, int(failed.argmax()))} leaves the handle time unknown "
                f"({failed.sum():,} of {failed.size:,} rows)."
            )
    if timed:
        sources.append(f"handle time from {' + '.join(names)}")
    if timed and includes_wait(timed[0]):
        # Over an interval, 'total' may also mean no more than a sum.
        warnings.append(
            f"{table.origin.at(table.header_line)} {timed[0].name!r} may include the wait, which "
            "would overstate the handle time. Export the handle time, or confirm this column with "
            f"{column_option('handle_time')}."
        )
    warnings += [
        f"{table.origin.at(table.header_line)} the column {column.name!r} is not used. If it is "
        f"the handle time, name it with {column_option('handle_time')}."
        for column in layout.having(None)
        if not timed and any(word in column.name.casefold() for word in ("aht", "handle time"))
    ]
    return Measures(calls, handle_times, sources, warnings)


def read_forecasts(layout: Layout) -> tuple[NDArray[np.float64], list[str], list[str]]:
    """The forecasts, their source and warnings. The calls can do without, so nothing is refused."""
    table = layout.table
    unknown = np.full(len(table.lines), np.nan)
    try:
        column = layout.find("forecast")
        if column is None:
            return unknown, [], []
        forecasts, faulty = parse_readable_counts(table, column.index)
    except InputError as error:
        return unknown, [], [f"The forecast is not read: {error.issues[0]}"]
    warnings = [
        f"{table.cell(column.index, row)} is no count like the others, so the forecast is taken as "
        f"missing ({faulty.sum():,} of {faulty.size:,} rows). Give a number of zero or more."
        for row in np.flatnonzero(faulty)[:1].tolist()
    ]
    return forecasts, [f"your forecast from {column.name!r}"], warnings


def unnamed_numbers(layout: Layout) -> list[Column]:
    """Columns of numbers whose names say nothing, apart from one that numbers the rows."""

    def numbers_rows(column: Column) -> bool:
        cells = layout.table.columns[column.index][:50].tolist()
        runs = ([str(n + first) for n in range(len(cells))] for first in (0, 1))
        return column.index == 0 and cells in runs

    return [
        column
        for column in layout.having(None)
        if column.holds is Holds.NUMBER
        and not column.tags & ~(Tag.UNKNOWN | Tag.TOTAL | Tag.LOOSE)
        and not numbers_rows(column)
    ]


def handling_columns(layout: Layout) -> list[Column]:
    """The columns that add up to the handle time."""
    whole = layout.find("handle_time")
    if whole and whole.holds is not Holds.NOTHING:
        return [whole]
    both = [column for column in layout.having("hold") if column.tags & Tag.TALK]
    talk = Layout(layout.table, both).find("hold") or layout.find("talk") or layout.find("duration")
    if talk is None:
        # Errors are no empty column, and reading them names the cells.
        return [whole] if whole and _has_errors(layout, whole) else []
    # The length of a whole call has its time on hold in it.
    if talk.role == "duration":
        return [talk, *filter(None, [layout.find("wrap")])]
    # Only beside a talk time is work time the work after the call.
    rest = [None if both else _hold(layout), layout.find("wrap") or layout.find("work")]
    return [talk, *filter(None, rest)]


def includes_wait(column: Column) -> bool:
    """As a call's 'Total duration' does."""
    return column.role == "duration" and bool(column.tags & Tag.TOTAL)


def read_durations(layout: Layout, column: Column) -> _Numbers:
    unit = next((unit for tag, unit in _UNITS.items() if tag & column.tags), None)
    return parse_durations(layout.table, column.index, unit)


def added_durations(parts: list[_Numbers]) -> _Numbers:
    """Unknown where the first is. A blank hold or wrap-up means that there was none."""
    total: _Numbers = parts[0] + sum(np.nan_to_num(part) for part in parts[1:])
    return total


def added_names(columns: list[Column]) -> str:
    return " + ".join(repr(column.name) for column in columns)


def _count_columns(layout: Layout) -> tuple[list[Column], list[str]]:
    place = f"{layout.table.origin.at(layout.table.header_line)}"
    if calls := layout.find("calls"):
        if calls.tags & Tag.FORECAST and not calls.hinted:
            for actual in layout.having("calls", "answered"):
                if issues := layout.table.error_issues(actual.index):
                    raise refusal(issues)
        return [calls], [
            f"{place} {empty.name!r} is empty, so the forecast {calls.name!r} is taken as the "
            f"calls. Confirm or change this with {column_option('calls')}."
            for empty in layout.having("calls", "answered")
            if empty.holds is Holds.NOTHING and calls.tags & Tag.FORECAST and not calls.hinted
        ][:1]
    answered = _answered(layout)
    if answered and (abandoned := layout.find("abandoned")):
        return [answered, abandoned], []
    if not answered and (queued := layout.find("queued")):
        return [queued], [
            f"{place} {queued.name!r} is taken as the calls, though some systems count there only "
            f"those that had to wait. Confirm or change this with {column_option('calls')}."
        ]
    if answered:
        return [answered], [
            f"{place} {answered.name!r} counts only answered calls. Callers who hung up are left "
            "out, so demand is understated when it is busiest. Export the offered calls if you can."
        ]
    if guess := layout.only(unnamed_numbers(layout), "calls"):
        return [guess], [
            f"{place} {guess.name!r} is taken as the calls, being the only column that could be. "
            f"Confirm or change this with {column_option('calls')}."
        ]
    if forecast := layout.find("forecast"):
        return [forecast], []
    raise layout.error(
        f"none of {quoted(layout.table.names)} names a count of calls.",
        f"Add one, or name it with {column_option('calls')}.",
    )


def _doubts_of_sum(layout: Layout, counted: list[Column], calls: _Numbers) -> list[str]:
    """A column whose name says nothing may hold the offered calls, with those that overflowed."""
    table, warnings = layout.table, []
    for column in unnamed_numbers(layout):
        with suppress(InputError):
            own = parse_readable_counts(table, column.index)[0]
            known = ~np.isnan(own + calls)
            own, added = own[known], calls[known]
            if (own >= added).all() and added.sum() < own.sum() <= _MOST_OVERFLOW * added.sum():
                warnings.append(
                    f"{table.origin.at(table.header_line)} {column.name!r} is a little above "
                    f"{added_names(counted)}, which are taken as the calls. If it counts those "
                    f"offered, name it with {column_option('calls')}."
                )
    return warnings


def _has_errors(layout: Layout, column: Column) -> bool:
    return bool(error_rows(layout.table.columns[column.index]).any())


def _unless_held(column: Column) -> Column:
    """A count of the calls that were put on hold is neither the calls nor a duration."""
    is_held = _HELD.fullmatch(plain(column.name)) and column.holds is not Holds.CLOCK
    return replace(column, role="held") if is_held and not column.hinted else column


def _hold(layout: Layout) -> Column | None:
    """One that covers all calls comes before a mean over the calls that were held."""
    columns = layout.having("hold")
    over_all = [column for column in columns if plain(column.name) != _OVER_HELD]
    return Layout(layout.table, over_all or columns).find("hold")


def _held_calls(layout: Layout, hold: Column, warnings: list[str]) -> Column | None:
    """The count of the calls that were put on hold, if this column is a mean over those alone."""
    name, place = plain(hold.name), layout.table.origin.at(layout.table.header_line)
    if (
        not hold.tags & Tag.AVERAGE
        or hold.tags & Tag.TALK
        or re.search("all(calls|contacts)", name)
    ):
        return None
    held = next(iter(layout.having("held")), None)
    if held is None and name == _OVER_HELD:
        warnings.append(
            f"{place} {hold.name!r} is a mean over only the contacts that were put on hold, so the "
            "handle time is overstated. Export 'Contacts put on hold' or the handle time too."
        )
    elif held and name != _OVER_HELD:
        warnings.append(
            f"{place} {hold.name!r} is taken as a mean over only the {held.name!r}. If it is over "
            "all calls, name it 'Average hold time (all calls)'."
        )
    return held


def _handled(layout: Layout, calls: _Numbers, *, strict: bool = True) -> _Numbers:
    """The calls that were answered, NaN where none was. Only a `strict` reading refuses a cell."""

    def counts(column: Column) -> _Numbers:
        if strict:
            return parse_counts(layout.table, column.index)
        return parse_readable_counts(layout.table, column.index)[0]

    if answered := _answered(layout):
        calls = counts(answered)
    elif abandoned := layout.find("abandoned"):
        calls = calls - np.nan_to_num(counts(abandoned))
    return np.where(calls > 0, calls, np.nan)


def _answered(layout: Layout) -> Column | None:
    counts = [column for column in layout.having("answered") if column.holds is not Holds.CLOCK]
    return Layout(layout.table, counts).find("answered")


def _mean_duration(
    layout: Layout, column: Column, calls: _Numbers, warnings: list[str]
) -> _Numbers:
    """A total is shared among the calls that were answered."""
    seconds = read_durations(layout, column)
    if column.tags & Tag.AVERAGE:
        return seconds
    if not column.tags & Tag.TOTAL:
        if not _grows_with(seconds, _handled(layout, calls, strict=False)):
            return seconds
        warnings.append(
            f"{layout.table.origin.at(layout.table.header_line)} {column.name!r} grows with the "
            "calls, so it is taken as a total. If it is an average, put 'average' in its name."
        )
    means: _Numbers = seconds / _handled(layout, calls)
    return means


def _grows_with(seconds: _Numbers, calls: _Numbers) -> bool:
    """Whether the seconds are clearly steadier for each call than for each row."""
    known = (seconds > 0) & (calls > 0)
    if known.sum() < _ROWS_THAT_SHOW_A_TOTAL:
        return False
    per_row, per_call = np.log(seconds[known]), np.log(seconds[known] / calls[known])
    return bool(per_call.std() < 0.8 * per_row.std() - 1e-9)
