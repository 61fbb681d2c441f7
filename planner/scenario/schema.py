"""A scenario that has been checked. Durations are in seconds and shares are fractions."""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, Field, PrivateAttr

from planner.errors import Issue
from planner.reading.tables.frames import NamedFrame, TableSource
from planner.scenario.dates import (
    Holidays,
    dates_in,
    parse_closed,
    parse_date,
    parse_dates,
    parse_holidays,
)
from planner.scenario.fields import (
    HEAD_COUNT,
    SHARE,
    UP_TO_A_DAY,
    Bounds,
    OneTable,
    Section,
    Tables,
    from_text,
    listed,
    parse_currency,
    parse_definition,
    parse_format,
    parse_interval,
    parse_method,
    read_opening,
    read_window,
)
from planner.scenario.hints import parse_columns, parse_date_order, parse_encoding, parse_timezone
from planner.scenario.hours import start_of_day
from planner.scenario.source import ScenarioSource
from planner.scenario.values import ServiceLevel, parse_service_level
from planner.scenario.work import RecourseTerms, Staff
from requirements_models.terms import Definition, Method
from shifts.calendar import MINUTE, WEEK, Hours
from shifts.rules import Premium, WorkRules

DEFAULT_INTERVAL = 30 * MINUTE

_CAP = Bounds(0, 1, above=True)
_CHANCE = Bounds(0, 1, above=True, below=True)
_GROWTH = Bounds(0, 1000, above=True)

Dates = Annotated[tuple[date, ...], BeforeValidator(parse_dates)]
Scale = Annotated[float, from_text(partial(_GROWTH.share, largest_bare=10))]


class Campaign(Section):
    when: Dates = Field(examples=["2026-01-07..2026-01-09"])
    """Its dates. Those in the past are left out of the history."""
    scale: Scale = Field(examples=["130%"])
    """Multiplies those days' forecast, your own too. Its uncertainty stays the same share."""


class DemandTerms(Section):
    history: Tables = ()
    """Past calls: a file, a list of files, or a pattern such as `exports/*.csv`."""
    forecast: OneTable = None
    """A file with a forecast of your own. Default: made from the history."""
    columns: Annotated[dict[str, str], BeforeValidator(parse_columns)] = Field(default_factory=dict)
    """[Columns by role](call-files.md), such as `{time: When, calls: Offered}`. They describe the
    history or, without one, the forecast. Default: found from the file."""
    queue: Annotated[str | None, from_text(str)] = None
    """The one queue to keep, in a file with several. Default: all, added up."""
    date_order: Annotated[str | None, from_text(parse_date_order)] = None
    """`dmy`, `mdy` or `ymd`, where dates can be read in two ways. Default: found from the dates."""
    encoding: Annotated[str | None, from_text(parse_encoding)] = None
    """The encoding of files of calls that are not in UTF-8, such as `windows-1250` or `cp932`.
    Default: guessed, with a warning."""
    holidays: Annotated[Holidays, BeforeValidator(parse_holidays)] = ()
    """A [country or region](forecast.md#holidays) by its code or name (`DE`, `GB-SCT`, `Bavaria`),
    or a list of dates. It informs the forecast and closes nothing by itself. Default: no dates."""
    handle_time: Annotated[float | None, from_text(UP_TO_A_DAY.duration)] = None
    """The average time that a call occupies an agent, in every period. Default: the file's, [by
    period](method.md#forecast)."""
    handle_time_cv: Annotated[float, from_text(Bounds(0, 10).number)] = 1.0
    """Standard deviation of handle times divided by their average, 0 to 10. Default: `1`."""
    patience: Annotated[float | None, from_text(Bounds(0, WEEK, above=True).duration)] = None
    """How long a caller will wait on average. Default: callers never hang up."""
    exponent: Annotated[float | None, from_text(Bounds(0, 1).number)] = None
    """The power c, 0 to 1, for `target.method: qed_c`. Default: fitted."""
    busyness_cv: Annotated[float | None, from_text(SHARE.share)] = None
    """How far a day's calls typically stray from the forecast, 0% to 100%. Default: fitted."""
    scale: Scale = 1.0
    """Multiplies the calls: `120%` is a fifth more. Default: `100%`."""
    ignore: Dates = ()
    """Past days to learn nothing from, such as a strike. A backtest does not score them. Default:
    no dates."""
    campaigns: Annotated[tuple[Campaign, ...], BeforeValidator(listed)] = ()
    """A list such as `[{when: 2027-03-03..2027-03-05, scale: 130%}]`. Default: none."""


