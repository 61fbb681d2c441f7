"""`load`, `solve`, `validate`, `evaluate` and `Plan.save`, as a program would use them."""

import dataclasses
import inspect
import json
import pickle
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import planner
import requirements_models
from tests.params import ONE_ROSTER, QUICK

HOURS = pd.date_range("2027-01-04", periods=5 * 24, freq="h")
CALLS = pd.DataFrame({"calls": 40}, HOURS[(HOURS.hour >= 9) & (HOURS.hour < 17)])
PEOPLE = pd.DataFrame({"name": [f"P{n}" for n in range(12)]})
SCENARIO = {
    "week": "2027-01-04",
    "interval": "1h",
    "open": {"mon-fri": "09:00-17:00"},
    "demand": {"handle_time": "5min", "busyness_cv": "10%"},
    "staff": {"contracts": {"day": {"wage": 20, "shift": "8h", "days": "3-5"}}},
}


@pytest.fixture(scope="module")
def problem():
    return planner.load(SCENARIO, forecast=CALLS)


@pytest.fixture(scope="module")
def named():
    return planner.load(SCENARIO, forecast=CALLS, people=PEOPLE)


@pytest.fixture(scope="module")
def plan(problem):
    return planner.solve(problem, params=QUICK)


def stopped_at(problem, is_the_moment):
    """The plan of a solve in a thread, which is stopped at the first event that fits."""
    stop, events = threading.Event(), []

    def listen(event):
        events.append(event)
        if is_the_moment(event):
            stop.set()

    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(planner.solve, problem, on_event=listen, stop=stop, params=QUICK)
    return solving.result(), events


def test_a_mapping_and_frames_give_the_folder_that_files_do(named, tmp_path):
    CALLS.to_csv(tmp_path / "calls.csv", index_label="time")
    PEOPLE.to_csv(tmp_path / "people.csv", index=False)
    (tmp_path / "week.yaml").write_text(json.dumps(SCENARIO))
    files = {"demand.forecast": "calls.csv", "staff.people": "people.csv"}
    planner.plan(tmp_path / "week.yaml", overrides=files, out=tmp_path / "a", params=QUICK)
    planner.solve(named, params=QUICK).save(tmp_path / "b")
    assert {one.name for one in (tmp_path / "a").iterdir()} == {
        one.name for one in (tmp_path / "b").iterdir()
    }
    for name in ("roster.csv", "coverage.csv", "playbook.csv", "calendars/P0.ics"):
        a, b = ((tmp_path / folder / name).read_text() for folder in "ab")
        assert re.sub("DTSTAMP.*", "", a) == re.sub("DTSTAMP.*", "", b)
    review = planner.review(tmp_path / "b", CALLS[:2])
    assert (review.calls, review.forecast) == (80, 80)


def test_a_history_may_be_a_frame_and_later_edits_do_not_reach_the_problem():
    history = pd.concat(CALLS.shift(-7 * weeks, freq="D") for weeks in range(6, 0, -1))
    problem = planner.load(SCENARIO, history=history)
    history["calls"] = 0
    forecast = planner.solve(problem, params=ONE_ROSTER).coverage.forecast
    assert forecast.tolist() == pytest.approx([40] * 40, rel=0.02)


def test_the_older_functions_take_a_mapping_too(plan):
    scenario = {**SCENARIO, "demand": {**SCENARIO["demand"], "forecast": CALLS}}
    assert planner.plan(scenario, params=QUICK).service == plan.service
    assert planner.check(scenario, plan.roster, params=QUICK).service == plan.service
    assert planner.forecast(scenario).calls == 40 * 40
    assert planner.compare(scenario, params=QUICK).rows[0].cost == plan.cost
    assert planner.price(scenario, terms="90/80/20", params=QUICK).rows[0].cost == plan.cost.wages


