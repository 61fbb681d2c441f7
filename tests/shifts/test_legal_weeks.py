"""Whatever is picked from the choices keeps the rules, on random contracts and opening hours."""

from datetime import datetime, timedelta

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from shifts.calendar import DAY, DAYS, MINUTE, Calendar, Hours, Span, within
from shifts.catalogue import catalogue_for
from shifts.checker import violations
from shifts.roster import Change, Person, Shift
from shifts.rules import Allowance, BreakRule, Contract, Recourse, WorkRules


def durations(low, high, grids=(60, 15, 1)):
    """From `low` to `high` hours, in whole hours, quarters or minutes."""

    def on_grid(minutes):
        steps = st.integers(-int(-low * 60 // minutes), int(high * 60 // minutes))
        return steps.map(lambda count: count * minutes * MINUTE)

    return st.one_of([on_grid(minutes) for minutes in grids])


@st.composite
def weeks(draw):
    minutes = draw(st.sampled_from([60, 30, 15]))
    clock = durations(0, 23.75, [minutes])
    stretch = st.tuples(clock, durations(6, 24, [minutes]) | st.just(DAY))
    usual = [draw(stretch)]
    hours = [
        Hours(day, start, start + length)
        for day in range(DAYS)
        for start, length in draw(st.just(usual) | st.lists(stretch, max_size=2))
    ]
    since_monday = draw(st.integers(0, 6)) * DAY + draw(st.just(0) | clock)
    origin = datetime(2027, 3, 1) + timedelta(seconds=since_monday)
    return Calendar(origin, within(hours, origin, minutes * MINUTE).reshape(DAYS, -1))


@st.composite
def break_rules(draw):
    earliest, length = draw(durations(0, 7)), draw(durations(0.05, 1))
    return BreakRule(length, earliest, earliest + draw(durations(0, 5)), draw(st.booleans()))


@st.composite
def contracts(draw):
    lengths = draw(st.sets(durations(2, 10) | durations(0.5, 24), min_size=1, max_size=2))
    max_days, first = draw(st.sampled_from([5, 7, 6, 4, 3, 2, 1])), draw(durations(0, 23.9))
    starts = st.just(Span(0, DAY)) | durations(0, 23).map(lambda more: Span(first, first + more))
    return Contract(
        name="any",
        wage=20,
        lengths=tuple(sorted(lengths)),
        min_days=draw(st.integers(0, max_days)),
        max_days=max_days,
        breaks=tuple(draw(st.lists(break_rules(), max_size=3))),
        starts=draw(starts),
    )


allowances = st.builds(Allowance, durations(0.25, 8), st.just(1.0))
recourses = st.builds(
    Recourse, durations(0, 23.75, [15]), durations(0, 4), allowances, allowances | st.none()
) | st.builds(Recourse, durations(0, 12, [15]), durations(0, 4), st.none(), allowances)
work_rules = st.builds(
    WorkRules,
    contracts=st.tuples(contracts()),
    min_rest=durations(8, 14) | durations(0, 48),
    recourse=recourses | st.none(),
)


def a_week_from(tour, random):
    """A person on the tour, and a playbook that tries every other end of each of their shifts.

    Rules break at the extremes, so those are picked more often than the rest.
    """

    def pick(options):
        return random.choice([options[0], options[-1], random.choice(options)])

    days = pick(range(tour.min_days, min(tour.max_days, len(tour.bands)) + 1))
    picked = [pick(band.shifts) for band in random.sample(tour.bands, days)]
    shifts = tuple(Shift(one.span, tuple(map(pick, one.breaks))) for one in picked)
    person, playbook = Person("Ada", tour.contract, shifts), [()] * DAYS
    for candidate, shift in zip(picked, shifts, strict=True):
        playbook[shift.day] = tuple((Change(person, shift, end),) for end in candidate.ends)
    return person, tuple(playbook)


@settings(max_examples=200, derandomize=True)
@given(weeks(), work_rules, st.randoms(use_true_random=True))
def test_any_week_from_any_tour_keeps_every_rule(week, rules, random):
    tours = catalogue_for(week, rules).tours
    assume(tours)
    for tour in tours:
        for _ in range(1 + 12 // len(tours)):
            person, playbook = a_week_from(tour, random)
            assert violations((person,), week, rules, playbook) == []
