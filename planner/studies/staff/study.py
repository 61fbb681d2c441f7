"""`planner.staff`: from options, or a file of periods, to agents and their service."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from datetime import timedelta
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from planner.errors import InputError, Issue, option
from planner.explain.phrases import asked_in_words
from planner.problem.control import Progress
from planner.reading.calls.call_table import read_calls
from planner.reading.calls.hints import Hints
from planner.reading.calls.period_list import PeriodList, read_periods
from planner.reading.calls.repeats import mean_handle_time
from planner.reading.tables.frames import TableSource, origin_of, table_source
from planner.reports.csv_files import check_file, write_csv
from planner.result.staffing import FileStaffing, PeriodStaffing
from planner.scenario.hints import hints_from_options
from planner.scenario.staff_options import StaffOptions, staff_options
from planner.studies.arguments import check_listener, output_path, silent
from planner.studies.history.exports import Export, File, paths_among
from planner.studies.staff.cautions import carry_over_doubts, doubts
from planner.studies.staff.model_choice import Choice, choose
from planner.studies.staff.rows import carried_over, staff_rows
from requirements_models.methods import Model, typical_rate
from requirements_models.steady.short_run import window_level
from shifts.calendar import DAY, DAYS, HOUR, MINUTE

Duration: TypeAlias = str | float | timedelta
Number: TypeAlias = str | float

USUAL_INTERVAL = 30 * MINUTE
MOST_ERLANGS = 1_000_000


def staff(
    file: Export | None = None,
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
    history: Export | None = None,
    columns: str | Mapping[str, str] | None = None,
    queue: str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    seed: str | int | None = None,
    out: File | None = None,
    progress: Progress | None = None,
) -> PeriodStaffing | FileStaffing:
    """Find the agents that one period needs, or each period of a table; or judge a given number.

    A duration is text such as `4min`, a number of seconds, or a timedelta. A share is text such as
    `30%`, or a fraction.

    Args:
        file: A file's path or a DataFrame, with the calls of several periods. Give this or `calls`.
        calls: The calls that are expected in one period.
        interval: The length of a period. By default that of the table's rows, or else 30 minutes.
        handle_time: The average time that a call occupies an agent. By default the table's.
        handle_time_cv: The standard deviation of handle times divided by their average. Any value
            but the default, 1, is simulated.
        patience: How long callers hold on: an average, an even spread such as `1min-5min`, one time
            such as `exactly 2min`, or a list of observed times. By default nobody hangs up.
        busyness_cv: How far the calls typically stray from the forecast, as a share. By default
            the forecast is exact.
        busyness: In place of `busyness_cv`, a list of equally likely factors on the forecast, or
            factors with their chances, as in `1.2:25%,0.9:75%`.
        target: The service level. The default, `80/20`, is 80% of calls within 20 seconds on
            average, and `90/80/20` asks for that in 90% of windows.
        per: The window: `day`, which is the default, `week`, or a duration.
        definition: Which calls count towards the level: `offered`, which is the default,
            `answered`, `offered_less_quick_abandons` or `virtual`.
        agents: A number of agents to judge, instead of finding one.
        max_abandoned: The largest share of callers who may hang up.
        max_occupancy: The largest share of their time that agents may spend on calls.
        max_wait: The longest that the average wait may be.
        max_delayed: The largest share of callers who may have to wait at all.
        shrinkage: The share of paid time that is spent off the phones. By default none.
        absence: The chance that an agent does not come. By default all come.
        method: The model, such as `erlang_c` or `simulation`. By default the one that fits the
            other arguments.
        beta: The safety factor of the methods `square_root` and `qed_c`.
        exponent: The power of the load in the safety margin of the method `qed_c`.
        history: A file's path or a DataFrame with past calls, to which the busyness is fitted, and
            the exponent of `qed_c`.
        columns: Which column has which role, as a mapping such as `{"time": "When"}` or as the
            text `time=When,calls=Offered`. By default this is found from the table. This and the
            next three describe `file` or, without one, `history`.
        queue: The one queue whose calls are kept. By default all are.
        timezone: The centre's own zone, such as `Europe/London`.
        date_order: `dmy`, `mdy` or `ymd`, where the dates do not show it.
        encoding: That of files which are not in UTF-8, such as `cp932`. By default it is guessed.
        seed: The same seed gives the same simulation. By default 0.
        out: A CSV file to write the figures to. By default nothing is written.
        progress: Called with a line of text on how `file` was read, and on how far the work is.

    Returns:
        A `PeriodStaffing` for `calls`, or a `FileStaffing` for `file`. If no number of agents
        reaches the target, it is for the nearest target that can be reached, and its `obstacles`
        say so.

    Raises:
        InputError: If an argument is wrong, missing or at odds with another, a table cannot be
            read, or `out` cannot be written.
    """
    given = dict(locals())
    options = staff_options({field.name: given[field.name] for field in fields(StaffOptions)})
    hints = Hints(**hints_from_options(columns, queue, timezone, date_order, encoding))
    check_listener("progress", progress)
    say, destination = progress or silent, output_path(out)
    source = None if file is None else table_source("file", file)
    past = None if history is None else table_source("history", history)
    if destination:
        check_file(destination, inputs=paths_among([source, past]))
    periods = _periods(source, options, hints)
    for decision in periods.decisions:
        say(decision)
    known = periods.rows.dropna(subset="calls")
    rate = typical_rate(known.calls.to_numpy() / periods.interval)
    options = replace(options, interval=periods.interval)
    usual = mean_handle_time(known) or float(known.handle_time.iloc[0])
    past_hints = Hints(encoding=hints.encoding) if source else hints
    calls_before = read_calls([past], hints=past_hints) if past else None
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


def _periods(file: TableSource | None, options: StaffOptions, hints: Hints) -> PeriodList:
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


def _in_calls(file: TableSource | None, message: str, remedy: str) -> InputError:
    """A mistake in the calls, placed wherever they were given."""
    if file is None:
        return InputError(Issue(option="calls", message=message, remedy=remedy))
    return origin_of(file).error(message, remedy)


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
