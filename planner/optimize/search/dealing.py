"""From a crew's count on each duty to one legal week for each of its people."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.optimize.milp.solver import Solver
from planner.optimize.model.assignment import (
    Cover,
    as_values,
    assignment,
    duties_by_crew,
    duties_by_day,
)
from planner.optimize.model.crews import Crew, DutyTable, merged
from planner.optimize.search.improving import WHOLE_NUMBERS, Improver, completed
from planner.problem.control import RunControl
from shifts.calendar import DAY
from shifts.candidates import Candidate

PARTS = 5
NODES = 200
# The pull towards steady starts, as a share of a broken rule's price.
STEADYING = 1e-8
STEPS_PER_PERSON, FEWEST_STEPS = 0.25, 24


def deal(
    table: DutyTable, people: Sequence[Crew], duties: Counter[int], control: RunControl
) -> list[Counter[int]]:
    """Split the crew in parts that each keep the rules together, and those again.

    Earlier parts lean to earlier shifts, which keeps people's starts steady. With rules on days
    and rest this loses nothing; with others a duty may be left over, for `swapped` to place.
    """
    if len(people) == 1:
        return [duties]
    if not duties or duties == merged(people).published:
        return [Counter(one.published) & duties for one in people]
    size = math.ceil(len(people) / PARTS)
    parts = [people[first : first + size] for first in range(0, len(people), size)]
    crews = []
    for rank, part in enumerate(parts):
        crew, pull = merged(part), rank * STEADYING * table.broken
        costs = {s: crew.costs[s] - pull * (table.duties[s].span.start % DAY) / DAY for s in duties}
        crews.append(replace(crew, costs=costs))
    price = table.uncovered
    matrices = assignment(
        table, crews, [Cover((s,), n, price, price) for s, n in duties.items()], control
    )
    values, _ = Solver(matrices, control).branch(
        WHOLE_NUMBERS, None, NODES, within=1e-6 * table.broken
    )
    if values is None:
        values = completed(matrices, matrices.lower, control)
    shares = duties_by_crew(matrices, values, len(parts))
    return [
        week for pair in zip(parts, shares, strict=True) for week in deal(table, *pair, control)
    ]


def swapped(
    table: DutyTable,
    shifts: Sequence[Candidate],
    people: Sequence[Crew],
    weeks: Sequence[Counter[int]],
    wanted: Counter[int],
    control: RunControl,
) -> list[Counter[int]]:
    """Better weeks for the people, who between them still work the `wanted` shifts."""
    alike = defaultdict(list)
    for s, shift in enumerate(shifts):
        alike[shift.contract.name, shift.span].append(s)
    price = table.uncovered
    cover = [
        Cover(tuple(some), sum(wanted[s] for s in some), price, price) for some in alike.values()
    ]
    used = {s for asked in cover if asked.people for s in asked.duties}
    # Someone whose week is short of work may take a shift that nobody had.
    people = [
        one
        if week.total() < one.terms.min_days or len(people) <= FEWEST_STEPS
        else replace(one, costs={s: cost for s, cost in one.costs.items() if s in used or week[s]})
        for one, week in zip(people, weeks, strict=True)
    ]
    matrices = assignment(table, people, cover, control)
    start = completed(matrices, as_values(matrices, weeks), control)
    search = Improver(matrices, duties_by_day(table, matrices), start, shake=0)
    search.mend(table.broken, control)
    steps = FEWEST_STEPS + int(STEPS_PER_PERSON * len(people))
    search.improve(steps, steps // 3, -np.inf, control)
    return duties_by_crew(matrices, search.best, len(people))
