import pickle
import shutil
from datetime import date
from pathlib import Path

import pytest
from pydantic import ValidationError

from planner.scenario.loading import load_scenario
from planner.scenario.schema import Campaign
from shifts.calendar import Hours, Span
from shifts.rules import Allowance, BreakRule, Contract, Premium, Recourse, WorkRules

H = 3600


@pytest.fixture
def every_key(tmp_path):
    for name in ("calls_2", "calls_1", "expected", "people", "pinned", "week_8"):
        (tmp_path / f"{name}.csv").touch()
    return load_scenario(shutil.copy(Path(__file__).with_name("format_1.yaml"), tmp_path))


def test_format_1_gives_the_week(every_key):
    assert (every_key.name, every_key.week) == ("Ferry bookings", date(2027, 3, 3))
    assert (every_key.interval, every_key.day_start, every_key.warnings) == (900, 5400, ())
    assert every_key.open[:2] == ((0, 8 * H, 12.25 * H), (0, 13 * H, 19 * H))
    assert every_key.open[8:] == ((4, 10 * H, 25.5 * H), (5, 10 * H, 25.5 * H))
    assert every_key.timezone.key == "Europe/London"
    assert date(2027, 11, 30) in every_key.closed_dates([2027])


def test_format_1_gives_the_files_and_the_rules_of_named_people(every_key):
    names = [path.stem for path in every_key.files]
    assert names == ["calls_1", "calls_2", "expected", "people", "pinned", "week_8"]
    assert every_key.staff.shift_kinds == {
        "morning": (4 * H, 10 * H),
        "day": (10 * H, 14 * H),
        "evening": (14 * H, 20 * H),
        "night": (22 * H, 28 * H),
        "twilight": (17 * H, 22 * H),
    }
    assert dict(every_key.staff.rules) == {
        "min_days_in_a_row": 2,
        "max_days_in_a_row": 6,
        "days_off_together": 2,
        "max_weekends": (1, 2),
        "max_shifts": {"night": 3},
        "forbidden": (("twilight", "morning"), ("night", "night")),
    }
    assert dict(every_key.staff.wishes) == {"worth": 12.5, "fair": ("twilight", "weekend")}


def test_format_1_gives_the_demand_and_the_target(every_key, tmp_path):
    assert dict(every_key.demand) == {
        "history": (tmp_path / "calls_1.csv", tmp_path / "calls_2.csv"),
        "forecast": tmp_path / "expected.csv",
        "columns": {"time": "When", "calls": "Offered"},
        "queue": "Bookings",
        "date_order": "dmy",
        "encoding": None,
        "holidays": "GB-SCT",
        "handle_time": 200,
        "handle_time_cv": 0.8,
        "patience": 150,
        "exponent": 0.6,
        "busyness_cv": 0.08,
        "scale": 1.15,
        "ignore": (date(2027, 2, 1), date(2027, 2, 2)),
        "campaigns": (Campaign(when="2027-03-03", scale="1.3"),),
    }
    assert dict(every_key.target) == {
        "service_level": (0.85, 30),
        "confidence": 0.95,
        "per": 6 * H,
        "definition": "answered",
        "max_abandoned": 0.04,
        "max_occupancy": 0.88,
        "min_agents": 2,
        "method": "variability_controlled",
    }


def test_format_1_gives_the_rules_of_work(every_key):
    breaks = (BreakRule(600, 2 * H, 2 * H, True), BreakRule(2700, 4 * H, 5 * H, False))
    assert (every_key.staff.shrinkage, every_key.staff.absence) == (0.07, 0.025)
    assert every_key.work_rules() == WorkRules(
        contracts=(
            Contract("crew", 17.5, (27_000, 27_900, 28_800), 4, 4, breaks),
            Contract("students", 14, (3 * H, 5 * H), 0, 2, (), Span(16 * H, 20 * H), 0.35, 12),
        ),
        min_rest=12 * H,
        premiums=(Premium((Hours(5, 18 * H, 24 * H),), 0.2),),
        recourse=Recourse(42_300, 5400, Allowance(5400, 0.4, 0.25), Allowance(3 * H, 0.15)),
    )


