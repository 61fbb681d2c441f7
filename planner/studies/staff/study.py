"""`planner.staff`: from options, or a file of periods, to agents and their service."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from planner.errors import InputError, Issue, option
from planner.explain.phrases import asked_in_words
from planner.reading.calls.call_table import read_calls
from planner.reading.calls.hints import NO_HINTS, Hints
from planner.reading.calls.period_list import PeriodList, read_periods
from planner.reading.calls.repeats import mean_handle_time
from planner.reports.csv_files import check_file, write_csv
from planner.result.staffing import FileStaffing, PeriodStaffing
from planner.scenario.hints import hints_from_options
from planner.scenario.staff_options import StaffOptions, staff_options
from planner.studies.progress import Progress, silent
from planner.studies.staff.cautions import carry_over_doubts, doubts
from planner.studies.staff.model_choice import Choice, choose
from planner.studies.staff.rows import carried_over, staff_rows
from requirements_models.methods import Model, typical_rate
from requirements_models.steady.short_run import window_level
from shifts.calendar import DAY, DAYS, HOUR, MINUTE

Duration: TypeAlias = str | float | timedelta
Number: TypeAlias = str | float
File: TypeAlias = str | os.PathLike[str]

USUAL_INTERVAL = 30 * MINUTE
MOST_ERLANGS = 1_000_000


def staff(
    file: File | None = None,
    *,
    calls: Number | None = None,
    interval: Duration | None = None,
    handle_time: Duration | None = None,
    handle_time_cv: Number | None = None,
    patience: Duration | Sequence[Duration] | None = None,
    busyness_cv: Number | None = None,
    busyness: str | Sequence[Number] | None = None,
    target: str | None = None,
    per: Duration | None = None,
    definition: str | None = None,
    agents: str | int | None = None,
    max_abandoned: Number | None = None,
    max_occupancy: Number | None = None,
    max_wait: Duration | None = None,
    max_delayed: Number | None = None,
    shrinkage: Number | None = None,
    absence: Number | None = None,
    method: str | None = None,
    beta: Number | None = None,
    exponent: Number | None = None,
    history: File | None = None,
    columns: str | Mapping[str, str] | None = None,
    queue: str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    seed: str | int | None = None,
    out: File | None = None,
    progress: Progress | None = None,
) -> PeriodStaffing | FileStaffing:
    """The agents that one period of `calls` needs, or each row of a `file`; or judge `agents`.

    Each argument is an option of `planner staff`: its text, or a number in seconds or as a
    fraction. Bad input raises `InputError`. An unreachable target does not: see `obstacles`.
    """
    given = dict(locals())
    for name in (
        "file",
        "history",
        "out",
        "progress",
        "columns",
        "queue",
        "timezone",
        "date_order",
    ):
        del given[name]
    options = staff_options(given)
    hints = Hints(**hints_from_options(columns, queue, timezone, date_order))
    say = progress or silent
    source, past, destination = (None if one is None else Path(one) for one in (file, history, out))
    if destination:
        check_file(destination, inputs=[one for one in (source, past) if one])
    periods = _periods(source, options, hints)
    for decision in periods.decisions:
        say(decision)
    known = periods.rows.dropna(subset="calls")
    rate = typical_rate(known.calls.to_numpy() / periods.interval)
    options = replace(options, interval=periods.interval)
    usual = mean_handle_time(known) or float(known.handle_time.iloc[0])
    calls_before = read_calls([past], hints=NO_HINTS if source else hints) if past else None
    choice = choose(options, calls_before, usual, rate, _window(options, periods))
    try:
        figures = staff_rows(periods, choice.model, options, say)
        answer = _for_file if source else _for_period
        result = answer(periods, choice, figures, options)
    except ValueError as error:
        raise InputError(_unanswerable(choice.model, error)) from error
    if destination:
        write_csv(destination, _table(periods, figures, choice.model))
    return result


def _unanswerable(model: Model, error: ValueError) -> Issue:
    """A model's refusal gives its cause in one sentence, and any remedy after that."""
    cause, _, remedy = str(error).partition(". ")
    return Issue(
        message=f"The method {model.method} cannot answer this. {cause.removesuffix('.')}.",
        remedy=remedy or f"Ask for less, or choose another {option('method')}.",
    )


