"""Crews, whose people can take each other's place, and their rules in Pyomo for any horizon.

A rule is written for one person, and multiplied by the crew's size. For a crew of one it is exact.
A rule that asks for work may be broken at a high price, so that there is always an answer.

    assigned[c, s]    people of crew c on duty s
    hired[c]          the crew's size, where that is not given
    own[c, ...]       the rules' other figures, none of which need be whole
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyomo.core as pyo

from planner.problem.control import RunControl
from shifts.calendar import DAY, HOUR
from shifts.people import weekend_of
from shifts.terms import Duty, Horizon, Terms
from shifts.wishes import STEADY

Model = Any
HOURS_AS_BAD_AS_A_DAY = 8


@dataclass(frozen=True, eq=False)
class Crew:
    """`size` people on equal terms, or None for as many as are worth hiring.

    `costs` has the duties that they may work, by number, and what each costs on top of its wage.
    `published` counts the duties that they were given before; -1 - d is one on day d that is no
    longer possible. Only a crew of one has a price for `unsteady` starts, or kinds of shift to
    share out, each with the number `borne` already.
    """

    terms: Terms
    costs: Mapping[int, float]
    size: int | None = 1
    published: Mapping[int, int] | None = None
    unsteady: float = 0.0
    borne: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class DutyTable:
    """What crews work on, and the prices of a `broken` rule, of a `changed` day, of one person
    `hired`, and of each step up in an `unfair` share."""

    horizon: Horizon
    duties: Sequence[Duty]
    broken: float
    changed: float = 0.0
    hired: float = 0.0
    unfair: float = 0.0

    @property
    def uncovered(self) -> float:
        """The price of a duty that nobody takes: above any change, and far below a rule."""
        return max(self.broken / 100, 4 * self.changed)


def merged(people: Sequence[Crew]) -> Crew:
    """Crews of one with the same terms and duties, at their mean costs."""
    first = people[0]
    if len(people) == 1:
        return first
    costs = {duty: sum(one.costs[duty] for one in people) / len(people) for duty in first.costs}
    published = sum((Counter(one.published) for one in people), Counter[int]())
    return Crew(first.terms, costs, len(people), None if first.published is None else published)


def add_crews(model: Model, table: DutyTable, crews: Sequence[Crew], control: RunControl) -> Any:
    """State every rule in `model.rules`, and give back the cost."""
    keys = [(c, s) for c, crew in enumerate(crews) for s in crew.costs]
    model.assigned = pyo.Var(keys, domain=pyo.NonNegativeIntegers)
    model.hired = pyo.Var(pyo.Any, dense=False, domain=pyo.NonNegativeIntegers)
    model.own = pyo.Var(pyo.Any, dense=False, domain=pyo.NonNegativeReals)
    costs = []
    for number, crew in enumerate(crews):
        control.check()
        part = _CrewModel(model, table, crew, number)
        for rule in RULES:
            rule(part)
        costs += part.costs
    return pyo.quicksum(costs)


class _CrewModel:
    """One crew's part of the model. `works[d]` is the number of its people at work on day d."""

    def __init__(self, model: Model, table: DutyTable, crew: Crew, number: int) -> None:
        self._model, self._number, self._count = model, number, 0
        self.table, self.crew, self.terms, self.limits = table, crew, crew.terms, crew.terms.limits
        self.on = {s: model.assigned[number, s] for s in crew.costs}
        self.size = model.hired[number] if crew.size is None else crew.size
        self.costs = [cost * self.on[s] for s, cost in crew.costs.items() if cost]
        self.costs += [table.hired * self.size] if crew.size is None else []
        self.pinned = {s for s in self.on if table.duties[s].span in crew.terms.pinned}
        self.by_day: list[list[int]] = [[] for _ in range(table.horizon.days)]
        for s, people in self.on.items():
            self.by_day[table.duties[s].day].append(s)
            people.bounds = (crew.size if s in self.pinned else 0, crew.size)
        self.works = [self.total(duties) for duties in self.by_day]

    def total(self, duties: Iterable[int]) -> Any:
        return pyo.quicksum(self.on[s] for s in duties)

    def figure(self, price: float = 0.0, most: float | None = None) -> Any:
        self._count += 1
        figure = self._model.own[self._number, self._count]
        figure.setub(most)
        self.costs += [price * figure] if price else []
        return figure

    def require(self, holds: Any) -> None:
        """A comparison of plain numbers leaves nothing to decide."""
        if not isinstance(holds, bool):
            self._model.rules.add(holds)

    def cap(self, duties: Sequence[int], most: int) -> None:
        """Pinned shifts that break a cap are left for the checker to report."""
        if len({self.table.duties[s].day for s in duties}) > most:
            most = max(most, len(self.pinned.intersection(duties)))
            self.require(self.total(duties) <= most * self.size)

    def ask(self, more: Any, less: Any) -> None:
        if (more >= less) is not True:
            self.require(more + self.figure(self.table.broken) >= less)


def _days(part: _CrewModel) -> None:
    """One shift a day at most, on min_days to max_days days."""
    for works in part.works:
        part.require(works <= part.size)
    part.cap(list(part.on), part.terms.max_days)
    if part.terms.min_days:
        part.ask(sum(part.works), part.terms.min_days * part.size)


