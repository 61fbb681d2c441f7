"""One row for each interval, from files that repeat intervals or give totals of their queues."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.errors import InputError, Issue
from planner.reading.calls.hints import QUEUE_OPTION, column_option
from planner.reading.calls.rows import PART_END, FileRows, check_spacing
from planner.reading.tables.messages import condensed, quoted, refusal
from planner.reading.tables.queue_names import TOTAL_WORD
from planner.reading.values.times import moment
from planner.reading.values.zones import may_repeat
from shifts.calendar import DAY, HOUR

# In fewer intervals, a queue can equal a sum by chance.
_INTERVALS_THAT_SHOW_A_SUM = 6
_SAMPLE_INTERVALS = 500
# Fractions of calls are rounded one by one.
_ROUNDING = 0.051

_Indices = NDArray[np.intp]
_KEY = ["start", "again", "part"]


@dataclass(frozen=True, eq=False)
class Merged:
    """`rows` is sorted by `start`, with `calls`, `handle_time` and (not for logs) `forecast`."""

    rows: pd.DataFrame
    interval: int
    repeated_calls: float
    warnings: list[str]
    duplicates: int = 0


def merge(files: Sequence[FileRows], interval: int, zone: ZoneInfo | None) -> Merged:
    """Copies are counted once, and queues are added up."""
    frames, warnings = [], []
    for number, file in enumerate(files):
        frame = _within_file(file, zone)
        if copies := len(file.frame) - len(frame):
            warnings.append(
                f"{file.place(file.frame.index.difference(frame.index)[0])} repeats an earlier "
                f"row exactly, and is counted once ({copies:,} of {len(file.frame):,} rows)."
            )
        frames.append(frame.assign(file=number, row=frame.index))
    warnings = condensed(warnings, (file.table.origin for file in files))
    rows = pd.concat(frames, ignore_index=True)
    if len(files) > 1:
        rows = _across_files(rows, files, warnings)
        sources = rows[["file", "row"]].to_numpy()
        starts = rows["start"].to_numpy()
        check_spacing(
            starts, interval, lambda i, *words: files[sources[i, 0]].issue(sources[i, 1], *words)
        )
    hours = set((rows["start"][rows["again"]] // HOUR).tolist())
    merged = averaged(_added_up(rows), hours, interval)
    duplicates = sum(len(file.frame) for file in files) - len(rows)
    return replace(merged, warnings=warnings + merged.warnings, duplicates=duplicates)


def spelt_alike(files: Sequence[FileRows]) -> list[FileRows]:
    """Queues whose names differ only in case from one file to another take the first spelling."""
    spellings: dict[str, str] = {}

    def first(name: str) -> str:
        return spellings.setdefault(name.casefold(), name)

    def respelt(file: FileRows) -> FileRows:
        frame = file.frame
        if "part" in frame:
            parts = {part: first(part) for part in frame["part"].unique()}
            frame = frame.assign(part=frame["part"].map(parts))
        return replace(file, frame=frame, queues=list(map(first, file.queues)))

    return list(map(respelt, files)) if len(files) > 1 else list(files)


def without_subtotals(files: Sequence[FileRows]) -> tuple[list[FileRows], list[str]]:
    """The files that have rows of other queues, with only those rows; and warnings."""
    frames = [file.frame.assign(file=n, row=file.frame.index) for n, file in enumerate(files)]
    rows = pd.concat(frames, ignore_index=True)
    firsts = rows.drop_duplicates("part")
    if len(firsts) < 2:
        return list(files), []
    counts = _counts(rows.drop_duplicates(["start", "again", "part"]))
    named = _named_as_totals(counts.names)
    sums, dropped, warnings = _sums(counts, named), [], []
    for queue, (part, file, row) in enumerate(firsts[["part", "file", "row"]].to_numpy()):
        start = f"{files[file].place(row)} the queue {counts.names[queue]!r}"
        if queue in sums:
            dropped.append(part)
            warnings.append(
                f"{start} is the sum of {quoted([counts.names[q] for q in sums[queue]])}, and is "
                f"left out ({(rows['part'] == part).sum():,} of {len(rows):,} rows)."
            )
        elif named[queue]:
            warnings.append(
                f"{start} is named as a total but is no sum of other queues, so it is added to "
                f"them. If it holds their calls, remove its rows or choose it with {QUEUE_OPTION}."
            )
    wanted = [~file.frame["part"].isin(dropped).to_numpy() for file in files]
    return [
        replace(file, table=file.table.keep(kept), frame=file.frame[kept].reset_index(drop=True))
        for file, kept in zip(files, wanted, strict=True)
        if kept.any()
    ], warnings


def averaged(rows: pd.DataFrame, hours: Collection[int], interval: int) -> Merged:
    """Halve the calls of hours that were passed twice: agents are needed for the rate of calls."""
    twice = (rows["start"] // HOUR).isin(hours)
    counts = rows.columns.intersection(["calls", "forecast"])
    rows = rows.assign(**{name: rows[name].mask(twice, rows[name] / 2) for name in counts})
    warnings = [
        f"The hour from {moment(hour * HOUR):%Y-%m-%d %H:%M} occurs twice, "
        "as when clocks go back. The two are averaged."
        for hour in sorted(hours)
    ]
    return Merged(rows, interval, float(rows["calls"][twice].sum()), warnings)


def mean_handle_time(rows: pd.DataFrame) -> float | None:
    """Weighted by calls, over the rows that have both."""
    timed = rows[(rows["calls"] > 0) & rows["handle_time"].notna()]
    if timed.empty:
        return None
    return float(np.average(timed["handle_time"], weights=timed["calls"]))


@dataclass(frozen=True, eq=False)
class _Counts:
    """Each row's interval, queue and calls. `sample` has some intervals down and queues across."""

    names: list[str]
    slots: _Indices
    queues: _Indices
    calls: NDArray[np.float64]
    sample: NDArray[np.float64]


