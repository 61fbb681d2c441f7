"""The text of a first scenario, with contracts that can cover the centre's hours."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path

from planner.reading.calls.call_table import CallTable
from planner.reading.calls.hints import Hints
from planner.scenario.syntax import NOTHING
from planner.scenario.values import format_duration
from planner.studies.history.hours import UsualWeek
from shifts.calendar import DAY, HOUR

# A line of the file, and the comment beside it.
_Line = tuple[str, str]

_COMMENT_COLUMN = 31
_HEADING = """\
# A first scenario. Correct the lines marked ASSUMED, which your calls say nothing about.
# docs/scenario.md explains every key, and `recourse` for overtime and time off on the day.
"""
_FULL_SHIFT, _PART_SHIFT = 8 * HOUR, 4 * HOUR
_FEWEST_FULL_DAYS, _MOST_DAYS = 3, 5


def scenario_text(
    table: CallTable, week: UsualWeek, paths: Sequence[Path], hints: Hints, folder: Path
) -> str:
    """A scenario for the calls in `paths`, which is to be saved in `folder`."""
    lines = [
        ("format: 1", ""),
        (f"week: {week.start}", f"the first day to plan, a {week.start:%A}"),
        (f"interval: {format_duration(week.interval)}", ""),
        *([(f"timezone: {hints.timezone.key}", "")] if hints.timezone else []),
        *_opening(week),
        ("# closed: holidays", "ASSUMED: open on holidays; remove the first # to close"),
        ("# currency: EUR", ""),
        ("\ndemand:", ""),
        *_indented([*_history(paths, folder), *_reading(hints), *_callers(table)]),
        ("  # holidays: GB-ENG", "ASSUMED: none; name your country or region"),
        ("\ntarget:", ""),
        ("  service_level: 80/20", "ASSUMED: 80% of calls answered within 20 seconds"),
        ("  confidence: 90%", "ASSUMED: on nine days in ten"),
        ("\nstaff:", ""),
        ("  min_rest: 11h", "ASSUMED: between a person's shifts"),
        ("  shrinkage: 0%", "ASSUMED: paid time off the phones, apart from breaks"),
        ("  # people: people.csv", "your own people, with their leave: see docs/people.md"),
        ("  contracts:", ""),
        *_indented(_indented(_contract_lines(week))),
    ]
    return _HEADING + "".join(
        f"{text:<{_COMMENT_COLUMN}} # {note}\n" if note else f"{text}\n" for text, note in lines
    )


def assumed_keys(table: CallTable) -> tuple[str, ...]:
    """The keys of that text which the calls say nothing about."""
    figures = {"demand.handle_time": table.handle_time, "demand.patience": table.patience}
    return (*(key for key, value in figures.items() if not value), "target", "staff")


def is_round_the_clock(week: UsualWeek) -> bool:
    """Such hours leave so many ways to work a week that the search needs a simpler problem."""
    return any(stretch.length >= DAY for stretch in week.stretches)


def _indented(lines: list[_Line]) -> list[_Line]:
    return [(f"  {text}", note) for text, note in lines]


def _opening(week: UsualWeek) -> list[_Line]:
    hours, note = week.as_written(), "when calls regularly came, even to a closed line"
    if isinstance(hours, str):
        return [(f"open: {hours}", note)]
    return [("open:", note), *((f'  {days}: "{times}"', "") for days, times in hours.items())]


def _history(paths: Sequence[Path], folder: Path) -> list[_Line]:
    names = [_scalar(_seen_from(folder, path)) for path in paths]
    if len(names) == 1:
        return [(f"history: {names[0]}", "")]
    return [("history:", ""), *((f"  - {name}", "") for name in names)]


def _reading(hints: Hints) -> list[_Line]:
    columns = ", ".join(f"{role}: {_scalar(name)}" for role, name in hints.columns.items())
    keys = {
        "columns": columns and f"{{{columns}}}",
        "queue": hints.queue and _scalar(hints.queue),
        "date_order": hints.date_order,
        "encoding": hints.encoding and _scalar(hints.encoding),
    }
    return [(f"{key}: {value}", "") for key, value in keys.items() if value]


def _callers(table: CallTable) -> list[_Line]:
    if not table.handle_time:
        lines = [("handle_time: 4min", "ASSUMED: talk and wrap-up, on average")]
    elif table.is_log:
        lines = [(f"handle_time: {_seconds(table.handle_time)}", "the average in the log")]
    else:
        note = "the average; left out, each period has its own"
        lines = [(f"# handle_time: {_seconds(table.handle_time)}", note)]
    if table.handle_time_cv is not None:
        spread = f"handle_time_cv: {min(table.handle_time_cv, 10):.2f}"
        lines.append((spread, "its spread in the log, over the average"))
    if not table.patience:
        return [*lines, ("patience: 5min", "ASSUMED: how long callers hold on, on average")]
    return [*lines, (f"patience: {_seconds(table.patience)}", "how long the log's callers hold on")]


def _seconds(seconds: float) -> str:
    return f"{max(round(seconds), 1)}s"


def _seen_from(folder: Path, path: Path) -> str:
    try:
        name = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On Windows, no relative path leads to another drive.
        name = path.resolve().as_posix()
    if not name.isprintable() or name != name.strip():
        # A scenario takes no invisible characters, but a pattern can stand for them.
        visible = "".join(sign if sign.isprintable() else "?" for sign in glob.escape(name))
        name = re.sub(r"^ | $", "?", visible)
    return f"./{name}" if name.startswith("~") else name


def _scalar(text: str) -> str:
    """Text that reads back unchanged. Curly quotes and odd spaces would be made plain."""
    if re.fullmatch(r"[\w.][\w./-]*", text) and text.lower() not in NOTHING:
        return text
    escaped = (
        f"\\U{ord(sign):08x}" if not sign.isprintable() or "\u2018" <= sign <= "\u201e" else sign
        for sign in re.sub(r'(["\\])', r"\\\1", text)
    )
    return f'"{"".join(escaped)}"'


def _contract_lines(week: UsualWeek) -> list[_Line]:
    """Part-timers have a shift for every open stretch, however short."""
    lines = []
    full_days = {
        start // DAY
        for stretch in week.stretches
        for start in range(stretch.start, stretch.end - _FULL_SHIFT + 1, DAY)
    }
    if len(full_days) >= _FEWEST_FULL_DAYS:
        lines += _contract("full_time", 20, {_FULL_SHIFT}, str(min(len(full_days), _MOST_DAYS)))
        if not is_round_the_clock(week):
            lines.append(("  breaks: [{length: 30min, starts_after: 3h-5h}]", "ASSUMED: unpaid"))
    lengths = {min(stretch.length, _PART_SHIFT) for stretch in week.stretches}
    # A higher wage keeps the short shifts for where they are needed.
    return lines + _contract("part_time", 22, lengths, f"1-{_MOST_DAYS}")


def _contract(name: str, wage: int, lengths: set[int], days: str) -> list[_Line]:
    shifts = ", ".join(map(format_duration, sorted(lengths)))
    return [
        (f"{name}:", ""),
        (f"  wage: {wage}", "ASSUMED: for an hour"),
        (f"  shift: {f'[{shifts}]' if len(lengths) > 1 else shifts}", "ASSUMED: start to end"),
        (f"  days: {days}", "ASSUMED: in a week"),
    ]
