"""Options side by side: what each costs, and how far it differs from the first."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from planner.errors import InputError, Issue
from planner.errors import option as argument
from planner.explain.phrases import warnings_once
from planner.problem.control import OnEvent, Progress
from planner.problem.params import SolveParams
from planner.reports.studies import check_out, runs_folder, write_comparison
from planner.reports.text.plan import money
from planner.result.comparison import Bought, ComparedRow, Comparison
from planner.scenario.arguments import Arguments, parse_amount
from planner.scenario.fields import Bounds
from planner.scenario.loading import ScenarioInput
from planner.scenario.variations import Option, listed_values, options_of
from planner.studies.arguments import (
    control_for,
    input_files,
    output_path,
    seconds,
    seeded,
)
from planner.studies.compare import budget as budget_search
from planner.studies.compare import worth as model_worth
from planner.studies.compare.rows import Total, row_of
from planner.studies.compare.totals import Totals
from planner.studies.runs.cases import Cases, refuse_too_many
from planner.studies.runs.running import Failure, Workers

WEEKS = Bounds(1, 106)
Tried = list[tuple[Option, Total | Failure]]


def compare(
    *scenarios: ScenarioInput,
    vary: Mapping[str, Iterable[object]] | None = None,
    weeks: int = 1,
    budget: float | str | None = None,
    worth: bool = False,
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    seed: int = 0,
    time_limit: float = 300.0,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
    on_event: OnEvent | None = None,
    params: SolveParams | None = None,
) -> Comparison:
    """Plan each scenario with each mix of values, and set the results side by side.

    Args:
        *scenarios: The path of each scenario file, or a mapping with the same keys.
        vary: The values to try for each dotted key, as in `{"demand.scale": [1, 1.1]}`.
        weeks: How many weeks to plan, all from the history before the first.
        budget: An amount for those weeks. The highest confidence that it buys is found.
        worth: Whether to work out what the model saves, for the first row.
        out: A folder for the results, or a CSV file for the rows alone. A folder also keeps each
            finished run, and a later call goes on from there.
        overrides: Changes by dotted key, such as `{"target.confidence": "95%"}`.
        seed: The same inputs and seed give the same result.
        time_limit: The seconds allowed for each roster.
        jobs: How many rosters are made at once. The default is one for each core.
        cluster: The address of a Dask scheduler, whose workers then make the rosters.
        progress: Called with each line of text that the command prints as it goes.
        on_event: Called with an `Event` at each step.
        params: Tuning for the planner's own tests and benchmarks. Leave it out.

    Returns:
        The comparison. A run that fails or misses its target only sets its row's `status`.

    Raises:
        InputError: With each mistake's place and remedy in `issues`.
    """
    control, params = control_for(on_event=on_event, progress=progress), seeded(params, seed)
    time_limit, workers = seconds(time_limit), Workers(jobs, cluster, params.workers)
    arguments, values = Arguments(), listed_values(vary or {})
    count = arguments.one("weeks", weeks, WEEKS.count) or 1
    amount = arguments.one("budget", budget, parse_amount)
    arguments.close()
    _check_size(len(scenarios), values, count, amount is not None, worth)
    options = options_of(scenarios, values, overrides)
    currency = _currency(options)
    path = output_path(out)
    check_out(
        path,
        [
            file
            for given in scenarios
            for one in options
            for file in input_files(given, one.scenario)
        ],
    )

    with workers.runs(runs_folder(path), control) as runs:
        cases = Cases(runs)
        totals = Totals(cases, options, count, params, time_limit)
        tried = [[pair] for pair in zip(options, totals.of(options), strict=True)]
        if amount is not None:
            _search(totals, tried, amount)
        first, saved, notes = tried[0][0][1], None, totals.warnings
        if worth and isinstance(first, Total) and not first.weeks[0].obstacles:
            case = totals.cases_of(options[0])[0]
            saved = model_worth.worth_of(cases, case, first.weeks[0], totals.params, time_limit)
        elif worth:
            notes.append("The model's worth is left out, since the first row misses its target.")

    rows = [row_of(n, *pair, first) for n, own in enumerate(tried) for pair in own]
    bought = [] if amount is None else _bought(options, rows, amount)
    obstacles = _obstacles(rows, bought, money(amount or 0, currency))
    result = Comparison(
        name=" and ".join(dict.fromkeys(option.scenario.name for option in options)),
        currency=currency,
        weeks=count,
        rows=tuple(rows),
        budget=amount,
        bought=tuple(bought),
        worth=saved,
        warnings=(*obstacles, *notes, *_warnings(rows)),
        obstacles=tuple(obstacles),
    )
    if path:
        write_comparison(path, result)
    control.finish()
    return result


def _check_size(
    files: int, values: Mapping[str, Sequence[object]], weeks: int, has_budget: bool, worth: bool
) -> None:
    if not files:
        raise InputError(
            Issue(message="There is nothing to compare.", remedy="Name a scenario file or more.")
        )
    if has_budget and "target.confidence" in values:
        message = f"{argument('budget')} finds the confidence."
        remedy = f"Leave out {argument('vary', 'target.confidence')}."
        raise InputError(Issue(message=message, remedy=remedy))
    options = files * math.prod(map(len, values.values()))
    runs = options * weeks * (1 + has_budget * budget_search.MOST_TRIES) + worth * model_worth.RUNS
    refuse_too_many(runs, "Vary fewer values, or plan fewer weeks.")


def _currency(options: Sequence[Option]) -> str | None:
    named = {one.scenario.currency: one.scenario for one in options if one.scenario.currency}
    if len(named) > 1:
        places = " and ".join(f"{one.place('currency')} is {name}" for name, one in named.items())
        remedy = "Nothing is converted: give all wages in one currency."
        raise InputError(Issue(message=f"{places}.", remedy=remedy))
    return next(iter(named), None)


def _search(totals: Totals, tried: list[Tried], budget: float) -> None:
    """Add to each option's own row the confidences that its search tries, in order."""

    def costs(own: Tried) -> dict[float, float]:
        return {
            confidence: total.cost if isinstance(total, Total) and total.met else math.inf
            for option, total in own
            if (confidence := option.scenario.target.confidence)
        }

    while tries := [
        (own, _at(own[0][0], confidence))
        for own in tried
        if isinstance(own[0][1], Total)
        for confidence in budget_search.next_tries(costs(own), budget)
    ]:
        for (own, option), total in zip(tries, totals.of([o for _, o in tries]), strict=True):
            own.append((option, total))
    for own in tried:
        own[1:] = sorted(own[1:], key=lambda pair: pair[0].scenario.target.confidence or 0)


