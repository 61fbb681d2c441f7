"""From the program's counts to one week for each person, and the changes to ask of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from planner.optimize.milp.matrices import Matrices, Vector
from planner.optimize.model.needs import Weights
from shifts.calendar import Span
from shifts.candidates import Candidate
from shifts.catalogue import ShiftCatalogue
from shifts.roster import Change, Person, Playbook, Roster, Shift, numbered
from shifts.tours import deal


def decode(
    catalogue: ShiftCatalogue, weights: Weights, matrices: Matrices, solution: Vector
) -> tuple[Roster, Playbook]:
    """Each band's shifts are handed out in order of start, which keeps people's starts steady."""
    given = shifts_on(catalogue, matrices, solution)
    to_give = {
        band: ((one, shift) for one in band.shifts for shift in given[one])
        for band in catalogue.bands
    }
    working = matrices.counts("working", solution)
    roster: list[Person] = []
    held: list[list[Candidate]] = []
    for contract in catalogue.rules.contracts:
        weeks = [
            [next(to_give[band]) for band in bands]
            for r, tour in enumerate(catalogue.tours)
            if tour.contract == contract
            for bands in deal(tour, [working[r, b] for b in range(len(tour.bands))])
        ]
        roster += numbered(contract, [tuple(shift for _, shift in week) for week in weeks])
        held += [[candidate for candidate, _ in week] for week in weeks]
    return tuple(roster), playbook_of(catalogue, weights, matrices, solution, tuple(roster), held)


def shifts_on(
    catalogue: ShiftCatalogue, matrices: Matrices, solution: Vector
) -> dict[Candidate, Iterator[Shift]]:
    """A shift with its breaks for each of a candidate's people."""
    shifts, breaks = matrices.counts("shifts", solution), matrices.counts("breaks", solution)

    def chosen(s: int, candidate: Candidate) -> Iterator[Shift]:
        taken: list[list[Span]] = [
            [place for p, place in enumerate(places) for _ in range(breaks[s, i, p])]
            for i, places in enumerate(candidate.breaks)
        ]
        for n in range(shifts[s]):
            yield Shift(candidate.span, tuple(places[n] for places in taken))

    return {candidate: chosen(s, candidate) for s, candidate in enumerate(catalogue.shifts)}


def playbook_of(
    catalogue: ShiftCatalogue,
    weights: Weights,
    matrices: Matrices,
    solution: Vector,
    roster: Roster,
    held: Sequence[Sequence[Candidate]],
) -> Playbook:
    """`held` has the candidate of each shift of each person."""
    holders: dict[Candidate, list[tuple[Person, Shift]]] = defaultdict(list)
    for person, candidates in zip(roster, held, strict=True):
        for candidate, shift in zip(candidates, person.shifts, strict=True):
            holders[candidate].append((person, shift))
    changes = matrices.counts("changes", solution)
    playbook: list[list[list[Change]]] = [[[] for _ in chances] for chances in weights.chances]
    for g, pool in enumerate(catalogue.pools):
        for k, asked in enumerate(playbook[pool[0].day]):
            free = (holder for candidate in pool for holder in holders[candidate])
            for end in pool[0].ends:
                asked += [Change(*next(free), end) for _ in range(changes[g, end, k])]
    return tuple(tuple(map(tuple, day)) for day in playbook)
