"""`planner.announce`: the wait to tell one caller, or each rule's record on a log of calls."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta

import numpy as np
import pandas as pd

from planner.errors import InputError, Issue, option
from planner.reading.calls.hints import Hints
from planner.reading.calls.waits import WaitLog, read_waits
from planner.reports.csv_files import check_file, write_csv
from planner.result.announcement import Announcement, Replay, RuleScore, Scores
from planner.scenario.announce_options import AnnounceOptions, announce_options
from planner.scenario.hints import hints_from_options
from planner.studies.arguments import output_path
from planner.studies.history.exports import Export, File, paths_among, some_exports
from requirements_models.delays.delay import RULES, Delay, NoEstimateError, Rule
from requirements_models.delays.hindsight import SMALLEST_GROUP, best_in_hindsight, penalties
from requirements_models.delays.replay import PastCalls, replay


def announce(
    *,
    ahead: int | str | None = None,
    service_rate: float | str | None = None,
    overtaking_rate: float | str | None = None,
    under_penalty: float | str | None = None,
    method: str | None = None,
    log: Export | Iterable[Export] | None = None,
    window: float | str | timedelta | None = None,
    priorities: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    queue: str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    out: File | None = None,
) -> Announcement | Replay:
    """Say what wait to tell one caller or, given a `log`, how each rule would have done.

    A rate is text such as `10/min`, or a number of calls a second.

    Args:
        ahead: For one caller: how many wait before them, with the same or a higher priority.
        service_rate: For one caller: the rate at which calls enter service.
        overtaking_rate: For one caller: the rate at which calls of a higher priority arrive. By
            default none do.
        under_penalty: What announcing a second too few costs, if a second too many costs 1. The
            default, 4, aims to cover 80% of waits.
        method: The rule: `erlang`, `normal`, `robust` or `mean`. By default `erlang` for one
            caller, and all of them for a log.
        log: Past calls to replay, with a row for each call and its wait: a file's path, a pattern,
            a DataFrame, or a list of these.
        window: How far back a replay counts calls to find the rates: text such as `10min`, which is
            the default, seconds, or a timedelta.
        priorities: The log's priorities, first served first, as in `2,1,0`. `2,1+0` makes two of
            them equal, and `none` all. By default the highest number is served first.
        columns: Which column has which role, as a mapping such as `{"time": "When"}` or as the
            text `time=When,calls=Offered`. By default this is found from the table.
        queue: The one queue whose calls are kept. By default each queue is replayed on its own.
        timezone: The centre's own zone, such as `Europe/London`.
        date_order: `dmy`, `mdy` or `ymd`, where the dates do not show it.
        encoding: That of files which are not in UTF-8, such as `cp932`. By default it is guessed.
        out: A CSV file for what each replayed caller is told. By default nothing is written.

    Returns:
        An `Announcement` for one caller, or a `Replay` for a log. If no estimate can be made, its
        `obstacles` say why.

    Raises:
        InputError: If an argument is wrong or missing, those for one caller are mixed with those
            for a log, the log cannot be read, or `out` cannot be written.
    """
    if isinstance(window, timedelta):
        window = window.total_seconds()
    caller = {"ahead": ahead, "service_rate": service_rate, "overtaking_rate": overtaking_rate}
    replaying = {"window": window, "priorities": priorities}
    options = announce_options(
        {**caller, "under_penalty": under_penalty, "method": method, **replaying}
    )
    hints = hints_from_options(columns, queue, timezone, date_order, encoding)
    if log is None:
        for_replay = {**replaying, **hints, "out": out}
        _refuse(for_replay, "is for a replay.", f"Give {option('log', 'FILE')} too")
        return _for_one_caller(options)
    _refuse(
        caller, "is for one caller, and a log gives each caller's own.", f"Drop {option('log')}"
    )
    sources, destination = some_exports(log, "log"), output_path(out)
    if destination:
        check_file(destination, inputs=paths_among(sources))
    result = _replay_log(read_waits(sources, Hints(**hints), options.priorities), options)
    if destination:
        write_csv(destination, result.table)
    return result


def _refuse(options: Mapping[str, object], fault: str, remedy: str) -> None:
    if given := [name for name, value in options.items() if value is not None]:
        remedy += ", or leave it out."
        raise InputError(
            *(Issue(message=f"{option(name)} {fault}", remedy=remedy) for name in given)
        )


def _for_one_caller(options: AnnounceOptions) -> Announcement:
    if options.ahead is None or options.service_rate is None:
        missing = [option(n) for n in ("ahead", "service_rate") if getattr(options, n) is None]
        example = f"{option('ahead', 4)} {option('service_rate', '10/min')}"
        message = f"{' and '.join(missing)} must be given, as in {example}."
        remedy = f"To replay past calls instead, give {option('log', 'FILE')}."
        raise InputError(Issue(message=message, remedy=remedy))
    method, penalty = options.method or "erlang", options.under_penalty
    try:
        delay = Delay(options.ahead, options.service_rate, options.overtaking_rate)
    except NoEstimateError as error:
        reasons = (str(error),)
        return Announcement(
            method=method, under_penalty=penalty, obstacles=reasons, warnings=reasons
        )
    seconds = delay.announcement(penalty, method)
    return Announcement(
        seconds=seconds,
        mean_seconds=delay.mean,
        sd_seconds=delay.sd,
        chance_longer=1 - delay.chance_within(seconds),
        method=method,
        under_penalty=penalty,
    )


def _replay_log(log: WaitLog, options: AnnounceOptions) -> Replay:
    rules = (options.method,) if options.method else RULES
    penalty = options.under_penalty
    queues = (_told(calls, rules, options) for _, calls in log.calls.groupby("queue"))
    callers = pd.concat(queues).query("wait > 0").sort_index().sort_values("joined", kind="stable")
    overall = _scores(callers, rules, penalty)
    classes = {
        name: _scores(callers[callers["priority"] == rank], rules, penalty)
        for rank, name in reversed(list(enumerate(log.classes)))
    }
    obstacles = _obstacles(overall)
    return Replay(
        **vars(overall),
        calls=len(log.calls),
        under_penalty=penalty,
        window_seconds=options.window,
        classes=classes if len(classes) > 1 else {},
        decisions=log.decisions,
        obstacles=obstacles,
        warnings=(*log.warnings, *_doubts(callers, overall, log.classes), *obstacles),
        table=_table(callers, log.classes, rules),
    )


def _told(calls: pd.DataFrame, rules: Sequence[Rule], options: AnnounceOptions) -> pd.DataFrame:
    """One queue's calls, with what each rule and hindsight would have said."""
    past = PastCalls(*(calls[c].to_numpy() for c in ("joined", "wait", "priority", "answered")))
    estimates = replay(past, options.window)
    return calls.assign(
        ahead=estimates.ahead,
        hindsight=best_in_hindsight(past, estimates, options.under_penalty),
        **{rule: estimates.told(options.under_penalty, rule) for rule in rules},
    )


