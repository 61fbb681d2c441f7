"""Clock times, weekdays and opening hours."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from planner.errors import BadValueError
from planner.scenario.source import Mistake, PartsError, each, kind_of, mistakes_in
from planner.scenario.values import format_duration, quoted, range_ends
from shifts.calendar import DAY, DAYS, HOUR, MINUTE, Hours, Span

QUARTER = 15 * MINUTE
INTERVALS = (QUARTER, 30 * MINUTE, HOUR)

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CLOCK = re.compile(r"(\d{1,2})(?:[:.h]([0-5]\d)(?::00)?)? ?([ap]m)?")
_WHOLE_DAY = Span(0, DAY)


def parse_clock(text: str) -> int:
    """Seconds since midnight, from `00:00` to `24:00`; also `9.30` and `5pm`."""
    if match := _CLOCK.fullmatch(text.strip().lower()):
        hour, minute, half = match.groups()
        seconds = int(hour) * HOUR + int(minute or 0) * MINUTE
        if half and 1 <= int(hour) <= 12:
            return seconds % (12 * HOUR) + (12 * HOUR if half == "pm" else 0)
        if minute and not half and seconds <= DAY:
            return seconds
    raise BadValueError(
        f"{quoted(text)} is not a time of day.", "Write it as in 09:30, from 00:00 to 24:00."
    )


def format_clock(seconds: int) -> str:
    hour, minute = divmod(seconds % DAY // MINUTE, 60)
    return f"{hour:02}:{minute:02}"


def parse_clock_span(text: str) -> Span:
    """A range of clock times, which may pass midnight. A single time has no length."""
    first, last = range_ends(text)
    start, end = parse_clock(first) % DAY, parse_clock(last)
    if first == last:
        return Span(start, start)
    may_be_afternoon = re.fullmatch(r"[1-9][:.]\d\d", last) and end < start <= 12 * HOUR
    if may_be_afternoon:
        opening = format_clock(start)
        raise BadValueError(
            f"{quoted(text)} could end in the afternoon or on the next morning.",
            f"Write {opening}-{format_clock(end + 12 * HOUR)} or {opening}-{format_clock(end)}.",
        )
    return Span(start, end + DAY if end < start else end)


def parse_weekdays(text: str) -> list[int]:
    """`mon`, `monday`, `mon-fri`, `sun-thu` or `sat,sun`. Monday is 0."""
    days = []
    for part in text.split(","):
        first, last = (_weekday(end) for end in range_ends(part.strip() or text))
        days += [(first + step) % DAYS for step in range((last - first) % DAYS + 1)]
    return days


def _weekday(text: str) -> int:
    word = text.lower().removesuffix(".")
    for day, name in enumerate(_WEEKDAYS):
        if len(word) >= 3 and name.startswith(word):
            return day
    raise BadValueError(
        f"{quoted(text)} is not a day of the week.",
        "Use mon, tue, wed, thu, fri, sat or sun, a range such as mon-fri, or several such as "
        "sat,sun.",
    )


def parse_when(text: str) -> list[Hours]:
    """Days (`sat-sun`), clock times on every day (`22:00-06:00`), or both."""
    days, times = re.split(r"(?=\d)|$", text, maxsplit=1)
    days = days.strip(" ,:")
    weekdays = dict.fromkeys(parse_weekdays(days or text) if days or not times else range(DAYS))
    spans = _stretches(times) if times else [_WHOLE_DAY]
    return [Hours(day, *span) for day in weekdays for span in spans]


def _stretches(text: str) -> list[Span]:
    spans = []
    for part in re.split(r"[,;]", text):
        span = parse_clock_span(part.strip() or text)
        if not span.length:
            raise BadValueError(
                f"{quoted(part)} needs a start and a different end.",
                "Write it as in 07:00-21:00, or 00:00-24:00 for the whole day.",
            )
        spans.append(span)
    return spans


def parse_opening(raw: object, interval: int) -> tuple[Hours, ...]:
    """`always`, or the hours of each group of days, which lie on the grid of periods."""
    if isinstance(raw, str) and raw.lower() == "always":
        return tuple(Hours(day, 0, DAY) for day in range(DAYS))
    if not isinstance(raw, dict):
        shown = quoted(raw) if isinstance(raw, str) else kind_of(raw)
        raise BadValueError(
            f"{shown} does not give hours day by day.",
            'Write always, or indented lines below it such as mon-fri: "07:00-21:00".',
        )
    hours: list[Hours] = []
    mistakes: list[Mistake] = []
    named_in: dict[int, str] = {}
    for name, times in raw.items():
        days: list[int] = []
        try:
            days = _claim_days(name, named_in)
        except ValueError as error:
            mistakes += mistakes_in(error, (name,))
        try:
            spans = _apart(each(times, partial(_open_spans, interval=interval)))
            hours += [Hours(day, *span) for day in days for span in spans]
        except ValueError as error:
            mistakes += mistakes_in(error, (name,))
    if mistakes:
        raise PartsError(mistakes)
    if not hours:
        raise BadValueError("no day is open.", 'Give some hours, such as mon-fri: "07:00-21:00".')
    return tuple(sorted(hours))


def _claim_days(name: str, named_in: dict[int, str]) -> list[int]:
    days = parse_weekdays(name)
    for day in days:
        if day in named_in:
            raise BadValueError(
                f"{_WEEKDAYS[day].title()} is already named in {named_in[day]}.",
                'Name each day once; several ranges go on one line, as in "08:00-12:00, '
                '13:00-17:00".',
            )
        named_in[day] = name
    return days


def _open_spans(text: str, interval: int) -> list[Span]:
    if text.lower() == "closed":
        return []
    if text.lower() != "always" and not re.search(r"\d", text):
        raise BadValueError(
            f"{quoted(text)} gives no hours.", 'Write "07:00-21:00", always or closed.'
        )
    spans = [_WHOLE_DAY] if text.lower() == "always" else _stretches(text)
    edges = [edge for span in spans for edge in span]
    if stray := [edge for edge in edges if edge % interval]:
        finer = [size for size in INTERVALS if not any(edge % size for edge in edges)]
        before = stray[0] - stray[0] % interval
        moved = f"{format_clock(before)} or {format_clock(before + interval)}"
        remedy = (
            f"Set interval: {format_duration(max(finer))}, or use {moved}."
            if finer
            else f"Use {moved}; the finest interval is 15min."
        )
        raise BadValueError(
            f"{format_clock(stray[0])} falls inside a period of {format_duration(interval)}.",
            remedy,
        )
    return spans


def _apart(spans: list[Span]) -> list[Span]:
    for earlier, later in pairwise(sorted(spans)):
        if later.start < earlier.end:
            first, second = ("-".join(map(format_clock, span)) for span in (earlier, later))
            raise BadValueError(
                f"{first} and {second} overlap.", "Join them, or correct one of them."
            )
    return spans


def start_of_day(hours: Sequence[Hours]) -> int:
    """The latest closing time past midnight if no day opens before it, and otherwise 0."""
    closing = max((end - DAY for _, _, end in hours if end > DAY), default=0)
    return closing if all(start >= closing for _, start, _ in hours) else 0
