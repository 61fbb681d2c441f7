"""What work costs."""

import numpy as np

from shifts.calendar import HOUR, MINUTE, Calendar, Span, within
from shifts.roster import Person, Shift, action_for
from shifts.rules import Contract, WorkRules


def paid_time(calendar: Calendar, person: Person) -> int:
    """As by contract, but for an hour that the clocks add or take away."""
    changed = (calendar.true_length(shift.span) - shift.span.length for shift in person.shifts)
    return person.paid_time + sum(changed)


class Pay:
    """A true hour costs the wage x (1 + the premiums in force + any overtime premium)."""

    def __init__(self, calendar: Calendar, rules: WorkRules) -> None:
        weight = np.ones(calendar.length // MINUTE)
        for premium in rules.premiums:
            weight += premium.extra * within(premium.when, calendar.origin, MINUTE, calendar.days)
        weight = np.tile(weight, 2)
        if calendar.change:
            changed = weight[
                calendar.change.span.start // MINUTE : calendar.change.span.end // MINUTE
            ]
            changed[-1] += changed.sum()
            changed *= calendar.change.goes_back
        self._minutes = np.concatenate([[0], weight.cumsum()])
        overtime = rules.recourse.overtime if rules.recourse else None
        self._overtime_premium = overtime.premium if overtime else 0.0

    def during(self, contract: Contract, span: Span) -> float:
        minutes = self._minutes[span.end // MINUTE] - self._minutes[span.start // MINUTE]
        return contract.wage * float(minutes) * MINUTE / HOUR

    def wages(self, contract: Contract, shift: Shift) -> float:
        unpaid = sum(self.during(contract, pause) for pause in shift.unpaid(contract))
        return self.during(contract, shift.span) - unpaid

    def for_change(self, contract: Contract, rostered_end: int, end: int) -> float:
        """What finishing at `end` adds; time off gives a negative amount."""
        if action_for(rostered_end, end) == "time_off":
            return -self.during(contract, Span(end, rostered_end))
        span = Span(rostered_end, end)
        premium = self._overtime_premium * contract.wage * span.length / HOUR
        return self.during(contract, span) + premium
