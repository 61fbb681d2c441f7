"""The two-stage stochastic integer program, stated in Pyomo."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo

from planner.optimize.model.crews import Crew, DutyTable, add_crews
from planner.optimize.model.needs import FLOOR, WANTED, Weights
from planner.problem.control import RunControl
from shifts.calendar import DAY, HOUR, Span
from shifts.catalogue import ShiftCatalogue
from shifts.pay import Pay
from shifts.roster import action_for

Model = Any


def formulate(catalogue: ShiftCatalogue, weights: Weights, control: RunControl) -> Model:
    """Minimize wages + E[overtime pay - pay saved by time off + the price of shortfall].

    Stage 1, before the week:
        people[r]          people on tour r
        working[r, b]      of them, those who work in band b
        shifts[s]          people on shift s
        totals[c, l]       the week's shifts of contract c and length l
        breaks[s, i, p]    of them, those who take break i in place p
        volunteers[d, a]   people who may be asked for action a on day d
        on_duty[t]         people on a shift and not on a break in step t
        unrostered[j, k, t] people of tier j whom the quiet outlook k needs, and the roster lacks
        rostered[k, t]     people on duty before any change, plus those lacking
    Stage 2, in each outlook k of what the calls by the review time have shown:
        changes[g, e, k]   people from pool g whose shift is moved to finish at e
        shortfall[j, k, t] people missing in tier j
        cover[k, t]        people on duty after the changes, plus those missing

    The needs are bounds: cover >= need, and shortfall <= the width of its tier. They are set for
    each solve, so that the model is compiled once for all the needs that calibration tries.
    """
    model = pyo.ConcreteModel()
    model.rules = pyo.ConstraintList()
    _declare(model, catalogue, weights)
    _tours_are_worked(model, catalogue)
    _breaks_are_taken(model, catalogue)
    if catalogue.tours:
        _people_are_capped(model, catalogue)
        _count_totals(model, catalogue)
        _shares_are_capped(model, catalogue)
    control.check()
    _count_on_duty(model, catalogue)
    control.check()
    _changes_have_shifts(model, catalogue, weights)
    _changes_have_volunteers(model, catalogue)
    _no_time_off_in_a_rush(model, catalogue, weights)
    control.check()
    _count_cover(model, catalogue)
    _usual_need_is_rostered(model, catalogue, weights)
    control.check()
    model.cost = pyo.Objective(expr=pyo.quicksum(_costs(model, catalogue, weights)))
    control.check()
    return model


def formulate_for_crews(
    catalogue: ShiftCatalogue,
    weights: Weights,
    table: DutyTable,
    crews: Sequence[Crew],
    unit: float,
    control: RunControl,
) -> Model:
    """The same, with named people in place of tours: shifts[s] = the sum of assigned[c, s].

    The crews' prices are in `unit`s of money. Their days come before any cap on a share.
    """
    model = formulate(catalogue, weights, control)
    cost = add_crews(model, table, crews, control)
    for s, people in model.shifts.items():
        control.check()
        assigned = (model.assigned[c, s] for c, crew in enumerate(crews) if s in crew.costs)
        model.rules.add(people == pyo.quicksum(assigned))
    _count_totals(model, catalogue)
    model.excess = pyo.Var(domain=pyo.NonNegativeReals)
    _shares_are_capped(model, catalogue, model.excess)
    model.cost.expr += unit * (cost + table.broken / (DAY / HOUR) * model.excess)
    return model


def _declare(model: Model, catalogue: ShiftCatalogue, weights: Weights) -> None:
    def whole(keys: Any) -> Any:
        return pyo.Var(list(keys), domain=pyo.NonNegativeIntegers)

    def outlooks(day: int) -> range:
        return range(len(weights.chances[day]))

    actions = catalogue.rules.recourse.allowances() if catalogue.rules.recourse else {}
    model.people = whole(range(len(catalogue.tours)))
    model.working = whole(
        (r, b) for r, tour in enumerate(catalogue.tours) for b in range(len(tour.bands))
    )
    model.shifts = whole(range(len(catalogue.shifts)))
    model.breaks = whole(
        (s, i, p)
        for s, shift in enumerate(catalogue.shifts)
        for i, places in enumerate(shift.breaks)
        for p in range(len(places))
    )
    model.volunteers = whole(
        (day, action) for day in range(catalogue.calendar.days) for action in actions
    )
    model.changes = whole(
        (g, end, k)
        for g, pool in enumerate(catalogue.pools)
        for end in pool[0].ends
        for k in outlooks(pool[0].day)
    )
    steps = range(len(catalogue.is_open))
    covered = [
        (k, t)
        for t in steps
        if catalogue.is_open[t]
        for k in (outlooks(t * catalogue.step // DAY) if catalogue.is_reviewed[t] else [0])
    ]
    tiers = [(j, k, t) for j in range(len(weights.prices)) for k, t in covered]
    model.on_duty = pyo.Var(steps)
    model.cover = pyo.Var(covered)
    model.shortfall = pyo.Var(tiers, domain=pyo.NonNegativeReals)


def _tours_are_worked(model: Model, catalogue: ShiftCatalogue) -> None:
    """working <= people; min_days x people <= sum of working <= max_days x people; and in each
    band, the tours' working people = the people on its shifts."""
    in_band = defaultdict(list)
    for r, tour in enumerate(catalogue.tours):
        working = [model.working[r, b] for b in range(len(tour.bands))]
        for band, count in zip(tour.bands, working, strict=True):
            model.rules.add(count <= model.people[r])
            in_band[band].append(count)
        model.rules.add(sum(working) >= tour.min_days * model.people[r])
        model.rules.add(sum(working) <= tour.max_days * model.people[r])
    for band, counts in in_band.items():
        on_shifts = (model.shifts[catalogue.number[shift]] for shift in band.shifts)
        model.rules.add(sum(counts) == sum(on_shifts))