def _scores(callers: pd.DataFrame, rules: Sequence[Rule], penalty: float) -> Scores:
    told = callers[callers["ahead"].notna()]
    judged, gone = told[told["answered"]], told[~told["answered"]]

    def cost(column: str) -> float:
        return float(
            penalties(judged[column].to_numpy(), judged["wait"].to_numpy(), penalty).mean()
        )

    def longer(calls: pd.DataFrame, rule: Rule) -> float:
        return float((calls["wait"] > calls[rule]).mean())

    best = cost("hindsight") if len(judged) else None
    return Scores(
        delayed=len(callers),
        judged=len(judged),
        no_estimate=len(callers) - len(told),
        hung_up=len(gone),
        hindsight_cost=best,
        rules={
            rule: RuleScore(
                cost=cost(rule),
                excess=cost(rule) / best - 1 if best else None,
                waited_longer=longer(judged, rule),
                hung_up_later=longer(gone, rule) if len(gone) else None,
            )
            for rule in rules
            if len(judged)
        },
    )


def _obstacles(scores: Scores) -> tuple[str, ...]:
    if not scores.delayed:
        return ("No caller in the log had to wait, so there was nothing to announce.",)
    if scores.no_estimate == scores.delayed:
        return (
            "No estimate can be made for any caller who waited: the window held no answered "
            f"calls, or no more than overtook. Give a busier log, or a longer {option('window')}.",
        )
    return () if scores.judged else ("Every caller with an estimate hung up, so none is judged.",)


def _doubts(callers: pd.DataFrame, scores: Scores, classes: Sequence[str]) -> list[str]:
    doubts = []
    if 0 < scores.judged < SMALLEST_GROUP:
        doubts.append(
            f"Too few callers are judged to rank the rules ({scores.judged}). Give a longer log."
        )
    waits = callers[callers["answered"]].groupby("priority")["wait"]
    means = waits.mean()[waits.size() >= SMALLEST_GROUP]
    if len(means) > 1 and means.iloc[-1] > means.iloc[0]:
        first, last = (classes[rank] for rank in means.index[[-1, 0]])
        doubts.append(
            f"Priority {first!r} is taken to be served before {last!r}, yet it waited longer "
            f"({means.iloc[-1]:,.0f}s against {means.iloc[0]:,.0f}s). "
            f"If the order is wrong, give it with {option('priorities')}."
        )
    return doubts


def _table(callers: pd.DataFrame, classes: Sequence[str], rules: Sequence[Rule]) -> pd.DataFrame:
    columns = ["queue", "priority", "wait", "answered", "ahead", *rules, "hindsight"]
    table = callers[columns].assign(priority=callers["priority"].map(dict(enumerate(classes))))
    table.insert(0, "time", np.datetime_as_string(callers["start"].to_numpy("datetime64[s]")))
    return table.assign(time=table["time"].str.replace("T", " ")).reset_index(drop=True)