class TargetTerms(Section):
    service_level: Annotated[ServiceLevel, from_text(parse_service_level)] = ServiceLevel(0.8, 20.0)
    """Percent of calls / seconds of waiting. Units are allowed: `80%/20s`, `90/30min`. Default:
    `80/20`."""
    confidence: Annotated[float | None, from_text(_CHANCE.share)] = None
    """The share of windows that must reach the level, above 0% and below 100%. Default: aim at the
    long-run average."""
    per: Annotated[int | Literal["day", "week"], BeforeValidator(read_window)] = "day"
    """The window: `day`, `week`, or a multiple of the interval up to `24h`. Default: `day`."""
    definition: Annotated[Definition, from_text(parse_definition)] = "offered"
    """Which calls count. `offered`: all. `answered`: those that were answered.
    `offered_less_quick_abandons`: all but those given up within the target wait. `virtual`: all, as
    if every caller had held on. Default: `offered`."""
    # Here a bare 1 is far more likely to mean 1% than every caller.
    max_abandoned: Annotated[float | None, from_text(partial(_CAP.share, largest_bare=0.99))] = None
    """The largest share of callers who may hang up. Default: no limit."""
    max_occupancy: Annotated[float | None, from_text(_CAP.share)] = None
    """The largest share of their time that agents may spend on calls. Default: no limit."""
    min_agents: Annotated[int, from_text(HEAD_COUNT.count)] = 0
    """The fewest agents in any open period. Default: `0`."""
    method: Annotated[Method | None, from_text(parse_method)] = None
    """The [model](models.md#methods) that sizes each period. The roster is still simulated and
    adjusted until it meets the target. Default: the one that fits the other keys."""