def test_a_changed_frame_is_never_answered_from_a_kept_run(tmp_path):
    def calls(frame):
        found = planner.compare(
            SCENARIO, overrides={"demand.forecast": frame}, out=tmp_path, params=ONE_ROSTER
        )
        return found.rows[0].calls

    changed = CALLS.copy()
    changed.iloc[20] = 41
    assert (calls(CALLS), calls(changed)) == (1600, 1601)


def test_a_plans_own_roster_is_legal_and_evaluates_to_its_figures(problem, plan):
    check = planner.evaluate(problem, plan.roster, params=QUICK)
    assert planner.validate(problem, plan.roster) == check.violations == ()
    assert (check.cost, check.service) == (plan.cost, plan.service)


def test_an_edited_roster_is_judged_as_it_stands(problem, plan):
    roster = plan.roster.copy()
    roster.loc[0, "end"] -= pd.Timedelta(hours=2)
    (broken,) = planner.validate(problem, roster)
    assert (broken.person, broken.rule) == (roster.person[0], "shift")
    check = planner.evaluate(problem, roster, params=QUICK)
    assert (check.violations, check.cost.wages) == ((broken,), plan.cost.wages - 2 * 20)
    assert check.service.level < plan.service.level


def test_a_solve_from_a_roster_mends_it_and_lists_the_changes(problem, plan):
    assert planner.solve(problem, start=plan.roster, params=QUICK).changes == ()
    short = plan.roster.copy()
    last = short.start.idxmax()
    short.loc[last, "end"] -= pd.Timedelta(hours=2)
    mended = planner.solve(problem, start=short, changes_from="2027-01-08", params=QUICK)
    assert [dataclasses.astuple(one) for one in mended.changes] == [
        (short.person[last], "2027-01-08", "09:00-15:00", "09:00-17:00")
    ]


def test_a_plan_can_be_pickled_and_saved_later(plan, tmp_path, read_rows):
    (line,) = pickle.loads(pickle.dumps(plan)).save(tmp_path)
    assert "the calendars have no time zone" in line
    assert json.loads((tmp_path / "summary.json").read_text()) == plan.summary()
    assert len(read_rows(tmp_path / "roster.csv")) == len(plan.roster)


def test_a_plan_whose_roster_was_edited_is_not_saved(plan, tmp_path):
    with pytest.raises(planner.InputError, match="have been edited"):
        dataclasses.replace(plan, roster=plan.roster[1:]).save(tmp_path / "plan")
    assert not (tmp_path / "plan").exists()


def test_events_rise_to_the_end_and_every_stage_has_its_seconds(problem):
    plan, events = stopped_at(problem, lambda _: False)
    fractions = [event.fraction for event in events]
    assert (fractions[0], fractions[-1], fractions) == (0, 1, sorted(fractions))
    assert all(event.message in str(event) and event.message for event in events)
    assert (events[0].best, events[-1].stage) == (None, "done")
    assert events[-1].best.expected_total == plan.cost.expected_total
    assert plan.summary()["solver"]["stages"].keys() == {
        "sizing",
        "solving",
        "simulating",
        "checking",
    }


@pytest.mark.parametrize("which", ["problem", "named"])
def test_a_stop_at_any_event_gives_a_legal_plan_that_is_the_best_so_far(request, which, tmp_path):
    problem = request.getfixturevalue(which)
    _, whole = stopped_at(problem, lambda _: False)
    for count in range(len(whole) - 1):
        left = iter(range(count, -len(whole), -1))
        plan, events = stopped_at(problem, lambda _, left=left: next(left) == 0)
        assert plan.solver.status == "interrupted", whole[count]
        assert plan.people
        assert planner.validate(problem, plan.roster) == ()
        assert events[-1].best == whole[count].best
        if events[-1].best:
            assert plan.cost.expected_total == events[-1].best.expected_total
    plan.save(tmp_path)
    assert (tmp_path / "report.html").exists()


