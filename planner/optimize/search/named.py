"""The week's program for the people who exist.

It is solved for crews, whose counts are then dealt out to their people. Breaks and the playbook
come last, when it is known who could stay or go.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.optimize.milp.matrices import Mask
from planner.optimize.model.assignment import duties_by_crew
from planner.optimize.model.compiled import Compiled, columns_by_day, unit_of_money
from planner.optimize.model.crews import Crew, DutyTable, merged
from planner.optimize.model.formulation import formulate_for_crews
from planner.optimize.model.needs import Needs, Weights
from planner.optimize.search.dealing import deal, swapped
from planner.optimize.search.fixed import FixedProgram
from planner.optimize.search.improving import Improver, completed, first_solution
from planner.optimize.search.program import Solution
from planner.optimize.search.sketch import sketch_for_team
from planner.problem.control import RunControl, StoppedError
from planner.problem.params import NamedParams, SolveParams
from planner.result.plan import Stop
from shifts.calendar import DAY
from shifts.catalogue import rest_to_plan_with
from shifts.checker import breaches, break_violations
from shifts.eligibility import Eligibility
from shifts.pay import Pay
from shifts.people import Employee, Team
from shifts.roster import Person, Shift
from shifts.terms import Horizon, horizon_of
from shifts.wishes import displeasure


@dataclass(frozen=True, eq=False)
class Replan:
    """People's `published` weeks, whose first `settled_days` stay as they are. Any other changed
    shift has a `price`, in the dearest shift's wages."""

    published: Mapping[str, Person]
    settled_days: int
    price: float = 0.0


