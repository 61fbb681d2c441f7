"""Times of day, with the meaning of bare numbers and of a dash decided for the whole column."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from planner.reading.tables.forms import Clock, read_clock
from planner.reading.tables.messages import Fault
from shifts.calendar import DAY, HOUR

_BARE = re.compile(r"\d*[.,]?\d+(?:[eE]-\d+)?")
_NAMED_ZONE = re.compile(r".*\d *(?:[AP]M +)?(?:[A-Z]{1,4}T|MES?Z|\[?[A-Z]\w+/\w+\]?)")
_LONGEST_RANGE = 4 * HOUR


def read_clocks(texts: Collection[str]) -> tuple[dict[str, Clock], dict[str, Fault]]:
    """The distinct texts of a column that are times of day, and the fault of each other one."""
    bare = {text: float(text.replace(",", ".")) for text in texts if _BARE.fullmatch(text)}
    found = _bare_clocks(bare) | {text: read_clock(text) for text in texts if text not in bare}
    clocks = _settle_dashes({text: clock for text, clock in found.items() if clock})
    faults = {text: _fault(text) for text in texts if text not in clocks}
    if not faults:
        fault = Fault(
            "could be before or after noon.", "Write every time with AM or PM, or in 24 hours."
        )
        faults = dict.fromkeys(_lacking_am_or_pm(clocks), fault)
    return clocks, faults


def _bare_clocks(values: Mapping[str, float]) -> dict[str, Clock | None]:
    """Hours, 930, 93000, 9.30, 9.5 or fractions of a day."""
    largest = max(values.values(), default=0)
    if all(value.is_integer() for value in values.values()):
        digits = max((len(re.split("[.,]", text)[0]) for text in values), default=0)
        # Avaya's 0, 15, 30 are minutes, but 1 to 48 only number the intervals.
        minutes = largest > 24 and all(value % 15 == 0 for value in values.values())
        width = 6 if digits > 4 else 4 if digits > 2 or minutes else 2
        return {
            text: read_clock(f"{value:0{width}.0f}") if value < 10**width else None
            for text, value in values.items()
        }
    if largest <= 1:
        return {text: Clock(round(value * DAY), False) for text, value in values.items()}
    if all((value * 4).is_integer() and value <= 24 for value in values.values()):
        return {text: Clock(round(value * HOUR), False) for text, value in values.items()}
    return {text: read_clock(text) if "." in text else None for text in values}


def _settle_dashes(clocks: dict[str, Clock]) -> dict[str, Clock]:
    """The end of a range moves with its start, and an offset stays where it is."""
    both = [c for c in clocks.values() if c.length is not None and c.offset is not None]
    ranges = any(
        clock.length is not None and clock.offset is None for clock in clocks.values()
    ) or (
        len({clock.offset for clock in both}) >= len({clock.seconds for clock in both})
        and all(0 < (clock.length or 0) <= _LONGEST_RANGE for clock in both)
    )
    return {
        text: replace(clock, offset=None) if ranges and clock.length is not None else clock
        for text, clock in clocks.items()
    }


def _lacking_am_or_pm(clocks: Mapping[str, Clock]) -> set[str]:
    """The texts that come from a 12-hour clock and do not say which half of the day."""
    unmarked = {text: c.seconds // HOUR for text, c in clocks.items() if not c.has_am_or_pm}
    hours = set(unmarked.values())
    some_marked = len(unmarked) < len(clocks)
    wraps_at_noon = {12, 1} <= hours <= set(range(1, 13))
    if some_marked or wraps_at_noon:
        return {text for text, hour in unmarked.items() if 1 <= hour <= 12}
    return set()


def _fault(text: str) -> Fault:
    if _NAMED_ZONE.fullmatch(text):
        return Fault(
            "names its time zone in a way that is not read.",
            "Give an offset such as -05:00, or local times without a zone.",
        )
    return Fault("does not give a time of day.", "Write it as 08:00 or 8:00 AM.")
