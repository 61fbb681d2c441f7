"""Turn a row of the playbook into changes that today's roster and the rules allow."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from planner.problem.problem import Problem
from shifts.checker import Breach, violations
from shifts.roster import Change, Person, Playbook, Roster


@dataclass(frozen=True, eq=False)
class Requests:
    """`roster` is as it now stands, and `playbook` as it was planned."""

    problem: Problem
    roster: Roster
    playbook: Playbook
    day: int

    def changes(self, row: int, earliest: int, warnings: list[str]) -> tuple[Change, ...]:
        """No change takes effect before `earliest`."""
        planned = self.playbook[self.day][row]
        wanted = [one for change in planned if (one := self._in_time(change, earliest))]
        if late := len(planned) - len(wanted):
            warnings.append(f"It is too late for {late} of the playbook's {len(planned)} changes.")
        chosen: dict[str, Change] = {}
        vacant = []
        # Those whom the playbook names come first, so that none of them is used as a stand-in.
        for change in wanted:
            own = (one for one in self._options(change) if one.person.name == change.person.name)
            if found := next(filter(self._is_legal, own), None):
                chosen[found.person.name] = found
            else:
                vacant.append(change)
        for change in vacant:
            free = (one for one in self._options(change) if one.person.name not in chosen)
            if found := next(filter(self._is_legal, sorted(free, key=_preference)), None):
                chosen[found.person.name] = found
            warnings.append(self._stand_in(change, found))
        allowed = self._within_the_teams_limits(list(chosen.values()))
        if over := len(chosen) - len(allowed):
            warnings.append(
                f"{over} of the playbook's changes are left out: with today's roster they would "
                "pass a limit on the whole team, such as the share who volunteer."
            )
        return allowed

    def _in_time(self, change: Change, earliest: int) -> Change | None:
        """Time off may still begin with a later period. Overtime adjoins its shift, so cannot."""
        if change.span.start >= earliest:
            return change
        end = earliest + -earliest % self.problem.calendar.interval
        return replace(change, end=end) if end < change.shift.span.end else None

    def _options(self, change: Change) -> Iterator[Change]:
        """The same change, for everyone whose shift ends at the same time."""
        for person in self.roster:
            for shift in person.shifts:
                if shift.day == self.day and shift.span.end == change.shift.span.end:
                    yield Change(person, shift, change.end)

    def _is_legal(self, change: Change) -> bool:
        """Judged beside what the playbook may ask of the person on the week's other days."""
        person, calendar, rules = change.person, self.problem.calendar, self.problem.rules
        team = self.problem.team
        team = team and replace(team, people=(team.by_name[person.name],))

        def broken(*today: Change) -> Counter[Breach]:
            playbook = tuple(
                (today,) if day == self.day else self._rows_of(person, day)
                for day in range(self.problem.calendar.days)
            )
            found = violations((person,), calendar, rules, playbook, team)
            return Counter(one for one in found if one.person)

        return not broken(change) - broken()

    def _rows_of(self, person: Person, day: int) -> tuple[tuple[Change, ...], ...]:
        return tuple(
            (Change(person, shift, end),)
            for shift in person.shifts
            for end in sorted(self._planned_ends.get((person.name, shift.span.end), ()))
            if shift.day == day
        )

    @cached_property
    def _planned_ends(self) -> dict[tuple[str, int], set[int]]:
        ends: dict[tuple[str, int], set[int]] = {}
        for change in (change for day in self.playbook for row in day for change in row):
            ends.setdefault((change.person.name, change.shift.span.end), set()).add(change.end)
        return ends

    def _within_the_teams_limits(self, changes: Sequence[Change]) -> tuple[Change, ...]:
        """As many of each action as may be asked; the shortest are given up first."""
        problem = self.problem

        def broken(today: Sequence[Change]) -> set[Breach]:
            playbook = tuple(
                (tuple(today) * (day == self.day),) for day in range(self.problem.calendar.days)
            )
            found = violations(self.roster, problem.calendar, problem.rules, playbook, problem.team)
            return {one for one in found if one.person is None}

        if not changes or not (found := broken(changes)) or found <= (anyway := broken(())):
            return tuple(changes)

        def most(kept: list[Change], more: list[Change]) -> list[Change]:
            counts = range(1, len(more) + 1)
            count = bisect_left(counts, True, key=lambda n: not broken(kept + more[:n]) <= anyway)
            return kept + more[:count]

        kept: list[Change] = []
        ordered = sorted(changes, key=lambda change: -change.span.length)
        for action in ("overtime", "time_off"):
            kept = most(kept, [change for change in ordered if change.action == action])
        return tuple(kept)

    def _stand_in(self, change: Change, found: Change | None) -> str:
        end, new_end = map(self.problem.calendar.moment, (change.shift.span.end, change.end))
        what = "stay until" if change.action == "overtime" else "leave at"
        outcome = (
            f"{found.person.name} is asked instead."
            if found
            else f"Nobody else whose shift ends at {end:%H:%M} can."
        )
        return (
            f"{change.person.name} was to {what} {new_end:%H:%M}, which the roster and the rules "
            f"no longer allow. {outcome}"
        )


def _preference(change: Change) -> tuple[bool, float]:
    """Time off that takes in no break, and then whoever costs the least or saves the most."""
    wage = change.person.contract.wage
    loses_break = any(pause.end > change.end for pause in change.shift.breaks)
    return loses_break, wage if change.action == "overtime" else -wage