class NamedProgram:
    """The last `to_hire` of the team's people stand for as many like them as are needed."""

    has_fixed_staff = True

    def __init__(
        self,
        eligibility: Eligibility,
        weights: Weights,
        team: Team,
        params: SolveParams,
        replan: Replan | None = None,
        to_hire: int = 0,
    ) -> None:
        catalogue, published = eligibility.catalogue, replan.published if replan else None
        self._eligibility, self._weights, self._team, self._published = (
            eligibility,
            weights,
            team,
            published,
        )
        self._params, self._good_gap = params.named, params.search.good_gap_for(len(team.people))
        pay = Pay(catalogue.calendar, catalogue.rules)
        wages = np.array([pay.during(shift.contract, shift.span) for shift in catalogue.shifts])
        wages *= [duty.paid / duty.span.length for duty in eligibility.duties]
        # Crews are priced in the program's own unit.
        self._unit = unit = unit_of_money(wages)
        self._dearest = float(wages.max(initial=1)) / unit
        self._table = DutyTable(
            horizon_of(catalogue.calendar, rest_to_plan_with(catalogue.calendar, catalogue.rules)),
            eligibility.duties,
            broken=float(weights.prices.max()) * DAY / catalogue.step / unit,
            changed=replan.price * self._dearest if replan else 0.0,
            hired=params.named.hire_price * self._dearest,
            unfair=params.named.unfair_share * team.wish_worth / unit,
        )
        self._people = _members(eligibility, team, (wages / unit).tolist(), published)
        self._named = len(team.people) - to_hire
        known = replace(team, people=team.people[: self._named])
        self._groups = _groups(
            self._people[: self._named], eligibility, known, self._table.horizon, params.named
        )
        crews = [merged([self._people[n] for n in group]) for group in self._groups]
        crews += [replace(crew, size=None) for crew in self._people[self._named :]]
        self._crews = crews
        self._searches: dict[bytes, tuple[Improver, float]] = {}
        self._last: Improver | None = None
        self._built: tuple[Compiled, Mask] | None = None

    def solve(
        self, needs: Needs, control: RunControl, polish: bool = True, finish_one: bool = False
    ) -> Solution:
        key, first = needs.tobytes(), control.untimed() if finish_one else control
        first.check()
        if key not in self._searches:
            compiled, days = self._build(first)
            matrices = compiled.with_needs(needs)
            known = None if self._last is None else completed(matrices, self._last.best, control)
            values, bound = first_solution(matrices, self._dearest / 2, first, known)
            search = self._last = Improver(matrices, days, values)
            control.note_roster()
            search.mend(self._table.broken, first)
            self._searches[key] = search, bound
        search, bound = self._searches[key]
        self._last, good = search, self._good_gap
        is_small = len(search.matrices.columns("assigned")) <= self._params.small_to_improve
        steps = self._params.polish_steps if polish else self._params.rough_steps * is_small
        stop: Stop | None = None
        # Dealing the weeks out takes time too, and a solution is lost without it.
        kept = self._params.dealing_share * min(control.time_left, 1e6)
        until = control.until(control.deadline - kept)
        try:
            search.improve(steps, steps // 3 + 1, bound / (1 - good / 4), until)
            if polish and search.cost > bound / (1 - good):
                search.branch_whole(self._params.polish_nodes, until)
        except StoppedError as stopped:
            stop = stopped.reason
            first.check()
        gap = 0.0 if search.is_optimal else max(1 - bound / max(search.cost, 1e-9), 0.0)
        found = self._finished(search, self._people, needs, first)
        return replace(found, gap=gap, is_good=gap <= good, stop=stop)

    def sketch(self, needs: Needs) -> Solution:
        """Each crew's people take, as far as their rules allow, the duties that it had so far."""
        duties: list[Counter[int]] = [Counter() for _ in self._people]
        if self._last:
            by_crew = duties_by_crew(self._last.matrices, self._last.best, len(self._crews))
            for group, of_crew in zip(self._groups, by_crew, strict=False):
                for person in group:
                    duties[person] = of_crew
        team, horizon, published = self._team, self._table.horizon, self._published or {}
        return sketch_for_team(
            self._eligibility, self._weights, needs, team, horizon, published, duties
        )

    def spare(self, needs: Needs, control: RunControl) -> None:
        return None

    def granting_wishes(self, needs: Needs, control: RunControl, by_swaps_alone: bool) -> Solution:
        """The solution for these needs, remade for wishes with no more shortfall anywhere."""
        search, _ = self._searches[needs.tobytes()]
        team = self._team
        heaviest = max(sum(wish.weight for wish in one.wishes) for one in team.people)
        worth = min(team.wish_worth / self._unit, self._table.uncovered / max(4 * heaviest, 1))
        people = [
            _with_wishes(crew, employee, self._eligibility, team, worth)
            for crew, employee in zip(self._people, team.people, strict=True)
        ]
        if not by_swaps_alone:
            search = self._for_wishes(search, people, control)
        return self._finished(search, people, needs, control, must_swap=True)

    def _build(self, control: RunControl) -> tuple[Compiled, Mask]:
        """On first use, since this takes seconds that there may not be."""
        if self._built is None:
            catalogue, unit = self._eligibility.catalogue, self._unit
            terms = catalogue, self._weights, self._table, self._crews, unit
            compiled = Compiled(formulate_for_crews(*terms, control), unit)
            self._built = compiled, columns_by_day(catalogue, compiled.matrices)
        return self._built

    def _for_wishes(
        self, search: Improver, people: Sequence[Crew], control: RunControl
    ) -> Improver:
        matrices = search.matrices
        cost, upper = matrices.cost.copy(), matrices.upper.copy()
        crews = [merged([people[n] for n in group]) for group in self._groups]
        assigned = matrices.columns("assigned")
        cost[assigned] = [crews[c].costs[s] for c, s in matrices.key[assigned]]
        wanted = [column for column in matrices.columns("shortfall") if matrices.key[column][0]]
        upper[wanted] = np.minimum(upper[wanted], search.best[wanted] + 1e-7)
        wishing = replace(matrices, cost=cost, upper=upper)
        values, bound = first_solution(wishing, self._dearest / 2, control, search.best)
        found = Improver(wishing, self._build(control)[1], values)
        found.improve(
            self._params.polish_steps // 2,
            self._params.rough_steps,
            bound + self._params.wish_gap * abs(bound),
            control,
        )
        return found

    def _finished(
        self,
        search: Improver,
        people: Sequence[Crew],
        needs: Needs,
        control: RunControl,
        must_swap: bool = False,
    ) -> Solution:
        eligibility, team, people = self._eligibility, self._team, list(people)
        counts = duties_by_crew(
            search.matrices, search.best, len(self._groups) + len(people) - self._named
        )
        employees, crews = list(team.people[: self._named]), list(self._groups)
        like, people = people[self._named :], people[: self._named]
        for c, hired in sorted(search.matrices.counts("hired", search.best).items()):
            model = team.people[self._named + c - len(self._groups)]
            crews.append(list(range(len(people), len(people) + hired)))
            people += [like[c - len(self._groups)]] * hired
            employees += [replace(model, name=f"{model.name} {n + 1}") for n in range(hired)]
        weeks: list[Counter[int]] = [Counter() for _ in people]
        for group, duties in zip(crews, counts, strict=True):
            for n, week in zip(
                group, deal(self._table, [people[n] for n in group], duties, control), strict=True
            ):
                weeks[n] = week
        wanted = sum(counts, Counter[int]())
        if must_swap or sum(weeks, Counter()) != wanted or self._dealt_badly(crews, people, weeks):
            weeks = swapped(
                self._table, eligibility.catalogue.shifts, people, weeks, wanted, control
            )
        team = replace(team, people=tuple(employees))
        return self._with_playbook(team, people, weeks, needs, control)

    def _dealt_badly(
        self, crews: Sequence[list[int]], people: Sequence[Crew], weeks: Sequence[Counter[int]]
    ) -> bool:
        return any(
            self._broken(people[n], weeks[n]) for group in crews if len(group) > 1 for n in group
        )

    def _broken(self, person: Crew, week: Counter[int]) -> int:
        duties = [self._table.duties[s] for s in week]
        lacking = max(person.terms.min_days - len(duties), 0)
        return lacking + len(list(breaches(duties, person.terms, self._table.horizon)))

    def _with_playbook(
        self,
        team: Team,
        people: Sequence[Crew],
        weeks: Sequence[Counter[int]],
        needs: Needs,
        control: RunControl,
    ) -> Solution:
        """A shift that was published keeps its breaks, if they are legal."""
        roster, unplaced, changed = [], set(), 0
        for employee, week in zip(team.people, weeks, strict=True):
            before = (self._published or {}).get(employee.name)
            had = {shift.span: shift for shift in before.shifts} if before else {}
            spans = sorted(self._table.duties[s].span for s in week)
            person = Person(
                employee.name,
                employee.contract,
                tuple(had.get(span, Shift(span)) for span in spans),
            )
            roster.append(person)
            unplaced |= {
                (person.name, one.span)
                for one in person.shifts
                if one.span not in had or any(break_violations(person, one))
            }
            changed += len({span.start // DAY for span in set(had) ^ set(spans)})
        control.check()
        program = FixedProgram(
            tuple(roster), self._eligibility.catalogue, self._weights, team, control, unplaced
        )
        penalty = self._table.broken * sum(map(self._broken, people, weeks))
        penalty += self._table.hired * (len(people) - self._named)
        penalty += self._table.changed * changed
        return replace(program.solve(needs, control), penalty=penalty * self._unit)


def _members(
    eligibility: Eligibility,
    team: Team,
    wages: Sequence[float],
    published: Mapping[str, Person] | None,
) -> list[Crew]:
    """`wages` are what each shift costs at its contract's wage."""
    found = []
    for employee, terms, allowed in zip(
        team.people, eligibility.terms, eligibility.allowed, strict=True
    ):
        shifts = eligibility.catalogue.shifts
        costs = {
            s: wages[s] * (employee.contract.wage / shifts[s].contract.wage - 1) for s in allowed
        }
        had = None
        if published is not None:
            number = {shifts[s].span: s for s in allowed}
            before = published[employee.name].shifts if employee.name in published else ()
            had = Counter(number.get(shift.span, -1 - shift.day) for shift in before)
        found.append(Crew(terms, costs, published=had))
    return found


def _with_wishes(
    crew: Crew, employee: Employee, eligibility: Eligibility, team: Team, worth: float
) -> Crew:
    """A wish for the whole week is shared among its days."""
    calendar, duties = eligibility.catalogue.calendar, [eligibility.duties[s] for s in crew.costs]
    costs = dict(crew.costs)
    for wish in employee.wishes:
        price = worth * wish.weight / (max(crew.terms.max_days, 1) if wish.day is None else 1)
        for s, against in zip(crew.costs, displeasure(wish, duties, calendar), strict=True):
            costs[s] += price * against
    earlier = Counter(kind for span in employee.earlier for kind in team.kinds_of(calendar, span))
    return replace(
        crew,
        costs=costs,
        unsteady=worth * sum(wish.weight for wish in employee.wishes if wish.what == "steady"),
        borne={
            kind: earlier[kind] for kind in team.fair if any(kind in one.kinds for one in duties)
        },
    )


def _groups(
    people: Sequence[Crew],
    eligibility: Eligibility,
    team: Team,
    horizon: Horizon,
    params: NamedParams,
) -> list[list[int]]:
    """People by number. If that gives too many groups, wages and then wishes do not part them."""

    def needs_own(n: int) -> bool:
        crew, limits = people[n], people[n].terms.limits
        plain = replace(type(limits)(), max_time=limits.max_time, min_time=limits.min_time)
        has_many_lengths = len(team.people[n].contract.lengths) > 1
        is_hard = limits != plain or (has_many_lengths and limits != type(limits)())
        return (is_hard and len(people) <= params.small_team) or not _can_be_kept(
            crew, eligibility, horizon
        )

    alone = [n if needs_own(n) else -1 for n in range(len(people))]

    def by(extra: Callable[[Employee], Hashable]) -> list[list[int]]:
        found = defaultdict(list)
        for n, (crew, employee) in enumerate(zip(people, team.people, strict=True)):
            found[
                alone[n], employee.contract.name, crew.terms, tuple(crew.costs), extra(employee)
            ].append(n)
        return list(found.values())

    for extra in (lambda one: (_wishes(one), one.contract.wage), _wishes, lambda one: None):
        if len(found := by(extra)) <= params.most_crews:
            break
    order = [(_wishes(one), one.contract.wage) for one in team.people]
    return [sorted(group, key=order.__getitem__) for group in found]


def _wishes(employee: Employee) -> tuple[str, ...]:
    return tuple(sorted(repr(replace(wish, words="")) for wish in employee.wishes))


def _can_be_kept(crew: Crew, eligibility: Eligibility, horizon: Horizon) -> bool:
    """Whether the person's published week, if there is one, is still legal."""
    if crew.published is None:
        return True
    if min(crew.published, default=0) < 0:
        return False
    duties = sorted((eligibility.duties[s] for s in crew.published), key=lambda duty: duty.span)
    starts = [duty.span.start for duty in duties]
    starts = starts[1:] + [start + horizon.days * DAY for start in starts[:1] if horizon.wraps]
    return (
        crew.terms.min_days
        <= len({duty.day for duty in duties})
        == len(duties)
        <= crew.terms.max_days
        and all(
            duty.span.end + horizon.min_rest <= start
            for duty, start in zip(duties, starts, strict=False)
        )
        and not any(breaches(duties, crew.terms, horizon))
    )
