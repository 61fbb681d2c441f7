"""Logs as phone systems export them. All values are made up, and the right ones worked by hand."""

import csv
import io
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import planner

EXPORTS = Path(__file__).parent / "exports"
# Most files have eight calls that are answered after 20 s and talk for 240 s on average, and two
# that hang up after 60 s: a patience of (8 * 20 + 2 * 60) / 2. Some add hold or wrap-up.
RIGHT = {
    "3cx_call_log": (10, 240, 140),
    "agent_states": (12, (2725 + 476) / 12, None),
    "aircall_export_full": (10, 240, 140),
    "aircall_line_zone": (10, 240, 140),
    "amazon_contact_search_full": (10, 240 + 60 + 30, 140),
    "amazon_contact_search_menu": (10, 240, 140),
    "amazon_contact_search_short": (10, 15 + 20 + 240, None),
    "asterisk_cdr_answered_first": (10, 20 + 240, None),
    "asterisk_master": (10, 240, 140),
    "asterisk_queue_log_table": (10, 240, 140),
    "duration_bands_pt": (30, 549.5, None),
    "five9_short": (10, None, None),
    "freeswitch_no_header": (12, 105.5, None),
    "from_ten_digits_date": (10, 240, 140),
    "mixed_activities": (10, None, None),
    "nice_cdr": (10, 240 + 30, 140),
    "redirected_outcome": (40, 241, 431.6),
    "ringcentral_log_us": (10, 240, None),
    "talkdesk_explore": (10, 240 + 60, 140),
    "three_durations": (30, 119.5, 880 / 5),
    "tickets_created_solved": (20, None, None),
    "twilio_flex_segments": (10, 240 + 30, 140),
    "two_waits": (20, 159.5, None),
}
NO_HEADER = ("asterisk_master", "freeswitch_no_header")


def text_of(name):
    return (EXPORTS / f"{name}.csv").read_text(encoding="utf-8")


def rewritten(name, change):
    out = io.StringIO()
    csv.writer(out).writerows(change(list(csv.reader(io.StringIO(text_of(name))))))
    return out.getvalue()


def figures(table):
    return table.calls.sum(), table.handle_time, table.patience


def warned(table, text):
    return any(text in warning for warning in table.warnings)


def log(header, *rows):
    """Each row begins with its seconds after 09:00:07. `@n` is another such time."""

    def at(seconds):
        return str(datetime(2026, 1, 13, 9, 0, 7) + timedelta(seconds=int(seconds)))

    lines = (f"@{row}".split(",") for row in rows)
    cells = ([at(cell[1:]) if cell[:1] == "@" else cell for cell in line] for line in lines)
    return "\n".join([header, *map(",".join, cells)])


@pytest.mark.parametrize("name", RIGHT)
def test_each_export_gives_its_calls_handle_time_and_patience(name):
    found = planner.history(EXPORTS / f"{name}.csv")
    got = found.calls, found.handle_time_seconds, found.patience_seconds
    assert got == pytest.approx(RIGHT[name], abs=0.05)


@pytest.mark.parametrize("name", sorted(set(RIGHT) - set(NO_HEADER)))
def test_the_order_of_rows_and_columns_and_an_extra_column_change_nothing(read, name):
    def turned(rows):
        return [["Remark", *rows[0][::-1]], *(["fine", *row[::-1]] for row in rows[:0:-1])]

    assert figures(read(rewritten(name, turned))) == pytest.approx(RIGHT[name], abs=0.05)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("agent_states", "the rows are agent states"),
        ("amazon_contact_search_short", "includes the wait, and any time in the menu"),
        ("asterisk_cdr_answered_first", "'billsec' hold the wait"),
        ("mixed_activities", "'Order', 'Incoming Email', 'Incoming SMS' are not calls"),
        ("tickets_created_solved", "'Case Created Date' is taken as the time"),
        ("3cx_call_log", "8 of 18 rows are left out"),
    ],
)
def test_what_was_decided_or_cannot_be_known_is_said(read, name, text):
    assert warned(read(text_of(name)), text)


@pytest.mark.parametrize(
    ("name", "zone", "hour"),
    [
        ("aircall_export_full", "Europe/Paris", 10),
        ("aircall_line_zone", "Europe/Paris", 10),
        ("aircall_line_zone", "Europe/London", 9),
        ("from_ten_digits_date", None, 9),
    ],
)
def test_neither_a_lines_zone_nor_a_phone_number_moves_the_times(read, name, zone, hour):
    assert read(text_of(name), timezone=zone).calls.index[0] == datetime(2026, 1, 13, hour)


