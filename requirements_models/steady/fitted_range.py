"""Where the chance of reaching a service level in one window should be taken with care."""

import numpy as np
from numpy.typing import ArrayLike

from requirements_models.terms import Queue, Target

# Roubos, Koole and Stolletz (2012), Table 1 and section 3.2.
MOST_CALLS_A_MINUTE = 200
MOST_AGENTS = 750
HANDLE_TIMES = (30, 300)
WAITS = (10, 120)
SHORTEST_WINDOW = 7200


def range_warnings(rate: ArrayLike, agents: ArrayLike, queue: Queue, target: Target) -> list[str]:
    """Say why the chance of reaching the level in one window may be less sure than usual.

    Where nobody hangs up and the target wait is above 0, that chance rests on a formula which
    Roubos, Koole and Stolletz (2012) fitted over a limited range. A window under two hours is rough
    in every model. Periods without calls are left out.

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        agents: The agents on the phones: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.
        target: The service target. Only its `wait` and `window` matter.

    Returns:
        One sentence for each reason, or an empty list if there is none.
    """
    rates, team = np.broadcast_arrays(np.asarray(rate, float), np.asarray(agents, float))
    if not (rates > 0).any():
        return []
    warnings = []
    if queue.patience is None and target.wait > 0:
        warnings = [
            "The chance of meeting the target may be off: it comes from a formula that was "
            f"checked for {fault}."
            for fault in _faults(rates.max() * 60, team[rates > 0].max(), queue, target)
        ]
    if target.window < SHORTEST_WINDOW:
        warnings.append(
            "The chance of meeting the target is only a rough guide for a reporting window under "
            f"{SHORTEST_WINDOW / 3600:g} hours, and this one is {target.window / 60:g} min."
        )
    return warnings


def _faults(calls_a_minute: float, agents: float, queue: Queue, target: Target) -> list[str]:
    faults = []
    if round(calls_a_minute, 1) > MOST_CALLS_A_MINUTE:
        faults.append(
            f"up to {MOST_CALLS_A_MINUTE} calls a minute, and here they reach "
            f"{round(calls_a_minute, 1):,g}"
        )
    if agents > MOST_AGENTS:
        faults.append(f"up to {MOST_AGENTS} agents, and here they reach {agents:,.0f}")
    for name, time, (least, most) in (
        ("handle times", queue.handle_time, HANDLE_TIMES),
        ("target answer times", target.wait, WAITS),
    ):
        if not least <= time <= most:
            faults.append(f"{name} of {least} s to {most / 60:g} min, and here it is {time:g} s")
    return faults
