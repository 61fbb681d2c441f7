"""The calls of one or more logs, each counted once, by interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.reading.calls.logs import NO_ID
from planner.reading.calls.outcomes import Disposition
from planner.reading.calls.repeats import Merged, averaged
from planner.reading.calls.rows import FileRows
from planner.reading.values.zones import may_repeat
from shifts.calendar import DAY, HOUR, MINUTE

_INTERVAL = 15 * MINUTE
# The next leg begins within this many seconds of the last one's end.
_HANDOVER = 5
# Rows that share an id for longer, or that are answered more often, are not one call.
_LONGEST_CALL = 2 * HOUR
_MOST_ANSWERS = 5


@dataclass(frozen=True)
class CallerTimes:
    """Seconds, or None where the log does not show them."""

    handle_time: float | None
    handle_time_cv: float | None
    patience: float | None


def distinct_calls(files: Sequence[FileRows]) -> tuple[pd.DataFrame, int, list[str]]:
    """The calls, how many rows were copies, and warnings.

    Two calls may share a second, so within a file only an id can show a copy or a second leg.
    """
    queues = sorted({name for file in files for name in file.queues})
    alike = {name.casefold(): place for place, name in enumerate(queues)}
    identity = ["id"] if all("id" in file.frame for file in files) else ["wait", "handle_time"]
    frames: list[pd.DataFrame] = []
    spans = [(file.starts.min(), file.starts.max()) for file in files]
    copies, warnings = 0, []
    for file, (first, last) in zip(files, spans, strict=True):
        places = np.array([alike[name.casefold()] for name in file.queues], dtype=np.int32)
        frame = file.frame.assign(queue=places[file.frame["queue"]])
        legs = _other_legs(frame)
        if legs.any():
            warnings.append(
                f"{file.place(int(legs.argmax()))} has the id and start of another row. Each such "
                "call is counted once, by its answered leg if it has one "
                f"({legs.sum():,} of {legs.size:,} rows are left out)."
            )
        legs |= _join_later_legs(frame, legs, file, warnings)
        repeated = np.zeros(len(frame), dtype=np.bool_)
        for earlier, (begins, ends) in zip(frames, spans, strict=False):
            if ends < first or last < begins:
                continue
            key = ["start", "again", "queue", *identity]
            shared, is_other = _shared(frame[~legs], earlier, key)
            repeated[~legs] |= shared
            if is_other:
                warnings.append(
                    f"{file.table.origin} has other calls than an earlier {file.table.origin.kind} "
                    "for the same hours, so the two are added up. If they are the same calls, give "
                    f"only one {file.table.origin.kind}."
                )
        if repeated.any():
            warnings.append(
                f"{file.place(int(repeated.argmax()))} repeats an earlier call, and is counted "
                f"once ({repeated.sum():,} of {repeated.size:,} rows)."
            )
        copies += int((legs | repeated).sum())
        frames.append(frame[~(legs | repeated)])
    return pd.concat(frames, ignore_index=True), copies, list(dict.fromkeys(warnings))


def by_interval(calls: pd.DataFrame, zone: ZoneInfo | None, cut_off: float) -> Merged:
    """Each day runs from its first call to its last, with zero where none came."""
    starts = calls["start"].to_numpy()
    step = int(np.gcd.reduce(starts, initial=HOUR))
    # Times that are rounded to the half hour cannot be counted by the quarter.
    rounded = step >= 5 * MINUTE and _INTERVAL % step and calls["start"].duplicated().any()
    interval = step if rounded else _INTERVAL
    slots = calls["handle_time"].groupby(starts // interval * interval).agg(["size", "mean"])
    days = slots.index.to_series().groupby(slots.index // DAY).agg(["min", "max"])
    every = np.concatenate([np.arange(a, b + 1, interval) for a, b in days.to_numpy()])
    slots = slots.reindex(every)
    # An interval that the cut-off divides is not fully counted.
    counts = slots["size"].fillna(0).where(every + interval <= cut_off)
    rows = pd.DataFrame({"start": every, "calls": counts, "handle_time": slots["mean"]})
    hours = set((starts[calls["again"].to_numpy()] // HOUR).tolist())
    if zone is not None:
        hours |= {hour for hour in np.unique(every // HOUR).tolist() if may_repeat(hour, zone)}
    return averaged(rows.reset_index(drop=True), hours, interval)


def callers(calls: pd.DataFrame) -> CallerTimes:
    """Patience is all waiting time over the hang-ups.

    That is the likeliest mean of exponential patience, when those who are answered show only that
    they would have waited longer.
    """
    handled = calls["handle_time"].dropna()
    mean = float(handled.mean()) if handled.any() else None
    cv = float(handled.std()) / mean if mean and len(handled) > 1 else None
    known, hung_up = calls["wait"].notna(), calls["outcome"] == Disposition.HUNG_UP
    hang_ups = int((known & hung_up).sum())
    # Waits that are given for only one kind of call would bias the ratio.
    both_kinds = known[hung_up].mean() > 0.5 and not known[~hung_up].mean() <= 0.5
    patience = float(calls["wait"].sum()) / hang_ups if hang_ups and both_kinds else None
    return CallerTimes(mean, cv, patience)


def _sharing_an_id(frame: pd.DataFrame) -> pd.DataFrame | None:
    if "id" not in frame:
        return None
    shared = frame["id"].duplicated(keep=False) & (frame["id"] != NO_ID)
    return frame[shared] if shared.any() else None


def _join_later_legs(
    frame: pd.DataFrame, copies: NDArray[np.bool_], file: FileRows, warnings: list[str]
) -> NDArray[np.bool_]:
    """Give the first row of each call the figures of the whole call, and mark its later rows.

    Rows with one id are one call if each begins before the earlier ones are over. Where that id is
    named as a call's and rows often share it, they need only be near in time, as events are.
    """
    later = np.zeros(len(frame), dtype=np.bool_)
    if (legs := _sharing_an_id(frame)) is None:
        return later
    legs = legs[~copies[legs.index]].sort_values(["id", "start"], kind="stable")
    same = legs["id"] == legs["id"].shift(fill_value=NO_ID)
    near = same & (legs["start"].diff() <= HOUR)
    ends = legs["start"] + legs["wait"].fillna(0) + legs["handle_time"].fillna(0)
    follows = same & (legs["start"] <= ends.groupby(legs["id"]).cummax().shift() + _HANDOVER)
    often = near.sum() > len(frame) / 10
    if frame["own_id"].iloc[0]:
        follows |= near & often
    elif (legs["start"] - legs.groupby("id")["start"].transform("first")).mean() > _LONGEST_CALL:
        # An id that comes back for hours and days is that of a line, a person or a case.
        return later
    legs = legs.assign(call=(~follows).cumsum(), answered=legs["outcome"] == Disposition.ANSWERED)
    legs["offset"] = legs["start"] - legs.groupby("call")["start"].transform("first")
    calls = legs.groupby("call")
    brief = calls["offset"].transform("max").between(1, _LONGEST_CALL)
    legs = legs[brief & (calls["answered"].transform("sum") <= _MOST_ANSWERS)]
    later[legs.index[legs["call"].duplicated()]] = True
    if later.any():
        whole, firsts = _whole_calls(legs), legs.drop_duplicates("call").index
        for name in whole:
            frame.loc[firsts, name] = whole[name].to_numpy()
        warnings.append(
            f"{file.place(int(later.argmax()))} has the id of a call that is under way, and is "
            "taken as a leg or an event of it. Each such call is counted once, with the handle "
            f"time of all its legs ({later.sum():,} of {later.size:,} rows are left out)."
        )
    if often and (apart := near.index[near & ~later[near.index]]).size > len(frame) / 10:
        warnings.append(
            f"{file.place(int(apart.min()))} has the id of a row shortly before it, and is counted "
            f"as a call of its own ({apart.size:,} of {len(frame):,} rows). If such rows are "
            "parts of one call, export one row a call."
        )
    return later


def _whole_calls(legs: pd.DataFrame) -> pd.DataFrame:
    """Each call's wait runs to its first answer, or else to the end of its last leg."""
    told = legs["outcome"] != Disposition.UNKNOWN
    rank = np.where(legs["answered"], -legs["offset"], legs["offset"] + legs["wait"].fillna(0))
    ordered = legs.assign(told=told, rank=rank).sort_values(["call", "answered", "told", "rank"])
    last = ordered.drop_duplicates("call", keep="last").set_index("call")
    waits = last["wait"].where(last["offset"] == 0, last["offset"] + last["wait"].fillna(0))
    # An event may state the whole wait, where a leg states only its own.
    if ((last["wait"] - last["offset"]).abs() <= 1)[last["offset"] > 0].mean() > 0.9:
        waits = last["wait"]
    # Some systems repeat the whole call's handle time on each of its rows.
    handled = legs.drop_duplicates(["call", "handle_time"]).groupby("call")["handle_time"]
    return last[["queue", "outcome"]].assign(wait=waits, handle_time=handled.sum(min_count=1))