def test_queue_names_match_whatever_their_case(read):
    assert read(text_of("queue_spelt_twice"), queue="Sales").calls.sum() == 1071
    assert read(text_of("queue_spelt_twice")).queues == ("Sales", "Support")
    calls = log("time,queue", "0,SALES", "61,Sales", "130,Sales")
    assert read(calls, queue="sales").queues == ("Sales",)
    assert read(calls, calls.replace("Sales", "sales")).calls.sum() == 3


@pytest.mark.parametrize(
    "change",
    [
        lambda row: row[:16],
        lambda row: [*row, "", "1768294807.0", "7"],
        lambda row: [row[4], *row[1:4], *row[5:16], row[0], *row[16:]],
    ],
    ids=["no uniqueid", "newer columns", "cdr_custom"],
)
def test_asterisks_other_forms_of_master_csv(read, change):
    text = rewritten("asterisk_master", lambda rows: map(change, rows[2:] + rows[:2]))
    assert figures(read(text)) == (10, 240, 140)


def cdr(start, length, billed, result, **cells):
    row = {"src": "5550190", "dst": "800", "context": "from-trunk", "app": "Queue"}
    row |= {"channel": "PJSIP/trunk-000000ff", "peer": "PJSIP/201-000100ff"} | cells
    times = f"@{start},{f'@{start + length - billed}' if billed else ''},@{start + length}"
    line = log("", f"0,{times},{length},{billed},{result}").partition(",")[2]
    return (
        ",{src},{dst},{context},x,{channel},{peer},{app},y,".format(**row) + f"{line},BILLING,,\n"
    )


@pytest.mark.parametrize(
    "extra",
    [
        cdr(90, 600, 590, "ANSWERED", src="201", dst="5550177", app="Dial"),
        cdr(90, 600, 590, "ANSWERED", context="from-internal", app="Dial"),
        cdr(90, 25, 24, "ANSWERED", app="BackGround", peer=""),
        cdr(5, 10, 0, "NO ANSWER", channel="Local/201@from-queue-00000001;2", context="from-queue"),
        cdr(0, 10, 0, "NO ANSWER", channel="PJSIP/trunk-00000000"),
    ],
    ids=["to outside", "from inside", "menu", "local channel", "agent rung"],
)
def test_asterisks_other_rows_are_no_calls(read, extra):
    assert figures(read(text_of("asterisk_master") + extra)) == (10, 240, 140)


def test_freeswitch_call_without_an_answer_is_a_hang_up(read):
    row = (
        "x,5550299,800,public,2027-01-18 09:05:00,,2027-01-18 09:05:40,40,0,ORIGINATOR_CANCEL,u,,,,"
    )
    assert figures(read(f"{row}\n{text_of('freeswitch_no_header')}")) == (13, 105.5, 12 * 5 + 40)


def test_a_queue_log_table_may_have_its_parameters_in_one_column(read):
    def joined(rows):
        return [[*rows[0][:5], "data"], *([*row[:5], "|".join(row[5:])] for row in rows[1:])]

    assert figures(read(rewritten("asterisk_queue_log_table", joined))) == (10, 240, 140)


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("ringcentral_log_us", ",Incoming,,,102,,Tue 01/13/2026,9:48 AM,FindMe,Missed,,00:00:10"),
        ("ringcentral_log_us", "Fax,Incoming,,,102,,Tue 01/13/2026,9:50 AM,Fax,Received,,00:00:10"),
        ("twilio_flex_segments", "WT99,Agent Status,01/13/2026,09:50:09,,,No,,,"),
        ("twilio_flex_segments", "WT11,Queue,01/13/2026,09:48:01,Support,Inbound,No,20,,"),
        (
            "nice_cdr",
            "1,1,Phone Call,11,Support,Main,0,,-1,01/13/2026,09:50:09,45,0,0,0,0,45,0,0,N",
        ),
        ("five9_short", "3012,2026-01-13 09:50:09,Main,3rd party transfer,agent1,Resolved"),
        (
            "aircall_line_zone",
            "Support,2026-01-13 10:50:09,Europe/Paris,2026-01-13 09:50:09,inbound,No,"
            "abandoned_in_ivr,9,0",
        ),
    ],
)
def test_a_vendors_rows_that_are_no_calls_are_left_out(read, name, row):
    assert figures(read(text_of(name) + row)) == pytest.approx(RIGHT[name])


def test_figures_that_a_dataframe_saved_with_a_point_meet_a_vendors_rules(read):
    assert figures(read(text_of("nice_cdr").replace(",60,0,", ",60,0.0,"))) == (10, 270, 140)


def test_a_file_with_only_such_rows_is_refused(refused):
    assert "all rows are faxes" in refused(text_of("ringcentral_log_us").replace("Voice", "Fax"))


