"""Calendars, read back with vobject, which shares no code with the library that writes them."""

import shutil
import unicodedata
from datetime import UTC, datetime
from pathlib import Path, PureWindowsPath
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import vobject

import planner
from planner.reports.calendars import CalendarFiles
from planner.reports.file_names import file_stems
from planner.reports.writing import RECORD, write_files
from shifts.calendar import HOUR, Calendar, Span, clock_change
from shifts.roster import Person, Shift
from shifts.rules import Contract
from tests.params import ONE_ROSTER

MONDAY = datetime(2027, 1, 4)
LONDON = ZoneInfo("Europe/London")
RELEASED = Path(__file__).parents[2] / "released/named/plan"
CONTRACT = Contract("day", 20, (8 * HOUR,), 1, 5)
AWKWARD = [
    *("../x", "..\\x", "/etc/x", "C:x", ".", "..", "", " ", "x.", "x ", "-rf", "a\x00b", "a/b"),
    *("a_b", "CON", "nul.txt", "COM¹", "aux .a", "<script>", "Ann", "ann", "ANN", "é", "e\u0301"),
    *("I", "\u0131", "x" * 300, "x" * 301, "李" * 200, "محمد", "अनीता", "a\u202eb", "🙂"),
    *("Lee, Ann; x\\y", "x\r\nEND:VEVENT\r\nBEGIN:VEVENT"),
]


def person(*hours, name="Ann"):
    """Shifts from and to so many hours into the week."""
    shifts = (Shift(Span(int(start * HOUR), int(end * HOUR))) for start, end in hours)
    return Person(name, CONTRACT, tuple(shifts))


def save(folder, *people, origin=MONDAY, zone=None, published=None, name="Line"):
    week = Calendar(origin, np.ones((7, 24), bool), clock_change(origin, zone))
    write_files(folder, *CalendarFiles(name, week, zone).draft(folder, people, published))


def events(folder, name="Ann"):
    text = (folder / "calendars" / f"{name}.ics").read_bytes().decode()
    return vobject.readOne(text, validate=True).contents.get("vevent", [])


def states(folder):
    return [
        (event.dtstart.value.day, event.status.value[:4], int(event.sequence.value))
        for event in events(folder)
    ]


def test_a_plan_has_a_calendar_for_each_person_with_the_rosters_shifts(office, tmp_path, read_rows):
    lunch = {"staff.contracts.day.breaks": "[{length: 1h, starts_after: 3h-4h}]"}
    plan = planner.plan(office, out=tmp_path, overrides=lunch, params=ONE_ROSTER)
    assert len(list((tmp_path / "calendars").iterdir())) == plan.people
    rows = read_rows(tmp_path / "roster.csv")
    found = [
        (name, one.dtstart.value, one.dtend.value, one.description.value)
        for name in dict.fromkeys(row["person"] for row in rows)
        for one in events(tmp_path, name)
    ]
    moment = datetime.fromisoformat
    assert found == [
        (row["person"], moment(row["start"]), moment(row["end"]), f"Breaks: {row['breaks']}")
        for row in rows
    ]


@pytest.mark.parametrize(
    ("monday", "hours", "start", "end"),
    [
        ("2027-07-05", (22, 30), "2027-07-05 21:00", "2027-07-06 05:00"),
        # On 28 March, London goes from 01:00 to 02:00; on 31 October, from 02:00 back to 01:00.
        ("2027-03-22", (142, 150), "2027-03-27 22:00", "2027-03-28 05:00"),
        ("2027-03-22", (145.5, 150), "2027-03-28 01:00", "2027-03-28 05:00"),
        ("2027-10-25", (142, 150), "2027-10-30 21:00", "2027-10-31 06:00"),
        ("2027-10-25", (145.5, 150), "2027-10-31 00:30", "2027-10-31 06:00"),
        ("2027-10-25", (140, 145.5), "2027-10-30 19:00", "2027-10-31 00:30"),
    ],
)
def test_times_are_true_across_midnight_and_clock_changes(tmp_path, monday, hours, start, end):
    save(tmp_path, person(hours), origin=datetime.fromisoformat(monday), zone=LONDON)
    (event,) = events(tmp_path)
    assert event.dtstart.value == datetime.fromisoformat(start).replace(tzinfo=UTC)
    assert event.dtend.value == datetime.fromisoformat(end).replace(tzinfo=UTC)


