"""Demand and queueing mathematics. Times are in seconds, and rates are calls a second."""

from requirements_models.delays.announcer import Announcer
from requirements_models.delays.delay import Delay, NoEstimateError
from requirements_models.demand.overdispersion_fit import fit_overdispersion
from requirements_models.patience import FixedPatience, SampledPatience, UniformPatience
from requirements_models.simulation.simulated import simulated_performance, simulated_staffing
from requirements_models.steady.efficiency_driven import (
    efficiency_driven_performance,
    efficiency_driven_rule,
)
from requirements_models.steady.fitted_range import range_warnings
from requirements_models.steady.fixed_rate import LongRunLevel
from requirements_models.steady.overdispersion import (
    Overdispersion,
    qed_c_performance,
    qed_c_safety,
    qed_c_staffing,
)
from requirements_models.steady.random_rate import performance
from requirements_models.steady.short_run import window_abandonment, window_level
from requirements_models.steady.sizing import requirement
from requirements_models.steady.square_root import (
    square_root_performance,
    square_root_safety,
    square_root_staffing,
)
from requirements_models.terms import DiscreteBusyness, Queue, Target
from requirements_models.time_varying.caller_chain import TooLargeError
from requirements_models.time_varying.carry_over import carry_over_error, diffusion_carry_over_error
from requirements_models.time_varying.iterative import iterative_staffing
from requirements_models.time_varying.transient import transient_day

__all__ = [
    "Announcer",
    "Delay",
    "DiscreteBusyness",
    "FixedPatience",
    "LongRunLevel",
    "NoEstimateError",
    "Overdispersion",
    "Queue",
    "SampledPatience",
    "Target",
    "TooLargeError",
    "UniformPatience",
    "carry_over_error",
    "diffusion_carry_over_error",
    "efficiency_driven_performance",
    "efficiency_driven_rule",
    "fit_overdispersion",
    "iterative_staffing",
    "performance",
    "qed_c_performance",
    "qed_c_safety",
    "qed_c_staffing",
    "range_warnings",
    "requirement",
    "simulated_performance",
    "simulated_staffing",
    "square_root_performance",
    "square_root_safety",
    "square_root_staffing",
    "transient_day",
    "window_abandonment",
    "window_level",
]
