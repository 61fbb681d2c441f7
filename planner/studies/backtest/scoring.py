"""The weeks' scores added up, and the flat buffer with which Erlang C scores as well."""

from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from typing import Literal

import numpy as np
import pandas as pd

from planner.evaluation.outcome import DIGITS, ratio, wilson_interval
from planner.result.backtest import Policy
from planner.studies.backtest.past_weeks import PastWeek
from planner.studies.backtest.policies import Score
from requirements_models.terms import Floats

RESAMPLES = 10_000
# With fewer weeks than this a bootstrap is far too sure.
BOOTSTRAP_WEEKS = 8

Figure = Literal["cost", "met", "windows", "timely", "counted", "calls", "forecast", "missed"]
FIRST_STEP = 0.04
LEAST, MOST = -0.64, 2.56
FINEST = 0.001
MOST_TRIES = 10
# The search ends once a buffer that falls short costs within this share of one that does not.
CLOSE_COST = 0.004


def _by_week(scores: Sequence[Score], figure: Figure) -> Floats:
    return np.array([sum(score[figure]) for score in scores])


def policy_of(scores: Sequence[Score]) -> Policy:
    def share(part: Figure, whole: Figure) -> float:
        return round(float(ratio(*(_by_week(scores, one).sum() for one in (part, whole)))), DIGITS)

    return Policy(
        cost=round(float(_by_week(scores, "cost").sum()), 2),
        share_met=share("met", "windows"),
        service_level=share("timely", "counted"),
        forecast_wape=share("missed", "calls"),
    )


def share_met_interval(scores: Sequence[Score], rng: np.random.Generator) -> tuple[float, float]:
    """A 95% interval from resampling whole weeks, since a week's days err together.

    With few weeks it is Wilson's instead, with each week as one trial.
    """
    met, windows = _by_week(scores, "met"), _by_week(scores, "windows")
    if len(scores) < BOOTSTRAP_WEEKS:
        low, high = wilson_interval(float(ratio(met.sum(), windows.sum())), len(scores))
    else:
        drawn = rng.integers(len(scores), size=(RESAMPLES, len(scores)))
        low, high = np.quantile(ratio(met[drawn].sum(1), windows[drawn].sum(1)), [0.025, 0.975])
    return round(float(low), DIGITS), round(float(high), DIGITS)


def days_table(weeks: Sequence[PastWeek], scores: Mapping[str, Sequence[Score]]) -> pd.DataFrame:
    days = [
        week.start + timedelta(days=day)
        for week in weeks
        for day in np.flatnonzero(week.scored).tolist()
    ]

    def table(name: str) -> pd.DataFrame:
        def column(figure: Figure) -> Floats:
            return np.concatenate([score[figure] for score in scores[name]])

        return pd.DataFrame(
            {
                "day": days,
                "policy": name,
                "calls": column("calls").round(1),
                "forecast": column("forecast").round(1),
                "cost": column("cost").round(2),
                "share_met": ratio(column("met"), column("windows")).round(4),
                "service_level": ratio(column("timely"), column("counted")).round(4),
            }
        )

    return pd.concat(map(table, scores)).sort_values("day", kind="stable", ignore_index=True)


def matching_buffer(policy: Callable[[float], Policy], share: float) -> float:
    """The cheapest tried that reaches `share`, or else the closest.

    It is below zero where plain Erlang C is safer than the planner was.
    """
    tried: dict[float, Policy] = {}
    buffer: float | None = 0.0
    while buffer is not None and len(tried) < MOST_TRIES:
        tried[buffer] = policy(buffer)
        buffer = _next(tried, share)
    reached = min(share, max(one.share_met for one in tried.values()))
    enough = [buffer for buffer, one in tried.items() if one.share_met >= reached]
    return min(enough, key=lambda buffer: (tried[buffer].cost, abs(buffer)))


def _next(tried: dict[float, Policy], share: float) -> float | None:
    enough = [buffer for buffer, one in tried.items() if one.share_met >= share]
    if not enough:
        return None if max(tried) >= MOST else max(2 * max(tried), FIRST_STEP)
    high = min(enough)
    short = [buffer for buffer in tried if buffer < high]
    if not short:
        return None if high <= LEAST else min(2 * high, -FIRST_STEP)
    low = max(short)
    below, above = tried[low], tried[high]
    if above.cost - below.cost <= CLOSE_COST * above.cost:
        return None
    # Aiming a little towards the middle closes the bracket from both sides.
    part = (share - below.share_met) / (above.share_met - below.share_met)
    buffer = round(low + (high - low) * (0.15 + 0.7 * part), 3)
    return buffer if low + FINEST / 2 < buffer < high - FINEST / 2 else None