@pytest.mark.parametrize("zone", [None, LONDON])
def test_the_same_roster_gives_the_same_bytes_anywhere_and_again(tmp_path, zone):
    contents = set()
    for folder in "aba":
        save(tmp_path / folder, person((9, 17), name="Lee, Ann"), zone=zone, name="a;b\\n\\N")
        contents.add((tmp_path / folder / "calendars/Lee, Ann.ics").read_bytes())
    assert len(contents) == 1


def test_a_new_plan_updates_cancels_and_revives_the_same_events(tmp_path):
    save(tmp_path, person((9, 17), (33, 41), (57, 65)))
    ids = [event.uid.value for event in events(tmp_path)]
    for _ in range(2):
        save(tmp_path, person((9, 17), (34, 42)))
        assert states(tmp_path) == [(4, "CONF", 0), (5, "CONF", 1), (6, "CANC", 1)]
    save(tmp_path, person((9, 17), (33, 41), (57, 65)))
    assert states(tmp_path) == [(4, "CONF", 0), (5, "CONF", 2), (6, "CONF", 2)]
    assert [event.uid.value for event in events(tmp_path)] == ids
    assert len(set(ids)) == 3


def test_a_replan_counts_on_from_the_published_calendars(tmp_path):
    for first in person((8, 16), (33, 41)), person((9, 17), (33, 41)):
        save(tmp_path / "old", first)
    save(tmp_path / "new", person((10, 18)), published=(tmp_path / "old/roster.csv", (first,)))
    assert states(tmp_path / "new") == [(4, "CONF", 2), (5, "CANC", 1)]


def test_a_replan_cancels_the_shift_of_someone_who_is_now_on_leave(office, tmp_path):
    def plan(leave, **options):
        others = "".join(f"P{number},day,\n" for number in range(11))
        (tmp_path / "people.csv").write_text(f"name,contract,leave\nAnn,day,{leave}\n{others}")
        planner.plan(office, overrides={"staff.people": "people.csv"}, params=ONE_ROSTER, **options)

    plan("", out=tmp_path / "old")
    plan("2027-01-06", out=tmp_path / "new", published=tmp_path / "old")
    assert states(tmp_path / "new")[1:4] == [(5, "CONF", 0), (6, "CANC", 1), (7, "CONF", 0)]


def test_a_replan_needs_only_the_published_roster(tmp_path):
    published = tmp_path / "lost/roster.csv", (person((9, 17), (33, 41), (57, 65)),)
    save(tmp_path, person((9, 17), (34, 42), (81, 89)), published=published)
    assert states(tmp_path) == [(4, "CONF", 0), (5, "CONF", 1), (6, "CANC", 1), (7, "CONF", 1)]


def test_next_weeks_plan_in_the_same_folder_cancels_nothing(tmp_path):
    save(tmp_path, person((9, 17)))
    save(tmp_path, person((9, 17)), origin=datetime(2027, 1, 11))
    assert states(tmp_path) == [(11, "CONF", 0)]


def test_a_renamed_scenario_cancels_the_events_that_it_would_double(tmp_path):
    save(tmp_path, person((9, 17)))
    save(tmp_path, person((9, 17)), name="Other")
    assert sorted(states(tmp_path)) == [(4, "CANC", 1), (4, "CONF", 0)]


def test_only_the_planners_own_calendars_are_removed(tmp_path):
    save(tmp_path, person((9, 17)), person((9, 17), name="Zoë"))
    folder = tmp_path / "calendars"
    (folder / "copy.ics").write_bytes((folder / "Zoë.ics").read_bytes())
    (folder / "holidays.ics").write_text("BEGIN:VCALENDAR\nEND:VCALENDAR\n")
    (folder / "folder.ics").mkdir()
    (folder / "Ann.ics").write_bytes((folder / "Ann.ics").read_bytes()[:-60])
    save(tmp_path, person((9, 17)))
    stems = {path.stem for path in folder.iterdir()}
    assert stems == {"Ann", "Ann (edited 1)", "copy", "holidays", "folder"}
    assert states(tmp_path) == [(4, "CONF", 0)]