def _periods(file: Path | None, options: StaffOptions, hints: Hints) -> PeriodList:
    """Every row gets a handle time: the option's, its own, or else the mean of the others."""
    if (file is None) == (options.calls is None):
        message = "No calls are given." if file is None else "The calls are given twice."
        remedy = f"Give either {option('calls')}, for one period, or a file of periods."
        raise InputError(Issue(message=message, remedy=remedy))
    if file is not None:
        periods = read_periods(file, options.interval, hints)
    elif options.method == "iterative":
        message = f"{option('method', 'iterative')} follows a whole day."
        raise InputError(Issue(message=message, remedy="Give a file of periods."))
    else:
        row = {"time": "", "start": 0, "calls": options.calls, "handle_time": np.nan}
        periods = PeriodList(pd.DataFrame([row]), options.interval or USUAL_INTERVAL)
    rows = periods.rows
    if rows.calls.isna().all():
        raise _in_calls(file, "every count of calls is missing.", "Fill them in.")
    usual = options.handle_time or mean_handle_time(rows)
    if usual is None:
        column = ", or a column handle_time" if file else ""
        remedy = f"Add it, as in {option('handle_time', '4min')}{column}."
        raise InputError(Issue(message=f"{option('handle_time')} is missing.", remedy=remedy))
    warnings = periods.warnings
    if not options.handle_time and (blank := (rows.handle_time.isna() & (rows.calls > 0)).sum()):
        warnings += (f"Rows without a handle time ({blank:,}) get the others' mean, {usual:.0f}s.",)
    rows = rows.assign(handle_time=options.handle_time or rows.handle_time.fillna(usual))
    if (load := (rows.calls * rows.handle_time).max() / periods.interval) > MOST_ERLANGS:
        raise _in_calls(
            file,
            f"these calls would keep {load:,.0f} agents busy, and the most is {MOST_ERLANGS:,}.",
            f"Check them, and the units of {option('interval')} and {option('handle_time')}.",
        )
    return replace(periods, rows=rows, warnings=warnings)


def _in_calls(file: Path | None, message: str, remedy: str) -> InputError:
    """A mistake in the calls, placed wherever they were given."""
    if file is None:
        return InputError(Issue(option="calls", message=message, remedy=remedy))
    return InputError(Issue(file=str(file), message=message, remedy=remedy))


def _window(options: StaffOptions, periods: PeriodList) -> float:
    """A day or a week is as long as a file's rows make it, and otherwise round the clock."""
    if not isinstance(options.per, str):
        return options.per
    rows_by_day = (periods.rows.start // DAY).value_counts()
    if rows_by_day.max() == 1:
        return DAY * (DAYS if options.per == "week" else 1)
    days = (
        (rows_by_day.index < rows_by_day.index.min() + DAYS).sum() if options.per == "week" else 1
    )
    return float(rows_by_day.median() * periods.interval * days)


def _shared(
    periods: PeriodList, choice: Choice, figures: pd.DataFrame, options: StaffOptions
) -> dict[str, Any]:
    model, sized = choice.model, options.agents is None
    warnings = [*choice.warnings, *doubts(periods, model, figures, sized), *periods.warnings]
    return {
        "method": model.method,
        "target": asked_in_words(model.target),
        "window_seconds": model.target.window,
        "rule": model.rule() if sized else {},
        "warnings": (*choice.obstacles, *warnings),
        "obstacles": tuple(choice.obstacles),
    }


def _for_period(
    periods: PeriodList, choice: Choice, figures: pd.DataFrame, options: StaffOptions
) -> PeriodStaffing:
    model = choice.model
    rates, agents = periods.rows.calls.to_numpy() / periods.interval, figures.agents.to_numpy()
    sd = spread = None
    if model.method != "simulation":
        law = model.law(rates[0])
        window = window_level(
            rates[0], agents[0], model.queue, model.target, law, absence=model.absence
        )
        low, high = (float(np.clip(window.quantile(chance), 0, 1)) for chance in (0.1, 0.9))
        sd, spread = float(window.sd), (low, high)
    by_rule = model.approximation(rates, agents)
    approximation = {
        {"average_wait": "average_wait_seconds"}.get(name, name): float(values[0])
        for name, values in (vars(by_rule) if by_rule else {}).items()
    }
    row: Any = figures.to_dict("records")[0]
    return PeriodStaffing(
        **row,
        **_shared(periods, choice, figures, options),
        service_level_sd=sd,
        service_level_interval=spread,
        approximation=approximation,
    )


def _for_file(
    periods: PeriodList, choice: Choice, figures: pd.DataFrame, options: StaffOptions
) -> FileStaffing:
    shared = _shared(periods, choice, figures, options)
    levels = carried_over(periods, choice.model, figures.agents)
    figures["carry_over_level"] = levels.exact
    shared["warnings"] += tuple(carry_over_doubts(periods, levels))
    return FileStaffing(
        periods=_table(periods, figures, choice.model),
        agent_hours=float(figures.agents.sum() * periods.interval / HOUR),
        scheduled_hours=float(figures.scheduled.sum() * periods.interval / HOUR),
        **shared,
    )


def _table(periods: PeriodList, figures: pd.DataFrame, model: Model) -> pd.DataFrame:
    """A row whose calls are missing stays, with empty figures."""
    whole = figures.astype({"agents": "Int64", "scheduled": "Int64", "meets": "boolean"})
    return periods.rows[["time", "calls"]].join(whole).assign(method=model.method)
