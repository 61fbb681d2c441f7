"""What the model saves in one week, against other ways to keep the same promise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from planner.engine.calibration import calibrate
from planner.engine.programs import fixed_program, program_for
from planner.evaluation.cost import cost_of
from planner.evaluation.outcome import Z_95
from planner.evaluation.simulation import SimulatedWeeks, search_weeks
from planner.explain.obstacles import shortfalls
from planner.optimize.search.program import Solution
from planner.problem.control import RunControl
from planner.problem.params import SolveParams
from planner.problem.problem import Problem
from planner.result.comparison import Saving, Worth
from planner.scenario.schema import Scenario
from planner.studies.compare.figures import Figures, WeeklyShare, figures_of, pooled
from planner.studies.runs.cases import Case, Cases
from planner.studies.runs.running import Failure

# Parts of the margin that keeps the promise unaided, with overtime left to make up the rest.
MARGINS = (1.0, 0.5, 0.0)
KNOWN_WEEKS = 8


@dataclass(frozen=True)
class Rival:
    """`promised` is the share that the target sets a goal for, on fresh weeks."""

    calls: float
    cost: float
    gap: float
    met: bool
    promised: WeeklyShare


def by_mean_forecast(case: Case, params: SolveParams, time_limit: float) -> Rival:
    """Shifts are chosen as if the forecast were exact, with a margin on top.

    The roster then gets its best playbook. Of those that keep the promise, the cheapest counts.
    """
    problem, control = case.problem, RunControl(time_limit)
    unchanging = problem.without_recourse()
    requirements, program = program_for(problem.certain_of(problem.workload.calls), params)
    weeks = SimulatedWeeks.for_search(unchanging, params)
    unaided = calibrate(requirements, program, weeks, params.calibration, control)
    if not problem.rules.recourse or not unaided.trial:
        return _judged(unchanging, unaided.solution, params)
    weeks, trials = SimulatedWeeks.for_search(problem, params), []
    for margin in MARGINS:
        needs = requirements.needs(margin * unaided.trial.levels.by_day)
        first = unaided.solution if margin == 1 else program.solve(needs, control, finish_one=True)
        afresh = RunControl(time_limit)
        fixed = fixed_program(problem, first.roster, params, afresh.untimed())
        trial = calibrate(*fixed, weeks, params.calibration, afresh).trial
        if trial is None or trial.surplus < 0:
            break
        trials.append(replace(trial, solution=replace(trial.solution, gap=first.gap)))
    if not trials:
        return _judged(unchanging, unaided.solution, params)
    return _judged(problem, min(trials, key=lambda trial: trial.cost).solution, params)


def by_known_rates(case: Case, params: SolveParams, time_limit: float, which: int) -> Rival:
    """One of the weeks that may come, planned with its true rates known. Calls are still random."""
    workload, rng = case.problem.workload, np.random.default_rng([params.seed, 4])
    factors = workload.busyness.sample(KNOWN_WEEKS, case.problem.calendar.interval, rng)[which]
    # With nothing to learn, overtime and time off still fit the shifts more closely to the calls.
    problem = replace(case.problem.certain_of(workload.calls * factors), rules=case.problem.rules)
    params = replace(params, requirements=replace(params.requirements, time_off_days=np.inf))
    # Eight weeks are averaged, so each needs only a part of the usual simulation.
    count = search_weeks(problem, params.simulation) // 2
    weeks = SimulatedWeeks.sampled(problem, count, np.random.SeedSequence([params.seed, 5, which]))
    control = RunControl(time_limit)
    found = calibrate(*program_for(problem, params), weeks, params.calibration, control)
    short = replace(params.simulation, fresh_weeks=count)
    return _judged(
        problem, found.solution, replace(params, seed=params.seed + which, simulation=short)
    )


def _judged(problem: Problem, solution: Solution, params: SolveParams) -> Rival:
    fresh = SimulatedWeeks.fresh(problem, params)
    outcome = fresh.judge(solution.roster, solution.playbook, RunControl())
    return Rival(
        calls=float(problem.workload.calls.sum()),
        cost=cost_of(problem, solution.roster, solution.playbook).expected_total,
        gap=solution.gap,
        met=not shortfalls(problem, solution, outcome),
        promised=WeeklyShare.of(outcome.promised),
    )


RUNS = 3 + KNOWN_WEEKS
# What safety costs is read from a plan that may miss this many times as often.
LOOSER = 1.5


@dataclass(frozen=True, eq=False)
class _Against:
    """The plan, and the slope of its cost against its promised share."""

    plan: Rival
    price_of_safety: float

    def saving(self, value: float, rivals: Sequence[Rival], error: float = 0.0) -> Saving:
        """No two rosters are equally safe, or proven the cheapest: the error allows for both."""
        ours, theirs = pooled(self.plan.promised), [pooled(one.promised) for one in rivals]
        if len(theirs) == 1:
            chance = ours.error_against(theirs[0])
        else:
            chance = math.hypot(ours.error, *(one.error / len(theirs) for one in theirs))
        apart = abs(float(np.mean([one.value for one in theirs])) - ours.value)
        gap = max(self.plan.gap, float(np.mean([one.gap for one in rivals]))) * self.plan.cost
        unsure = math.hypot(error, gap, self.price_of_safety * Z_95 * chance)
        return Saving(round(value, 2), round(unsure + self.price_of_safety * apart, 2))

    def saved_on(self, rival: Rival | Failure) -> Saving | None:
        if isinstance(rival, Failure) or not rival.met:
            return None
        return self.saving(rival.cost - self.plan.cost, [rival])

    def lost_to(self, known: Sequence[Rival | Failure]) -> Saving | None:
        """The weeks' calls are a control variate, since their mean is the forecast."""
        rivals = [one for one in known if isinstance(one, Rival) and one.met]
        if len(rivals) < len(known):
            return None
        costs = np.array([one.cost for one in rivals])
        terms = np.array([(1, one.calls / max(self.plan.calls, 1) - 1) for one in rivals])
        weights = np.linalg.pinv(terms, 1e-6)
        residuals, freedom = costs - terms @ weights @ costs, len(costs) - 2
        error = np.linalg.norm(weights[0]) * np.linalg.norm(residuals) / math.sqrt(freedom)
        margin = float(error * special.stdtrit(freedom, 0.975))
        return self.saving(self.plan.cost - float(weights[0] @ costs), rivals, margin)