def _counts(rows: pd.DataFrame) -> _Counts:
    queues, parts = pd.factorize(rows["part"])
    slots = pd.factorize(2 * rows["start"] + rows["again"])[0]
    calls = rows["calls"].to_numpy()
    # The busiest intervals tell most about which queues make up another.
    ranks = np.argsort(np.argsort(-np.bincount(slots, np.nan_to_num(calls))))[slots]
    taken = ranks < _SAMPLE_INTERVALS
    sample = np.zeros((ranks[taken].max() + 1, len(parts)))
    sample[ranks[taken], queues[taken]] = calls[taken]
    names = [" ".join(filter(None, part.split(PART_END))) for part in parts]
    return _Counts(names, slots, queues, calls, sample)


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", name.casefold()))


def _named_as_totals(names: Sequence[str]) -> list[bool]:
    """A word that every name has, as in 'All skills', marks no total."""
    shared = set.intersection(*map(_words, names))
    return [any(map(TOTAL_WORD.fullmatch, _words(name) - shared)) for name in names]


def _sums(counts: _Counts, named: Sequence[bool]) -> dict[int, _Indices]:
    """Each total with its parts. Small queues are judged first, so that no part is a total."""
    sums: dict[int, _Indices] = {}
    sizes = np.bincount(counts.queues, np.nan_to_num(counts.calls))
    order = np.lexsort((sizes, np.array(named)))
    for position, queue in enumerate(order.tolist()):
        if not named[queue] and (counts.sample[:, queue] > 0).sum() < _INTERVALS_THAT_SHOW_A_SUM:
            continue
        others = np.setdiff1d(order[:position], list(sums))
        for parts in _possible_parts(counts, queue, others):
            telling = parts.size if named[queue] else _vary_apart(counts.sample[:, parts])
            if telling and _adds_up(counts, queue, parts, named[queue]):
                sums[queue] = parts
                break
    return sums


def _possible_parts(counts: _Counts, queue: int, others: _Indices) -> Iterator[_Indices]:
    """The queues that never exceed this one: all, those named like it, and those that fit best."""
    sample = counts.sample[counts.sample[:, queue] > 0]
    total = sample[:, queue]
    others = others[~(sample[:, others] > total[:, None] + _ROUNDING).any(axis=0)]
    yield others
    stem = {word for word in _words(counts.names[queue]) if not TOTAL_WORD.fullmatch(word)}
    yield others[[stem <= _words(counts.names[other]) for other in others]]
    known = ~np.isnan(sample[:, others]).any(axis=1)
    if others.size and known.any():
        yield others[np.linalg.lstsq(sample[known][:, others], total[known])[0] > 0.5]


def _vary_apart(parts: NDArray[np.float64]) -> bool:
    """Fixed shares of one forecast, such as 50, 30 and 20 percent, add up by design."""
    parts = np.nan_to_num(parts)
    together = parts[(parts > 0).sum(axis=1) > 1]
    if len(together) < _INTERVALS_THAT_SHOW_A_SUM:
        return False
    shared = np.outer(together.sum(axis=1), together.sum(axis=0)) / together.sum()
    return bool(np.abs(together - shared).max() > 2 * _ROUNDING)


def _adds_up(counts: _Counts, queue: int, parts: _Indices, named: bool) -> bool:
    """In every interval with known counts. One that is named a total need not be in them all."""
    own = counts.queues == queue
    used = own | np.isin(counts.queues, parts)
    calls = counts.calls[used]
    gaps = np.bincount(counts.slots[used], np.where(own[used], -calls, calls))
    gaps = gaps[counts.slots[own if named else used]]
    allowed = _ROUNDING * (len(parts) + 1) if (calls % 1 > 0).any() else 0
    gaps = gaps[~np.isnan(gaps)]
    return bool(gaps.size and (np.abs(gaps) <= allowed).all())


