import pytest

from planner.errors import InputError
from planner.reading.calls.hints import Hints
from planner.reading.calls.waits import read_waits


@pytest.fixture
def waits(save):
    def read(*lines, priorities=None, **hints):
        return read_waits([save("\n".join(lines))], Hints(**hints), priorities)

    return read


def with_priorities(name, values):
    rows = (f"2027-01-04 09:0{n}:00,5,{value}" for n, value in enumerate(values))
    return f"time,wait,{name}", *rows


def test_a_call_joins_the_queue_after_the_menu(waits):
    calls = waits(
        "date,ivr entry,queue start,queue exit,answer time,outcome",
        "2027-01-04,9:00:00,9:00:08,9:00:30,9:00:30,answered",
        "2027-01-04,9:01:00,0:00:00,0:00:00,9:01:12,answered",
        "2027-01-04,9:02:00,9:02:05,9:02:45,0:00:00,abandoned",
    ).calls
    assert (calls["joined"] - calls["start"]).tolist() == [8, 12, 5]
    assert (calls["wait"].tolist(), calls["answered"].tolist()) == (
        [22, 0, 40],
        [True, True, False],
    )


def test_time_runs_on_when_the_clocks_go_back(waits):
    log = waits("time,wait", "2026-10-25T02:59:50+02:00,30", "2026-10-25T02:00:10+01:00,5")
    assert log.calls["joined"].diff()[1] == 20
    assert log.calls["answered"].all()


@pytest.mark.parametrize(
    ("name", "values", "given", "classes", "ranks"),
    [
        ("Priority", ["2", "1E+01", "2.0"], None, ("2", "10"), [0, 1, 0]),
        ("Priorité", ["B", "A", ""], None, ("b", "a"), [0, 1, 0]),
        ("prio", ["Low", "VIP", "normal"], None, ("low", "normal", "vip"), [0, 2, 1]),
        ("priority", ["0", "1", "2"], [["0"], ["2", "1"], ["7"]], ("2+1", "0"), [1, 0, 0]),
        ("priority", ["gold", "tin", ""], [], ("gold+tin",), [0, 0, 0]),
        ("colour", ["1", "2", "3"], None, ("",), [0, 0, 0]),
    ],
)
def test_priorities_are_ranked(waits, name, values, given, classes, ranks):
    log = waits(*with_priorities(name, values), priorities=given)
    assert (log.classes, log.calls["priority"].tolist()) == (classes, ranks)


def test_any_column_can_be_named_as_the_priority(waits):
    lines = with_priorities("queue", ["Tin", "Gold"])
    log = waits(*lines, priorities=[["Gold"], ["Tin"]], columns={"priority": "queue"})
    assert (log.calls["priority"].tolist(), log.calls["queue"].nunique()) == ([0, 1], 1)


@pytest.mark.parametrize(("time", "warned"), [("09:02", True), ("09:02:01", False)])
def test_times_without_seconds_are_doubted(waits, time, warned):
    log = waits("time,wait", "2027-01-04 09:00:00,4", f"2027-01-04 {time},7")
    assert any("have no seconds" in warning for warning in log.warnings) == warned


def test_the_queues_own_times_count_over_the_agents(waits):
    calls = waits(
        "date,ivr entry,queue start,queue exit,answer time,outcome",
        "2027-01-04,9:00:00,9:00:35,9:00:49,9:00:18,answered",
    ).calls
    assert calls["wait"].tolist() == [14]


def test_calls_without_a_wait_are_left_out_with_a_warning(waits):
    log = waits("time,wait", "2027-01-04 09:00:01,4", "2027-01-04 09:00:09,")
    assert log.calls["wait"].tolist() == [4]
    assert ".csv:3 has no waiting time" in log.warnings[-1]


@pytest.mark.parametrize(
    ("lines", "priorities", "message"),
    [
        (["time,talk time", "2027-01-04 09:00:01,60"], None, ":1: no answered call has a waiting"),
        (
            ["time,calls,asa", "2027-01-04 09:00,9,4", "2027-01-04 09:30,7,5"],
            None,
            "one row a call",
        ),
        (
            [
                "arrival,answered at",
                "2027-01-04 09:00:00,2027-01-04 09:00:50",
                "2027-01-04 09:01:00,2027-01-04 09:00:30",
                "2027-01-04 09:02:00,2027-01-04 09:02:09",
            ],
            None,
            ":3 answered at: '2027-01-04 09:00:30' is out of order",
        ),
        (with_priorities("priority", ["gold", "tin"]), None, "do not show who is served first"),
        (with_priorities("priority", ["1", "2"]), [["2"]], "has '1', which must be listed"),
        (with_priorities("colour", ["1", "2"]), [["2"], ["1"]], "gives no priorities"),
    ],
)
def test_what_cannot_be_replayed_is_refused(waits, lines, priorities, message):
    with pytest.raises(InputError, match=message):
        waits(*lines, priorities=priorities)
