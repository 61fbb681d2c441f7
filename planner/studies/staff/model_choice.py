"""From the options of `staff` to the model that answers them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.errors import InputError, Issue, option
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
EXAMPLES = {"patience": option("patience", "4min"), "confidence": option("target", "90/80/20")}
# For a perfection that is asked: what stands in for it, as a value and in words, the argument that
# asks for it, and what no number of agents does.
NEAREST = {
    "level": (0.999, "99.9%", "target", "answers 100% in time"),
    "confidence": (0.999, "99.9%", "target", "succeeds in 100% of windows"),
    "max_abandoned": (0.001, "0.1%", "max_abandoned", "keeps every caller"),
    "max_occupancy": (0.01, "1%", "max_occupancy", "is never busy"),
    "max_delayed": (0.001, "0.1%", "max_delayed", "is always free"),
    "max_wait": (0.1, "0.1s", "max_wait", "gives no wait at all"),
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
    if conflicts := list(_conflicts(options, method, given)):
        raise InputError(*conflicts)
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
            f"{option('target')} asks for only {target.level:.0%} of calls in time. Its parts are "
            "the share of windows, the share of calls and the seconds, in that order, as in "
            "90/80/20."
        )


def _default(options: StaffOptions, given: Model) -> Method:
    if options.exponent is not None:
        return "qed_c"
    if options.beta is not None:
        return "square_root"
    if options.handle_time_cv != 1:
        return "simulation"
    return default_method(given.queue, given.target, given.busyness, given.absence)


def _conflicts(options: StaffOptions, method: Method, given: Model) -> Iterator[Issue]:
    """The arguments that do not go together, or with the method."""
    if options.busyness and options.busyness_cv is not None:
        both = f"{option('busyness')} and {option('busyness_cv')}"
        yield Issue(message=f"{both} both say how busy a day may be.", remedy="Keep one.")
    if missing := lacking(method, given.queue, given.target):
        message = f"{option('method', method)} needs a {missing}."
        yield Issue(message=message, remedy=f"Add {EXAMPLES[missing]}, say.")
    if options.beta is not None and method not in ("square_root", "qed_c"):
        message = f"{option('beta')} is not used by {method}."
        yield Issue(message=message, remedy="Choose square_root or qed_c.")
    if options.exponent is not None and method != "qed_c":
        message = f"{option('exponent')} is not used by {method}."
        yield Issue(message=message, remedy=f"Choose {option('method', 'qed_c')}.")
    if options.max_abandoned is not None and options.patience is None:
        message = "without a patience nobody hangs up."
        yield Issue(option="max_abandoned", message=message, remedy=f"Add {option('patience')}.")
    aimless = not given.target.level and options.max_delayed is None and options.beta is None
    if method in BY_DELAY and aimless:
        message = f"{option('method', method)} aims at a share delayed."
        yield Issue(message=message, remedy=f"Add {option('max_delayed', '40%')}, say.")


def _overdispersion(
    options: StaffOptions, fitted: Overdispersion | None, given: Model, rate: float
) -> Overdispersion:
    """What the options say, with the rest from the history. Below 1/2, an exponent acts as 1/2."""
    if options.exponent is None and fitted is None:
        message = f"{option('method', 'qed_c')} needs an exponent."
        remedy = f"Add {option('exponent', 0.75)}, or {option('history')}."
        raise InputError(Issue(message=message, remedy=remedy))
    exponent = fitted.exponent if fitted and options.exponent is None else options.exponent or 0
    cv = float(cv_of(given.busyness))
    if not cv and exponent > 0.5 and options.beta is None and options.agents is None:
        asked = option("exponent", f"{exponent:g}")
        message = f"{asked} says how uncertainty grows, but not how large it is."
        remedy = f"Add {option('busyness_cv')}, {option('history')} or {option('beta')}."
        raise InputError(Issue(message=message, remedy=remedy))
    return Overdispersion.from_cv(max(exponent, 0.5), cv, rate or 1.0)


def _fitted(table: CallTable, interval: float | None, warnings: list[str]) -> Overdispersion:
    """The exponent depends on the length of a period, so the history is regrouped to it."""
    length = int(interval) if interval and interval % MINUTE == DAY % interval == 0 else 0
    length = length or table.interval
    fit = fit_overdispersion(by_period(table, length, 0).calls, length)
    if fit is None:
        message = "this is too short to show how calls vary."
        raise InputError(
            Issue(option="history", message=message, remedy="Give four weeks or more.")
        )
    warnings += table.warnings
    if fit.gamma_is_reasonable is False:
        warnings.append(
            f"In {fit.rejected} of {fit.tested} periods the history does not look like the random "
            "rate that this method assumes. Holidays or a trend may be the cause."
        )
    return fit.overdispersion


def _left_out(given: Model, model: Model) -> list[str]:
    patience = model.queue.patience
    dropped = {
        option("patience"): given.queue.patience is not None and patience is None,
        f"the shape of {option('patience')}": patience not in (None, given.queue.patience),
        option("handle_time_cv"): given.queue.handle_time_cv != model.queue.handle_time_cv,
        "the busyness": given.busyness != model.busyness,
        option("absence"): given.absence != model.absence,
        f"the confidence in {option('target')}": given.target.confidence != model.target.confidence,
    }
    names = " and ".join(name for name, is_dropped in dropped.items() if is_dropped)
    return [f"The method {model.method} leaves out {names}."] if names else []


def _within_reach(model: Model, rate: float, obstacles: list[str]) -> Model:
    """The nearest target that some number of agents reaches."""
    target = model.target
    for name in out_of_reach(model.queue, target):
        value, shown, argument, feat = NEAREST[name]
        target = replace(target, **{name: value})  # type: ignore[arg-type]
        obstacles.append(
            f"{option(argument)}: no number of agents {feat}. This answer is for {shown}."
        )
    if out_of_reach(model.queue, target, model.law(rate), model.absence):
        target = replace(target, max_wait=None, level=target.level or USUAL.level)
        obstacles.append(
            f"{option('max_wait')}: no number of agents limits the average wait, since some days "
            f"have more calls than agents and nobody hangs up. Add {option('patience')}. This "
            "answer leaves it out."
        )
    return replace(model, target=target)
