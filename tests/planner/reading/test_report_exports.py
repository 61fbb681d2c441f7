"""Interval reports as phone systems export them. All their values are made up."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from planner.cli.app import app

REPORTS = Path(__file__).with_name("reports")
LONDON = ["--timezone", "Europe/London"]
RIGHT = {
    "x_total_hms_1904.xlsx": (
        [],
        {"calls": 2880, "handle_time_seconds": 282, "first": "2026-01-13 09:00"},
    ),
    "amazon_metrics_parts.csv": (LONDON, {"calls": 2880, "handle_time_seconds": 282}),
    "amazon_metrics_totals.csv": (LONDON, {"calls": 288, "handle_time_seconds": 330}),
    "teams_queue.csv": (LONDON, {"calls": 288}),
    "short_names.csv": ([], {"calls": 647}),
    "short_names_negative.csv": ([], {"calls": 647}),
    "e_cp932.csv": ([], {"queues": ["サポート", "営業"]}),
}


def history(name, *options):
    return CliRunner().invoke(app, ["history", str(REPORTS / name), *options, "--json"])


def halves(header, *rows):
    lines = (f"2026-01-13 {9 + n // 2}:{n % 2 * 3}0,{row}\n" for n, row in enumerate(rows))
    return f"time,{header}\n{''.join(lines)}"


@pytest.mark.parametrize("name", RIGHT)
def test_each_report_gives_its_right_values(name):
    options, right = RIGHT[name]
    found = json.loads(history(name, *options).stdout)
    assert {key: found[key] for key in right} == right


def test_zeros_that_stand_for_uncalculated_formulas_are_refused():
    result = history("x_uncached_zero.xlsx")
    assert result.exit_code == 2
    assert ":2 offered: this formula has no stored result" in result.stderr


def test_the_command_line_names_and_takes_the_encoding():
    assert "Confirm or change it with --encoding" in history("e_cp932.csv").stderr
    assert json.loads(history("e_cp932.csv", "--encoding", "shift_jis").stdout)["warnings"] == []


AMAZON = (
    "Contacts queued,Contacts handled,Average agent interaction time,Average customer hold time"
)


@pytest.mark.parametrize(
    ("more", "cells"),
    [
        ("Contacts put on hold", "2"),
        ("Average customer hold time all contacts", "25"),
        ("Customer hold time", "200"),
        ("Average agent interaction and customer hold time", "225"),
    ],
)
def test_amazons_mean_hold_counts_only_for_the_contacts_that_were_held(read, more, cells):
    """Two of eight handled contacts were held for 100 seconds, which is 25 for each."""
    table = read(halves(f"{AMAZON},{more}", *[f"10,8,200,100,{cells}"] * 2))
    assert (table.handle_time, table.warnings) == (225, ())


def test_amazons_mean_hold_without_a_count_draws_a_warning(read):
    (warning,) = read(halves(AMAZON, *["10,8,200,100"] * 2)).warnings
    assert "the handle time is overstated" in warning


@pytest.mark.parametrize(
    ("hold", "seconds"), [("Avg hold", 220), ("Average hold time (all calls)", 300)]
)
def test_another_systems_mean_hold_beside_a_count_of_held_calls(read, hold, seconds):
    table = read(halves(f"Calls,Avg talk,{hold},Calls held", *["10,200,100,2"] * 2))
    assert (table.handle_time, len(table.warnings)) == (seconds, int(seconds == 220))


def by_outcome(*outcomes):
    rows = (
        f"2026-01-13 {time},{outcome},{5 * place}\n"
        for time in ("09:00", "09:30")
        for place, outcome in enumerate(outcomes, 1)
    )
    return f"time,result,calls\n{''.join(rows)}"


def test_rows_for_each_outcome_are_added_up(read):
    table = read(by_outcome("Answered", "Abandoned", "Voicemail"))
    assert (table.calls.tolist(), table.queues) == ([30, 30], ())


def test_rows_of_calls_that_ended_in_the_menu_are_left_out(read):
    table = read(by_outcome("Answered", "Abandoned", "IVR"))
    assert table.calls.tolist() == [15, 15]
    assert "'IVR' calls did not wait for an agent" in table.warnings[0]


def test_outcomes_beside_their_sum_are_not_added_to_it(read, refused):
    text = by_outcome("Answered", "Abandoned", "Offered")
    assert "'Offered' may include the rest" in refused(text)
    assert read(text, columns={"queue": "result"}, queue="Offered").calls.tolist() == [15, 15]


def test_versions_of_an_interval_are_not_added_up(refused):
    assert "is also on line 2" in refused(by_outcome("provisional", "final"))


def test_an_unknown_column_just_above_answered_and_abandoned_draws_a_warning(read):
    (warning,) = read(halves("xyz,answered,abandoned", "21,18,2", "30,27,3")).warnings
    assert "'xyz' is a little above" in warning
    assert not read(halves("xyz,answered,abandoned", "7,18,2", "9,27,3")).warnings


def test_a_fault_in_the_answered_calls_matters_only_to_a_total(read, refused):
    rows = "10,-1,200", "10,9,200"
    assert read(halves("offered,answered,handle time", *rows)).handle_time == 200
    assert "'-1' is negative" in refused(halves("offered,answered,total handle time", *rows))


def test_a_queue_is_one_whatever_its_case_in_each_file(read):
    table = read(*(halves("queue,calls", f"{q},4", f"{q},6") for q in ("Sales", "SALES")))
    assert (table.calls.tolist(), table.queues) == ([4, 6], ("Sales",))


def test_the_same_warning_from_many_files_is_one_line(read):
    files = [
        f"Report of {name}\ntime,answered\n2026-01-{day} 09:00Z,4\n2026-01-{day} 09:30Z,6\n"
        for day, name in enumerate(("Tuesday", "Wednesday", "Thursday"), 13)
    ]
    files[2] += "2026-01-15 10:00Z,\n"
    title, zone, answered, missing = read(*files).warnings
    for warning in title, zone, answered:
        assert "1.csv" in warning
        assert warning.endswith("The same goes for 2 more: '2.csv', '3.csv'.")
    assert "3.csv:5" in missing
    assert "The same" not in missing


def test_warnings_about_different_columns_stay_apart(read):
    first, second = halves("abc", "4", "6"), halves("xyz", "4", "6").replace("-13", "-14")
    assert len(read(first, second).warnings) == 2
