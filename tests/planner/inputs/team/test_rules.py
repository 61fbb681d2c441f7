"""Each rule for named people: a week that can be solved by hand, and the rule broken on purpose.

One agent is enough whenever there are calls. Ann is the cheaper, so she works all that she may.
"""

from datetime import date, timedelta

import pytest

import planner
from tests.params import FEW_WEEKS

SCENARIO = """\
week: 2027-01-04
interval: 1h
open: always
demand: {forecast: calls.csv, handle_time: 10s, busyness_cv: 0%}
target: {service_level: 80/20}
staff:
  people: people.csv
  min_rest: 0h
  wishes: {fair: []}
  contracts:
    any: {wage: 20, shift: 8h, days: 0-7}
"""
STARTS = {"M": 6, "E": 14, "N": 22}
MONDAY = date(2027, 1, 4)


def rows(name, week, first=MONDAY):
    """`week` has a letter a day: a morning, an evening or a night shift, or a dot for none."""
    return [
        f"{name},{first + timedelta(days=day)},{STARTS[kind]:02}:00,{(STARTS[kind] + 8) % 24:02}:00"
        for day, kind in enumerate(week)
        if kind != "."
    ]


class Centre:
    def __init__(self, folder, write_calls):
        self.folder, self.write_calls, self.overrides = folder, write_calls, {}
        (folder / "week.yaml").write_text(SCENARIO)

    def roster(self, name, lines):
        (self.folder / name).write_text("\n".join(["name,date,start,end", *lines]))
        return self.folder / name

    def set_up(self, needed, ann=(), before=None, pinned=None, **keys):
        hours = {
            day * 24 + STARTS[kind] + hour
            for day, kind in enumerate(needed)
            if kind != "."
            for hour in range(8)
        }
        self.write_calls(lambda moment: 5 * (moment.weekday() * 24 + moment.hour in hours))
        ann = dict(ann)
        lines = [
            ["name", "wage", *ann],
            ["Ann", "10", *ann.values()],
            ["Bob", "20", *[""] * len(ann)],
        ]
        (self.folder / "people.csv").write_text("\n".join(map("\t".join, lines)))
        self.overrides = {f"staff.{key}": value for key, value in keys.items()}
        if before:
            self.roster("before.csv", rows("Ann", before, MONDAY - timedelta(days=len(before))))
            self.overrides["staff.previous_roster"] = "before.csv"
        if pinned:
            self.roster("pinned.csv", rows(*pinned))
            self.overrides["staff.pinned"] = "pinned.csv"

    def plan(self, **options):
        return planner.plan(
            self.folder / "week.yaml", overrides=self.overrides, params=FEW_WEEKS, **options
        )

    def check(self, lines):
        roster = self.roster("roster.csv", lines)
        return planner.check(
            self.folder / "week.yaml", roster, overrides=self.overrides, params=FEW_WEEKS
        )


@pytest.fixture
def centre(tmp_path, write_calls):
    return Centre(tmp_path, write_calls)


def week_of(plan, name):
    starts = plan.roster[plan.roster.person == name].start
    letters = {hour: kind for kind, hour in STARTS.items()}
    by_day = {start.weekday(): letters.get(start.hour, "?") for start in starts}
    return "".join(by_day.get(day, ".") for day in range(7))


