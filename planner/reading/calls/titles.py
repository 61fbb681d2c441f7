"""What the lines around a table say about its rows: their queue, date or time zone."""

import re
from dataclasses import replace

import numpy as np

from planner.errors import InputError
from planner.reading.tables.cells import distinct
from planner.reading.tables.forms import TIMES, Kind, kind_of
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import Tag, tags_of

_LABELLED = re.compile(r"([^\d:]+?) ?: ?(.+)")
_DATED = re.compile(r"(?:([^\d:]+?) ?: ?|(date|day) )?(.+)", re.IGNORECASE)
_ZONE_LABEL = r"time[ _]?zone|tz|zona horaria|fuso hor[aá]rio|fuseau horaire|zeitzone|tijdzone"
_ZONE_MENTION = re.compile(rf"\b(?:{_ZONE_LABEL}|utc|gmt|times (?:are )?in)\b", re.IGNORECASE)
_ZONE_STATED = re.compile(
    rf"(?:\b(?:{_ZONE_LABEL})\b ?[:=]?|\btimes (?:are )?(?:shown )?(?:in)?|^) *"
    r"((?:utc|gmt)(?: ?[-+\u2212][\d:]+)?|[-+\u2212]\d\d:\d\d|[a-z]+(?:/[\w-]+)+)[.)]?$",
    re.IGNORECASE,
)
_ROWS_SEARCHED = 20_000


def zone_lines(table: TextTable) -> list[tuple[int, str, str | None]]:
    """The lines that speak of a time zone, each with the zone if it plainly states the rows'."""
    return [
        (line, text, stated[1] if (stated := _ZONE_STATED.search(text)) else None)
        for line, text in table.margins
        if _ZONE_MENTION.search(text)
    ]


def with_queues(table: TextTable) -> TextTable:
    """Blocks that are headed as 'Queue: Sales' get a column of their names."""
    for line, text in table.margins:
        match = _LABELLED.fullmatch(text)
        if line < table.header_line and match and _names_queues(match[1]):
            rest, heads = _blocks(table, text.partition(":")[0] + ":")
            if len(set(heads.values())) > 1:
                note = f"queues from lines such as {text!r}"
                return _with_column(replace(rest, notes=(*rest.notes, note)), "queue", heads)
    return table


def with_date(table: TextTable) -> TextTable:
    """Rows without dates take that of a title such as 'Date: 2026-03-02', if no other has one."""
    titles = [(line, text) for line, text in table.margins if line < table.header_line]
    dated = [(line, text, m) for line, text in titles if (m := _DATED.fullmatch(text))]
    dated = [(line, text, m) for line, text, m in dated if kind_of(m[3]) is Kind.DATE]
    # 'Printed' and 'Report date' may be the day on which the report was made.
    own = [found for found in dated if tags_of(found[2][1] or "date") in (Tag.DATE, Tag.DAY)]
    if len(own) != 1 or ":" in own[0][2][3]:
        if dated:
            raise table.origin.error(
                f"{dated[0][1][:60]!r} has a date, but the rows have none, and it may not be "
                "theirs.",
                "Add a column of dates, or for a single day keep one title such as "
                "'Date: 2026-01-05'.",
                dated[0][0],
            )
        return table
    line, text, match = own[0]
    heads = {line: match[3]}
    if match[1]:
        table, heads = _blocks(table, text.partition(":")[0] + ":")
    warning = f"{table.origin.at(line)} {text!r} is taken as the date of the rows under it."
    return _with_column(replace(table, skipped=(*table.skipped, warning)), "date", heads)


def second_table(table: TextTable) -> InputError | None:
    """The refusal of a table that has another under it, which shows by its title or header."""
    firsts = [column[0] for column in table.columns]
    timed = next((i for i, cell in enumerate(firsts) if kind_of(cell) in TIMES), None)
    if timed is None or not table.has_header:
        return None
    header = " ".join(filter(None, table.names))
    headers = {line for line, text in table.margins if text == header}
    texts, codes = distinct(table.columns[timed][:_ROWS_SEARCHED])
    odd = np.flatnonzero(np.array([kind_of(text) not in TIMES for text in texts])[codes]).tolist()
    for row in odd:
        later = [column[row] for column in table.columns[timed + 1 :] if column[row]]
        if later and all(kind_of(cell) in (Kind.WORD, *TIMES) for cell in later):
            named = table.columns[timed][row] == table.names[timed]
            headers |= {int(table.lines[row])} if named else set()
    home = "a DataFrame" if table.origin.is_frame else "a file or sheet"
    for row in odd:
        if headers & {int(table.lines[row]) + step for step in range(3)}:
            return table.origin.error(
                f"{_text(table, row)[:60]!r} begins a second table under the first.",
                f"Give each table of calls {home} of its own, with a column 'queue' if they are "
                "queues, and remove any table of other figures.",
                table.lines[row],
            )
    return None


def _names_queues(label: str) -> bool:
    tags = tags_of(label)
    return bool(tags) and tags in (Tag.QUEUE | Tag.GROUP)


def _blocks(table: TextTable, label: str) -> tuple[TextTable, dict[int, str]]:
    """The table without the rows that begin with this label, and what follows it on each line."""
    marked = np.zeros(len(table.lines), dtype=np.bool_)
    for column in table.columns[:2]:
        marked |= np.strings.startswith(column.astype(np.dtypes.StringDType(), copy=False), label)
    inner = [(int(table.lines[row]), _text(table, row)) for row in np.flatnonzero(marked).tolist()]
    heads = {
        line: text.removeprefix(label).strip()
        for line, text in sorted([*table.margins, *inner])
        if text.startswith(label)
    }
    return table if marked.all() else table.keep(~marked), heads


def _with_column(table: TextTable, name: str, heads: dict[int, str]) -> TextTable:
    """Each row gets the value of the nearest line above it."""
    values = np.array(list(heads.values()), dtype=object)
    cells = values[np.searchsorted(list(heads), table.lines, side="right") - 1]
    return replace(table, names=[*table.names, name], columns=[*table.columns, cells])


def _text(table: TextTable, row: int) -> str:
    return " ".join(filter(None, (column[row] for column in table.columns)))