def test_any_name_gives_a_safe_file_of_its_own_and_stays_text(tmp_path):
    save(tmp_path, *(person((9, 17), name=name) for name in AWKWARD))
    paths = [path for path in tmp_path.rglob("*") if path.is_file() and path.name != RECORD]
    assert {path.parent.name for path in paths} == {"calendars"}
    assert len({unicodedata.normalize("NFD", path.name).upper() for path in paths}) == len(AWKWARD)
    for name, stem in file_stems(reversed(AWKWARD)).items():
        assert not PureWindowsPath(f"{stem}.ics").is_reserved()
        assert not set(stem) & set('<>:"/\\|?*')
        assert stem.isprintable()
        assert stem[0] not in ".- "
        assert len(stem.encode()) < 100
        (event,) = events(tmp_path, stem)
        shown = name.replace("\r\n", "  ").replace("\x00", " ")
        assert event.summary.value == f"Shift: {shown} (Line)"


def test_ordinary_names_are_kept_and_none_can_take_anothers_file():
    names = ["Ann O'Neil", "J. Smith", "full_time 007", "李明", "Zoë"]
    assert list(file_stems(names).values()) == names
    taken = file_stems(["a/b"])["a/b"]
    assert len(set(file_stems(["a/b", taken]).values())) == 2


def test_a_cancelled_shift_says_so_in_its_title_until_it_is_revived(tmp_path):
    both, kept = person((9, 17), (33, 41)), "Shift: Ann (Line)"
    save(tmp_path, both)
    for _ in range(2):
        save(tmp_path, person((9, 17)))
        titles = [event.summary.value for event in events(tmp_path)]
        assert titles == [kept, "Cancelled shift: Ann (Line)"]
    save(tmp_path, both)
    assert [event.summary.value for event in events(tmp_path)] == [kept, kept]


def test_no_calendar_is_without_an_event(tmp_path):
    save(tmp_path, person((9, 17)), person(name="Bo"))
    assert [path.name for path in tmp_path.rglob("*.ics")] == ["Ann.ics"]
    save(tmp_path, person())
    assert states(tmp_path) == [(4, "CANC", 1)]
    save(tmp_path, person(), origin=datetime(2027, 1, 11))
    assert list(tmp_path.rglob("*.ics")) == []


def save_adas_first(days, folder):
    """In the released plan, she works from 07:00 to 15:00 on Monday to Friday."""
    shifts = (
        Shift(Span(at + 7 * HOUR, at + 15 * HOUR), (Span(at + 11 * HOUR, at + 12 * HOUR),))
        for at in range(0, days * 24 * HOUR, 24 * HOUR)
    )
    ada = Person("Ada", CONTRACT, tuple(shifts))
    save(folder, ada, origin=datetime(2027, 3, 22), zone=LONDON, name="Harbour desk")
    return [(one.summary.value, int(one.sequence.value)) for one in events(folder, "Ada")]


def test_a_released_calendar_gets_a_new_version_only_of_what_changed(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "plan")
    save_adas_first(5, folder)
    ada = "calendars/Ada.ics"
    assert (folder / ada).read_bytes() == (RELEASED / ada).read_bytes()
    assert save_adas_first(4, folder)[3:] == [
        ("Shift: Ada (Harbour desk)", 0),
        ("Cancelled shift: Ada (Harbour desk)", 1),
    ]


def test_a_shift_that_was_cancelled_under_a_plain_title_gets_no_new_version(tmp_path):
    text = (RELEASED / "calendars/Ada.ics").read_bytes()
    cancelled = text.replace(b"CONFIRMED", b"CANCELLED").replace(b"SEQUENCE:0", b"SEQUENCE:1")
    write_files(tmp_path, {"calendars/Ada.ics": cancelled})
    assert save_adas_first(0, tmp_path) == [("Cancelled shift: Ada (Harbour desk)", 1)] * 5
