"""From the options of `staff` to the model that answers them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.errors import InputError
from planner.reading.calls.call_table import CallTable
from planner.reading.calls.periods import by_period
from planner.scenario.staff_options import Promise, StaffOptions
from requirements_models.demand.overdispersion_fit import fit_overdispersion
from requirements_models.methods import BY_DELAY, Model, default_method, lacking
from requirements_models.steady.overdispersion import Overdispersion
from requirements_models.steady.sizing import cv_of, out_of_reach
from requirements_models.terms import Method, Queue, Target
from shifts.calendar import DAY, MINUTE

USUAL = Promise(None, 0.8, 20.0)
REMEDIES = {"patience": "--patience 4min", "confidence": "--target 90/80/20"}
# What stands in for a perfection that is asked, and how to say so.
NEAREST = {
    "level": (0.999, "--target: no number of agents answers 100% in time", "99.9%"),
    "confidence": (0.999, "--target: no number of agents succeeds in 100% of windows", "99.9%"),
    "max_abandoned": (0.001, "--max-abandoned: no number of agents keeps every caller", "0.1%"),
    "max_occupancy": (0.01, "--max-occupancy: no number of agents is never busy", "1%"),
    "max_delayed": (0.001, "--max-delayed: no number of agents is always free", "0.1%"),
    "max_wait": (0.1, "--max-wait: no number of agents gives no wait at all", "0.1s"),
}


@dataclass(frozen=True)
class Choice:
    model: Model
    warnings: list[str]
    obstacles: list[str]


def choose(
    options: StaffOptions, history: CallTable | None, handle_time: float, rate: float, window: float
) -> Choice:
    """`handle_time` and `rate` are those of a typical period."""
    queue = Queue(handle_time, options.patience, options.handle_time_cv)
    target, busyness = _target(options, window), options.busyness or options.busyness_cv or 0.0
    given = Model("erlang_c", queue, target, busyness, options.absence, seed=options.seed)
    warnings = list(_odd_target(target))
    fitted = _fitted(history, options.interval, warnings) if history else None
    if fitted and options.busyness_cv is None and not options.busyness:
        given = replace(given, busyness=min(float(fitted.cv(rate)), 1.0), overdispersion=fitted)
    method = options.method or _default(options, given)
    _check(options, method, given)
    given = replace(given, method=method, safety=options.beta)
    if method == "qed_c":
        given = replace(given, overdispersion=_overdispersion(options, fitted, given, rate))
    model = given.narrowed()
    warnings += _left_out(given, model)
    obstacles: list[str] = []
    if options.agents is None and rate:
        model = _within_reach(model, rate, obstacles)
    sizes = options.agents is None and options.beta is None
    return Choice(model.aimed_at(rate if sizes else 0.0), warnings, obstacles)


def _target(options: StaffOptions, window: float) -> Target:
    """A limit on how callers fare, given without a target, is all that is asked."""
    limits = options.max_abandoned, options.max_wait, options.max_delayed
    only_limits = any(limit is not None for limit in limits) and options.agents is None
    promise = options.target or (USUAL._replace(level=0.0) if only_limits else USUAL)
    return Target(
        level=promise.level,
        wait=promise.wait,
        confidence=promise.confidence,
        window=window,
        definition=options.definition,
        max_abandoned=options.max_abandoned,
        max_occupancy=options.max_occupancy,
        max_delayed=options.max_delayed,
        max_wait=options.max_wait,
    )


def _odd_target(target: Target) -> Iterator[str]:
    if target.confidence and target.level < 0.5:
        yield (
            f"--target asks for only {target.level:.0%} of calls in time. Its parts are the share "
            "of windows, the share of calls and the seconds, in that order, as in 90/80/20."
        )


def _default(options: StaffOptions, given: Model) -> Method:
    if options.exponent is not None:
        return "qed_c"
    if options.beta is not None:
        return "square_root"
    if options.handle_time_cv != 1:
        return "simulation"
    return default_method(given.queue, given.target, given.busyness, given.absence)


def _check(options: StaffOptions, method: Method, given: Model) -> None:
    problems = []
    if options.busyness and options.busyness_cv is not None:
        problems.append("--busyness and --busyness-cv both say how busy a day may be. Keep one.")
    if missing := lacking(method, given.queue, given.target):
        problems.append(f"--method {method} needs a {missing}. Add {REMEDIES[missing]}, say.")
    if options.beta is not None and method not in ("square_root", "qed_c"):
        problems.append(f"--beta is not used by {method}. Choose square_root or qed_c.")
    if options.exponent is not None and method != "qed_c":
        problems.append(f"--exponent is not used by {method}. Choose --method qed_c.")
    if options.max_abandoned is not None and options.patience is None:
        problems.append("--max-abandoned: without a patience nobody hangs up. Add --patience.")
    aimless = not given.target.level and options.max_delayed is None and options.beta is None
    if method in BY_DELAY and aimless:
        problems.append(f"--method {method} aims at a share delayed. Add --max-delayed 40%, say.")
    if problems:
        raise InputError(*problems)


def _overdispersion(
    options: StaffOptions, fitted: Overdispersion | None, given: Model, rate: float
) -> Overdispersion:
    """What the options say, with the rest from the history. Below 1/2, an exponent acts as 1/2."""
    if options.exponent is None and fitted is None:
        raise InputError("--method qed_c needs an exponent. Add --exponent 0.75, or --history.")
    exponent = fitted.exponent if fitted and options.exponent is None else options.exponent or 0
    cv = float(cv_of(given.busyness))
    if not cv and exponent > 0.5 and options.beta is None and options.agents is None:
        raise InputError(
            f"--exponent {exponent:g} says how uncertainty grows, but not how large it is. "
            "Add --busyness-cv, --history or --beta."
        )
    return Overdispersion.from_cv(max(exponent, 0.5), cv, rate or 1.0)


def _fitted(table: CallTable, interval: float | None, warnings: list[str]) -> Overdispersion:
    """The exponent depends on the length of a period, so the history is regrouped to it."""
    length = int(interval) if interval and interval % MINUTE == DAY % interval == 0 else 0
    length = length or table.interval
    fit = fit_overdispersion(by_period(table, length, 0).calls, length)
    if fit is None:
        raise InputError(
            "--history: this is too short to show how calls vary. Give four weeks or more."
        )
    warnings += table.warnings
    if fit.gamma_is_reasonable is False:
        warnings.append(
            f"In {fit.rejected} of {fit.tested} periods the history does not look like the random "
            "rate that this method assumes. Holidays or a trend may be the cause."
        )
    return fit.overdispersion


def _left_out(given: Model, model: Model) -> list[str]:
    dropped = {
        "--patience": given.queue.patience is not None and model.queue.patience is None,
        "the shape of --patience": model.queue.patience not in (None, given.queue.patience),
        "--handle-time-cv": given.queue.handle_time_cv != model.queue.handle_time_cv,
        "the busyness": given.busyness != model.busyness,
        "--absence": given.absence != model.absence,
        "the confidence in --target": given.target.confidence != model.target.confidence,
    }
    names = " and ".join(name for name, is_dropped in dropped.items() if is_dropped)
    return [f"The method {model.method} leaves out {names}."] if names else []


def _within_reach(model: Model, rate: float, obstacles: list[str]) -> Model:
    """The nearest target that some number of agents reaches."""
    target = model.target
    for name in out_of_reach(model.queue, target):
        value, fault, shown = NEAREST[name]
        target = replace(target, **{name: value})  # type: ignore[arg-type]
        obstacles.append(f"{fault}. This answer is for {shown}.")
    if out_of_reach(model.queue, target, model.law(rate), model.absence):
        target = replace(target, max_wait=None, level=target.level or USUAL.level)
        obstacles.append(
            "--max-wait: no number of agents limits the average wait, since some days have more "
            "calls than agents and nobody hangs up. Add --patience. This answer leaves it out."
        )
    return replace(model, target=target)