class Scenario(Section):
    """One week to plan, as `load_scenario` returns it."""

    format: Annotated[int, from_text(parse_format)] = 1
    """The version of this layout. Default: `1`."""
    name: Annotated[str, from_text(str)]
    """A title for the results. Default: the file's name."""
    currency: Annotated[str | None, from_text(parse_currency)] = None
    """A code or sign, such as `EUR` or `£`, shown with every amount. Nothing is converted. Default:
    none."""
    week: Annotated[date, from_text(parse_date)] = Field(examples=["2026-01-05"])
    """The first of the seven days to plan. It need not be a Monday."""
    interval: Annotated[int, from_text(parse_interval)] = DEFAULT_INTERVAL
    """The length of a period: `15min`, `30min` or `1h`. Default: `30min`."""
    timezone: Annotated[ZoneInfo | None, from_text(parse_timezone)] = None
    """The centre's zone, such as `Europe/London`. Calls in UTC are converted to it, and [clock
    changes](method.md#clock-changes) are allowed for. Default: times are taken as they stand."""
    open: Annotated[tuple[Hours, ...] | None, BeforeValidator(read_opening)] = None
    """`always`, or a line for each group of days with a range of times, several ranges, or
    `closed`. A day without a line is closed. Times must fall on the edges of periods. Default:
    found from the calls."""
    closed: Annotated[Literal["holidays"] | tuple[date, ...], BeforeValidator(parse_closed)] = ()
    """A list of dates, or `holidays` for those of the country, region or dates in
    `demand.holidays`. Default: no dates."""
    demand: DemandTerms = Field(examples=["{history: calls.csv}"])
    """Needs `history`, `forecast` or both."""
    target: TargetTerms
    """Once you write `target`, the defaults below apply, so give `confidence` too if you want one.
    Default: 80/20 with 90% confidence, per day."""
    staff: Staff = Field(examples=["{contracts: {full_time: {wage: 20, shift: 8h}}}"])
    """Whom you can employ, and on what terms."""
    recourse: RecourseTerms | None = None
    """Has an effect only with `overtime` or `time_off`. Default: the roster stands as published."""

    _source: ScenarioSource = PrivateAttr()
    _warnings: tuple[str, ...] = PrivateAttr()
    _weeks_ahead: int = PrivateAttr(0)

    def with_source(self, source: ScenarioSource, warnings: Iterable[str]) -> Self:
        """A copy that knows where its keys were given."""
        located = self.model_copy()
        located._source, located._warnings = source, tuple(warnings)
        return located

    def with_target(self, **keys: object) -> Self:
        return self.model_copy(update={"target": self.target.model_copy(update=keys)})

    def with_demand(self, **keys: object) -> Self:
        return self.model_copy(update={"demand": self.demand.model_copy(update=keys)})

    def weeks_later(self, count: int) -> Self:
        """A later week, as it is seen now: no more of the history is known than for this one."""
        if not count:
            return self
        staff = self.staff.model_copy(update={"pinned": None, "previous_roster": ()})
        later = self.model_copy(update={"week": self.week + timedelta(weeks=count), "staff": staff})
        later._weeks_ahead += count
        return later

    @property
    def planned_on(self) -> date:
        """Calls from this day on are not known yet."""
        return self.week - timedelta(weeks=self._weeks_ahead)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    @property
    def files(self) -> tuple[Path, ...]:
        """Every input file that the scenario names."""
        return tuple(table for table in self._tables() if isinstance(table, Path))

    @property
    def frames(self) -> tuple[NamedFrame, ...]:
        """Every DataFrame that stands in the place of an input file."""
        return tuple(table for table in self._tables() if isinstance(table, NamedFrame))

    def _tables(self) -> tuple[TableSource, ...]:
        demand, staff = self.demand, self.staff
        single = filter(None, [demand.forecast, staff.people, staff.pinned])
        return (*demand.history, *single, *staff.previous_roster)

    @property
    def day_start(self) -> int:
        """Seconds after midnight at which a planning day begins."""
        return start_of_day(self.open or ())

    def locate(self, issue: Issue) -> Issue:
        """The issue with the file and line, or else the argument, in which its key was given.

        An absent key has the place of its nearest parent, and a key of a mapping has no place. An
        issue that has no key, or has its file or argument already, stays as it is.
        """
        if not issue.key or issue.file or issue.option:
            return issue
        return self._source.locate(issue, self._source.split(issue.key))

    def issue(self, key: str, message: str, remedy: str) -> Issue:
        return self.locate(Issue(key=key, message=message, remedy=remedy))

    def place(self, key: str) -> str:
        """What stands before the message of an issue at this key, as in `week.yaml:14 key`."""
        return str(self.locate(Issue(key=key, message=""))).removesuffix(": ")

    def as_given(self) -> object:
        """The keys and their text, after overrides. A frame is shown as the text `DataFrame`."""
        return self._source.root.plain(frame=lambda _: "DataFrame")

    def holiday_names(self, years: Iterable[int]) -> dict[date, str]:
        return dates_in(self.demand.holidays, years)

    def closed_dates(self, years: Iterable[int]) -> set[date]:
        closed = self.demand.holidays if self.closed == "holidays" else self.closed
        return set(dates_in(closed, years))

    def work_rules(self) -> WorkRules:
        return WorkRules(
            contracts=tuple(terms.contract(name) for name, terms in self.staff.contracts.items()),
            min_rest=self.staff.min_rest,
            premiums=tuple(Premium(terms.when, terms.extra) for terms in self.staff.premiums),
            recourse=self.recourse.rule() if self.recourse else None,
        )
