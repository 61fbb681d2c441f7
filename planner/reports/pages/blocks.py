"""What pages are built from. All text is plain: the templates escape it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from planner.reports.pages.charts import Chart, Strips

Tone: TypeAlias = Literal["good", "bad", "plain"]


class Cell(NamedTuple):
    """The `note` is set smaller, below the text. `style` is a class of the style sheet."""

    text: str
    note: str = ""
    style: str = ""


@dataclass(frozen=True)
class Table:
    """The first column names each row. The `style` "words" sets all columns to the left."""

    head: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    style: Literal["figures", "words", "heat"] = "figures"
    legend: Sequence[tuple[str, str]] = ()


@dataclass(frozen=True)
class Notes:
    lines: Sequence[str]


@dataclass(frozen=True)
class Glossary:
    meanings: Mapping[str, str]


@dataclass(frozen=True)
class Folded:
    title: str
    table: Table
    is_open: bool = False
    is_printed: bool = False


class DrawnShift(NamedTuple):
    """`parts` are the left edge and the width, in percent, of each stretch between breaks."""

    times: str
    breaks: str
    parts: Sequence[tuple[float, float]]


class RosterLine(NamedTuple):
    name: str
    note: str
    days: Sequence[Sequence[DrawnShift]]


@dataclass(frozen=True)
class Timeline:
    """`days` have each one's name and head count. Every day's track runs over the same `hours`."""

    days: Sequence[tuple[str, str]]
    hours: tuple[str, str]
    lines: Sequence[RosterLine]


Block: TypeAlias = Chart | Strips | Table | Notes | Glossary | Folded | Timeline | str


@dataclass(frozen=True)
class PageSection:
    """`name` is its short name in the contents. A block that is text is a small remark."""

    name: str
    title: str
    lead: str
    blocks: Sequence[Block]


class Tile(NamedTuple):
    label: str
    value: str
    note: str
    tone: Tone = "plain"


class Watch(NamedTuple):
    """A point on the first screen, and the name of the section that has more on it."""

    text: str
    section: str


@dataclass(frozen=True, kw_only=True)
class Page:
    """Everything but the `sections` is on the first screen. A section that is None is left out."""

    kind: str
    name: str
    period: str
    tone: Tone
    headline: str
    lead: str
    obstacles: Sequence[str] = ()
    tiles: Sequence[Tile]
    watch: Sequence[Watch] = ()
    sections: Sequence[PageSection | None]
    warnings: Sequence[str]
