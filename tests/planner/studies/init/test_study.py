from datetime import date, datetime, timedelta

import pytest

import planner
from planner.scenario.loading import load_scenario


def between(days, opens, closes, calls=20):
    """Calls an hour on these weekdays. Hours above 24 lie in the night that follows."""

    def rate(moment):
        since_opening = moment - timedelta(hours=opens)
        return calls * (since_opening.weekday() in days and since_opening.hour < closes - opens)

    return rate


def both(*rates):
    return lambda moment: sum(rate(moment) for rate in rates)


OFFICE = between(range(5), 9, 17)
CENTRES = {
    "office": (OFFICE, "01-25", {"mon-fri": "09:00-17:00"}),
    "short days": (
        both(between([1, 2], 10, 13), between([3], 10, 11)),
        "01-26",
        {"tue-wed": "10:00-13:00", "thu": "10:00-11:00"},
    ),
    "from sunday": (
        both(between([6, 0, 1, 2, 3], 8, 18), between([4], 8, 11), between([5], 20, 22)),
        "01-31",
        {"sun-thu": "08:00-18:00", "fri": "08:00-11:00", "sat": "20:00-22:00"},
    ),
    "siesta": (
        both(between(range(6), 9, 12), between(range(5), 15, 20)),
        "01-25",
        {"mon-fri": "09:00-12:00, 15:00-20:00", "sat": "09:00-12:00"},
    ),
    "nights": (between(range(5), 20, 30), "01-25", {"mon-fri": "20:00-06:00"}),
    "every night": (between(range(7), 18, 26), "01-25", {"mon-sun": "18:00-02:00"}),
    "all weekdays": (between(range(5), 0, 24), "01-25", {"mon-fri": "00:00-24:00"}),
    "always": (between(range(7), 0, 24), "01-25", "always"),
}


@pytest.fixture
def calls(tmp_path, write_calls):
    write_calls(OFFICE, range(21))
    return tmp_path / "calls.csv"


@pytest.mark.parametrize("name", CENTRES)
def test_the_scenario_has_the_centres_week_and_can_be_planned(tmp_path, write_calls, name):
    rate, week, hours = CENTRES[name]
    write_calls(rate, range(21))
    made = planner.init(tmp_path / "calls.csv", out=tmp_path)
    assert (made.week, made.open, made.interval_minutes) == (f"2027-{week}", hours, 60)
    plan = planner.plan(made.scenario, time_limit=1e-6)
    assert (plan.coverage.scheduled > 0).all()
    assert plan.coverage.forecast.to_numpy() == pytest.approx(20, rel=0.03)
    assert not any("nobody can work" in text or "outside" in text for text in plan.warnings)


def test_the_week_begins_after_the_last_day(tmp_path, write_calls):
    write_calls(OFFICE, range(15))
    assert planner.init(tmp_path / "calls.csv", out=tmp_path).week == "2027-01-25"


def test_a_lull_that_cannot_be_forecast_is_left_closed(tmp_path, write_calls):
    write_calls(lambda moment: "" if moment.hour == 12 else OFFICE(moment), range(21))
    made = planner.init(tmp_path / "calls.csv", out=tmp_path)
    assert made.open == {"mon-fri": "09:00-12:00, 13:00-17:00"}


def rows_of(path, minutes, header="time,calls", cells="12", hours=8):
    steps = range(0, hours * 60, minutes)
    moments = (datetime(2027, 1, 4, 9) + timedelta(minutes=step) for step in steps)
    path.write_text(f"{header}\n" + "".join(f"{moment},{cells}\n" for moment in moments))
    return path


@pytest.mark.parametrize(
    ("rows", "hours", "asked", "planned"),
    [(5, 8, None, 30), (5, 8, "15min", 15), (120, 8, None, 60), (15, 168, None, 60)],
)
def test_the_interval_suits_the_rows_and_the_hours(tmp_path, rows, hours, asked, planned):
    path = rows_of(tmp_path / "calls.csv", rows, hours=hours)
    made = planner.init(path, interval=asked, out=tmp_path)
    assert load_scenario(made.scenario).interval == 60 * planned


