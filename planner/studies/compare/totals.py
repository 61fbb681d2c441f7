"""Plan the weeks of many options, all on the same random numbers."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, islice

import numpy as np

from planner.errors import InputError
from planner.evaluation.simulation import search_weeks
from planner.inputs.demand import ClosedWeekError
from planner.problem.params import SolveParams
from planner.problem.problem import Workload
from planner.scenario.variations import Option, as_varied
from planner.studies.compare.figures import Figures, figures_of
from planner.studies.compare.rows import Total
from planner.studies.runs.cases import Case, Cases
from planner.studies.runs.running import Failure


class Totals:
    """Every file is read, and every mistake found, as this is made."""

    def __init__(
        self,
        cases: Cases,
        options: Sequence[Option],
        weeks: int,
        params: SolveParams,
        time_limit: float,
    ) -> None:
        self._cases, self._weeks, self._time_limit = cases, weeks, time_limit
        try:
            cases.forecast([one.scenario.weeks_later(n) for one in options for n in range(weeks)])
            by_option = [self.cases_of(option) for option in options]
        except InputError as error:
            raise InputError(*(as_varied(p, options[0].varied) for p in error.issues)) from None
        sizes = params.simulation
        fewest = min(search_weeks(case.problem, sizes) for own in by_option for case in own)
        self.params = replace(
            params, simulation=replace(sizes, fresh_weeks=int(sizes.fresh * fewest))
        )
        self.warnings = []
        if any(len(own) < weeks for own in by_option):
            self.warnings.append("Weeks that are closed throughout cost nothing, and are left out.")
        if any(
            len(own) > 1 and not own[0].problem.demand.expected.grows_with_lead for own in by_option
        ):
            self.warnings.append(
                "Later weeks are taken to be no more uncertain than the first, since the "
                "uncertainty does not come from the built-in forecast's own errors."
            )

    def cases_of(self, option: Option) -> list[Case]:
        found = []
        for later in map(option.scenario.weeks_later, range(self._weeks)):
            name = f"{option.name}, week from {later.week}" if self._weeks > 1 else option.name
            with suppress(ClosedWeekError):
                found.append(self._cases.case(name, later))
        # With no open week at all, this raises the error that says so.
        return list(accumulate(found, _no_surer)) or [
            self._cases.case(option.name, option.scenario)
        ]

    def of(self, options: Sequence[Option]) -> list[Total | Failure]:
        by_option = [self.cases_of(option) for option in options]
        runs = [
            self._cases.run(figures_of, case, self.params, self._time_limit)
            for own in by_option
            for case in own
        ]
        found = iter(self._cases.results(runs, Figures))
        return [_total(list(islice(found, len(own)))) for own in by_option]


def _no_surer(earlier: Case, later: Case) -> Case:
    """A short record may by luck show smaller errors further ahead. No later week gains by that."""

    def usual_day(workload: Workload) -> float:
        by_day = workload.busyness.total_cv(workload.calls, later.problem.calendar.interval)
        return float(np.median(by_day[by_day > 0])) if by_day.any() else 0.0

    problem, busyness = later.problem, later.problem.workload.busyness
    before, now = usual_day(earlier.problem.workload), usual_day(problem.workload)
    if not problem.demand.expected.grows_with_lead or not 0 < now < before:
        return later
    wider = replace(busyness, day_cv=np.sqrt(busyness.day_cv**2 + before**2 - now**2))
    return replace(later, problem=problem.with_workload(busyness=wider))


def _total(weeks: Sequence[Figures | Failure]) -> Total | Failure:
    failures = (week for week in weeks if isinstance(week, Failure))
    return next(failures, None) or Total([week for week in weeks if isinstance(week, Figures)])
