"""The `staff` and `recourse` sections, and the rules of work that they stand for."""

import re
from collections.abc import Callable
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from planner.errors import BadValueError
from planner.scenario.fields import (
    HEAD_COUNT,
    SHARE,
    UP_TO_A_DAY,
    WAGE,
    Bounds,
    OneTable,
    Section,
    Tables,
    context_of,
    from_text,
    listed,
)
from planner.scenario.hours import QUARTER, format_clock, parse_clock, parse_clock_span, parse_when
from planner.scenario.source import each
from planner.scenario.team import USUAL_KINDS, RuleTerms, WishTerms, parse_shift_kinds
from planner.scenario.values import parse_yes_no, quoted, range_ends
from shifts.calendar import DAY, DAYS, HOUR, Hours, Span
from shifts.rules import Allowance, BreakRule, Contract, Recourse


def _range(text: str, parse: Callable[[str], int]) -> tuple[int, int]:
    first, last = range_ends(text)
    low, high = parse(first), parse(last)
    if low > high:
        raise BadValueError(f"{quoted(text)} runs backwards.", f"Write {last}-{first}.")
    return low, high


def parse_duration_range(text: str) -> tuple[int, int]:
    return _range(text, UP_TO_A_DAY.whole_minutes)


def parse_lengths(raw: object, interval: int) -> tuple[int, ...]:
    """Shift lengths. A range goes in steps of the interval and includes both ends."""

    def expand(text: str) -> list[int]:
        # A comma between two digits is a decimal comma, as in 7,5h.
        ranges = map(parse_duration_range, re.split(r"(?<=\D),\s*(?=\d)|,\s+", text))
        return [length for low, high in ranges for length in (*range(low, high, interval), high)]

    lengths = each(raw, expand)
    if not lengths:
        raise BadValueError("the list is empty.", "Give at least one length, such as 8h.")
    return tuple(sorted(set(lengths)))


def _read_lengths(raw: object, info: ValidationInfo) -> tuple[int, ...]:
    return parse_lengths(raw, context_of(info).interval)


def _parse_days(text: str) -> tuple[int, int]:
    remedy = "Use a number from 1 to 7, or a range such as 3-5."
    if not text[0].isdigit():
        raise BadValueError(f"{quoted(text)} is not a number of days a week.", remedy)
    fewest, most = _range(text, HEAD_COUNT.count)
    if not 1 <= most <= DAYS:
        raise BadValueError(f"a week cannot have {most} working days.", remedy)
    return fewest, most


def _parse_review(text: str) -> int:
    clock = parse_clock(text) % DAY
    if clock % QUARTER:
        before = clock - clock % QUARTER
        raise BadValueError(
            f"{quoted(text)} is not on a quarter hour.",
            f"Use {format_clock(before)} or {format_clock(before + QUARTER)}.",
        )
    return clock


def _read_when(raw: object) -> tuple[Hours, ...]:
    hours = each(raw, parse_when)
    if not hours:
        raise BadValueError("the list is empty.", 'Give days or times, such as "sat 18:00-24:00".')
    return tuple(hours)


Minutes = Annotated[int, from_text(UP_TO_A_DAY.whole_minutes)]
Share = Annotated[float, from_text(SHARE.share)]
Loss = Annotated[float, from_text(Bounds(0, 1, below=True).share)]
Extra = Annotated[float, from_text(Bounds(0, 10).share)]


class BreakTerms(Section):
    length: Minutes = Field(examples=["30min"])
    """How long the break lasts."""
    starts_after: Annotated[tuple[int, int], from_text(parse_duration_range)] = Field(
        examples=["3h30-4h30"]
    )
    """How far into the shift it begins: `4h`, or a range such as `3h-5h`."""
    paid: Annotated[bool, from_text(parse_yes_no)] = False
    """`yes` or `no`. Default: `no`."""


class ContractTerms(Section):
    wage: Annotated[float, from_text(WAGE.number)] = Field(examples=["20"])
    """Pay for an hour, above 0."""
    shift: Annotated[tuple[int, ...], BeforeValidator(_read_lengths)] = Field(examples=["8h"])
    """Length with breaks included, up to `24h`: `8h`, a list, or a range such as `4h-8h`, which
    goes in steps of the interval and includes both ends."""
    days: Annotated[tuple[int, int], from_text(_parse_days)] = (5, 5)
    """Working days a week, 1 to 7, or a range such as `0-3`. Default: `5`."""
    breaks: Annotated[tuple[BreakTerms, ...], BeforeValidator(listed)] = ()
    """A list. A break goes into every shift that is long enough for it, and a warning names the
    lengths that are not. Default: no breaks."""
    starts: Annotated[Span, from_text(parse_clock_span)] = Span(0, DAY)
    """When shifts may begin: one time of day, or a range that may pass midnight. Default: any
    time."""
    max_share: Share | None = None
    """The most that this contract may have of all paid hours on the roster. Default: no limit."""
    max_people: Annotated[int | None, from_text(HEAD_COUNT.count)] = None
    """The most people on this contract. Default: no limit."""

    def contract(self, name: str) -> Contract:
        return Contract(
            name=name,
            wage=self.wage,
            lengths=self.shift,
            min_days=self.days[0],
            max_days=self.days[1],
            breaks=tuple(BreakRule(b.length, *b.starts_after, b.paid) for b in self.breaks),
            starts=self.starts,
            max_share=self.max_share,
            max_people=self.max_people,
        )


