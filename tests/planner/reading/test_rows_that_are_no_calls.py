"""Thirty inbound calls of 200 seconds each, among rows that are something else."""

from datetime import datetime, timedelta

import pytest


def log(header, rows_of):
    starts = (datetime(2027, 3, 15, 9) + timedelta(seconds=587 * n + n**2) for n in range(30))
    return "\n".join([header, *(row for n, at in enumerate(starts) for row in rows_of(n, at))])


def with_outbound(column, inward, outward):
    return log(
        f"Start,{column},Talk time",
        lambda n, at: [f"{at},{inward},200", f"{at + timedelta(seconds=211 + 7 * n)},{outward},50"],
    )


@pytest.mark.parametrize(
    "words",
    [
        ("is_outbound", "false", "true"),
        ("Outbound", "No", "Yes"),
        ("Outgoing call", "0", "1"),
        ("is_inbound", "True", "False"),
        ("Internal", "", "x"),
        ("Direction", "Terminating", "Originating"),
        ("Direction", "Entrante", "Uscente"),
    ],
)
def test_outbound_calls_are_left_out_however_they_are_marked(read, words):
    table = read(with_outbound(*words))
    assert (table.calls.sum(), table.handle_time) == (30, 200)


def test_directions_that_are_not_known_draw_a_warning(read):
    table = read(with_outbound("Direction", "1", "2"))
    assert table.calls.sum() == 60
    assert any("none of these is known to mean outbound" in one for one in table.warnings)


def test_agents_who_were_rung_at_once_are_one_call(read):
    def rows(_, at):
        return [f"{at},Ann,Answered elsewhere,0", f"{at},Bo,Answered,200"]

    table = read(log("Start,Agent,Status,Talk time", rows))
    assert (table.calls.sum(), table.handle_time) == (30, 200)


@pytest.mark.parametrize("first_has_it", [True, False])
def test_legs_under_a_master_id_are_one_call(read, first_has_it):
    def rows(n, at):
        later = at + timedelta(seconds=150)
        return [f"a{n},{f'a{n}' * first_has_it},{at},150", f"b{n},a{n},{later},50"]

    table = read(log("Contact ID,Master Contact ID,Start,Talk time", rows))
    assert (table.calls.sum(), table.handle_time) == (30, 200)
