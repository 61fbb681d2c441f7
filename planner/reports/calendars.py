"""A calendar file for each person, in which a later plan updates the events of an earlier one."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import icalendar

from planner.errors import Issue
from planner.reports.file_names import digest, file_stems
from shifts.calendar import DAY, Calendar
from shifts.roster import Person, Roster

FOLDER = "calendars"
# In a folder of format 1, an interrupted plan may have put the earlier calendars here.
SHELF = ".calendars"
PRODUCT = "-//staffing-planner//roster//EN"
# A file that names itself was written by the planner; a user's copy of it has another name.
OWN_NAME = "X-PLANNER-FILE"
_DATE = "%Y%m%d"
_UID = re.compile(r"\d{8}-\w+-\w+@staffing-planner")
# How a title starts. Many calendar programs show a cancelled event just like any other.
_KINDS = {"CONFIRMED": "Shift: ", "CANCELLED": "Cancelled shift: "}


@dataclass(frozen=True)
class CalendarEvent:
    """One version of an event. Its `uid` joins the planning date, the person and the scenario.

    `subject` is its title without the start, which follows from `status`.
    """

    uid: str
    start: datetime
    end: datetime
    subject: str
    description: str
    status: str = "CONFIRMED"
    sequence: int = field(default=0, compare=False)

    @property
    def date(self) -> str:
        return self.uid.split("-")[0]

    @property
    def owner(self) -> str:
        return self.uid.split("-")[1]


@dataclass(frozen=True)
class CalendarFiles:
    """The calendars of the scenario `name` in this week. Without a `zone`, times float."""

    name: str
    calendar: Calendar
    zone: ZoneInfo | None

    def draft(
        self, folder: Path, roster: Roster, published: tuple[Path, Roster] | None = None
    ) -> tuple[dict[str, bytes], list[str]]:
        """The files by their place in the plan's `folder`, and the earlier ones to remove."""
        here = dict(_written(folder))
        earlier = [entry for entries in here.values() for entry in entries]
        promised: list[CalendarEvent] = []
        if published:
            promised = [entry for person in published[1] for entry in self._entries(person)]
            source = published[0] if published[0].is_dir() else published[0].parent
            if source.resolve() != folder.resolve():
                earlier += [entry for _, entries in _written(source) for entry in entries]
        # Another week's shifts are not this plan's to cancel.
        dates = {self._date(day) for day in range(self.calendar.days)}
        versions: dict[str, list[CalendarEvent]] = defaultdict(list)
        for entry in (*earlier, *promised):
            if entry.date in dates:
                versions[entry.owner].append(entry)
        stems, files, unchanged = file_stems(one.name for one in roster), {}, set(promised)
        for person in roster:
            entries = [
                replace(entry, sequence=int(bool(published) and entry not in unchanged))
                for entry in self._entries(person)
            ]
            name = f"{stems[person.name]}.ics"
            # RFC 5545 allows no calendar without a component, and some programs refuse one.
            if revised := _revised(entries, versions[digest(person.name)]):
                files[f"{FOLDER}/{name}"] = _as_ics(name, _line(person.name), revised)
        return files, [name for name in _names(here) if name not in files]

    def warnings(self) -> list[Issue]:
        """What to say where any of them are written."""
        if self.zone:
            return []
        return [
            Issue(
                key="timezone",
                message="the calendars have no time zone, so a calendar program may show the "
                "shifts at other hours.",
                remedy="Give the centre's zone, as in `timezone: Europe/London`.",
            )
        ]

    def _entries(self, person: Person) -> Iterator[CalendarEvent]:
        moment = self.calendar.moment
        for shift in person.shifts:
            breaks = ", ".join(f"{moment(a):%H:%M}-{moment(b):%H:%M}" for a, b in shift.breaks)
            yield CalendarEvent(
                f"{self._date(shift.day)}-{digest(person.name)}-{digest(self.name)}@staffing-planner",
                self._instant(shift.span.start),
                self._instant(shift.span.end),
                _line(f"{person.name} ({self.name})"),
                f"Breaks: {breaks or 'none'}",
            )

    def _date(self, day: int) -> str:
        return f"{self.calendar.moment(day * DAY):{_DATE}}"

    def _instant(self, time: int) -> datetime:
        """In UTC, since calendar programs disagree about local times in a repeated hour."""
        if self.zone is None:
            return self.calendar.moment(time)
        change = self.calendar.change
        if change and not change.goes_back and change.span.start <= time < change.span.end:
            time = change.span.end
        return self.calendar.moment(time).replace(tzinfo=self.zone).astimezone(UTC)


def _revised(
    entries: Iterable[CalendarEvent], earlier: Sequence[CalendarEvent]
) -> list[CalendarEvent]:
    """With the shifts that are gone, and each numbered above every version that differs."""
    latest = sorted(earlier, key=lambda entry: entry.sequence)
    found = {old.uid: replace(old, status="CANCELLED") for old in latest}
    found |= {entry.uid: entry for entry in entries}
    for old in earlier:
        new = found[old.uid]
        found[old.uid] = replace(new, sequence=max(new.sequence, old.sequence + (old != new)))
    return [found[uid] for uid in sorted(found)]


def _line(text: str) -> str:
    """A calendar's text can hold no control characters."""
    # icalendar takes a backslash before N for a line break, unless something unseen parts them.
    text = text.replace("\\N", "\\\u2060N")
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)


def _as_ics(file_name: str, title: str, entries: Iterable[CalendarEvent]) -> bytes:
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", PRODUCT)
    calendar.add("x-wr-calname", icalendar.vText(title))
    calendar.add(OWN_NAME, digest(file_name))
    for entry in entries:
        # The stamp rises with each version and owes nothing to the clock, so that runs repeat.
        day = datetime.strptime(entry.date, _DATE).replace(tzinfo=UTC)
        event = icalendar.Event()
        event.add("uid", entry.uid)
        event.add("dtstamp", day + timedelta(seconds=entry.sequence))
        event.add("dtstart", entry.start)
        event.add("dtend", entry.end)
        event.add("summary", _KINDS[entry.status] + entry.subject)
        event.add("description", entry.description)
        event.add("status", entry.status)
        event.add("sequence", entry.sequence)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _names(paths: Iterable[Path]) -> list[str]:
    return [f"{path.parent.name}/{path.name}" for path in paths]


def _own_files(place: Path) -> Iterator[tuple[Path, bytes]]:
    for path in sorted(place.glob("*.ics")):
        with suppress(OSError):
            own_name = f"{OWN_NAME}:{digest(unicodedata.normalize('NFC', path.name))}"
            if own_name.encode() in (content := path.read_bytes()):
                yield path, content


def _written(folder: Path) -> Iterator[tuple[Path, list[CalendarEvent]]]:
    """The calendars that the planner wrote in a plan's folder, if they can still be read."""
    for path, content in (*_own_files(folder / FOLDER), *_own_files(folder / SHELF)):
        with suppress(ValueError, KeyError):
            events = icalendar.Calendar.from_ical(content).events
            yield path, [_entry(one) for one in events if _UID.fullmatch(one.uid)]


def _entry(event: icalendar.Event) -> CalendarEvent:
    keys = "uid", "dtstart", "dtend", "summary", "description", "status", "sequence"
    entry = CalendarEvent(*map(event.decoded, keys))
    return replace(entry, subject=re.sub(f"^({'|'.join(_KINDS.values())})", "", entry.subject))