@pytest.mark.parametrize("name", ["Call ID", "ID", "ID da chamada"])
def test_agents_who_are_rung_in_turn_are_one_call(read, name):
    rows = ["0,a,no answer,15,0", "15,a,no answer,15,0", "30,a,answered,5,100"]
    rows += ["200,b,no answer,15,0", "215,b,abandoned,10,0", "400,c,answered,10,300"]
    assert figures(read(log(f"time,{name},status,wait,talk", *rows))) == (3, 200, 35 + 25 + 10)


def test_a_transferred_call_has_the_handle_time_of_both_legs(read):
    rows = "0,a,5,100", "105,a,9,200", "400,b,5,100"
    assert figures(read(log("time,call id,wait,talk", *rows))) == (2, 200, None)


def test_events_of_a_call_are_one_call(read):
    rows = "0,a,queued", "20,a,answered", "300,a,ended", "50,b,queued", "110,b,abandoned"
    assert figures(read(log("time,interaction id,event type", *rows)))[0] == 2
    assert figures(read(log("time,interaction id,status", *rows))) == (2, None, 20 + 60)
    assert read(log("time,contact id,event", *rows)).calls.sum() == 2
    without_id = read(log("time,line,event", *rows))
    assert (without_id.calls.sum(), warned(without_id, "later events (2 of 5 rows)")) == (2, True)


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("Ticket ID", "aaab"),
        ("Caller ID", "aaab"),
        ("Call type ID", "1112"),
        ("Status ID", "1112"),
        ("Call ID", ["1.77E+09"] * 4),
    ],
)
def test_an_id_of_something_else_joins_no_calls(read, name, ids):
    rows = (f"{31 * n},{own},100" for n, own in enumerate(ids))
    assert read(log(f"time,{name},talk", *rows)).calls.sum() == 4


def test_a_caller_who_rings_again_is_a_new_call_and_many_such_are_named(read):
    table = read(log("time,Contact ID,talk", "0,a,100", "200,a,100", "401,a,100", "500,b,100"))
    assert table.calls.sum() == 4
    assert warned(table, "counted as a call of its own (2 of 4 rows)")


@pytest.mark.parametrize("name", ["ID", "Call ID"])
def test_an_id_that_all_rows_share_joins_no_calls(read, name):
    assert read(log(f"time,{name},talk", *(f"{31 * n},7,100" for n in range(9)))).calls.sum() == 9


def test_an_id_that_is_used_again_on_another_day_joins_no_calls(read):
    table = read(log("time,call id,talk", "0,1,100", "61,2,100", "86400,1,100", "86470,2,100"))
    assert (table.calls.sum(), table.warnings) == (4, ())


@pytest.mark.parametrize("durations", [True, False])
def test_states_of_several_agents_give_calls_with_their_holds_and_wrap_up(read, durations):
    ann = [(0, "Disponible"), (10, "En llamada"), (70, "En espera"), (90, "En llamada")]
    ann += [(190, "Post llamada"), (210, "Pausa"), (400, "Disponible")]
    bob = [(5, "Disponible"), (50, "En llamada"), (150, "Disponible"), (300, "Pausa")]
    rows = [
        f"{start},{name},{state}" + f",{end - start}" * durations
        for name, day in (("Ann", ann), ("Bob", bob))
        for (start, state), (end, _) in zip(day, [*day[1:], (500, "")], strict=True)
    ]
    table = read(log("Inicio,Agente,Estado" + ",Duración" * durations, *sorted(rows)))
    assert figures(table) == (2, (200 + 100) / 2, None)


def test_states_that_show_no_calls_are_refused(refused):
    rows = "0,Ann,Login", "95,Ann,Break", "700,Ann,Available", "911,Ann,Logout"
    assert "agents' states and not calls" in refused(log("time,agent,activity", *rows))


def test_an_agents_rows_that_join_end_to_end_are_refused_unless_named_as_calls(read, refused):
    text = log("time,agent,code,duration", *(f"{7 * n * n},Ann,x,{14 * n + 7}" for n in range(12)))
    assert "each begin as the last one ends" in refused(text)
    assert read(text, columns={"handle_time": "duration"}).calls.sum() == 12


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Status", ["Connected", "Unavailable", "Missed", "Connected"]),
        ("Status", ["Answered", "Answered", "Answered", "Queued"]),
        ("Source", ["Online", "Offline", "Online", "Online"]),
        ("Action", ["Call back", "Send email", "Order", "Note"]),
        ("Preferred contact", ["Phone", "Email", "Phone", "SMS"]),
        ("Type", ["Manual", "Invoice", "Preview", "Invoice"]),
    ],
)
def test_other_words_leave_no_call_out(read, name, words):
    rows = (f"{97 * n},Ann,{word},60" for n, word in enumerate(words))
    assert read(log(f"time,agent,{name},duration", *rows)).calls.sum() == 4


