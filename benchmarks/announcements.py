"""Judge the rules for announcing waits, in simulation and on a bank's log, and time the announcer.

    PLANNER_DATA=../shared python -m benchmarks.announcements [SEED]

With `speed` in place of a seed, it measures the times instead.
"""

import os
import sys
import time
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from planner.reading.calls.hints import NO_HINTS
from planner.reading.calls.waits import read_waits
from requirements_models import Announcer, Delay, Queue
from requirements_models.delays.delay import RULES
from requirements_models.delays.hindsight import best_in_hindsight, penalties
from requirements_models.delays.priority_simulator import simulate_priorities
from requirements_models.delays.replay import Estimates, PastCalls, replay

SHARES = (0.6, 0.7, 0.8, 0.9)
WINDOWS = (5, 10, 20, 30, 60)
HANG_UP_RATES = (0.1, 0.5, 1, 3)
MINUTE, PERIOD, PERIODS_A_DAY = 60, 600, 144
# The paper's table 4: loads over the agents, and their chances.
UNEVEN = {0.4: 1 / 3, 0.7: 1 / 9, 1.0: 1 / 18, 1.3: 1 / 18, 1.6: 1 / 9, 1.9: 1 / 3}


@dataclass(frozen=True)
class Setting:
    """Rates are calls a minute, for C, B and A. A call takes a minute on average."""

    rates: tuple[int, ...] = (30, 40, 50)
    amplitude: float = 10
    load: float | None = 1.0
    balking: float = 0.0
    retrying: float = 0.0
    hang_up_rate: float = 0.5
    days: int = 3


SETTINGS = {
    "Matched": Setting(),
    "Uneven": Setting(load=None, balking=0.1, retrying=0.5),
    "Small": Setting((6, 8, 10), amplitude=2, load=1.2, balking=0.2, days=12),
}


def simulated(problem: Setting, seed: int) -> PastCalls:
    rng, periods = np.random.default_rng(seed), problem.days * PERIODS_A_DAY
    wave = problem.amplitude * np.sin(0.2 * np.arange(1, periods + 1))
    rates = np.add.outer(problem.rates, wave)
    loads = problem.load or rng.choice(list(UNEVEN), periods, p=list(UNEVEN.values()))
    return simulate_priorities(
        rates / MINUTE,
        (rates.sum(axis=0) / loads).astype(int) + 1,
        periods * PERIOD,
        Queue(MINUTE, patience=MINUTE / problem.hang_up_rate),
        rng,
        balking=problem.balking,
        retrying=problem.retrying,
        retry_after=15 * MINUTE,
    )


def bank() -> PastCalls:
    path = Path(os.environ["PLANNER_DATA"]) / "data" / "small_bank_calls_february.txt"
    calls = read_waits([path], NO_HINTS).calls
    return PastCalls(*(calls[c].to_numpy() for c in ("joined", "wait", "priority", "answered")))


@lru_cache(maxsize=12)
def estimated(calls: PastCalls, minutes: int = 10) -> Estimates:
    return replay(calls, minutes * MINUTE)


@lru_cache(maxsize=32)
def hindsight(calls: PastCalls, share: float) -> np.ndarray:
    return best_in_hindsight(calls, estimated(calls), penalty(share))


def penalty(share: float) -> float:
    return share / (1 - share)


def judged(calls: PastCalls, priority: int | None, minutes: int = 10) -> np.ndarray:
    known = calls.answered & ~np.isnan(estimated(calls, minutes).mean)
    return known if priority is None else known & (calls.priorities == priority)


def cost(calls: PastCalls, told: np.ndarray, who: np.ndarray, share: float) -> float:
    return penalties(told[who], calls.waits[who], penalty(share)).mean()


def excess(calls: PastCalls, told: np.ndarray, who: np.ndarray, share: float) -> str:
    best = cost(calls, hindsight(calls, share), who, share)
    return f"{cost(calls, told, who, share) / best - 1:.1%}"


