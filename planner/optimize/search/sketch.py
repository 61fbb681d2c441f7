"""A roster in a moment, for when there is no time for the solver. Weeks are added one by one,
each where people are most lacking, and nothing changes on the day."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations, permutations

import numpy as np
from scipy import sparse

from planner.optimize.milp.matrices import Vector
from planner.optimize.model.needs import WANTED, Needs, Weights
from planner.optimize.search.program import Solution
from shifts.calendar import DAY, Span
from shifts.candidates import Candidate
from shifts.catalogue import ShiftCatalogue
from shifts.checker import breaches, break_violations
from shifts.eligibility import Eligibility
from shifts.people import Team
from shifts.roster import Person, Roster, Shift, numbered
from shifts.rules import Contract
from shifts.terms import Duty, Horizon, Terms

# People are added in batches that fill about this share of what is lacking.
BATCH_SHARE = 0.01
# Sets of working days to try for one person.
PATTERNS = 40
CEILINGS = {"max_hours", "max_shifts", "forbidden"}


class _Cover:
    """`needs` have one outlook."""

    def __init__(self, catalogue: ShiftCatalogue, needs: Needs) -> None:
        self._catalogue, self._needs = catalogue, needs[:, 0]
        self._known: dict[Span, Vector] = {}
        usual = (Shift(one.span, tuple(at[0] for at in one.breaks)) for one in catalogue.shifts)
        presence = np.array([sum(map(self._steps, shift.on_duty())) for shift in usual])
        self._presence, self._lengths = sparse.csr_array(presence), presence.sum(axis=1)
        self.lacking = self._needs[WANTED].astype(float)

    def gains(self) -> Vector:
        """For each shift, the mean share of the need that is lacking during it."""
        share = np.maximum(self.lacking, 0) / np.maximum(self._needs[WANTED], 1)
        return np.asarray(self._presence @ share / self._lengths)

    def add(self, shift: Candidate, people: int = 1, given: Shift | None = None) -> Shift:
        """Breaks that are not `given` go where the fewest are lacking."""

        def lacking(span: Span) -> float:
            return float(self._steps(span) @ self.lacking)

        breaks = tuple(min(places, key=lacking) for places in shift.breaks)
        chosen = given or Shift(shift.span, breaks)
        self.lacking -= people * sum(map(self._steps, chosen.on_duty()))
        return chosen

    def solution(self, roster: Roster, weights: Weights) -> Solution:
        playbook = tuple(((),) * len(chances) for chances in weights.chances)
        short = self._needs > self._needs[WANTED] - self.lacking + 1e-9
        return Solution(roster, playbook, np.inf, 1.0, False, short, "time_limit")

    def _steps(self, span: Span) -> Vector:
        if span not in self._known:
            shares = self._catalogue.overlap(span)
            self._known[span] = np.zeros(len(self._catalogue.is_open))
            self._known[span][list(shares)] = list(shares.values())
        return self._known[span]


def sketch_on_tours(catalogue: ShiftCatalogue, weights: Weights, needs: Needs) -> Solution:
    cover, numbers = _Cover(catalogue, needs), catalogue.number
    bands = {band: np.array([numbers[one] for one in band.shifts]) for band in catalogue.bands}
    weeks: list[tuple[Contract, tuple[Shift, ...]]] = []
    people, paid, legal = Counter[Contract](), Counter[Contract](), 0

    def room(contract: Contract) -> float:
        return np.inf if contract.max_people is None else contract.max_people - people[contract]

    def excess(hours: Mapping[Contract, int]) -> float:
        total = sum(hours.values())
        over = (hours[one] - one.max_share * total for one in hours if one.max_share is not None)
        return max([0.0, *over])

    while True:
        gains, offers = cover.gains(), []
        best = {band: int(own[gains[own].argmax()]) for band, own in bands.items()}
        batch = max(int(BATCH_SHARE * cover.lacking.clip(0).sum() * catalogue.step / DAY), 1)
        for tour in catalogue.tours:
            days = sorted(map(best.__getitem__, tour.bands), key=lambda s: -gains[s])
            useful = sum(gains[s] > gains[days[0]] / 2 for s in days[: tour.max_days])
            days, count = days[: max(useful, tour.min_days)], int(min(batch, room(tour.contract)))
            if count and useful:
                hours = sum(tour.contract.paid_time(catalogue.shifts[s].span.length) for s in days)
                after = paid + Counter({tour.contract: count * hours})
                offers.append((excess(after), -gains[days].mean(), days, count, after))
        if not offers:
            break
        over, _, days, count, paid = min(offers, key=lambda offer: offer[:2])
        shifts = sorted((catalogue.shifts[s] for s in days), key=lambda shift: shift.span)
        weeks += [(shifts[0].contract, tuple(cover.add(one, count) for one in shifts))] * count
        people[shifts[0].contract] += count
        legal = legal if over else len(weeks)
    # Those who came after the caps on shares last held are left out.
    for contract, week in weeks[legal:]:
        for shift in week:
            cover.add(Candidate(contract, shift.span, (), ()), -1, shift)
    by_contract = (
        numbered(contract, [week for own, week in weeks[:legal] if own == contract])
        for contract in catalogue.rules.contracts
    )
    return cover.solution(tuple(one for some in by_contract for one in some), weights)


def sketch_for_team(
    eligibility: Eligibility,
    weights: Weights,
    needs: Needs,
    team: Team,
    horizon: Horizon,
    published: Mapping[str, Person],
    to_take: Sequence[Counter[int]],
) -> Solution:
    """Pinned shifts come first, then the duties `to_take`, and then published shifts.

    `to_take` is by person. People who share one count take their duties out of it in turn.
    """
    cover, duties, roster = _Cover(eligibility.catalogue, needs), eligibility.duties, []
    for employee, terms, allowed, left in zip(
        team.people, eligibility.terms, eligibility.allowed, to_take, strict=True
    ):
        before = published[employee.name].shifts if employee.name in published else ()
        had, gains = {shift.span: shift for shift in before}, cover.gains()
        worth = {
            s: gains[s]
            - 0.1
            + 10 * (duties[s].span in had)
            + 20 * (left[s] > 0)
            + 100 * (duties[s].span in terms.pinned)
            for s in allowed
        }
        person, shifts = Person(employee.name, employee.contract, ()), []
        for s in sorted(_week(duties, worth, terms, horizon), key=lambda s: duties[s].span):
            left[s] -= 1
            old = had.get(duties[s].span)
            is_kept = old is not None and not any(break_violations(person, old))
            shifts.append(
                cover.add(eligibility.catalogue.shifts[s], given=old if is_kept else None)
            )
        roster.append(Person(employee.name, employee.contract, tuple(shifts)))
    return cover.solution(tuple(roster), weights)


def _week(
    duties: Sequence[Duty], worth: Mapping[int, float], terms: Terms, horizon: Horizon
) -> list[int]:
    """The first of the most useful weeks that breaks no rule, or the one that breaks the fewest."""
    order = sorted(worth, key=lambda s: -worth[s])
    best = {duties[s].day: worth[s] for s in reversed(order)}

    def broken(week: list[int]) -> list[str]:
        own = sorted((duties[s] for s in week), key=lambda duty: duty.span)
        return [breach.rule for breach in breaches(own, terms, horizon)]

    def is_rested(first: Span, then: Span) -> bool:
        start = then.start + horizon.days * DAY * (then.start < first.start)
        return (then.start < first.start and not horizon.wraps) or (
            first.end + horizon.min_rest <= start
        )

    def on(days: set[int]) -> list[int]:
        week: list[int] = []
        for s in order:
            if duties[s].day in days:
                pairs = permutations((duties[one].span for one in (*week, s)), 2)
                if all(is_rested(*pair) for pair in pairs) and CEILINGS.isdisjoint(
                    broken([*week, s])
                ):
                    week.append(s)
                    days.remove(duties[s].day)
        return week

    sizes = range(min(terms.min_days, len(best)), terms.max_days + 1)
    patterns = [days for size in sizes for days in combinations(best, size)]
    patterns.sort(key=lambda days: -sum(best[day] for day in days))
    tried = []
    for days in patterns[:PATTERNS]:
        week = on(set(days))
        tried.append((len(broken(week)) + max(terms.min_days - len(week), 0), week))
        if not tried[-1][0]:
            break
    return min(tried, key=lambda pair: pair[0])[1]