def test_ctrl_c_stops_a_solve_and_leaves_the_handler_as_it_was(problem):
    presses = [signal.SIGINT]

    def press(event):
        if event.best and presses:
            signal.raise_signal(presses.pop())

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(planner.PlanInterrupted) as caught:
            planner.solve(problem, on_event=press, params=QUICK)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert caught.value.plan.solver.status == "interrupted"


WRONG = {
    "scenario": lambda problem, plan: planner.load(7),
    "history": lambda problem, plan: planner.load(SCENARIO, history={"calls": [1]}),
    "forecast": lambda problem, plan: planner.load(SCENARIO, forecast=CALLS.reset_index(drop=True)),
    "people": lambda problem, plan: planner.load(
        SCENARIO, forecast=CALLS, people=pd.DataFrame({"wage": [20]})
    ),
    "problem": lambda problem, plan: planner.solve(SCENARIO),
    "seed": lambda problem, plan: planner.solve(problem, seed="one"),
    "time_limit": lambda problem, plan: planner.solve(problem, time_limit="5min"),
    "start": lambda problem, plan: planner.solve(problem, start=plan.roster[:0]),
    "published": lambda problem, plan: planner.plan(SCENARIO, published=plan),
    "changes_from": lambda problem, plan: planner.solve(
        problem, start=plan.roster, changes_from="soon"
    ),
    "on_event": lambda problem, plan: planner.solve(problem, on_event="print"),
    "stop": lambda problem, plan: planner.solve(problem, stop=True),
    "roster": lambda problem, plan: planner.validate(problem, plan.roster.drop(columns="start")),
    "folder": lambda problem, plan: plan.save(__file__),
    "out": lambda problem, plan: planner.plan(SCENARIO, out=7),
    "plan_folder": lambda problem, plan: planner.review(plan, CALLS),
}


@pytest.mark.parametrize("argument", WRONG)
def test_a_wrong_argument_is_named_with_its_remedy(problem, plan, argument):
    with pytest.raises(planner.InputError) as caught:
        WRONG[argument](problem, plan)
    assert {issue.option for issue in caught.value.issues} == {argument}
    assert all(issue.message and issue.remedy for issue in caught.value.issues)
    assert "--" not in str(caught.value)


def test_a_review_puts_a_moment_on_the_centres_clock(plan, tmp_path):
    in_utc = pd.Timestamp("2027-01-04 10:00", tz="UTC")
    plan.save(tmp_path)
    assert planner.review(tmp_path, CALLS, at=in_utc, timezone="Europe/Paris").calls == 80
    for unclear in in_utc, pd.NaT:
        with pytest.raises(planner.InputError, match="`at=`"):
            planner.review(tmp_path, CALLS, at=unclear)


def test_a_mistake_that_only_solving_finds_has_its_place_too(office):
    office.write_text(office.read_text().replace("8h", "12h"))
    with pytest.raises(planner.InputError) as caught:
        planner.solve(planner.load(office))
    (issue,) = pickle.loads(pickle.dumps(caught.value)).issues
    assert (issue.file, issue.line, issue.key) == ("office.yaml", 7, "staff.contracts.day")
    assert issue.remedy.startswith("Allow a shorter `shift`")


@pytest.mark.parametrize("package", [planner, requirements_models], ids=lambda one: one.__name__)
def test_every_public_name_has_a_docstring_with_its_arguments(package):
    lacking = []
    for name in package.__all__:
        thing = getattr(package, name)
        has_own = inspect.isfunction(thing) or inspect.isfunction(thing.__init__)
        arguments = inspect.signature(thing).parameters if has_own else ()
        text = f"{inspect.getdoc(thing)}\n{inspect.getdoc(thing.__init__)}"
        lacking += [name] * (not thing.__doc__)
        lacking += [
            f"{name}: {one}"
            for one in arguments
            if not one.startswith("_") and not re.search(rf"(?m)^ +\**(\w+, )*{one}(, \w+)*:", text)
        ]
    assert lacking == []
