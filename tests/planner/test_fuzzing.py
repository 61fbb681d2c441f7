"""Whatever is typed is read or refused. Nothing ends in a fault."""

import math
from contextlib import suppress
from functools import partial

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import planner
from planner.reading.calls.call_table import read_calls
from planner.reading.tables.frames import table_source
from planner.scenario.arguments import parse_terms
from planner.scenario.dates import parse_dates
from planner.scenario.hours import parse_opening, parse_when
from planner.scenario.source import mistakes_in
from planner.scenario.staff_options import parse_promise
from planner.scenario.values import parse_duration, parse_service_level, parse_share
from planner.scenario.work import parse_lengths

NUMBERS = [
    "0",
    "1",
    "08",
    "20",
    "24",
    "60",
    "80",
    "100",
    "1.5",
    "1,5",
    "1e999",
    "nan",
    "inf",
    "²",
    "٣",
    "9999",
    "9" * 400,
]
WORDS = [
    "h",
    "min",
    "s",
    "d",
    "am",
    "pm",
    "mon",
    "sun",
    "mon-fri",
    "to",
    "in",
    "09:00",
    "24:00",
    "2027-01-04",
    "9999-12-31",
    "closed",
]
TYPED = st.lists(st.sampled_from([*NUMBERS, *WORDS, *":-/%,. ", ".."]), max_size=6).map("".join)
CELLS = st.one_of(TYPED, st.sampled_from(["", '"', "\n", ";", "\t", "\0", "total", "calls"]))
TABLES = [
    [["time", "calls", "aht"], *([f"2026-01-05 09:{m}0", "12", "3:20"] for m in range(4))],
    [["date", "09:00", "09:30"], *([f"1{d}/01/2026", "12", "7"] for d in range(3, 7))],
    [["start", "wait", "talk"], *([f"2026-01-05 09:0{m}:17", "12", "180"] for m in range(4))],
]


@pytest.mark.parametrize(
    "parse",
    [
        parse_dates,
        parse_duration,
        parse_promise,
        parse_service_level,
        parse_share,
        parse_terms,
        parse_when,
        partial(parse_lengths, interval=1800),
        lambda text: parse_opening({"mon": text}, 1800),
    ],
)
@settings(max_examples=200)
@given(TYPED)
def test_a_value_is_finite_or_refused_in_our_own_words(parse, text):
    fault = value = None
    try:
        value = parse(text)
    except ValueError as error:
        fault = mistakes_in(error, ())[0].message
    assert fault is None or fault.endswith((".", "?"))
    assert not isinstance(value, float) or math.isfinite(value)


@pytest.mark.parametrize("table", TABLES)
@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 2), CELLS), min_size=1, max_size=4))
def test_a_spoilt_table_is_read_or_refused(tmp_path, table, changes):
    rows = [list(row) for row in table]
    for row, column, cell in changes:
        rows[row][column] = cell
    (tmp_path / "calls.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    with suppress(planner.InputError):
        assert 0 <= planner.history(tmp_path / "calls.csv").calls < math.inf


VALUES = st.one_of(
    CELLS,
    st.sampled_from([None, pd.NA, pd.NaT, True, (), (1, 2), b"x", pd.Period("2026-01")]),
    st.floats(),
    st.integers(),
    st.decimals(allow_nan=False),
    st.datetimes(),
    st.dates(),
    st.times(),
    st.timedeltas(),
)


@pytest.mark.parametrize("table", TABLES)
@settings(max_examples=100)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 2), VALUES), min_size=1, max_size=4))
def test_a_spoilt_frame_is_read_or_refused_with_a_remedy(table, changes):
    rows = [list(row) for row in table]
    for row, column, value in changes:
        rows[row][column] = value
    frame = pd.DataFrame(rows[1:], dtype=object).set_axis(pd.Index(rows[0], object), axis=1)
    issues = ()
    try:
        assert 0 <= read_calls([table_source("history", frame)]).calls.sum() < math.inf
    except planner.InputError as error:
        issues = error.issues
    for issue in issues[:10]:
        assert (issue.file, issue.option, bool(issue.remedy)) == (None, "history", True)