# The rule; the shifts needed; the terms; the cheapest wages; Ann's week where there is one answer;
# and the day on which the rule is broken when Ann works all the shifts needed.
CASES = [
    ("available", "MEMEM..", {"ann": {"available": "05:00-15:00"}}, 560, "M.M.M..", 1),
    ("leave", "MMMMM..", {"ann": {"leave": "2027-01-05..2027-01-06"}}, 560, "M..MM..", 1),
    ("leave", "NNN....", {"ann": {"leave": "2027-01-06"}}, 400, "N......", 1),
    ("max_hours", "MMMMM..", {"ann": {"max_hours": "30"}}, 560, None, None),
    ("min_hours", "MM.....", {"ann": {"min_hours": "20"}}, 240, None, None),
    ("min_rest", "EEM....", {"min_rest": "11h"}, 320, None, 1),
    ("min_rest", "MM.....", {"min_rest": "11h", "before": "......E"}, 240, ".M.....", 0),
    ("max_days_in_a_row", "MMMMM..", {"ann": {"max_days_in_a_row": "2"}}, 480, "MM.MM..", 0),
    (
        "max_days_in_a_row",
        "MMMM...",
        {"ann": {"max_days_in_a_row": "3"}, "before": "....MMM"},
        400,
        ".MMM...",
        0,
    ),
    ("min_days_in_a_row", "..M....", {"ann": {"min_days_in_a_row": "3"}}, 160, ".......", 2),
    (
        "min_days_in_a_row",
        "....MM.",
        {"ann": {"min_days_in_a_row": "2"}, "before": "......M"},
        240,
        None,
        0,
    ),
    ("days_off_together", "MM.MM..", {"ann": {"days_off_together": "2"}}, 400, None, 2),
    (
        "max_weekends",
        "....MMM",
        {"ann": {"max_weekends": "1 in 2"}, "before": ".....M."},
        400,
        "....M..",
        5,
    ),
    ("max_shifts", "NNN.M..", {"ann": {"max_shifts": "night 1"}}, 480, None, 1),
    ("forbidden", "NNE....", {"ann": {"forbidden": "night then evening"}}, 320, None, 2),
    (
        "forbidden",
        "EE.....",
        {"ann": {"forbidden": "night then evening"}, "before": "......N"},
        240,
        ".E.....",
        0,
    ),
    ("pinned", "MMM....", {"pinned": ("Bob", ".M")}, 320, "M.M....", 1),
]


@pytest.mark.parametrize("case", CASES, ids=[case[0] for case in CASES])
def test_the_plan_is_the_cheapest_that_keeps_the_rule(centre, case):
    _, needed, terms, wages, anns, _ = case
    centre.set_up(needed, **terms)
    plan = centre.plan()
    assert not plan.obstacles
    assert plan.cost.wages == wages
    assert anns in (None, week_of(plan, "Ann"))


@pytest.mark.parametrize("case", CASES, ids=[case[0] for case in CASES])
def test_the_checker_catches_the_rule_broken(centre, case):
    rule, needed, terms, _, _, day = case
    centre.set_up(needed, **terms)
    found = centre.check(rows("Ann", needed))
    assert {one.rule for one in found.violations} == {rule}
    first = found.violations[0]
    assert first.person == ("Bob" if rule == "pinned" else "Ann")
    assert (first.when and first.when[:10]) == (
        None if day is None else str(MONDAY + timedelta(days=day))
    )


def test_banning_night_then_morning_still_allows_two_nights(centre):
    centre.set_up("NNN....", ann={"forbidden": "night then morning"})
    assert week_of(centre.plan(), "Ann") == "NNN...."


def test_people_work_their_days_less_their_leave_even_with_few_calls(centre):
    centre.set_up("M......", ann={"leave": "2027-01-08"}, **{"contracts.any.days": "5"})
    assert centre.plan().roster.person.value_counts().to_dict() == {"Bob": 5, "Ann": 4}


def test_limited_hours_come_before_the_contracts_days(centre):
    centre.set_up("M......", ann={"max_hours": "24"}, **{"contracts.any.days": "5"})
    plan = centre.plan()
    assert (plan.roster.person == "Ann").sum() == 3
    assert not plan.obstacles
    assert any("Ann (3)" in warning for warning in plan.warnings)


def test_last_weeks_night_covers_the_first_morning(centre, write_calls):
    centre.set_up("", before="......N")
    write_calls(lambda moment: 5 * (moment.weekday() == 0 and moment.hour < 6))
    plan = centre.plan()
    assert plan.roster.empty
    assert plan.service.level > 0.95
    assert list(plan.coverage.scheduled[:7]) == [1] * 6 + [0]


def test_rules_that_contradict_each_other_are_named(centre):
    centre.set_up("MMM....", ann={"max_days_in_a_row": "2"}, pinned=("Ann", "MMM"))
    (obstacle,) = centre.plan().obstacles
    assert "Ann, 2027-01-04 00:00 (max_days_in_a_row)" in obstacle


@pytest.mark.parametrize(("worth", "granted", "cost"), [("50", 0, 0), ("100", 1, 80)])
def test_a_wish_is_granted_if_it_costs_less_than_it_is_worth(centre, worth, granted, cost):
    centre.set_up("MMM....", ann={"prefers": "off tue"}, **{"wishes.worth": worth})
    plan = centre.plan()
    assert (plan.wishes.asked, plan.wishes.granted, plan.wishes.cost) == (1, granted, cost)
    assert plan.cost.wages == 240 + cost
    assert [one.person for one in plan.wishes.refused] == ["Ann"] * (1 - granted)