def _at(option: Option, confidence: float) -> Option:
    text = f"{confidence * 100:g}%"
    return replace(
        option,
        name=f"{option.name}, at {text}",
        varied=option.varied | {"target.confidence": text},
        scenario=option.scenario.with_target(confidence=confidence),
    )


def _bought(options: Sequence[Option], rows: Sequence[ComparedRow], budget: float) -> list[Bought]:
    bought = []
    for number, option in enumerate(options):
        within = [
            (row.confidence, place)
            for place, row in enumerate(rows)
            if row.option == number and row.status == "met" and row.confidence
            if row.cost and row.cost.expected_total <= budget
        ]
        bought.append(Bought(option.name, *max(within, default=(None, None))))
    return bought


def _obstacles(rows: Sequence[ComparedRow], bought: Sequence[Bought], budget: str) -> list[str]:
    """A confidence that only a budget's search tried may be out of reach without harm."""
    asked = {row.option: row for row in reversed(rows)}.values()
    marked = [row for row in rows if row.status == "failed" or any(row is one for one in asked)]
    lowest = f"{budget_search.CONFIDENCES[0]:.0%}"
    return [
        *(f"{row.name}: {' '.join(row.obstacles)}" for row in marked if row.obstacles),
        *(
            f"{one.name}: {budget} does not buy a confidence of even {lowest}. Raise the budget, "
            "or lower the service level."
            for one in bought
            if one.confidence is None
        ),
    ]


def _warnings(rows: Sequence[ComparedRow]) -> list[str]:
    return warnings_once(
        (row.name, [line for line in row.warnings if line not in row.obstacles])
        for row in rows
        if row.status != "failed"
    )