@pytest.mark.parametrize(
    ("name", "call", "other"),
    [
        ("Type", "Inbound", "Manual"),
        ("Type", "Inbound", "Predictive"),
        ("Tipo", "Receptivo", "Ativo"),
        ("Mode", "Received", "Dialled"),
        ("Call type", "Inbound", "IVR only"),
        ("Contact type", "Agent", "Self-service"),
        ("Activity", "Call", "Meeting"),
        ("Aktivität", "Anruf", "E-Mail"),
    ],
)
def test_contacts_that_no_agent_was_offered_are_left_out(read, name, call, other):
    table = read(log(f"time,{name}", f"0,{call}", f"61,{other}", f"150,{call}"))
    assert table.calls.sum() == 2
    assert warned(table, "(1 of 3 rows)")


@pytest.mark.parametrize(
    "numbers",
    [
        ("2125550100", "3105550111"),
        ("1768294807", "9175550111"),
        ("31205550100", "31205550111"),
        ("5511955501000", "5511955501111"),
        ("5550100", "5550111"),
        ("201", "305"),
    ],
)
def test_a_phone_number_is_no_time(read, numbers):
    rows = [f"{own},2026-01-13,09:0{n}:1{n}" for n, own in enumerate(numbers)]
    table = read("\n".join(["From,Date,Time", *rows]))
    assert table.calls.to_dict() == {datetime(2026, 1, 13, 9): 2}


@pytest.mark.parametrize(
    ("name", "held"), [("Number of holds", 0), ("Holds", 0), ("Hold (s)", 2), ("hold_s", 2)]
)
def test_a_count_of_holds_is_no_duration(read, name, held):
    assert read(log(f"time,talk,{name}", "0,100,2", "61,100,2")).handle_time == 100 + held


def test_times_just_after_midnight_are_no_durations(read):
    seconds = [*range(7, 3600, 50), *range(3607, 80000, 900)]
    rows = (f"2026-01-13,{n // 3600},{timedelta(seconds=n)}" for n in seconds)
    table = read("\n".join(["Date,Hour,Time", *rows]))
    assert (table.interval, table.handle_time) == (900, None)


def test_a_spreadsheets_serial_numbers_are_times_under_the_names_of_events(read):
    rows = "46035.375,46035.37523148,46035.37638889\n46035.37581019,,46035.37650463"
    assert figures(read(f"start,answer,end\n{rows}")) == (2, 100, 20 + 60)


def test_seconds_are_no_queue_name_and_a_queues_number_is(read):
    seconds = read(log("time,Queue", *(f"{61 * n},{3 * n}" for n in range(12))))
    assert (seconds.queues, warned(seconds, "is taken as the wait")) == ((), True)
    assert len(read(log("time,Queue", *(f"{61 * n},{800 + n}" for n in range(12)))).queues) == 12
    assert figures(read(log("time,In queue,talk", "0,20,100", "61,60,0"))) == (2, 100, 80)


@pytest.mark.parametrize("band", ["Long", "0-30 s", "> 5 min"])
def test_words_are_no_handle_time(read, band):
    table = read(log("time,Duration", f"0,{band}", f"61,{band}"))
    assert (table.handle_time, warned(table, "no handle time was found")) == (None, True)


@pytest.mark.parametrize(
    ("name", "cell"), [("Leg duration", "95"), ("Xyz", "0:01:35"), ("Call time", "95")]
)
def test_durations_that_are_not_used_are_named(read, name, cell):
    table = read(log(f"start,{name}", f"0,{cell}", f"61,{cell}"))
    assert warned(table, f"no handle time was found, though {name!r}")


def test_two_columns_are_refused_only_if_they_differ(read, refused):
    assert read(log("time,Talk time,Talking time", "0,90,1:30", "61,30,0:30")).handle_time == 60
    assert "could be the talk" in refused(log("time,Talk time,Talking time", "0,90,8", "61,30,9"))
    assert "could be the time" in refused(log("Foo,Bar", "0,@3600", "61,@3661"))
    assert read(log("time,Queue,Queue name", "0,1,Sales", "61,2,Help")).calls.sum() == 2


def test_a_fault_in_the_waits_or_a_late_end_costs_no_calls(read):
    table = read(log("time,status,wait,talk", "0,answered,5,100", "61,abandoned,-3,0"))
    assert (figures(table), warned(table, "'-3' is negative")) == ((2, 100, None), True)
    assert figures(read(log("created,end", "0,@90000", "61,@99000"))) == (2, None, None)


@pytest.mark.parametrize("name", ["transfer", "Transferred at", "Hora de transferencia"])
def test_handle_time_ends_at_a_transfer(read, name):
    rows = "0,@10,@110,@900", "61,@71,NULL,@371"
    assert read(log(f"arrival,answered,{name},hangup", *rows)).handle_time == (100 + 300) / 2