def head(title: str, *names: object) -> None:
    print(f"\n## {title}\n")
    row(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def steady(seed: int) -> None:
    """Ten agents, one-minute calls, and three calls a minute in each class."""
    rates, agents, rng = np.full((3, 1), 3 / MINUTE), np.array([10]), np.random.default_rng(seed)
    calls = simulate_priorities(rates, agents, 150_000 * MINUTE, Queue(MINUTE), rng)
    # A long window leaves nobody without a count of callers ahead. Its rates are not used.
    ahead = replay(calls, window=1e5).ahead
    head("Steady", "Class", "Callers", "Mean / formula", "Variance / formula", "Waited longer")
    for above, name in enumerate("ABC"):
        who = (calls.priorities == 2 - above) & ~np.isnan(ahead)
        waits, places = calls.waits[who], ahead[who].astype(int)
        delays = [Delay(n, 10 / MINUTE, above * 3 / MINUTE) for n in range(places.max() + 1)]
        mean, variance, told = np.array([(d.mean, d.variance, d.announcement(4)) for d in delays])[
            places
        ].T
        ratios = waits.sum() / mean.sum(), ((waits - mean) ** 2).sum() / variance.sum()
        row(name, f"{len(waits):,}", *(f"{r:.3f}" for r in ratios), f"{(waits > told).mean():.1%}")


def published(seed: int) -> None:
    """The paper's tables 3 and 7 give these shares, but not the patience behind them."""
    head("Hang-ups at a patience of 10 minutes", "Setting", "A", "B", "C")
    for name in ("Matched", "Uneven"):
        calls = simulated(replace(SETTINGS[name], hang_up_rate=0.1, days=20), seed)
        gone = ~calls.answered & (calls.waits > 0)
        row(name, *(f"{gone[calls.priorities == priority].mean():.2%}" for priority in (2, 1, 0)))


def callers(cases: dict[str, tuple[PastCalls, int | None]]) -> None:
    head("Callers", "Callers", "Waited", "No estimate", "Hung up", "Judged")
    for name, (calls, priority) in cases.items():
        waited = (calls.waits > 0) & (priority is None or calls.priorities == priority)
        shares = np.isnan(estimated(calls).mean)[waited].mean(), 1 - calls.answered[waited].mean()
        count = judged(calls, priority).sum()
        row(name, f"{waited.sum():,}", *(f"{share:.1%}" for share in shares), f"{count:,}")


def rules(cases: dict[str, tuple[PastCalls, int | None]]) -> None:
    head("Rules", "Callers", "Share", "Hindsight", *RULES, "Longer: erlang", "Longer: mean")
    for name, (calls, priority) in cases.items():
        who = judged(calls, priority)
        for share in SHARES:
            told = {rule: estimated(calls).told(penalty(share), rule) for rule in RULES}
            row(
                name if share == SHARES[0] else "",
                share,
                f"{cost(calls, hindsight(calls, share), who, share):.4g}",
                *(excess(calls, seconds, who, share) for seconds in told.values()),
                *(f"{(calls.waits > told[rule])[who].mean():.0%}" for rule in ("erlang", "mean")),
            )


def windows(cases: dict[str, tuple[PastCalls, int | None]]) -> None:
    """Every window is judged on the same callers, and against the same hindsight."""
    head("Windows", "Callers", *(f"{minutes} min" for minutes in WINDOWS))
    for name, (calls, priority) in cases.items():
        who = np.all([judged(calls, priority, minutes) for minutes in WINDOWS], axis=0)
        told = (estimated(calls, minutes).told(4, "erlang") for minutes in WINDOWS)
        row(name, *(excess(calls, seconds, who, 0.8) for seconds in told))


def abandonment(seed: int) -> None:
    head("Abandonment", "Setting", "Patience", "Hang up", "A", "B", "C")
    for name in ("Matched", "Small"):
        for rate in HANG_UP_RATES:
            calls = simulated(replace(SETTINGS[name], hang_up_rate=rate), seed)
            told, cells = estimated(calls).told(4, "erlang"), []
            for who in (judged(calls, priority) for priority in (2, 1, 0)):
                longer = (calls.waits > told)[who].mean()
                cells.append(f"{excess(calls, told, who, 0.8)} ({longer:.0%})")
            gone = (~calls.answered & (calls.waits > 0)).mean()
            row(name, f"{MINUTE / rate:g} s", f"{gone:.1%}", *cells)


def misjudged(cases: dict[str, tuple[PastCalls, int | None]]) -> None:
    """Hindsight's announcement for the believed share, and in brackets the Erlang rule's."""
    head("Misjudged", "Callers", "True", *(f"Believed {share}" for share in SHARES))
    for name, (calls, priority) in cases.items():
        who = judged(calls, priority)
        for true in SHARES:
            cells = (
                f"{excess(calls, hindsight(calls, believed), who, true)} "
                f"({excess(calls, estimated(calls).told(penalty(believed), 'erlang'), who, true)})"
                for believed in SHARES
            )
            row(name if true == SHARES[0] else "", true, *cells)


def speed() -> None:
    """CPU time of each call, with the clock's own cost, at 20 calls a second in three classes."""
    head("Speed", "Waiting", "Call", "Mean", "99.9% within")
    for waiting in (10, 10_000):
        announcer, spent = (
            Announcer(),
            {"arrived": [], "announce": [], "answered": [], "hung_up": []},
        )
        for call in range(60_000):
            leaving = "answered" if call % 10 else "hung_up"
            events = [("arrived", call, call / 20, call % 3)]
            events += [(leaving, call - waiting, call / 20)] * (call >= waiting)
            events += [("announce", call, call / 20)] * (call >= 25_000)
            for name, *arguments in events:
                start = time.process_time_ns()
                getattr(announcer, name)(*arguments)
                spent[name].append((time.process_time_ns() - start) / 1000)
        for name, times in spent.items():
            figures = np.mean(times), np.quantile(times, 0.999)
            row(f"{waiting:,}", f"`{name}`", *(f"{figure:.1f} µs" for figure in figures))


def accuracy(seed: int) -> None:
    steady(seed)
    published(seed)
    plays = {name: simulated(problem, seed) for name, problem in SETTINGS.items()}
    cases = {
        f"{name} {letter}": (calls, priority)
        for name, calls in plays.items()
        for letter, priority in zip("ABC", (2, 1, 0), strict=True)
    }
    log = bank()
    cases |= {f"Bank {rank}": (log, rank) for rank in (2, 1, 0)} | {"Bank, all": (log, None)}
    callers(cases)
    rules(cases)
    windows({name: case for name, case in cases.items() if not name.endswith(("C", "1", "0"))})
    abandonment(seed)
    misjudged({name: cases[name] for name in ("Matched A", "Bank 2")})


if __name__ == "__main__":
    if sys.argv[1:] == ["speed"]:
        speed()
    else:
        accuracy(int(sys.argv[1]) if sys.argv[1:] else 0)
