"""The answers of `announce` in plain lines."""

from pathlib import Path

from planner.reports.text.plan import labelled, table
from planner.result.announcement import Announcement, Replay, Scores


def announcement_lines(result: Announcement | Replay, out: Path | None) -> list[str]:
    if isinstance(result, Announcement):
        return labelled(_of_caller(result))
    rows = {
        "Calls": f"{result.calls:,}, of which {result.delayed:,} waited",
        "Judged": f"{result.judged:,}; {result.no_estimate:,} had no estimate, and "
        f"{result.hung_up:,} more hung up",
        "Penalty": _penalty(result.under_penalty),
        "Window": f"the last {result.window_seconds / 60:g} min",
    }
    groups = {"All": result} | {f"Priority {name}": one for name, one in result.classes.items()}
    tables = [line for name, one in groups.items() if one.rules for line in _table(name, one)]
    written = [f"Each caller's announcements are in {out}"] if out else []
    return [*result.decisions, *labelled(rows), *tables, *written]


def _of_caller(result: Announcement) -> dict[str, str]:
    if result.seconds is None:
        return {"Announce": "no time, since there is no estimate"}
    return {
        "Announce": f"{result.seconds:,.1f}s",
        "Wait": f"{result.mean_seconds:,.1f}s on average, with a standard deviation of "
        f"{result.sd_seconds:,.1f}s",
        "Chance": f"{result.chance_longer:.1%} of waiting longer than announced",
        "Method": result.method,
        "Penalty": _penalty(result.under_penalty),
    }


def _penalty(under_penalty: float) -> str:
    return f"{under_penalty:g} for each second too few, and 1 for each too many"


def _table(name: str, scores: Scores) -> list[str]:
    rows = [
        (
            rule,
            f"{one.cost:,.1f}",
            "" if one.excess is None else f"{one.excess:+.1%}",
            f"{one.waited_longer:.1%}",
        )
        for rule, one in scores.rules.items()
    ]
    head = (f"{name} ({scores.judged:,})", "Cost a caller", "Over hindsight", "Waited longer")
    return ["", *table(head, *rows, ("best in hindsight", f"{scores.hindsight_cost:,.1f}", "", ""))]
