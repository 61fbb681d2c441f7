"""What a plan's chosen method asks for, beside the usual one."""

from dataclasses import replace

import numpy as np

from planner.errors import InputError
from planner.inputs.demand import Demand
from planner.scenario.schema import Scenario
from requirements_models.demand.overdispersion_fit import fit_overdispersion
from requirements_models.methods import Model, default_method, lacking, typical_rate
from requirements_models.steady.overdispersion import Overdispersion
from requirements_models.terms import Floats, Target

KEYS = {"patience": "demand.patience", "confidence": "target.confidence"}
# Simulation is slow, so it sizes this many of the week's rates and the rest are interpolated.
SIMULATED_RATES = 6


def extra_agents(scenario: Scenario, demand: Demand, target: Target) -> Floats:
    """By day and period, the agents that `target.method` wants more than the usual method does.

    After the review, this difference is added to the usual method's need in each outlook.
    """
    method, interval = scenario.target.method, scenario.interval
    if method is None:
        return np.zeros(demand.calls.shape)
    if missing := lacking(method, demand.queue, target):
        message = f"{method} needs `{KEYS[missing]}`."
        raise InputError(scenario.issue("target.method", message, "Add it, or leave this out."))
    # At the mean handle time, these rates give each period its own load.
    rates = (demand.calls * (demand.handle_times / demand.queue.handle_time)).ravel() / interval
    cv = float(np.average(demand.busyness.cv, weights=demand.calls + 1e-9))
    typical = typical_rate(rates)
    usual = Model(default_method(demand.queue, target, cv), demand.queue, target, cv)
    chosen = replace(usual, method=method)
    if method == "qed_c":
        exponent = _exponent(scenario, demand) if cv else 0.5
        chosen = replace(chosen, overdispersion=Overdispersion.from_cv(exponent, cv, typical or 1))
    sized = rates
    if method == "simulation":
        sized = np.linspace(0, np.sqrt(rates.max()), SIMULATED_RATES + 1) ** 2
    try:
        wanted = chosen.narrowed().aimed_at(typical).requirement(sized, interval).for_service
    except ValueError as error:
        issue = scenario.issue("target.method", str(error), "Choose another method.")
        raise InputError(issue) from error
    extra = wanted - usual.requirement(sized, interval).for_service
    if method == "simulation":
        extra = np.interp(rates, sized, extra)
    return np.asarray(extra.reshape(demand.calls.shape))


def _exponent(scenario: Scenario, demand: Demand) -> float:
    """Below 1/2, an exponent acts as 1/2."""
    if scenario.demand.exponent is not None:
        return max(scenario.demand.exponent, 0.5)
    fit = fit_overdispersion(demand.past.ordinary, scenario.interval) if demand.past else None
    if fit is None:
        raise InputError(
            scenario.issue(
                "target.method",
                "qed_c needs an exponent, and there is too little history to fit one.",
                "Add `demand.exponent`, such as 0.75, or four weeks of history.",
            )
        )
    return fit.overdispersion.exponent
