"""What the planner would have done on past weeks, beside the usual ways of planning."""

import os
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache, partial
from pathlib import Path

import numpy as np

from planner.errors import InputError, Issue
from planner.evaluation.outcome import DIGITS
from planner.explain.phrases import target_in_words
from planner.problem.control import OnEvent, Progress
from planner.problem.params import SolveParams
from planner.reports.folder import check_study_folder
from planner.reports.studies import write_backtest
from planner.result.backtest import Backtest, SavingFrom
from planner.scenario.loading import ScenarioInput, load_scenario
from planner.scenario.schema import Scenario
from planner.studies.arguments import (
    control_for,
    date_of,
    output_path,
    seconds,
    seeded,
)
from planner.studies.backtest import policies
from planner.studies.backtest.past_weeks import PastWeek, past_week, read_real_calls, week_starts
from planner.studies.backtest.policies import Score
from planner.studies.backtest.scoring import (
    BOOTSTRAP_WEEKS,
    days_table,
    matching_buffer,
    policy_of,
    share_met_interval,
)
from planner.studies.facts import goal_of
from planner.studies.runs.fingerprints import Fingerprints
from planner.studies.runs.running import Run, Runs, Workers

# Files that describe the scenario's own week, and no other.
OF_ONE_WEEK = ("demand.forecast", "staff.pinned", "staff.previous_roster")


def backtest(
    scenario: ScenarioInput,
    *,
    start: date | str,
    end: date | str,
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    seed: int = 0,
    time_limit: float = 300.0,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
    on_event: OnEvent | None = None,
    params: SolveParams | None = None,
) -> Backtest:
    """Plan each past week from earlier calls alone, and play the calls that really came.

    Args:
        scenario: A scenario file's path, or a mapping with the same keys.
        start: The first day of the first week.
        end: The last day to test.
        out: A folder for the results. It also keeps each finished run, and a later
            call goes on from there.
        overrides: Changes by dotted key, such as `{"target.confidence": "95%"}`.
        seed: The same inputs and seed give the same result.
        time_limit: The seconds allowed for each roster.
        jobs: How many rosters are made at once. The default is one for each core.
        cluster: The address of a Dask scheduler, whose workers then make the rosters.
        progress: Called with each line of text that the command prints as it goes.
        on_event: Called with an `Event` at each step.
        params: Tuning for the planner's own tests and benchmarks. Leave it out.

    Returns:
        What the planner and the usual ways of planning would have cost and achieved.

    Raises:
        InputError: With each mistake's place and remedy in `issues`.
    """
    control, params = control_for(on_event=on_event, progress=progress), seeded(params, seed)
    time_limit, workers = seconds(time_limit), Workers(jobs, cluster, params.workers)
    first, last = date_of("start", start), date_of("end", end)
    folder = output_path(out)
    given = load_scenario(scenario, overrides)
    if folder:
        check_study_folder(folder)
    warnings = [*given.warnings, *_not_as_in_a_plan(given)]
    inputs = Fingerprints().of(given, params, time_limit)
    actuals = read_real_calls(given, warnings)
    starts = week_starts(actuals, first, last)
    built_in = {**(overrides or {}), **dict.fromkeys(OF_ONE_WEEK)}
    anywhere = scenario if isinstance(scenario, Mapping) else Path(scenario).absolute()
    prepare = partial(past_week, anywhere, built_in)
    with workers.runs(folder, control) as runs:
        work = [partial(prepare, actuals.week(day, last)) for day in starts]
        found = runs.locally(work, lambda at: f"Forecast the week from {starts[at]}.")
        weeks = [week for week in found if week]
        if not weeks:
            message = f"From {first} to {last}, every day is closed, ignored or not in the history."
            raise InputError(Issue(message=message, remedy="Choose other dates."))
        warnings += weeks[-1].problem.demand.warnings
        scores, buffer = _scores(weeks, runs, inputs, params, time_limit)
    result = _assemble(given, weeks, scores, buffer, seed, warnings)
    if folder:
        write_backtest(folder, result, goal_of(given.target))
    control.finish()
    return result


