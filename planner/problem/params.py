"""The figures that tune a run. The defaults are what users get; tests and benchmarks pass others.

None of this is a public interface: the fields change with the methods that they tune.
"""

from dataclasses import dataclass

from planner.problem.problem import NEARLY_ALWAYS


@dataclass(frozen=True, kw_only=True)
class RequirementParams:
    # Where the tiers of need lie, in spreads from the safety level.
    tier_safety: tuple[float, float, float, float] = (0.5, 0.0, -1.0, -1e9)
    # Prices, in wages for the time. These two only choose between rosters of equal cost.
    spare_price: float = 0.03
    person_price: float = 0.01
    # After the review, a need of one rare outlook is not worth a whole further shift.
    reviewed_price: float = 10
    # The most share of days on which the playbook gives time off.
    time_off_days: float = NEARLY_ALWAYS
    # Periods whose handle times differ by less than this share are sized together.
    alike_handle_times: float = 0.1
    # Above so many periods and outlooks, those with about the same load are sized once.
    many_cases: int = 1000
    alike_loads: float = 0.04


@dataclass(frozen=True, kw_only=True)
class SearchParams:
    """For anonymous staff. The first three hold for named people too."""

    # The search rests within this share of the bound, or within this part of one person's week.
    good_gap: float = 0.003
    good_people: float = 0.5
    good_gap_if_large: float = 0.005
    # Sizes up to which each method is quick: two in whole-number columns, and then two in rows.
    small_to_prove: float = 300
    small_to_branch_week: float = 1500
    small_to_branch_day: float = 700
    small_to_dive: float = 5000
    # How often polishing goes through the days.
    passes: int = 2
    # Beyond this gap the roster is rounded afresh from its totals, with each margin in turn.
    poor_gap: float = 0.05
    margins: tuple[float, ...] = (1.0, 1.03, 1.1, 1.25)

    def good_gap_for(self, people: float) -> float:
        return max(self.good_gap, self.good_people / max(people, 1))


@dataclass(frozen=True, kw_only=True)
class NamedParams:
    """For named people."""

    # Steps of improvement for a rough roster, if it has few enough columns, and for a polished one.
    rough_steps: int = 9
    small_to_improve: int = 4000
    polish_steps: int = 45
    polish_nodes: int = 50
    # Up to so many people, those with rules that a crew cannot keep exactly are planned one by one.
    small_team: int = 40
    most_crews: int = 120
    # The price of one more person, in the dearest shift's wages.
    hire_price: float = 14
    # The price of each step up in an unfair share, as a share of what a wish is worth.
    unfair_share: float = 0.2
    # Wishes are sought until the cost is within this share of the bound.
    wish_gap: float = 2e-4
    # This share of the time left is kept for dealing the crews' shifts out to their people.
    dealing_share: float = 0.3
    # A changed shift's price, in the dearest shift's wages. At the first, only rules force changes.
    change_prices: tuple[float, ...] = (60.0, 2.5)
    # With no change of its own, a day may fall this much further behind the week.
    day_grace: float = 0.02
    # Whether a team that misses its target is planned again with people to hire.
    seeks_hires: bool = True


@dataclass(frozen=True, kw_only=True)
class CalibrationParams:
    # The most rosters to simulate, programs to solve and safety levels to guess. With a small team
    # many levels give the same program, and many programs the same roster.
    rough_rosters: int = 8
    rough_programs: int = 14
    guesses: int = 30
    polished_rosters: int = 2
    # A rough roster whose gap is this much wider than another's is polished before it is judged.
    misleading_gap: float = 0.03
    # Time is kept back for the final check, in multiples of what simulating one trial takes.
    final_check: float = 2.5
    # The first roster may take this many seconds beyond the deadline, before a sketch stands in.
    grace: float = 1.0
    # The most simulations without a roster, and the safety level beyond which they are no guide.
    rehearsals: int = 6
    furthest: float = 1.5
    # The search ends once a roster that passes is this close to one that does not.
    close_cost: float = 0.002
    close_safety: float = 0.005
    # As shares of the misses that the target allows. A tenth fewer misses cost about 0.5% more.
    leeway: float = 0.06
    leeway_per_gap: float = 8
    # A day may have this share more misses, if the roster then costs this share less.
    day_leeway: float = 0.05
    much_less: float = 0.01


@dataclass(frozen=True, kw_only=True)
class SimulationParams:
    # Each trial roster meets about this many simulated calls, within these numbers of weeks.
    calls: int = 80_000_000
    weeks: tuple[int, int] = (100, 2000)
    # The final check has this many times those weeks; fewer when there is no time left.
    fresh: float = 2
    hurried: float = 0.25
    # After a run is cancelled it has at most these calls, unless that gives fewer weeks than this.
    cancelled_calls: int = 3_000_000
    cancelled_weeks: int = 20
    # Plans that are to be compared are all checked on this many weeks instead.
    fresh_weeks: int | None = None
    # A backtest replays a real week for about this many calls, within these numbers of times.
    replay_calls: int = 8_000_000
    replays: tuple[int, int] = (20, 400)


@dataclass(frozen=True, kw_only=True)
class WorkerParams:
    """For studies that make many rosters."""

    # Runs are made one at a time in a thread, which spares starting processes.
    in_process: bool = False
    # Seconds to wait for a cluster's scheduler, its first worker, and a new one once all have gone.
    for_scheduler: float = 5
    for_first_worker: float = 5
    for_new_worker: float = 60


@dataclass(frozen=True, kw_only=True)
class SolveParams:
    """With the same problem and parameters, a run that ends by itself gives the same plan."""

    seed: int = 0
    requirements: RequirementParams = RequirementParams()
    search: SearchParams = SearchParams()
    named: NamedParams = NamedParams()
    calibration: CalibrationParams = CalibrationParams()
    simulation: SimulationParams = SimulationParams()
    workers: WorkerParams = WorkerParams()