def _hours(part: _CrewModel) -> None:
    limits, unit = part.limits, HOURS_AS_BAD_AS_A_DAY * HOUR
    paid = pyo.quicksum(part.table.duties[s].paid / unit * on for s, on in part.on.items())
    if limits.min_time:
        part.ask(paid, limits.min_time / unit * part.size)
    if limits.max_time is not None and part.on:
        most = max(limits.max_time, sum(part.table.duties[s].paid for s in part.pinned))
        part.require(paid <= most / unit * part.size)
        part.cap(list(part.on), most // min(part.table.duties[s].paid for s in part.on))


def _rest(part: _CrewModel) -> None:
    """Of the shifts that are under way or being rested from at one moment, one at most."""
    horizon, spans = part.table.horizon, {s: part.table.duties[s].span for s in part.on}
    cycle = horizon.days * DAY * (1 if horizon.wraps else 1000)
    at_once = [
        frozenset(
            s
            for s, span in spans.items()
            if (moment - span.start) % cycle < span.length + horizon.min_rest
        )
        for moment in sorted({span.start for span in spans.values()})
    ]
    for place, duties in enumerate(at_once):
        if not (
            duties < at_once[place - 1] or any(duties <= one for one in at_once[place + 1 :][:1])
        ):
            part.cap(sorted(duties), 1)


def _most_days_in_a_row(part: _CrewModel) -> None:
    most, run = part.limits.max_days_in_a_row, max(part.terms.run, 0)
    for first in range(-run, part.table.horizon.days - most) if most is not None else ():
        days = part.by_day[max(first, 0) : first + (most or 0) + 1]
        part.cap([s for duties in days for s in duties], len(days) - 1)


def _fewest_days_in_a_row(part: _CrewModel) -> None:
    """Those who began work in the last few days are still at work, and likewise for days off.

    This is the convex hull of such runs (Rajan and Takriti, 2005). Leave ends every obligation.
    """
    at_work, off = part.limits.min_days_in_a_row, part.limits.days_off_together
    if max(at_work, off) == 1:
        return
    run, size = part.terms.run, part.size
    began: dict[int, Any] = {-run: size} if run > 0 else {}
    stopped: dict[int, Any] = {run: size} if run < 0 else {}
    before = size * (run > 0) if run else None
    for day, works in enumerate(part.works):
        if day in part.terms.leave:
            began, stopped, before = {}, {}, None
            continue
        if before is not None:
            began[day] = part.figure()
            stopped[day] = began[day] - works + before
            part.require(stopped[day] >= 0)
        before = works
        part.ask(works, sum(n for first, n in began.items() if first > day - at_work))
        part.ask(size - works, sum(n for first, n in stopped.items() if first > day - off))


def _weekends(part: _CrewModel) -> None:
    limit, terms = part.limits.max_weekends, part.terms
    if limit is None:
        return
    worked: dict[int, Any] = defaultdict(part.figure)
    pinned = set()
    for day, works in enumerate(part.works):
        number = weekend_of(part.table.horizon.first_weekday, day)
        if number is not None and number not in terms.weekends:
            part.require(worked[number] >= works)
            pinned |= {number} if part.pinned.intersection(part.by_day[day]) else set()
    part.require(
        sum(worked.values()) <= max(limit.most - len(terms.weekends), len(pinned)) * part.size
    )


def _kinds(part: _CrewModel) -> None:
    for kind, most in part.limits.max_shifts:
        part.cap([s for s in part.on if kind in part.table.duties[s].kinds], most)


def _successions(part: _CrewModel) -> None:
    """One at most of: today's shifts that ban some kinds, and tomorrow's shifts of those kinds."""
    duties = part.table.duties
    bans = {s: part.terms.banned_after(duties[s].kinds) for s in part.on}
    for today, tomorrow in zip(part.by_day, part.by_day[1:], strict=False):
        for kinds in sorted({bans[s] for s in today if bans[s]}, key=sorted):
            first = [s for s in today if bans[s] >= kinds]
            part.cap(first + [s for s in tomorrow if duties[s].kinds & kinds], 1)


def _changes(part: _CrewModel) -> None:
    """A day's changes are its shifts, published or new, less those that are kept."""
    published = part.crew.published
    for day, duties in enumerate(part.by_day) if published is not None else ():
        had = {s: n for s in duties if (n := (published or {}).get(s))}
        kept = {s: part.figure(most=n) for s, n in had.items()}
        for s, figure in kept.items():
            part.require(figure <= part.on[s])
        changed = part.figure(part.table.changed) + sum(kept.values())
        part.require(changed >= sum(had.values()) + (published or {}).get(-1 - day, 0))
        part.require(changed >= part.works[day])


def _steady_start(part: _CrewModel) -> None:
    """The wish is granted by choosing one band of starts, and working in no other."""
    starts = {s: part.table.duties[s].span.start % DAY for s in part.on}
    if not part.crew.unsteady or not starts:
        return
    bands = {first: part.figure(most=1) for first in sorted(set(starts.values()))}
    part.require(sum(bands.values()) + part.figure(part.crew.unsteady) == 1)
    for s, start in starts.items():
        others = (chosen for first, chosen in bands.items() if (start - first) % DAY > STEADY)
        part.require(part.on[s] + sum(others) <= 1)


def _fair_share(part: _CrewModel) -> None:
    """Each further shift of a kind costs more than the last, so an even spread is cheapest."""
    for kind, borne in part.crew.borne.items():
        duties = [s for s in part.on if kind in part.table.duties[s].kinds]
        days = len({part.table.duties[s].day for s in duties})
        steps = [part.figure(part.table.unfair * (borne + n), most=1) for n in range(days)]
        part.require(sum(steps) == part.total(duties))


RULES = (
    _days,
    _hours,
    _rest,
    _most_days_in_a_row,
    _fewest_days_in_a_row,
    _weekends,
    _kinds,
    _successions,
    _changes,
    _steady_start,
    _fair_share,
)
