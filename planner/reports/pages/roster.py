"""Who works when, and where that departs from the rules, the wishes or an earlier roster."""

from collections.abc import Sequence
from datetime import date, datetime

from planner.reports.pages.blocks import DrawnShift, PageSection, RosterLine, Table, Timeline
from planner.reports.pages.charts import Scale
from planner.reports.pages.figures import counted, money, short_day
from planner.reports.pages.week_charts import date_of
from planner.result.check import Violation
from planner.result.plan import ShiftChange, Wishes
from shifts.calendar import DAY, HOUR, Calendar, Span
from shifts.pay import paid_time
from shifts.roster import Person, Roster, Shift

TO = "\N{EN DASH}"


def roster_section(calendar: Calendar, roster: Roster) -> PageSection | None:
    shifts = [shift for person in roster for shift in person.shifts]
    if not shifts:
        return None
    days = sorted({shift.day for shift in shifts})
    first = min(shift.span.start - shift.day * DAY for shift in shifts)
    last = max(shift.span.end - shift.day * DAY for shift in shifts)
    drawn = {shift: _drawn(calendar, shift, Scale(first, last)) for shift in set(shifts)}

    def line(person: Person) -> RosterLine:
        own = sorted(person.shifts, key=lambda shift: shift.span)
        hours = round(paid_time(calendar, person) / HOUR, 2)
        cells = [[drawn[shift] for shift in own if shift.day == day] for day in days]
        return RosterLine(person.name, f"{person.contract.name} · {hours:g} h", cells)

    def heading(day: int) -> tuple[str, str]:
        people = sum(any(shift.day == day for shift in one.shifts) for one in roster)
        return short_day(date_of(calendar, day)), counted(people, "person", "people")

    start, end = _times(calendar, Span(first, last)).split(TO)
    lead = "Each bar is a shift, and a gap in it is a break. The hours under a name are paid hours."
    if any("+1" in one.times for one in drawn.values()):
        lead += " A shift stands under the day on which it starts; +1 means that it ends the next."
    timeline = Timeline([*map(heading, days)], (start, end), [*map(line, roster)])
    return PageSection("Roster", "Who works when", lead, [timeline])


def _drawn(calendar: Calendar, shift: Shift, track: Scale) -> DrawnShift:
    before = shift.day * DAY
    return DrawnShift(
        _times(calendar, shift.span),
        ",\n".join(
            TO.join(f"{calendar.moment(at):%H:%M}" for at in pause) for pause in shift.breaks
        ),
        [track.stretch(start - before, end - before) for start, end in shift.on_duty()],
    )


def _times(calendar: Calendar, span: Span) -> str:
    start, end = map(calendar.moment, span)
    if calendar.moment(span.end - 1).date() > start.date():
        return f"{start:%H:%M}{TO}{end:%H:%M} +1"
    return f"{start:%H:%M}{TO}" + f"{end:%H:%M}".replace("00:00", "24:00")


def rules_section(violations: Sequence[Violation]) -> PageSection | None:
    if not violations:
        return None

    def when(text: str) -> str:
        moment = datetime.fromisoformat(text)
        return f"{short_day(moment)} {moment:%H:%M}"

    rows = [
        (
            one.person or "The team",
            when(one.when) if one.when else "All week",
            one.rule,
            one.message,
        )
        for one in violations
    ]
    lead = "The cost and the service in this report are for the roster as it stands."
    table = Table(("Who", "When", "Rule", "Problem"), rows, "words")
    return PageSection("Rules", "Rules that are broken", lead, [table])


def changes_section(changes: Sequence[ShiftChange] | None) -> PageSection | None:
    if not changes:
        return None
    rows = [
        (
            one.person,
            short_day(date.fromisoformat(one.day)),
            *((times or "Off").replace("-", TO) for times in (one.before, one.after)),
        )
        for one in changes
    ]
    table = Table(("Who", "Day", "Was", "Is now"), rows, "words")
    lead = "Tell these people. Everyone else starts and ends as published."
    return PageSection("Changes", "Changes to the published roster", lead, [table])


def wishes_granted(wishes: Wishes, currency: str | None) -> str:
    price = f", which added {money(wishes.cost, currency)} to the cost" if wishes.cost else ""
    return (
        f"The roster grants {wishes.granted:,} of {counted(wishes.asked, 'wish', 'wishes')}{price}."
    )


def wishes_section(wishes: Wishes | None, currency: str | None) -> PageSection | None:
    if not wishes or not wishes.refused:
        return None
    table = Table(("Who", "Wish"), [(one.person, one.wish) for one in wishes.refused], "words")
    return PageSection(
        "Wishes", "Wishes that are not granted", wishes_granted(wishes, currency), [table]
    )
