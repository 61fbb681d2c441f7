"""The answer of `staff` in plain lines."""

import math
from pathlib import Path

from planner.reports.text.plan import labelled, percent
from planner.result.staffing import FileStaffing, PeriodStaffing

# A longer table is cut short in the terminal.
MOST_ROWS = 100


def staffing_lines(result: PeriodStaffing | FileStaffing, out: Path | None) -> list[str]:
    rule = ", ".join(f"{name} {value:.4g}" for name, value in result.rule.items())
    method = {"Method": f"{result.method} ({rule})" if rule else result.method}
    written = [f"The figures are in {out}"] if out else []
    if isinstance(result, PeriodStaffing):
        return labelled(_of_period(result) | method) + written
    hours = f"{result.agent_hours:,.1f} on the phones"
    if result.scheduled_hours != result.agent_hours:
        hours += f"; {result.scheduled_hours:,.1f} to schedule"
    meets = result.periods.meets
    totals = {
        "Hours": hours,
        "Target": f"{result.target}: met in {meets.sum()} of {meets.count()} periods",
    }
    return [*([] if out else _table(result)), *labelled(totals | method), *written]


def _of_period(result: PeriodStaffing) -> dict[str, str]:
    more = f"; schedule {result.scheduled:,}" if result.scheduled != result.agents else ""
    hang_up = f"; {result.abandoned:.1%} hang up" if result.abandoned else ""
    when = " on a day as forecast" * (result.usual_wait_seconds != result.average_wait_seconds)
    return {
        "Agents": f"{result.agents:,} on the phones{more}",
        "Target": f"{result.target}: {'met' if result.meets else 'NOT met'}",
        "Service": f"{result.service_level:.1%} of calls in time on average",
        "Chance": f"{percent(result.probability)} of reaching the level over "
        f"{result.window_seconds / 3600:.3g}h of such calls",
        "Waiting": f"{result.no_wait:.1%} do not wait; the average wait is "
        f"{_wait(result.usual_wait_seconds)}{when}{hang_up}",
        "Busy": f"{result.occupancy:.1%} of the agents' time",
    }


def _table(result: FileStaffing) -> list[str]:
    shown = result.periods.head(MOST_ROWS)
    width = max(shown.time.str.len().max(), 4)
    lines = [f"{'Time':<{width}}     Calls  Agents  Schedule  In time  Hang up      Wait    Busy"]
    for row in shown.to_dict("records"):
        figures = "   missing"
        if not math.isnan(row["calls"]):
            figures = (
                f"{row['calls']:10,.6g}{row['agents']:8,}{row['scheduled']:10,}"
                f"{row['service_level']:9.1%}{row['abandoned']:9.1%}"
                f"{_wait(row['usual_wait_seconds']):>10}{row['occupancy']:8.1%}"
            )
        lines.append(f"{row['time']:<{width}}{figures}")
    if (rest := len(result.periods) - len(shown)) > 0:
        lines.append(f"and {rest:,} more periods. --out agents.csv writes them all.")
    return [*lines, ""]


def _wait(seconds: float) -> str:
    return "endless" if math.isinf(seconds) else f"{seconds:,.1f}s"
