import numpy as np
import pytest

from planner.errors import InputError
from planner.reading.tables.table import read_table
from planner.reading.values.numbers import parse_counts, parse_durations


@pytest.fixture
def table(save):
    def column(cells, separator=";"):
        lines = (f'2026-01-05 08:00{separator}"{cell}"' for cell in cells)
        return read_table(save("\n".join([f"time{separator}calls", *lines])))

    return column


@pytest.mark.parametrize(
    ("separator", "counts", "expected"),
    [
        (";", ["25,4", "1,234"], [25.4, 1.234]),
        (";", ["1.234,5", "2.000"], [1234.5, 2000]),
        (";", ["1 234", "1'500"], [1234, 1500]),
        (";", ["870", "1.234"], [870, 1234]),
        ("\t", ["0.125", "1.234"], [0.125, 1.234]),
        (",", ["12", "1,234"], [12, 1234]),
        (",", ["1,234.5", "2,000"], [1234.5, 2000]),
        (",", ["25.432", "31.125"], [25.432, 31.125]),
        (",", [".5", "1.5e3"], [0.5, 1500]),
        (";", ["85%", "12,5 %", "0"], [0.85, 0.125, 0]),
    ],
)
def test_the_whole_column_settles_the_decimal_mark(table, separator, counts, expected):
    assert parse_counts(table(counts, separator), 1).tolist() == expected


@pytest.mark.parametrize(
    ("separator", "counts", "cause"),
    [
        (";", ["3", "1,234"], "1.csv:3 calls: '1,234' could be 1.234 or 1234"),
        (",", ["870", "1.234"], "could be 1.234 or 1234"),
        (",", ["25,432", "31,125"], "could be 25.432 or 25432"),
        (";", ["2.5", "2,5"], "another decimal or thousands mark"),
        (",", ["3", "-1"], "'-1' is negative"),
        (",", ["3", "inf"], "'inf' is not a number"),
        (",", ["3", "85%"], "'85%' is a percentage"),
    ],
)
def test_a_doubtful_count_is_refused_with_the_cause(table, separator, counts, cause):
    with pytest.raises(InputError) as error:
        parse_counts(table(counts, separator), 1)
    assert cause in str(error.value)


def test_blanks_and_dashes_are_missing_and_not_zero(table):
    counts = parse_counts(table(["0", "", "-", "NULL", "N/A"]), 1)
    np.testing.assert_array_equal(counts, [0, np.nan, np.nan, np.nan, np.nan])


def test_only_ten_bad_rows_are_listed(table):
    with pytest.raises(InputError) as error:
        parse_counts(table(["x"] * 24), 1)
    assert str(error.value).splitlines()[10:] == ["... and 14 more."]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        *((text, None) for text in ("270", "270,0", "4:30", "04:30", "0:04:30", "00:04:30.0")),
        ("4m 30s", None),
        ("0.003125", None),
        ("0.003125", "days"),
        ("0.075", "hours"),
        ("4,5", "minutes"),
        ("4:30", "minutes"),
        ("270000", "milliseconds"),
    ],
)
def test_spellings_of_a_duration_give_the_same_seconds(table, text, unit):
    seconds = parse_durations(table([text, "#DIV/0!", "-"]), 1, unit)
    np.testing.assert_array_equal(seconds, [270, np.nan, np.nan])


@pytest.mark.parametrize(
    ("cells", "unit", "seconds"),
    [
        (["0.5", "30"], None, [0.5, 30]),
        (["0.5"], "seconds", [0.5]),
        (["0.003125", "0.25", "1.5"], None, [270, 21_600, 129_600]),
        (["1:30", "26:00:00"], "hours", [5400, 93_600]),
    ],
)
def test_the_column_and_its_unit_decide_what_a_duration_means(table, cells, unit, seconds):
    assert parse_durations(table(cells), 1, unit).tolist() == seconds