def _breaks_are_taken(model: Model, catalogue: ShiftCatalogue) -> None:
    """Everyone on a shift takes each of its breaks in one of its places (Aykin, 1996)."""
    for s, shift in enumerate(catalogue.shifts):
        for i, places in enumerate(shift.breaks):
            taken = sum(model.breaks[s, i, p] for p in range(len(places)))
            model.rules.add(taken == model.shifts[s])


def _people_are_capped(model: Model, catalogue: ShiftCatalogue) -> None:
    for contract in catalogue.rules.contracts:
        team = [
            model.people[r] for r, tour in enumerate(catalogue.tours) if tour.contract == contract
        ]
        if team and contract.max_people is not None:
            model.rules.add(sum(team) <= contract.max_people)


def _count_totals(model: Model, catalogue: ShiftCatalogue) -> None:
    alike = defaultdict(list)
    for s, shift in enumerate(catalogue.shifts):
        c = catalogue.rules.contracts.index(shift.contract)
        alike[c, shift.span.length].append(model.shifts[s])
    model.totals = pyo.Var(list(alike), domain=pyo.NonNegativeReals)
    for key, shifts in alike.items():
        model.rules.add(model.totals[key] == pyo.quicksum(shifts))


def _shares_are_capped(model: Model, catalogue: ShiftCatalogue, hours_over: Any = 0) -> None:
    """A contract's paid hours <= its share of all paid hours."""
    contracts = catalogue.rules.contracts
    for capped, contract in enumerate(contracts):
        if catalogue.shifts and contract.max_share is not None and contract.max_share < 1:
            excess = (
                ((c == capped) - contract.max_share) * contracts[c].paid_time(length) / HOUR * total
                for (c, length), total in model.totals.items()
            )
            model.rules.add(pyo.quicksum(excess) <= hours_over)


def _count_on_duty(model: Model, catalogue: ShiftCatalogue) -> None:
    """on_duty[t] = on_duty[t - 1] + those who start or come back - those who leave or pause.

    Counting changes gives each shift two entries instead of one for every step that it covers.
    """
    changes = defaultdict(list)

    def count(span: Span, people: Any) -> None:
        share = catalogue.overlap(span)
        for t in sorted({*share, *(t + 1 for t in share)}):
            if difference := share.get(t, 0) - share.get(t - 1, 0):
                changes[t].append(difference * people)

    for span in catalogue.calendar.carried or ():
        count(span, 1)
    for s, shift in enumerate(catalogue.shifts):
        count(shift.span, model.shifts[s])
    for (s, i, p), people in model.breaks.items():
        count(catalogue.shifts[s].breaks[i][p], -people)
    for t, on_duty in model.on_duty.items():
        before = model.on_duty[t - 1] if t else 0
        model.rules.add(on_duty == before + pyo.quicksum(changes[t]))


def _changes_have_shifts(model: Model, catalogue: ShiftCatalogue, weights: Weights) -> None:
    """In each outlook, a rostered shift changes at most once."""
    for g, pool in enumerate(catalogue.pools):
        rostered = sum(model.shifts[catalogue.number[shift]] for shift in pool)
        for k in range(len(weights.chances[pool[0].day])):
            model.rules.add(sum(model.changes[g, end, k] for end in pool[0].ends) <= rostered)