def test_keys_that_are_left_out_have_defaults(load):
    scenario = load()
    assert (scenario.name, scenario.interval, scenario.open) == ("week", 1800, None)
    assert (scenario.demand.scale, scenario.demand.handle_time_cv) == (1, 1)
    assert (scenario.target.service_level, scenario.target.confidence) == ((0.8, 20), 0.9)
    assert (scenario.target.per, scenario.day_start) == ("day", 0)
    assert scenario.work_rules() == WorkRules((Contract("crew", 18, (30_600,), 5, 5),), 11 * H)
    assert scenario.closed_dates([2027]) == set(scenario.holiday_names([2027])) == set()


def test_a_target_without_confidence_aims_at_the_long_run(load, smallest):
    assert load(text=smallest + "target: {service_level: 90/15}").target.confidence is None


def test_a_scenario_is_frozen_and_can_go_to_another_process(every_key):
    assert pickle.loads(pickle.dumps(every_key)).place("week") == "format_1.yaml:5 week"
    with pytest.raises(ValidationError):
        every_key.interval = 1800


def test_a_place_is_the_line_of_the_key_or_of_its_nearest_parent(load):
    scenario = load({"demand.patience": "5min"})
    assert scenario.place("staff.contracts.crew.wage") == "week.yaml:7 staff.contracts.crew.wage"
    assert scenario.place("staff.contracts.crew.days") == "week.yaml:6 staff.contracts.crew.days"
    assert scenario.place("demand.patience") == "`overrides=` demand.patience"


def test_norway_is_a_country_and_holidays_alone_close_nothing(load):
    scenario = load({"demand.holidays": "NO"})
    assert date(2027, 5, 17) in scenario.holiday_names(iter([2027]))
    assert scenario.closed_dates([2027]) == set()


def test_listed_dates_are_given_for_the_years_asked(load):
    scenario = load({"closed": "[2026-12-31, 2027-01-02]", "demand.holidays": "2027-04-01"})
    assert scenario.closed_dates([2027]) == {date(2027, 1, 2)}
    assert set(scenario.holiday_names([2026, 2027])) == {date(2027, 4, 1)}


def test_a_pattern_skips_the_lock_files_of_excel_and_counts_a_file_once(load, tmp_path):
    (tmp_path / "~$calls.csv").touch()
    history = load({"demand.history": "[calls.csv, '*calls.csv']"}).demand.history
    assert history == (tmp_path / "calls.csv",)


def test_a_file_may_have_brackets_in_its_name_and_backslashes_in_its_path(load, smallest, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "calls[1].csv").touch()
    scenario = load(text=smallest.replace("calls.csv", r"data\calls[1].csv"))
    assert scenario.demand.history == (tmp_path / "data" / "calls[1].csv",)


def test_one_contract_can_build_on_another(load, smallest):
    text = smallest.replace("crew:", "crew: &crew") + "    senior: {<<: *crew, wage: 25}\n"
    assert load(text=text).work_rules().contracts[1] == Contract("senior", 25, (30_600,), 5, 5)


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("name", "interval", "open_days"),
    [
        ("bank", 1800, 5),
        ("emergency", 3600, 7),
        ("paper_bank_day", 1800, 1),
        ("round_the_clock", 900, 7),
        ("small_bank", 1800, 7),
    ],
)
def test_the_public_scenarios_load_with_no_warning_but_on_regions(
    public_data, name, interval, open_days
):
    scenario = load_scenario(public_data / "scenarios" / f"{name}.yaml")
    assert (scenario.interval, len(scenario.open)) == (interval, open_days)
    regions = ["regions of US" in warning for warning in scenario.warnings]
    assert regions == [True] * (scenario.demand.holidays == "US")
    assert scenario.work_rules().contracts
