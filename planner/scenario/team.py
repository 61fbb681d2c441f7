"""The kinds of shift, rules and wishes of named people. The people file words them alike."""

import re
from collections.abc import Callable, Collection
from typing import Annotated

from pydantic import BeforeValidator, Field, ValidationInfo

from planner.errors import BadValueError
from planner.scenario.fields import HEAD_COUNT, Bounds, Section, context_of, from_text
from planner.scenario.hours import parse_clock_span
from planner.scenario.source import Mistake, PartsError, each, mistakes_in, nearest, single
from planner.scenario.values import quoted
from shifts.calendar import DAYS, HOUR, Span
from shifts.people import WEEKEND, Weekends

USUAL_KINDS = {
    "morning": Span(4 * HOUR, 10 * HOUR),
    "day": Span(10 * HOUR, 14 * HOUR),
    "evening": Span(14 * HOUR, 20 * HOUR),
    "night": Span(20 * HOUR, 28 * HOUR),
}
WEEKS_REMEMBERED = 8
SHORTEST_RUN = Bounds(1, DAYS)
LONGEST_RUN = Bounds(1, WEEKS_REMEMBERED * DAYS)

_WORDS_OF_RULES = ("no", "off", "steady", "then", "work")
_USUAL_WEEKENDS = 4


def find_kind(text: str, kinds: Collection[str]) -> str | None:
    """The kind that a word names, in any case and perhaps in the plural."""
    word = text.strip().lower()
    forms = (word, word.removesuffix("s"), word.removesuffix("es"), re.sub("ies$", "y", word))
    return next((form for form in (*forms, f"{word}s") if form in kinds), None)


def kind_names(given: object) -> tuple[str, ...]:
    """Every kind that there is beside these entries of `staff.shift_kinds`."""
    own = map(_own_name, given) if isinstance(given, dict) else ()
    return tuple(dict.fromkeys([*USUAL_KINDS, *own, WEEKEND]))


def parse_shift_kinds(raw: object) -> dict[str, Span]:
    """The usual kinds, with these in their place or added."""
    if not isinstance(raw, dict):
        raise BadValueError(
            "this needs names with start times.", 'Write them as in {night: "22:00-05:00"}.'
        )
    own: dict[str, Span] = {}
    mistakes: list[Mistake] = []
    for given, times in raw.items():
        try:
            name = _own_name(given)
            _check_name(name, own)
            own[name] = _starts(single(times))
        except ValueError as error:
            mistakes += mistakes_in(error, (given,))
    if mistakes:
        raise PartsError(mistakes)
    return USUAL_KINDS | own


def entries(text: str) -> list[str]:
    """The items of a list that is written in one text."""
    return [part.strip() for part in re.split(r"[;,\n]", text) if part.strip()]


def parse_weekends(text: str) -> Weekends:
    """`1 in 2`, or a bare number of weekends in four."""
    if not (match := re.fullmatch(r"(\d+)(?: +(?:in|of) +(\d+))?", text.lower())):
        raise BadValueError(
            f"{quoted(text)} is not a number of weekends.", "Write it as in 1 in 2."
        )
    most, weeks = HEAD_COUNT.count(match[1]), HEAD_COUNT.count(match[2] or str(_USUAL_WEEKENDS))
    if not 1 <= weeks <= WEEKS_REMEMBERED + 1:
        raise BadValueError(
            f"{quoted(text)} counts over {weeks} weeks.", f"Use 1 to {WEEKS_REMEMBERED + 1} weeks."
        )
    if most > weeks:
        raise BadValueError(
            f"{quoted(text)} allows {most} weekends in {weeks} weeks.",
            "Give the weekends and then the weeks, as in 1 in 2.",
        )
    return Weekends(most, weeks)


def parse_max_shifts(raw: object, kinds: Collection[str]) -> dict[str, int]:
    """Kinds with their counts, or the text `night 2; evening 3`."""
    caps: dict[str, int] = {}
    mistakes: list[Mistake] = []
    for name, count in raw.items() if isinstance(raw, dict) else each(raw, _caps):
        try:
            if (kind := _parse_kind(name, kinds)) in caps:
                raise BadValueError(f"{quoted(name)} is given twice.", "Keep one.")
            caps[kind] = Bounds(0, DAYS).count(single(count))
        except ValueError as error:
            mistakes += mistakes_in(error, (name,) if isinstance(raw, dict) else ())
    if mistakes:
        raise PartsError(mistakes)
    return caps