def _changes_have_volunteers(model: Model, catalogue: ShiftCatalogue) -> None:
    """In each outlook, the people asked <= volunteers <= their share of the day's people."""
    if catalogue.rules.recourse is None:
        return
    asked = defaultdict(list)
    for (g, end, k), people in model.changes.items():
        shift = catalogue.pools[g][0]
        asked[shift.day, action_for(shift.span.end, end), k].append(people)
    for (day, action, _), everyone in asked.items():
        model.rules.add(pyo.quicksum(everyone) <= model.volunteers[day, action])
    for (day, action), volunteers in model.volunteers.items():
        rostered = sum(
            model.shifts[s] for s, shift in enumerate(catalogue.shifts) if shift.day == day
        )
        share = catalogue.rules.recourse.allowances()[action].volunteers
        model.rules.add(volunteers <= share * rostered)


def _no_time_off_in_a_rush(model: Model, catalogue: ShiftCatalogue, weights: Weights) -> None:
    """Time off in the busiest outlooks too would be asked for on nearly every day, so the roster
    would not say who really works. It would also send people home when they are needed most."""
    for (g, end, k), people in model.changes.items():
        shift = catalogue.pools[g][0]
        if end < shift.span.end and weights.is_busy(shift.day, k):
            people.setub(0)


def _count_cover(model: Model, catalogue: ShiftCatalogue) -> None:
    """cover = on_duty + overtime - time off + shortfall, in each step and outlook.

    After the review each equation is stated less the one before, for the reason given above.
    """
    follows = catalogue.is_open & catalogue.is_reviewed
    # Each day has outlooks of its own.
    in_day = np.arange(len(follows)) * catalogue.step % DAY > 0
    follows = (follows & np.roll(follows, 1) & in_day).tolist()
    terms = defaultdict(list)

    def count(k: int, shares: Mapping[int, float], people: Any) -> None:
        for t in {*shares, *(t + 1 for t in shares if t + 1 < len(follows))}:
            if difference := shares.get(t, 0) - follows[t] * shares.get(t - 1, 0):
                terms[k, t].append(difference * people)

    for (g, end, k), people in model.changes.items():
        rostered_end = catalogue.pools[g][0].span.end
        shares = catalogue.overlap(Span(*sorted((rostered_end, end))))
        count(k, shares if end > rostered_end else {t: -one for t, one in shares.items()}, people)
    for (_, k, t), people in model.shortfall.items():
        count(k, {t: 1}, people)
    for (k, t), cover in model.cover.items():
        count(k, {t: 1}, model.on_duty[t])
        count(k, {t: -1}, cover)
    for k, t in model.cover:
        model.rules.add(pyo.quicksum(terms[k, t]) == 0)


def _usual_need_is_rostered(model: Model, catalogue: ShiftCatalogue, weights: Weights) -> None:
    """rostered = on_duty + unrostered, which is at least the need of a quiet outlook.

    Whoever is needed on nearly every day is on the roster, and is not left to overtime.
    """
    recourse = catalogue.rules.recourse
    applies = bool(recourse and recourse.overtime)
    steps = np.flatnonzero(catalogue.is_open & catalogue.is_reviewed & applies).tolist()
    quiet = [weights.quiet_outlook(day) for day in range(catalogue.calendar.days)]
    keys = [(k, t) for t in steps if (k := quiet[t * catalogue.step // DAY]) is not None]
    model.rostered = pyo.Var(keys)
    tiers = [(j, *key) for j in (WANTED, FLOOR) for key in keys]
    model.unrostered = pyo.Var(tiers, domain=pyo.NonNegativeReals)
    for k, t in keys:
        lacking = model.unrostered[WANTED, k, t] + model.unrostered[FLOOR, k, t]
        model.rules.add(model.rostered[k, t] == model.on_duty[t] + lacking)


def _costs(model: Model, catalogue: ShiftCatalogue, weights: Weights) -> Iterator[Any]:
    pay = Pay(catalogue.calendar, catalogue.rules)
    yield weights.per_person * pyo.quicksum(model.people.values())
    for s, shift in enumerate(catalogue.shifts):
        yield pay.during(shift.contract, shift.span) * model.shifts[s]
        for i, is_paid in enumerate(shift.paid_breaks):
            for p, place in enumerate(() if is_paid else shift.breaks[i]):
                yield -pay.during(shift.contract, place) * model.breaks[s, i, p]
    for (g, end, k), people in model.changes.items():
        shift = catalogue.pools[g][0]
        chance = float(weights.chances[shift.day][k])
        yield chance * pay.for_change(shift.contract, shift.span.end, end) * people
    for (j, k, t), people in model.shortfall.items():
        chance = weights.chances[t * catalogue.step // DAY][k] if catalogue.is_reviewed[t] else 1
        yield float(chance * weights.prices[j, t]) * people
    for (j, _, _), people in model.unrostered.items():
        yield weights.unrostered[j == FLOOR] * people