def worth_of(
    cases: Cases, case: Case, figures: Figures, params: SolveParams, time_limit: float
) -> Worth:
    scenario, effort = case.problem.scenario, (params, time_limit)
    unchanging = scenario.model_copy(update={"recourse": None})
    plans = [
        cases.run(figures_of, cases.case("Without changes on the day", unchanging), *effort),
        cases.run(figures_of, cases.case("A looser promise", _looser(scenario)), *effort),
    ]
    others = [
        cases.run(by_mean_forecast, cases.case("As if the forecast were exact", scenario), *effort)
    ]
    others += [
        cases.run(by_known_rates, cases.case(f"Known week {which + 1}", scenario), *effort, which)
        for which in range(KNOWN_WEEKS)
    ]
    fixed, looser = (
        one if isinstance(one, Failure) else _as_rival(scenario, one)
        for one in cases.results(plans, Figures)
    )
    mean, *known = cases.results(others, Rival)
    plan = _as_rival(scenario, figures)
    against = _Against(plan, _price_of_safety(plan, looser))
    return Worth(plan.cost, against.saved_on(mean), against.saved_on(fixed), against.lost_to(known))


def _looser(scenario: Scenario) -> Scenario:
    def loosened(share: float) -> float:
        return max(1 - LOOSER * (1 - share), share / LOOSER)

    target = scenario.target
    if target.confidence is not None:
        return scenario.with_target(confidence=loosened(target.confidence))
    level = loosened(target.service_level.level)
    return scenario.with_target(service_level=target.service_level._replace(level=level))


def _as_rival(scenario: Scenario, figures: Figures) -> Rival:
    promised = figures.level if scenario.target.confidence is None else figures.probability
    cost, met = figures.cost.expected_total, not figures.obstacles
    return Rival(figures.calls, cost, figures.solver.gap, met, promised)


def _price_of_safety(plan: Rival, looser: Rival | Failure) -> float:
    """Nothing where the looser promise takes the same roster."""
    if isinstance(looser, Failure):
        return 0.0
    safer = pooled(plan.promised).value - pooled(looser.promised).value
    return max(plan.cost - looser.cost, 0) / max(safer, 0.005)