def parse_forbidden(raw: object, kinds: Collection[str]) -> tuple[tuple[str, str], ...]:
    def pair(entry: str) -> tuple[str, str]:
        if not (match := re.fullmatch(r"(\S+) +then +(\S+)", entry, re.IGNORECASE)):
            raise BadValueError(
                f"{quoted(entry)} is not one kind of shift after another.",
                "Write it as in night then morning.",
            )
        return _parse_kind(match[1], kinds), _parse_kind(match[2], kinds)

    return tuple(dict.fromkeys(each(raw, lambda text: map(pair, entries(text)))))


def check_days_in_a_row(fewest: int, most: int | None) -> None:
    if most is not None and fewest > most:
        raise BadValueError(
            f"min_days_in_a_row, {fewest}, is above max_days_in_a_row, {most}.",
            "Change one of them.",
        )


def _parse_kind(text: str, kinds: Collection[str]) -> str:
    if kind := find_kind(text, kinds):
        return kind
    similar = nearest(text, kinds)
    remedy = f"Did you mean {similar}?" if similar else f"Use one of {', '.join(kinds)}."
    raise BadValueError(f"{quoted(text)} is not a kind of shift.", remedy)


def _own_name(given: str) -> str:
    return find_kind(given, [*USUAL_KINDS, WEEKEND]) or given.lower()


def _check_name(name: str, taken: Collection[str]) -> None:
    if name == WEEKEND:
        raise BadValueError(
            "weekend is built in, as any shift on a Saturday or Sunday.", "Remove it."
        )
    if name in taken:
        raise BadValueError(f"{name} is given twice.", "Keep one.")
    if name in _WORDS_OF_RULES or not re.fullmatch(r"[^\W\d]\w*", name):
        raise BadValueError(
            f"{quoted(name)} cannot name a kind of shift.",
            f"Use one word, such as late_evening, other than {', '.join(_WORDS_OF_RULES)}.",
        )


def _starts(text: str) -> Span:
    span = parse_clock_span(text)
    if not span.length:
        raise BadValueError(
            f"{quoted(text)} holds no start time.", "Give a range, such as 22:00-05:00."
        )
    return span


def _caps(text: str) -> list[tuple[str, str]]:
    caps = []
    for entry in entries(text):
        if not (match := re.fullmatch(r"(\w+)[ :=]+(\w+)", entry)):
            raise BadValueError(
                f"{quoted(entry)} is not a kind with a count.", "Write it as in night 2."
            )
        caps.append((match[2], match[1]) if match[1].isdecimal() else (match[1], match[2]))
    return caps


def _parse_fair(raw: object, kinds: Collection[str]) -> tuple[str, ...]:
    names = each(raw, lambda text: [_parse_kind(entry, kinds) for entry in entries(text)])
    return tuple(dict.fromkeys(names))


def _with_kinds(parse: Callable[[object, Collection[str]], object]) -> BeforeValidator:
    def read(raw: object, info: ValidationInfo) -> object:
        return parse(raw, context_of(info).kinds)

    return BeforeValidator(read)


class RuleTerms(Section):
    min_days_in_a_row: Annotated[int, from_text(SHORTEST_RUN.count)] = 1
    """The fewest working days in a row, up to 7. Default: `1`."""
    max_days_in_a_row: Annotated[int | None, from_text(LONGEST_RUN.count)] = None
    """The most working days in a row, up to 56. Default: no limit."""
    days_off_together: Annotated[int, from_text(SHORTEST_RUN.count)] = 1
    """The fewest days off in a row, up to 7. Default: `1`."""
    max_weekends: Annotated[Weekends | None, from_text(parse_weekends)] = None
    """Weekends with work: `1 in 2`, over at most 9 weeks. `3` alone is 3 in 4. Default: no
    limit."""
    max_shifts: Annotated[dict[str, int], _with_kinds(parse_max_shifts)] = Field(
        default_factory=dict
    )
    """The most shifts of a kind in the week: `{night: 3}`. Default: no limit."""
    forbidden: Annotated[tuple[tuple[str, str], ...], _with_kinds(parse_forbidden)] = ()
    """Kinds that may not follow on the next day: `[night then morning, night then night]`. Default:
    nothing."""


class WishTerms(Section):
    worth: Annotated[float | None, from_text(Bounds(0, 10_000_000).number)] = None
    """The most money to spend on one wish. Default: an hour at the lowest contract wage."""
    fair: Annotated[tuple[str, ...], _with_kinds(_parse_fair)] = ("night", WEEKEND)
    """Kinds of shift to spread evenly; `[]` for none. Default: `[night, weekend]`."""
