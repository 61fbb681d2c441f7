"""Who works when, and what may change on the day."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from shifts.calendar import DAY, Span
from shifts.rules import Action, Contract


@dataclass(frozen=True)
class Shift:
    """A shift belongs to the day on which it starts. Its breaks follow `Contract.breaks_in`."""

    span: Span
    breaks: tuple[Span, ...] = ()

    @property
    def day(self) -> int:
        return self.span.start // DAY

    def unpaid(self, contract: Contract) -> list[Span]:
        paid = contract.paid_breaks(self.span.length, self.breaks)
        return [pause for pause, is_paid in zip(self.breaks, paid, strict=True) if not is_paid]

    def paid_time(self, contract: Contract) -> int:
        return self.span.length - sum(pause.length for pause in self.unpaid(contract))

    def on_duty(self) -> list[Span]:
        """The stretches between breaks."""
        edges = [self.span.start, *(edge for pause in self.breaks for edge in pause), self.span.end]
        return [Span(*pair) for pair in zip(edges[::2], edges[1::2], strict=True)]


@dataclass(frozen=True)
class Person:
    name: str
    contract: Contract
    shifts: tuple[Shift, ...]

    @property
    def paid_time(self) -> int:
        return sum(shift.paid_time(self.contract) for shift in self.shifts)


Roster: TypeAlias = tuple[Person, ...]


@dataclass(frozen=True)
class Change:
    """One of a person's shifts is to finish at `end` instead."""

    person: Person
    shift: Shift
    end: int

    @property
    def action(self) -> Action:
        return action_for(self.shift.span.end, self.end)

    @property
    def span(self) -> Span:
        """The time that is added or given up."""
        return Span(*sorted((self.shift.span.end, self.end)))

    def worked(self) -> Shift:
        kept = (Span(start, min(end, self.end)) for start, end in self.shift.breaks)
        breaks = tuple(pause for pause in kept if pause.length > 0)
        return replace(self.shift, span=Span(self.shift.span.start, self.end), breaks=breaks)


# The changes to ask for, by day and then by outlook.
Playbook: TypeAlias = tuple[tuple[tuple[Change, ...], ...], ...]


def numbered(contract: Contract, weeks: Sequence[tuple[Shift, ...]]) -> list[Person]:
    """People without names, one for each week."""
    digits = len(str(len(weeks)))
    return [
        Person(f"{contract.name} {number:0{digits}}", contract, week)
        for number, week in enumerate(weeks, start=1)
    ]


def action_for(rostered_end: int, end: int) -> Action:
    return "overtime" if end > rostered_end else "time_off"


def at_work(roster: Roster) -> int:
    return sum(bool(person.shifts) for person in roster)