def _added_up(rows: pd.DataFrame) -> pd.DataFrame:
    """A sum is unknown if a part of it is."""
    timed = rows["calls"].where(rows["handle_time"].notna())
    groups = rows.assign(timed=timed, work=timed * rows["handle_time"]).groupby("start")
    weighted = groups["work"].sum() / groups["timed"].sum()
    handle_times = weighted.where(groups.size() > 1).fillna(groups["handle_time"].mean())
    sums = groups[["calls", "forecast"]].sum(skipna=False)
    return sums.assign(handle_time=handle_times).reset_index()


def _within_file(file: FileRows, zone: ZoneInfo | None) -> pd.DataFrame:
    """The file's frame without exact copies, and with the second pass of a repeated hour marked."""
    frame = file.frame.copy()
    doubled = frame[frame.duplicated(_KEY, keep=False)]
    if doubled.empty:
        return frame
    # Whole rows are compared, because two queues can have the same count by chance.
    cells = {i: column[doubled.index].astype(object) for i, column in enumerate(file.table.columns)}
    is_copy = pd.DataFrame(cells, index=doubled.index).join(doubled[_KEY]).duplicated()
    hours = doubled["start"] // HOUR
    repeated = hours.isin(_repeated_hours(doubled, is_copy, zone))
    # The two passes through an hour can be alike.
    is_copy &= ~(repeated & (doubled.groupby(_KEY)["start"].transform("size") == 2))
    versions = doubled[~is_copy]
    turn = versions.groupby(_KEY).cumcount()
    if (extra := versions[turn > repeated[~is_copy].astype(int)]).size:
        first = versions.assign(row=versions.index).groupby(_KEY)["row"].transform("first")
        calls = frame["calls"]
        raise refusal(
            file.issue(
                row,
                f"{moment(start)} ({calls[row]:g} calls) is also on {file.table.origin.line_word} "
                f"{file.table.lines[first[row]]} ({calls[first[row]]:g} calls).",
                "Remove one of the rows, or name the column that tells them apart with "
                f"{column_option('queue')}.",
            )
            for row, start in zip(extra.index, extra["start"], strict=True)
        )
    frame.loc[versions.index[turn == 1], "again"] = True
    return frame.drop(doubled.index[is_copy])


def _repeated_hours(doubled: pd.DataFrame, is_copy: pd.Series, zone: ZoneInfo | None) -> list[int]:
    """The hours, counted from 1970, that a change of clocks explains: at most one a night."""
    versions = doubled[~is_copy]
    differing = set(versions["start"][versions.duplicated(_KEY)] // HOUR)
    nights: dict[int, list[int]] = {}
    for hour in set(doubled["start"] // HOUR):
        nights.setdefault((hour + 1) * HOUR // DAY, []).append(hour)
    found = []
    for hours in nights.values():
        # Rows that are alike show a repeated hour only if nothing else was copied that day.
        telling = hours if len(hours) == 1 else [hour for hour in hours if hour in differing]
        possible = [hour for hour in telling if may_repeat(hour, zone)]
        found += possible if len(possible) == 1 else []
    return found


def _across_files(
    rows: pd.DataFrame, files: Sequence[FileRows], warnings: list[str]
) -> pd.DataFrame:
    def place(label: int) -> str:
        return files[int(rows["file"][label])].place(rows["row"][label])

    def issue(label: int, message: str, remedy: str) -> Issue:
        return files[int(rows["file"][label])].issue(rows["row"][label], message, remedy)

    kind = files[-1].table.origin.kind
    # Sorting by calls puts a missing count after a known one from another file.
    rows = rows.sort_values([*_KEY, "calls"], ignore_index=True)
    calls = rows["calls"]
    again = rows.duplicated(_KEY)
    if (clashes := rows.index[again & calls.notna() & (calls != calls.shift())]).size:
        raise refusal(
            issue(
                i,
                f"{moment(rows['start'][i])} has {calls[i]:g} calls, but {calls[i - 1]:g} at "
                f"{place(i - 1)}.",
                f"Remove one of the rows, or if the {kind}s are different queues, give each a "
                "column 'queue' with its name.",
            )
            for i in clashes
        )
    # Rows that are split by other columns cannot be matched, and may hold the same calls.
    depth = rows["part"].map(lambda part: part.count(PART_END))
    if (unlike := rows.index[(rows["start"].diff() == 0) & (depth.diff() != 0)]).size:
        i = unlike[0]
        raise InputError(
            issue(
                i,
                f"{moment(rows['start'][i])} is also at {place(i - 1)}, and the two {kind}s are "
                "not split into queues in the same way.",
                "Export both alike, or give only one.",
            )
        )
    if again.any():
        warnings.append(
            f"{place(int(again.argmax()))} gives an interval that another {kind} has, and is "
            f"counted once ({again.sum():,} of {len(rows):,} rows in all {kind}s)."
        )
    rows["handle_time"] = rows.groupby(_KEY)["handle_time"].transform("mean")
    rows["forecast"] = rows.groupby(_KEY)["forecast"].transform("first")
    return rows[~again]
