"""Solve Curtois and Qu's rostering instances with the rules that `plan` uses for named people.

    PLANNER_DATA=../shared python -m benchmarks.rostering [INSTANCE...]

Each has 120 seconds on one core, or until it reaches the best known. Its roster is then checked
and scored apart from the solver.
"""

import os
import sys
import time
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

from planner.optimize.model.assignment import Cover, assignment, duties_by_crew, duties_by_day
from planner.optimize.model.crews import Crew, DutyTable
from planner.optimize.search.improving import Improver, first_solution
from planner.problem.control import RunControl, StoppedError
from shifts.calendar import DAY, MINUTE, Span
from shifts.checker import breaches
from shifts.people import Limits, Weekends
from shifts.terms import Duty, Horizon, Terms

BEST_KNOWN = {1: 607, 2: 828, 3: 1001, 4: 1716, 5: 1143, 6: 1950, 7: 1056, 8: 1300}
SECONDS = 120
BROKEN = 10_000
FIRST_STEPS, NODES = 200, 2000


def sections(path: Path) -> dict[str, list[list[str]]]:
    found, name = defaultdict(list), ""
    for line in map(str.strip, path.read_text(encoding="utf-8").splitlines()):
        if line.startswith("SECTION_"):
            name = line.removeprefix("SECTION_")
        elif line and not line.startswith("#"):
            found[name].append(line.split(","))
    return found


def problem(given: dict) -> tuple[DutyTable, list[Crew], list[Cover]]:
    days = int(given["HORIZON"][0][0])
    lengths = {kind: int(minutes) * MINUTE for kind, minutes, _ in given["SHIFTS"]}
    forbidden = tuple((a, b) for a, _, later in given["SHIFTS"] for b in later.split("|") if b)
    keys = [(day, kind) for day in range(days) for kind in lengths]
    duties = [
        Duty(Span(day * DAY, day * DAY + lengths[kind]), lengths[kind], frozenset([kind]))
        for day, kind in keys
    ]
    away = {(name, int(day)) for name, *some in given["DAYS_OFF"] for day in some}
    wishes = Counter()
    for section, sign in (("SHIFT_ON_REQUESTS", -1), ("SHIFT_OFF_REQUESTS", 1)):
        for name, day, kind, weight in given[section]:
            wishes[name, int(day), kind] += sign * int(weight)
    crews = []
    for name, caps, *figures in given["STAFF"]:
        most, least, longest, shortest, off, weekends = map(int, figures)
        caps = {kind: int(cap) for kind, cap in (one.split("=") for one in caps.split("|"))}
        limits = Limits(
            least * MINUTE,
            most * MINUTE,
            shortest,
            longest,
            off,
            Weekends(weekends, days // 7),
            tuple(caps.items()),
            forbidden,
        )
        costs = {
            s: wishes[name, day, kind]
            for s, (day, kind) in enumerate(keys)
            if (name, day) not in away and caps[kind]
        }
        crews.append(Crew(Terms(limits, 0, days), costs))
    cover = [
        Cover((keys.index((int(day), kind)),), *map(int, figures))
        for day, kind, *figures in given["COVER"]
    ]
    return DutyTable(Horizon(days, 0), duties, BROKEN), crews, cover


def score(given: dict, worked: set[tuple[str, int, str]]) -> int:
    """The instances' own objective, for shifts given by person, day and kind."""
    total, on = 0, Counter((day, kind) for _, day, kind in worked)
    for section, is_wanted in (("SHIFT_ON_REQUESTS", True), ("SHIFT_OFF_REQUESTS", False)):
        for name, day, kind, weight in given[section]:
            total += int(weight) * (((name, int(day), kind) in worked) != is_wanted)
    for day, kind, people, under, over in given["COVER"]:
        spare = on[int(day), kind] - int(people)
        total += max(spare * int(over), -spare * int(under))
    return total


def solve(folder: Path, number: int) -> int:
    control = RunControl(SECONDS)
    given = sections(folder / f"Instance{number}.txt")
    table, crews, cover = problem(given)
    matrices = assignment(table, crews, cover, control)
    values, _ = first_solution(matrices, 2 * BROKEN, control)
    search = Improver(matrices, duties_by_day(table, matrices), values)
    with suppress(StoppedError):
        search.mend(BROKEN, control)
        # The program counts a granted request as a gain, and the instances a refused one as a loss.
        requested = sum(int(weight) for *_, weight in given["SHIFT_ON_REQUESTS"])
        enough = BEST_KNOWN[number] - requested + 0.5
        search.improve(FIRST_STEPS, FIRST_STEPS, enough, control)
        if search.cost > enough:
            search.branch_whole(NODES, control)
        search.improve(sys.maxsize, sys.maxsize, enough, control)
    worked = set()
    weeks = duties_by_crew(matrices, search.best, len(crews))
    for (name, *_), crew, week in zip(given["STAFF"], crews, weeks, strict=True):
        duties = [table.duties[s] for s in week]
        broken = list(breaches(duties, crew.terms, table.horizon))
        if broken or len({duty.day for duty in duties}) < len(duties):
            raise RuntimeError(f"Instance {number}: {name} breaks a rule: {broken}")
        worked |= {(name, duty.day, *duty.kinds) for duty in duties}
    return score(given, worked)


if __name__ == "__main__":
    print("| Instance | Best known | Found | Above | Seconds |\n|--:|--:|--:|--:|--:|")
    for number in map(int, sys.argv[1:] or BEST_KNOWN):
        started = time.monotonic()
        found = solve(Path(os.environ["PLANNER_DATA"], "data", "rostering"), number)
        above = f"{found / BEST_KNOWN[number] - 1:.1%}"
        seconds = time.monotonic() - started
        print(
            f"| {number} | {BEST_KNOWN[number]} | {found} | {above} | {seconds:.0f} |", flush=True
        )
