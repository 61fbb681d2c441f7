"""One roster from the two sheets of a plan's workbook, either of which may have been edited."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from planner.errors import Issue
from planner.inputs.team.breaks import clock_span, parse_breaks
from planner.inputs.team.entries import RosterCell, RosterScope, ShiftEntries, ShiftEntry
from planner.inputs.team.names import folded
from planner.inputs.team.shift_grid import Grid
from planner.reading.tables.cells import visible
from planner.reading.tables.messages import refusal
from planner.reading.tables.words import plain
from planner.reports.workbooks.record import Written
from shifts.calendar import Span
from shifts.roster import Shift


@dataclass
class _DayVersions:
    """One person's date: as it was written, and as each sheet has it now."""

    written: list[Shift] = field(default_factory=list)
    in_grid: list[ShiftEntry] = field(default_factory=list)
    in_list: list[ShiftEntry] = field(default_factory=list)


class Merger:
    """A day is taken from the sheet that changed it. Without a `record`, the two must agree."""

    def __init__(
        self,
        grid: Grid,
        shift_list: ShiftEntries,
        record: Sequence[Written] | None,
        scope: RosterScope,
    ) -> None:
        self._grid, self._list, self._scope = grid, shift_list, scope
        self._has_record = record is not None
        self._labels: dict[str, tuple[str, str]] = {}
        self._people: dict[str, dict[date, _DayVersions]] = defaultdict(
            lambda: defaultdict(_DayVersions)
        )
        self._conflicts: list[Issue] = []
        self.edits: list[str] = []
        for one in record or ():
            name, contract = (visible(text).strip() for text in (one.person, one.contract))
            span = Span(scope.time_of(one.start), scope.time_of(one.end))
            breaks = parse_breaks(one.breaks * scope.with_breaks, span, scope.calendar)
            self._labels[folded(name)] = name, contract
            self._people[folded(name)][one.start.date()].written.append(Shift(span, breaks))
        for entry in grid.found.entries:
            self._day(entry).in_grid.append(entry)
        for entry in shift_list.entries:
            self._day(entry).in_list.append(entry)

    def merged(self) -> ShiftEntries:
        entries = [entry for key in self._people for entry in self._person(key)]
        if self._conflicts:
            raise refusal(self._conflicts)
        readers = [*self._grid.found.readers, *self._list.readers]
        return ShiftEntries(readers, entries, is_as_written=self._has_record and not self.edits)

    def _day(self, entry: ShiftEntry) -> _DayVersions:
        (shift,) = _shifts([entry])
        return self._people[folded(entry.name)][
            self._scope.calendar.moment(shift.span.start).date()
        ]

    def _person(self, key: str) -> list[ShiftEntry]:
        days = self._people[key]
        now = [entry for day in days.values() for entry in (*day.in_grid, *day.in_list)]
        name, contract = self._labels.get(key, ("", ""))
        shown = name or now[0].name
        taken = [one for when in sorted(days) for one in self._taken(key, shown, when, days[when])]
        if not taken:
            return []
        who = self._label([entry.who for entry in now], name)
        terms = self._label([entry.contract for entry in now], contract)
        return [replace(entry, name=who.text, who=who, contract=terms) for entry in taken]

    def _label(self, cells: Sequence[RosterCell], written: str) -> RosterCell:
        """The cell that gives a person's name or contract. A change in one sheet is enough."""
        stated = [cell for cell in cells if cell.text]
        if not (changed := [cell for cell in stated if cell.text != written]):
            return (stated or cells)[0]
        first = changed[0]
        # A shift that changes hands in the list must not bring its old owner's contract along.
        rivals = [*changed, *(cell for cell in stated if cell.reader is changed[-1].reader)]
        if other := next((one for one in rivals if plain(one.text) != plain(first.text)), None):
            message = f"{first.text!r} contradicts {other}."
            self._conflicts.append(first.issue(message, "Correct one of the two."))
        elif written:
            self.edits.append(f"{first} takes the place of {written!r}")
        return first

    def _taken(self, key: str, name: str, when: date, day: _DayVersions) -> list[ShiftEntry]:
        written, in_grid, in_list = _sorted(day.written), _shifts(day.in_grid), _shifts(day.in_list)
        # A deleted row takes the person off all days, even those on which they had no shift.
        is_gone = key in self._labels and key not in self._grid.cells
        grid_edited = not self._has_record or in_grid != written or is_gone
        list_edited = not self._has_record or in_list != written
        if grid_edited and list_edited and not _agree(day):
            self._conflicts.append(self._conflict(key, name, when, day))
            return []
        taken = day.in_grid if grid_edited and not list_edited else day.in_list
        if self._has_record and _shifts(taken) != written:
            change = f"{self._words(written)} becomes {self._words(_shifts(taken))}"
            self.edits.append(f"{name}, {when:%a %Y-%m-%d}: {change}")
        return taken

    def _conflict(self, key: str, name: str, when: date, day: _DayVersions) -> Issue:
        cell = self._grid.cells.get(key, {}).get(when)
        in_list = day.in_list[0].when.place if day.in_list else self._list.readers[0].table.origin
        was = (
            f"Both were edited from {self._words(day.written)}."
            if self._has_record
            else "The workbook no longer shows which was edited."
        )
        issue = cell.issue if cell else self._grid.found.readers[0].table.origin.issue
        return issue(
            f"this gives {name} {self._words(_shifts(day.in_grid))} on {when:%a %Y-%m-%d}, but "
            f"{in_list} gives {self._words(_shifts(day.in_list))}. {was}",
            "Make the two agree, or delete the sheet that is wrong.",
        )

    def _words(self, shifts: Iterable[Shift]) -> str:
        calendar = self._scope.calendar
        words = (
            clock_span(shift.span, calendar)
            + "".join(f" ({clock_span(b, calendar)})" for b in shift.breaks)
            for shift in shifts
        )
        return " and ".join(words) or "no shift"


def _agree(day: _DayVersions) -> bool:
    """A grid that names no breaks leaves them to the list."""
    open_to_any = {one.span for one in _shifts(e for e in day.in_grid if e.lacks_breaks)}
    in_list = (Shift(one.span) if one.span in open_to_any else one for one in _shifts(day.in_list))
    return _shifts(day.in_grid) == list(in_list)


def _shifts(entries: Iterable[ShiftEntry]) -> list[Shift]:
    return _sorted(entry.shift for entry in entries if entry.shift)


def _sorted(shifts: Iterable[Shift]) -> list[Shift]:
    return sorted(shifts, key=lambda shift: shift.span)