def _other_legs(frame: pd.DataFrame) -> NDArray[np.bool_]:
    """Of rows with one id and start, all but the answered one, or else the longest."""
    others = np.zeros(len(frame), dtype=np.bool_)
    if (legs := _sharing_an_id(frame)) is not None:
        legs = legs.assign(call=legs.groupby(["id", "start", "again"], sort=False).ngroup())
        legs = legs.assign(answered=legs["outcome"] == Disposition.ANSWERED)
        legs = legs.sort_values(["answered", "handle_time", "wait"], ascending=False)
        others[legs.index[legs["call"].duplicated()]] = True
    return others


def _shared(
    frame: pd.DataFrame, earlier: pd.DataFrame, key: list[str]
) -> tuple[NDArray[np.bool_], bool]:
    """The calls that are in the earlier file too, and whether it is rather another source."""
    shared = np.zeros(len(frame), dtype=np.bool_)
    ours = frame["start"].between(earlier["start"].min(), earlier["start"].max()).to_numpy()
    theirs = earlier["start"].between(frame["start"].min(), frame["start"].max())

    def numbered(calls: pd.DataFrame) -> pd.Series:
        hashes = pd.util.hash_pandas_object(calls[key], index=False)
        return hashes + hashes.groupby(hashes).cumcount().astype(np.uint64)

    shared[ours] = numbered(frame[ours]).isin(numbered(earlier[theirs]))
    comparable = min(
        frame["queue"][ours].isin(earlier["queue"]).sum(),
        earlier["queue"][theirs].isin(frame["queue"]).sum(),
    )
    # Without ids, two teams' logs have a few rows alike by chance.
    if 2 * shared.sum() < comparable:
        return shared & ("id" in key), comparable > 1
    return shared, False