def test_no_wish_comes_before_cover(centre):
    centre.set_up("MMM....", **{"wishes.worth": "100000"})
    (centre.folder / "people.csv").write_text("name,prefers\nAnn,off tue x9\n")
    plan = centre.plan()
    assert (week_of(plan, "Ann"), plan.wishes.granted) == ("MMM....", 0)


@pytest.mark.parametrize(
    ("wishes", "anns"),
    [
        (("early", "late"), "MM....."),
        (("late", "early"), "EE....."),
        (("no mornings", ""), "EE....."),
    ],
)
def test_wishes_for_the_time_of_day_share_out_the_shifts(centre, write_calls, wishes, anns):
    centre.set_up("", min_rest="8h")
    write_calls(lambda moment: 5 * (moment.weekday() < 2 and 6 <= moment.hour < 22))
    (centre.folder / "people.csv").write_text("name,prefers\nAnn,{}\nBob,{}\n".format(*wishes))
    plan = centre.plan()
    assert week_of(plan, "Ann") == anns
    assert (plan.wishes.granted, plan.wishes.cost) == (plan.wishes.asked, 0)


def test_a_steady_start_is_granted_by_swapping(centre):
    centre.set_up("MEMEME.", **{"contracts.any.days": "3"})
    (centre.folder / "people.csv").write_text("name,prefers\nAnn,steady\nBob,steady\n")
    plan = centre.plan()
    assert {week_of(plan, "Ann"), week_of(plan, "Bob")} == {"M.M.M..", ".E.E.E."}
    assert plan.wishes.granted == 2


@pytest.mark.parametrize(("before", "nights"), [(None, 2), ("NN.....", 1)])
def test_nights_are_spread_evenly_counting_last_weeks(centre, before, nights):
    centre.set_up("NNNN...", before=before, **{"wishes.fair": "[night]"})
    (centre.folder / "people.csv").write_text("name\nAnn\nBob\n")
    assert week_of(centre.plan(), "Ann").count("N") == nights


def test_a_shortage_is_placed_and_so_is_its_remedy(centre, write_calls):
    centre.set_up("", **{"contracts.any.days": "0-5"})
    write_calls(lambda moment: 5 * (6 <= moment.hour < 14 and moment.weekday() < 6))
    (centre.folder / "people.csv").write_text("name,available\nAnn,mon-fri\nBob,mon-fri\n")
    plan = planner.plan(
        centre.folder / "week.yaml", overrides=centre.overrides | {"target.service_level": "90/20"}
    )
    assert len(plan.roster) == 5
    assert "Saturday 06:00-14:00 is 1 short; nobody is available." in plan.obstacles
    assert "1 more any person would meet the target." in plan.obstacles


def test_a_shortage_names_the_contract_that_is_too_long_for_the_day(office, write_calls):
    write_calls(lambda _: 5)
    office.with_name("people.csv").write_text("name\nAnn\nBob\n")
    keys = {"open.sat": "09:00-13:00", "staff.people": str(office.with_name("people.csv"))}
    said = " ".join(planner.plan(office, overrides=keys).obstacles)
    assert "nobody is available. No day shift fits your hours then." in said


def test_a_replan_changes_only_what_it_must(centre):
    centre.set_up("MMMMMM.")
    published = centre.roster("published.csv", rows("Bob", "MM..MM.") + rows("Ann", "..MM"))
    assert centre.plan(published=published).changes == ()
    centre.set_up("MMMMMM.", ann={"leave": "2027-01-06..2027-01-07"})
    changes = centre.plan(published=published).changes
    assert [(one.person, one.day[-2:], one.before, one.after) for one in changes] == [
        ("Ann", "06", "06:00-14:00", None),
        ("Bob", "06", None, "06:00-14:00"),
        ("Ann", "07", "06:00-14:00", None),
        ("Bob", "07", None, "06:00-14:00"),
    ]


def test_a_replan_leaves_the_days_before_its_start(centre):
    centre.set_up("MMMMMMM")
    published = centre.roster("published.csv", rows("Ann", ".MMMM"))
    changes = centre.plan(published=published, start="2027-01-06").changes
    assert [one.day for one in changes] == ["2027-01-09", "2027-01-10"]
