"""A backtest in a few plain lines."""

from planner.reports.text.plan import labelled, money, table
from planner.result.backtest import Backtest


def backtest_lines(result: Backtest) -> list[str]:
    found = result.policies
    named = {
        "Planner": found["planner"],
        "Planner, no changes on the day": result.without_recourse,
        "Six-week average, Erlang C": found["erlang_c"],
        f"The same, {result.buffer:+.1%} agents": found["erlang_c_buffered"],
        "Perfect forecast": found["perfect_forecast"],
    }
    cells = [
        (
            name,
            money(one.cost, result.currency),
            *(f"{share:.1%}" for share in (one.share_met, one.service_level, one.forecast_wape)),
        )
        for name, one in named.items()
        if one
    ]
    rows = {
        "Target": result.target,
        "Tested": f"{result.days:,} days in {result.weeks:,} week{'s' * (result.weeks != 1)}",
        "Promise": _promise(result),
        "Saving": _saving(result),
    }
    policies = table(("", "Cost", "Met", "Level", "Forecast off"), *cells)
    return [result.name, *labelled(rows), "", *policies]


def _promise(result: Backtest) -> str:
    low, high = result.share_met_interval
    verdict = "which agrees"
    if high < result.promised:
        verdict = "so the promise was NOT kept"
    elif low > result.promised:
        verdict = "which is more than promised"
    return (
        f"{result.promised:.1%} promised and {result.policies['planner'].share_met:.1%} met "
        f"(between {low:.1%} and {high:.1%}), {verdict}"
    )


def _saving(result: Backtest) -> str:
    than = "than Erlang C with the buffer that meets the target as often"
    line = f"{abs(result.saving):.1%} {'cheaper' if result.saving >= 0 else 'DEARER'} {than}"
    if result.without_recourse is None:
        return line
    parts = result.saving_from
    return f"{line} (saved by the forecast {parts.forecast:.1%}, on the day {parts.recourse:.1%})"
