"""An option's weeks as one row, and its difference from the first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import get_args

import numpy as np

from planner.evaluation.outcome import DIGITS, Z_95, Share
from planner.explain.phrases import target_in_words
from planner.result.comparison import Adjustment, BudgetWeek, ComparedRow, Difference, Estimate
from planner.result.plan import Cost, Service, SolverRun, Stop
from planner.scenario.variations import Option
from planner.studies.compare.figures import Figures, pooled
from planner.studies.runs.running import Failure
from requirements_models.terms import Floats

STATUSES = ("optimal", "within_gap", *get_args(Stop))


@dataclass(frozen=True, eq=False)
class Total:
    """Weeks that were simulated on the same random numbers, so that they err together."""

    weeks: Sequence[Figures]

    def of(self, figure: str) -> float:
        return round(float(sum(map(attrgetter(figure), self.weeks))), 2)

    @property
    def cost(self) -> float:
        return self.of("cost.expected_total")

    @property
    def costs(self) -> Floats:
        """One for each simulated run of the weeks."""
        return np.asarray(self.of("cost.wages") + np.sum([w.changes for w in self.weeks], axis=0))

    @property
    def cost_range(self) -> tuple[float, float]:
        low, high = np.quantile(self.costs, [0.1, 0.9]).round(2).tolist()
        return low, high

    @property
    def slack(self) -> float:
        """The most that a longer search could have saved."""
        return sum(week.solver.gap * week.cost.expected_total for week in self.weeks)

    @property
    def people(self) -> int:
        return max(week.people for week in self.weeks)

    @property
    def level(self) -> Share:
        return pooled(*(week.level for week in self.weeks))

    @property
    def probability(self) -> Share:
        return pooled(*(week.probability for week in self.weeks))

    @property
    def met(self) -> bool:
        return not any(week.obstacles for week in self.weeks)


def row_of(
    number: int, option: Option, total: Total | Failure, first: Total | Failure
) -> ComparedRow:
    target = option.scenario.target
    row = ComparedRow(
        name=option.name,
        option=number,
        varied=option.varied,
        target=target_in_words(target),
        confidence=target.confidence,
        status="failed",
    )
    if isinstance(total, Failure):
        reasons = (total.reason,)
        return replace(row, warnings=reasons, obstacles=reasons)
    weeks, calls = total.weeks, total.of("calls")
    return replace(
        row,
        status="met" if total.met else "missed",
        calls=calls,
        people=total.people,
        paid_hours=total.of("paid_hours"),
        cost=Cost(total.of("cost.wages"), total.of("cost.expected_recourse"), total.cost),
        overtime=Adjustment(total.of("overtime.hours"), total.of("overtime.cost")),
        time_off=Adjustment(total.of("time_off.hours"), total.of("time_off.cost")),
        cost_range=total.cost_range,
        cost_per_call=round(total.cost / calls, DIGITS) if calls else None,
        service=_service(total),
        solver=SolverRun(
            max((week.solver.status for week in weeks), key=STATUSES.index),
            max(week.solver.gap for week in weeks),
            total.of("solver.seconds"),
        ),
        wishes=weeks[0].wishes if len(weeks) == 1 else None,
        difference=None if isinstance(first, Failure) else _difference(total, first),
        weeks=tuple(map(_week, weeks)),
        warnings=_said(weeks, [week.warnings for week in weeks]),
        obstacles=_said(weeks, [week.obstacles for week in weeks]),
    )


def _said(weeks: Sequence[Figures], lines: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
    """A line that does not hold for every week names its own."""
    dated = (
        line if all(line in other for other in lines) else f"Week from {week.week}: {line}"
        for week, own in zip(weeks, lines, strict=True)
        for line in own
    )
    return tuple(dict.fromkeys(dated))


def _service(total: Total) -> Service:
    each = [week.service for week in total.weeks]
    low, high = total.probability.interval
    calls = [week.calls + 1e-9 for week in total.weeks]
    return Service(
        level=round(total.level.value, DIGITS),
        probability=round(total.probability.value, DIGITS),
        probability_interval=(round(low, DIGITS), round(high, DIGITS)),
        worst_window=min((one.worst_window for one in each), key=attrgetter("probability")),
        abandoned=round(float(np.average([one.abandoned for one in each], weights=calls)), DIGITS),
        met=all(one.met for one in each),
        days=tuple(day for one in each for day in one.days),
        backlog=round(float(np.mean([one.backlog for one in each])), 1),
    )


def _week(week: Figures) -> BudgetWeek:
    alone = Total([week])
    return BudgetWeek(
        week=week.week,
        calls=week.calls,
        busyness_cv=week.busyness_cv,
        people=week.people,
        paid_hours=week.paid_hours,
        cost=alone.cost,
        cost_range=alone.cost_range,
        level=week.service.level,
        probability=week.service.probability,
        met=alone.met,
    )


def _difference(total: Total, first: Total) -> Difference:
    def of_shares(own: Share, other: Share) -> Estimate:
        return _estimate(own.value - other.value, own.error_against(other), DIGITS)

    paired = total.costs - first.costs
    more, error = total.cost - first.cost, float(paired.std(ddof=1) / np.sqrt(len(paired)))
    dearer = total if more > 0 else first
    return Difference(
        cost=_estimate(more, error, 2),
        level=of_shares(total.level, first.level),
        probability=of_shares(total.probability, first.probability),
        people=total.people - first.people,
        is_clear=round(abs(more), 2) > Z_95 * error + dearer.slack,
    )


def _estimate(value: float, error: float, digits: int) -> Estimate:
    low, middle, high = (round(value + side * Z_95 * error, digits) for side in (-1, 0, 1))
    return Estimate(middle, (low, high))
