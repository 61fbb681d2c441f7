import pytest


def log(header, *rows):
    """A call every 61 seconds from 08:00:07."""
    lines = (f"2026-01-05 08:0{n}:{7 + n:02};{row}" for n, row in enumerate(rows))
    return "\n".join([f"time;{header}", *lines])


@pytest.mark.parametrize(
    ("name", "inbound", "outbound"),
    [
        ("Call Type", "Incoming call", "Outgoing call"),
        ("Type", "I", "O"),
        ("Type", "IN", "OUT"),
        ("Type", "Inbound", "Internal"),
        ("Anruftyp", "Eingehend", "Ausgehend"),
        ("Tipo", "Entrante", "Saliente"),
        ("Tipo", "Entrada", "Saída"),
        ("InitiationMethod", "INBOUND", "EXTERNAL_OUTBOUND"),
        ("Sens", "E", "S"),
    ],
)
def test_outbound_calls_are_known_by_their_words(read, name, inbound, outbound):
    table = read(log(f"{name};talk", f"{inbound};60", f"{outbound};900", f"{inbound};80"))
    assert (table.calls.sum(), table.handle_time) == (2, 70)
    assert f":3 {name}: {outbound!r}" in table.warnings[0]
    assert "(1 of 3 rows)" in table.warnings[0]


@pytest.mark.parametrize(
    "words", [("E", "S"), ("Outage", "Internal"), ("Outgoing mail", "Billing"), ("O", "P")]
)
def test_other_words_are_no_directions(read, words):
    table = read(log("Topic", *words))
    assert (table.calls.sum(), table.warnings) == (2, ())


def test_outbound_calls_are_found_far_down_a_log(read):
    rows = "2026-01-05 08:00:07,Inbound\n" * 1500 + "2026-01-05 08:01:09,Outbound\n"
    assert read(f"time,Type\n{rows}").calls.sum() == 1500


def legs(*rows):
    lines = (f"2026-01-05 08:00:{row}" for row in rows)
    return "\n".join(["time,call id,queue,outcome,wait,talk", *lines])


@pytest.mark.parametrize("step", [1, -1])
def test_a_call_with_two_legs_is_counted_by_the_answered_one(read, step):
    both = ["07,a,Sales,no answer,15,0", "07,a,Help,answered,20,100"][::step]
    table = read(legs(*both, "30,b,Sales,abandoned,40,0"))
    assert (table.calls.sum(), table.handle_time, table.patience) == (2, 100, 20 + 40)
    assert "by its answered leg if it has one (1 of 3 rows" in table.warnings[0]


def test_legs_in_overlapping_files_are_one_call(read):
    text = legs("07,a,Sales,no answer,15,0", "07,a,Sales,answered,20,100")
    table = read(text, text)
    assert (table.calls.sum(), table.handle_time, table.duplicates) == (1, 100, 3)


@pytest.mark.parametrize(("own", "second"), [("", "07"), ("NULL", "07"), ("", "31")])
def test_a_missing_id_shows_no_leg(read, own, second):
    rows = (f"{start},{own},Sales,answered,5,60" for start in ("07", second))
    assert read(legs(*rows)).calls.sum() == 2


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Wait;Total Duration", ["10;110", "30;30", "20;320"]),
        ("Queue time;Total call time;Wrap-up", ["10;100;10", "30;30;", "20;300;20"]),
        ("Wait;Total Duration;Duration", ["10;110;100", "30;30;0", "20;320;300"]),
    ],
)
def test_the_wait_is_taken_out_of_a_total_duration(read, header, rows):
    table = read(log(header, *rows))
    assert (table.handle_time, table.patience, table.warnings) == (200, 10 + 30 + 20, ())


def test_an_answer_time_shows_the_wait_in_a_total_duration(read):
    assert (
        read(log("Answer time;Total Duration", "08:00:17;110", "08:01:28;320")).handle_time == 200
    )


def test_a_total_duration_alone_is_said_to_include_the_wait(read):
    assert "includes the wait" in read(log("Total Duration", "110", "320")).warnings[0]


# Two calls are answered after 10 and 20 s and last 100 and 300 s. One hangs up after 30 s.
@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Time to Answer;Time to Abandon;Talk", ["10;;100", ";30;", "20;;300"]),
        (
            "Time to Answer;Time to Abandon;Talk",
            ["0:10;0:00;1:40", "0:00;0:30;0", "0:20;0:00;5:00"],
        ),
        ("Queue Time;Abandon Time;Talk", ["10;0;100", "0;30;0", "20;0;300"]),
        ("Queue Time;Abandon Time;Talk", ["10;;100", ";08:01:38;", "20;;300"]),
        ("Queue Time;Time to Answer;Talk", ["10;10;100", "30;;", "20;20;300"]),
        (
            "Status;Wait;Abandon Time;Talk",
            ["Answered;10;;100", "Abandoned;;00:00:30;", "Answered;20;;300"],
        ),
        (
            "channel;duration;billsec;disposition",
            ["SIP/a-1;110;100;ANSWERED", "SIP/a-2;30;0;NO ANSWER", "SIP/a-3;320;300;ANSWERED"],
        ),
    ],
)
def test_patience_comes_from_waits_that_are_given_apart(read, header, rows):
    table = read(log(header, *rows))
    assert (table.calls.sum(), table.handle_time, table.patience) == (3, 200, 10 + 30 + 20)
    assert table.warnings == ()


def test_a_time_to_abandon_tells_who_hung_up(read):
    assert read(log("Time to Answer;Time to Abandon", "10;", ";30", "20;")).patience == 60
