from datetime import UTC, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest

import planner
from shifts.calendar import DAY, HOUR, clock_change
from tests.params import ONE_ROSTER

NIGHTS = """\
week: {week}
interval: 1h
timezone: {zone}
open: always
demand: {{forecast: calls.csv, handle_time: 5min, busyness_cv: 0%}}
target: {{service_level: 80/20, min_agents: 2}}
staff:
  min_rest: 15h
  contracts:
    rota: {{wage: 20, shift: 8h, days: 3-7, breaks: {{length: 1h, starts_after: 3h-5h}}}}
  premiums: {{when: "00:00-04:00", extra: 50%}}
"""


@pytest.mark.parametrize(
    ("zone", "monday", "hour", "goes_back"),
    [
        ("Europe/London", "2027-03-22", 1, False),
        ("Europe/Berlin", "2027-10-25", 2, True),
        ("America/New_York", "2027-11-01", 1, True),
    ],
)
def test_the_change_is_found_on_the_wall_clock(zone, monday, hour, goes_back):
    start = 6 * DAY + hour * HOUR
    change = clock_change(datetime.fromisoformat(monday), ZoneInfo(zone))
    assert change == ((start, start + HOUR), goes_back)


def test_most_weeks_have_no_change():
    assert clock_change(datetime(2027, 1, 4), ZoneInfo("Europe/London")) is None


@pytest.mark.parametrize(
    ("zone", "week", "hours"),
    [
        ("Europe/London", "2027-03-22", 167),
        ("Europe/London", "2027-10-25", 169),
        ("America/New_York", "2027-03-10", 167),
        ("Europe/London", "2027-10-24", 168),
    ],
)
def test_shifts_are_paid_covered_and_rested_in_true_time(tmp_path, zone, week, hours):
    first, zone = datetime.fromisoformat(week), ZoneInfo(zone)
    rows = (f"{first + timedelta(hours=hour):%Y-%m-%d %H:%M},6\n" for hour in range(168))
    (tmp_path / "calls.csv").write_text("time,calls\n" + "".join(rows))
    (tmp_path / "week.yaml").write_text(NIGHTS.format(week=week, zone=zone))
    plan = planner.plan(tmp_path / "week.yaml", params=ONE_ROSTER)

    def instant(wall):
        wall = wall.to_pydatetime().replace(tzinfo=zone)
        assert wall.utcoffset() == wall.replace(fold=1).utcoffset(), "an unclear time was given"
        return wall.astimezone(UTC)

    paid, wages, lengths = 0, 0, set()
    for _, shifts in plan.roster.groupby("person"):
        spans = [(instant(one.start), instant(one.end)) for one in shifts.itertuples()]
        assert all(b[0] - a[1] >= timedelta(hours=15) for a, b in pairwise(spans))
        for (start, end), pause in zip(spans, shifts.breaks, strict=True):
            length = (end - start) // timedelta(hours=1)
            clocks = [(start + timedelta(hours=n)).astimezone(zone).hour for n in range(length)]
            worked = [clock for clock in clocks if clock != int(pause[:2])]
            paid, wages = paid + len(worked), wages + sum(30 if c < 4 else 20 for c in worked)
            lengths.add(length)
    assert (plan.paid_hours, plan.cost.wages) == (paid, wages)
    assert len(plan.coverage) == hours
    assert (plan.coverage.scheduled >= 2).all()
    assert any("The clocks go" in warning for warning in plan.warnings)
    assert hours == 168 or lengths == {8, 8 + hours - 168}
