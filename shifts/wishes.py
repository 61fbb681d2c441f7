"""How far a shift goes against a wish, and whether a week's shifts grant it."""

from collections.abc import Sequence

from shifts.calendar import DAY, HOUR, Calendar
from shifts.people import Wish
from shifts.terms import Duty

# Early and late are the possible starts nearest to these clock times, give or take a little.
IDEAL_STARTS = {"early": 6 * HOUR, "late": 16 * HOUR}
NEAR_IDEAL = 2 * HOUR
# Starts within this of each other are steady.
STEADY = HOUR


def displeasure(wish: Wish, options: Sequence[Duty], calendar: Calendar) -> list[float]:
    """For each shift that the person could work: above 0 against the wish, and below 0 for it."""
    if wish.what in IDEAL_STARTS:
        return _from_ideal(IDEAL_STARTS[wish.what], options, calendar)
    meant = [
        wish.day in (None, duty.day) and wish.shift_kind in (None, *duty.kinds) for duty in options
    ]
    if wish.what == "off":
        return [float(is_meant) for is_meant in meant]
    if wish.what == "work":
        return [(wish.day is None) - float(is_meant) for is_meant in meant]
    return [0.0] * len(options)


def is_granted(
    wish: Wish, worked: Sequence[Duty], options: Sequence[Duty], calendar: Calendar
) -> bool:
    if wish.what == "steady":
        starts = [duty.span.start % DAY for duty in worked]
        return not starts or any(all((b - a) % DAY <= STEADY for b in starts) for a in starts)
    against = displeasure(wish, [*worked, *options], calendar)[: len(worked)]
    if wish.what == "work" and wish.day is not None:
        return any(one < 0 for one in against)
    return not any(against)


def _from_ideal(ideal: int, options: Sequence[Duty], calendar: Calendar) -> list[float]:
    hours = [
        abs((calendar.clock(duty.span.start) - ideal + DAY // 2) % DAY - DAY // 2)
        for duty in options
    ]
    by_day: dict[int, list[int]] = {}
    for duty, off in zip(options, hours, strict=True):
        by_day.setdefault(duty.day, []).append(off)
    found = []
    for duty, off in zip(options, hours, strict=True):
        best, worst = min(by_day[duty.day]), max(by_day[duty.day])
        is_near = off - best <= min(NEAR_IDEAL, (worst - best) / 3)
        found.append(0.0 if is_near else 0.5 + 0.5 * (off - best) / (worst - best))
    return found