def _not_as_in_a_plan(scenario: Scenario) -> list[str]:
    notes = []
    if scenario.demand.forecast and scenario.demand.history:
        notes.append("`demand.forecast` is left aside: a backtest uses the built-in forecast.")
    if scenario.demand.scale != 1:
        notes.append(
            f"The real calls are scaled to {scenario.demand.scale:.0%}, like the forecast."
        )
    return notes


def _scores(
    weeks: Sequence[PastWeek], runs: Runs, inputs: str, params: SolveParams, time_limit: float
) -> tuple[dict[str, list[Score]], float]:
    def run(ways: Mapping[str, Callable[..., Score]]) -> dict[str, list[Score]]:
        work = {
            f"{name}: {week.scored.sum()} days from {week.start}": partial(
                way, week, params, time_limit
            )
            for name, way in ways.items()
            for week in weeks
        }
        found = iter(runs.all_of([Run(name, inputs + name, one) for name, one in work.items()]))
        return {name: [next(found) for _ in weeks] for name in ways}

    @cache
    def erlang_c(buffer: float) -> list[Score]:
        name = f"erlang_c {buffer:+.1%}"
        return run({name: partial(policies.by_erlang_c, buffer=buffer)})[name]

    ways = {"planner": policies.by_planner}
    if weeks[0].problem.rules.recourse:
        ways["without_recourse"] = policies.without_recourse
    scores = run({**ways, "perfect_forecast": policies.by_perfect_forecast})
    share = policy_of(scores["planner"]).share_met
    buffer = matching_buffer(lambda buffer: policy_of(erlang_c(buffer)), share)
    perfect = scores.pop("perfect_forecast")
    usual = {"erlang_c": erlang_c(0.0), "erlang_c_buffered": erlang_c(buffer)}
    return {**scores, **usual, "perfect_forecast": perfect}, buffer


def _assemble(
    scenario: Scenario,
    weeks: Sequence[PastWeek],
    scores: Mapping[str, Sequence[Score]],
    buffer: float,
    seed: int,
    warnings: list[str],
) -> Backtest:
    found = {name: policy_of(one) for name, one in scores.items()}
    fixed = found.pop("without_recourse", None)
    ours, buffered = found["planner"], found["erlang_c_buffered"]

    def share_of_buffered(money: float) -> float:
        return round(money / buffered.cost, DIGITS) if buffered.cost else 0.0

    saving = share_of_buffered(buffered.cost - ours.cost)
    from_recourse = share_of_buffered((fixed or ours).cost - ours.cost)
    stated = round(float(np.mean([score["stated"] or 0 for score in scores["planner"]])), DIGITS)
    if buffered.share_met < ours.share_met:
        warnings.append(
            "No flat buffer meets the target as often as the planner did. The saving is against "
            "the closest, and so understates the difference."
        )
    return Backtest(
        name=scenario.name,
        target=target_in_words(scenario.target),
        currency=scenario.currency,
        days=sum(int(week.scored.sum()) for week in weeks),
        weeks=len(weeks),
        policies=found,
        promised=scenario.target.confidence or stated,
        stated=stated,
        share_met_interval=share_met_interval(scores["planner"], np.random.default_rng(seed)),
        buffer=buffer,
        saving=saving,
        saving_from=SavingFrom(round(saving - from_recourse, DIGITS), from_recourse),
        without_recourse=fixed,
        warnings=(*_cautions(scores), *warnings),
        by_day=days_table(weeks, scores),
    )


def _cautions(scores: Mapping[str, Sequence[Score]]) -> list[str]:
    ours, cautions = scores["planner"], []
    if short := sum(score["is_out_of_reach"] for score in ours):
        cautions.append(
            f"In {short} of {len(ours)} weeks the contracts put the target out of reach. "
            "A plan for one of those weeks says why."
        )
    if cut := sum(score["is_cut_short"] for one in scores.values() for score in one):
        cautions.append(f"The time limit ended the search for {cut} of the rosters.")
    if len(ours) < BOOTSTRAP_WEEKS:
        cautions.append("So few weeks say little about the promise or the saving. Test eight.")
    return cautions
