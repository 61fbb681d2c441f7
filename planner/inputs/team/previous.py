"""What the rosters of earlier weeks say about the planned one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from planner.errors import InputError, Issue
from planner.inputs.team.names import Directory
from planner.inputs.team.roster_file import read_entries
from planner.reading.tables.messages import quoted, refusal
from planner.scenario.schema import Scenario
from planner.scenario.team import WEEKS_REMEMBERED
from shifts.calendar import DAYS, WEEK, Calendar, Span
from shifts.people import Employee
from shifts.roster import Shift

_KEY = "staff.previous_roster"
_REMEMBERED = Span(-WEEKS_REMEMBERED * WEEK, 0)


@dataclass(frozen=True)
class Previous:
    """Each person's `earlier` shifts, and the work of anybody that is `carried` into the week."""

    earlier: dict[str, tuple[Span, ...]] = field(default_factory=dict)
    known_days: int = 0
    carried: tuple[Span, ...] | None = None


def read_previous(
    scenario: Scenario, calendar: Calendar, people: Sequence[Employee], warnings: list[str]
) -> Previous:
    worked = _worked(scenario, calendar, Directory(people), warnings)
    shifts = [shift for own in worked.values() for shift in own.values()]
    weeks_back = {-(shift.span.start // WEEK) for shift in shifts}
    if 1 not in weeks_back:
        first_day = calendar.moment(-WEEK).date()
        raise InputError(
            scenario.issue(
                _KEY,
                f"no shift starts in the seven days from {first_day}.",
                "Give the roster of the week before the planned one, or remove the key.",
            )
        )
    known = min(max(weeks_back), WEEKS_REMEMBERED)
    if gaps := sorted(set(range(1, known + 1)) - weeks_back, reverse=True):
        starts = ", ".join(f"{calendar.moment(-back * WEEK):%Y-%m-%d}" for back in gaps)
        warnings.append(
            f"{scenario.place(_KEY)}: nobody works in the week from {starts}. Is a roster missing?"
        )
    earlier = {
        name: tuple(sorted(span for span in own if span.start >= _REMEMBERED.start))
        for name, own in worked.items()
    }
    stretches = (Span(max(start, 0), end) for shift in shifts for start, end in shift.on_duty())
    return Previous(earlier, known * DAYS, tuple(sorted(s for s in stretches if s.length > 0)))


def _worked(
    scenario: Scenario, calendar: Calendar, directory: Directory, warnings: list[str]
) -> dict[str, dict[Span, Shift]]:
    """The shifts before the week by name, those of people who have left too."""
    worked: dict[str, dict[Span, Shift]] = defaultdict(dict)
    issues: list[Issue] = []
    for source in scenario.staff.previous_roster:
        try:
            found = read_entries(source, calendar, _REMEMBERED, warnings)
        except InputError as error:
            issues += error.issues
            continue
        issues += refusal(found.issues).issues
        late, strangers = [], []
        for entry in found.entries:
            if entry.shift and entry.shift.span.start >= 0:
                late.append(entry.when.row_place)
            elif entry.shift:
                if not (employee := directory.find(entry.name)):
                    strangers.append(entry.name)
                worked[employee.name if employee else entry.name][entry.shift.span] = entry.shift
        if late:
            warnings.append(
                f"{late[0]} shifts from the planned week on are left out "
                f"({len(late):,} of {len(found.entries):,}). To keep them, use staff.pinned."
            )
        if strangers:
            warnings.append(
                f"{found.readers[0].table.origin}: not in the people file, and so taken to have "
                f"left: {quoted(sorted(set(strangers)))}."
            )
    if issues:
        raise InputError(*issues)
    return worked