class PremiumTerms(Section):
    when: Annotated[tuple[Hours, ...], BeforeValidator(_read_when)] = Field(examples=["sat-sun"])
    """Days (`sun`), times (`"20:00-06:00"`) or both (`"fri 17:00-24:00"`)."""
    extra: Extra = Field(examples=["25%"])
    """The addition, as a share of the wage."""


def _some_contracts(contracts: dict[str, ContractTerms]) -> dict[str, ContractTerms]:
    if not contracts:
        raise BadValueError("there is no contract.", "Add one, such as day: {wage: 20, shift: 8h}.")
    if "" in contracts:
        raise BadValueError("a contract has no name.", "Write one before its colon.")
    return contracts


class Staff(Section):
    min_rest: Annotated[int, from_text(Bounds(0, 2 * DAY).whole_minutes)] = 11 * HOUR
    """The least time between one person's shifts, up to `48h`. Default: `11h`."""
    shrinkage: Loss = 0.0
    """The share of paid time lost to meetings, training and the like, apart from breaks. Below
    100%. Default: `0%`."""
    absence: Loss = 0.0
    """How often a person on the roster fails to turn up. Below 100%. Default: `0%`."""
    contracts: Annotated[dict[str, ContractTerms], AfterValidator(_some_contracts)] = Field(
        examples=["{full_time: {wage: 20, shift: 8h}}"]
    )
    """One or more contracts, each under its name."""
    premiums: Annotated[tuple[PremiumTerms, ...], BeforeValidator(listed)] = ()
    """A list of additions to the wage. Where they overlap, they add up. Default: no premiums."""
    people: OneTable = None
    """The [people file](people-files.md). Default: the plan says how many to employ."""
    previous_roster: Tables = ()
    """[Earlier weeks' rosters](people-files.md#earlier-and-pinned-shifts): a file, a list or a
    pattern. Default: the week wraps round."""
    pinned: OneTable = None
    """A roster file of shifts that must be worked. Default: no shifts."""
    shift_kinds: Annotated[dict[str, Span], BeforeValidator(parse_shift_kinds)] = USUAL_KINDS
    """One-word names for ranges of start times, such as `{night: "22:00-04:00"}`. A range leaves
    out its end. Yours replace these by name, or add to them. `weekend`, a shift on a Saturday or
    Sunday, is built in. A kind may be written in the plural. Default: `morning` 04:00-10:00, `day`
    10:00-14:00, `evening` 14:00-20:00, `night` 20:00-04:00."""
    rules: RuleTerms = RuleTerms()
    """Rules for everybody. Default: no rules."""
    wishes: WishTerms = WishTerms()
    """How far to go for what people prefer."""


class Overtime(Section):
    premium: Extra = 0.0
    """The addition to the wage. Default: `0%`."""
    up_to: Minutes = Field(examples=["2h"])
    """The most for one person on one day."""
    volunteers: Share = 1.0
    """The share of the day's staff who will agree. Default: `100%`."""


class TimeOff(Section):
    up_to: Minutes = Field(examples=["4h"])
    """The most for one person on one day."""
    volunteers: Share = 1.0
    """The share of the day's staff who will agree. Default: `100%`."""


class RecourseTerms(Section):
    review: Annotated[int, from_text(_parse_review)] = Field(examples=['"10:30"'])
    """The time of day at which you look at the calls so far, on a quarter hour."""
    notice: Annotated[int, from_text(Bounds(0, DAY, below=True).whole_minutes)] = 0
    """How long after the review a change can take effect. Default: `0`."""
    overtime: Overtime | None = None
    """Asking people to work longer. Default: no overtime."""
    time_off: TimeOff | None = None
    """Letting people leave early without pay. Default: no time off."""

    def rule(self) -> Recourse | None:
        """None if the review could change nothing."""
        more, less = self.overtime, self.time_off
        if more is None and less is None:
            return None
        return Recourse(
            review=self.review,
            notice=self.notice,
            overtime=Allowance(more.up_to, more.volunteers, more.premium) if more else None,
            time_off=Allowance(less.up_to, less.volunteers) if less else None,
        )