def test_less_than_a_week_draws_a_warning(tmp_path):
    made = planner.init(rows_of(tmp_path / "calls.csv", 30), out=tmp_path)
    assert "only 1 of the week's seven days" in made.warnings[-1]


def test_every_assumption_is_marked(calls, tmp_path):
    made = planner.init(calls, out=tmp_path)
    lines = made.scenario.read_text().splitlines()
    marked = {line.split(":")[0].strip() for line in lines if "# ASSUMED" in line}
    unmarked = {line.split(":")[0].strip() for line in lines if "# ASSUMED" not in line}
    assumed = {"handle_time", "patience", "service_level", "confidence", "wage", "shift", "days"}
    assert assumed <= marked - unmarked
    assert {"week", "open", "history"} <= unmarked
    assert "demand.handle_time" in made.assumed


def test_handle_times_by_period_are_left_to_the_file(tmp_path):
    path = rows_of(tmp_path / "calls.csv", 30, "time,calls,handle_time", "12,200")
    made = planner.init(path, out=tmp_path)
    assert "# handle_time: 200s" in made.scenario.read_text()
    assert load_scenario(made.scenario).demand.handle_time is None
    assert "demand.handle_time" not in made.assumed


def test_a_log_gives_its_hours_and_its_callers_figures(tmp_path):
    """Each caller waits 30s and one in three hangs up, so patience is 90s. Calls end at 17:18."""
    ends = ["answered,100", "abandoned,", "answered,300"]
    moments = [datetime(2027, 1, 4, 9, 20) + timedelta(minutes=2 * call) for call in range(240)]
    rows = (f"{moment},30,{ends[call % 3]}\n" for call, moment in enumerate(moments))
    path = tmp_path / "log.csv"
    path.write_text("time,wait,outcome,handle_time\n" + "".join(rows))
    made = planner.init(path, out=tmp_path)
    demand = load_scenario(made.scenario).demand
    assert (demand.handle_time, demand.handle_time_cv, demand.patience) == (200, 0.5, 90)
    assert made.assumed == ("target", "staff")
    assert made.open == {"mon": "09:00-17:30"}


def test_reading_options_become_keys(tmp_path):
    path = rows_of(tmp_path / "calls.csv", 30, 'When,"No. #1, in",Line', "12,none")
    columns = {"time": "When", "calls": "No. #1, in", "queue": "Line"}
    options = {"queue": "none", "timezone": "Europe/Paris", "date_order": "ymd"}
    scenario = load_scenario(planner.init(path, columns=columns, **options, out=tmp_path).scenario)
    demand = scenario.demand
    assert (dict(demand.columns), demand.queue, demand.date_order) == (columns, "none", "ymd")
    assert (str(scenario.timezone), scenario.week) == ("Europe/Paris", date(2027, 1, 11))


@pytest.mark.parametrize(
    "name",
    [
        "my calls #2: a, b.csv",
        "calls[1].csv",
        "*.csv",
        'it\'s "so" \\ odd.csv',
        "a, \u201cb\u201d, c.csv",
        "9.00\u202fAM [x].csv",
        " appels reçus.csv",
        "~",
        "none",
    ],
)
@pytest.mark.parametrize("folder", [".", "plans/next"])
def test_the_history_is_found_whatever_its_name(calls, tmp_path, name, folder):
    odd = tmp_path / name
    odd.write_bytes(calls.read_bytes())
    made = planner.init(odd, out=tmp_path / folder)
    assert load_scenario(made.scenario).demand.history == (odd,)
    assert str(tmp_path) not in made.scenario.read_text(encoding="utf-8")


def test_several_files_are_all_named(calls, tmp_path):
    other = tmp_path / "copy.csv"
    other.write_bytes(calls.read_bytes())
    made = planner.init(tmp_path / "c*.csv", out=tmp_path)
    assert load_scenario(made.scenario).demand.history == (calls, other)
