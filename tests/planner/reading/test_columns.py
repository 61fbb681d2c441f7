from datetime import datetime

import pytest


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (" Interval Start , CALLS_OFFERED ", "2026-01-05 {}:00,4"),
        (",Forecast", "2026-01-05 {}:00,4"),
        (",DateTime,Number of calls,Calls answered", "0,2026-01-05 {}:00,4,3"),
        ("Volume,Time,Day", "4,{}:00,2026-01-05"),
        ("Year,Day,Hour,Arrivals,Date", "2026,5,{},4,2026-01-05"),
        ("date,hour,calls", "2026-01-05,{}.0,4"),
        ("date,time,calls", "2026-01-05 00:00:00,{}:00,4"),
        ("start,interval,calls", "2026-01-05 {}:00,01:00,4"),
        ("date,time,calls", "2026-01-05,{}00,4"),
        ("time,Calls,Calls offered,% offered,Calls in queue", "2026-01-05 {}:00,3,4,50,9"),
        ("Foo,Bar,Calls [count],Calls (outbound)", "2026-01-05,{}:00,4,9"),
        ("Exported,Date,Time,Calls", "2026-02-01 12:34,2026-01-05,{}:00,4"),
    ],
)
def test_columns_are_found_by_name_and_contents(read, header, row):
    table = read("\n".join([header, row.format(8), row.format(9)]))
    assert table.calls.to_dict() == {datetime(2026, 1, 5, 8): 4, datetime(2026, 1, 5, 9): 4}


def hours(header, *rows):
    """A file with a row for each hour from 08:00."""
    return "\n".join([f"time;{header}", *(f"2026-01-05 {h}:00;{r}" for h, r in enumerate(rows, 8))])


@pytest.mark.parametrize(
    "header",
    [
        "Date;Interval;Calls answered;Calls offered;Avg. handle time [s]",
        "Fecha;Hora;Llamadas atendidas;Llamadas ofrecidas;Tiempo medio de operación",
        "DATA;HORÁRIO;Chamadas atendidas;Ligações recebidas;TMA (seg)",
        "Jour;Créneau;Appels répondus;Appels reçus;Durée moyenne de traitement",
        "Datum;Uhrzeit;Angenommene Anrufe;Anzahl Anrufe;Ø Bearbeitungszeit",
        "Datum;Tijd;Beantwoord;Aangeboden gesprekken;Gem. afhandeltijd",
    ],
)
def test_headers_in_six_languages_give_the_offered_calls_and_the_handle_time(read, header):
    table = read(f"{header}\n2026-01-05;08:00;1;3;100\n2026-01-05;08:30;1;1;200")
    assert (table.calls.tolist(), table.handle_time, table.warnings) == ([3, 1], 125, ())


def test_answered_calls_alone_are_used_with_a_warning(read):
    table = read(hours("Calls handled", 3, 5))
    assert table.calls.tolist() == [3, 5]
    assert "counts only answered calls" in table.warnings[0]


def test_answered_and_abandoned_calls_add_up_to_the_offered(read):
    table = read(hours("Answered;Abandoned;Abandon rate", "3;1;25", "5;0;0"))
    assert (table.calls.tolist(), table.warnings) == ([4, 5], ())


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Total handle time", ["2;360", "3;720"]),
        ("Answered;Total handle time", ["2;1;180", "3;2;480"]),
        ("Abandoned;Total handle time", ["2;1;180", "3;1;480"]),
        ("AHT (min)", ["2;3", "3;4"]),
        ("AHT (ms)", ["2;180000", "3;240000"]),
        ("Avg talk;Avg hold;Avg wrap-up;Avg wait", ["2;150;10;20;99", "3;3:30;;30;99"]),
        ("Avg talk;Total ACW", ["2;150;60", "3;200;120"]),
        ("Avg talk;AHT;Max handle time", ["2;1;180;900", "3;1;240;900"]),
    ],
)
def test_handle_times_are_means_in_seconds(read, header, rows):
    assert read(hours(f"calls;{header}", *rows)).handle_times.tolist() == [180, 240]


def test_a_handle_time_that_grows_with_the_calls_is_a_total(read):
    counts = [2, 9, 4, 7, 3, 8]
    totals = read(hours("calls;Handle time", *(f"{n};{n * 200}" for n in counts)))
    means = read(hours("calls;Handle time", *(f"{n};{200 + n}" for n in counts)))
    assert (totals.handle_time, means.handle_times[0], means.warnings) == (200, 202, ())
    assert "taken as a total" in totals.warnings[0]


@pytest.mark.parametrize("header", ["", "Wann,Menge\n"])
def test_the_only_numbers_are_the_calls_where_names_say_nothing(read, header):
    table = read(f"{header}2026-01-05 08:00,4\n2026-01-05 08:30,6")
    assert table.calls.tolist() == [4, 6]
    assert "is taken as the calls" in table.warnings[0]


@pytest.mark.parametrize("name", ["Actual", "actual", "3"])
def test_a_hint_chooses_a_column_by_name_or_number(read, name):
    table = read(hours("Forecast;Actual", "1;2", "3;4"), columns={"calls": name})
    assert table.calls.tolist() == [2, 4]


def test_hints_make_bare_numbers_dates_and_times(read):
    roles = {"date": "a", "time": "b", "calls": "c", "handle_time": "d"}
    table = read("a,b,c,d\n20260105,900,1,60\n20260105,930,3,100", columns=roles)
    assert (table.calls.index[1], table.handle_time) == (datetime(2026, 1, 5, 9, 30), 90)


def test_a_column_that_is_pointed_at_as_the_date_may_hold_the_time_too(read):
    assert read(hours("calls", 1, 2), columns={"date": "time"}).interval == 3600


def test_a_hint_for_no_column_is_refused_with_the_names(refused):
    assert "'time', 'calls'" in refused(hours("calls", 1, 2), columns={"calls": "volume"})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (hours("volume;actual", "1;2"), "'volume', 'actual' could be the calls"),
        (hours("volume;count", "1;2"), '`columns="calls=NAME"` (demand.columns'),
        ("date,time,start,calls\n2026-01-05,08:00,09:00,1", "could be the time"),
        (hours("agents", 1, 2), "none of 'time', 'agents' names a count"),
        (hours("Answered in 20s", 1, 2), "names a count"),
        ("time,calls\n08:00,1", "'08:00' gives no date"),
        ("team,calls\nred,1", "none of 'team', 'calls' holds dates"),
        ("date,period,calls\n2026-01-05,1,7\n2026-01-05,2,8", "has no time of day"),
        ("date,calls\n2026-01-05,900\n2026-01-06,800", "daily totals"),
        ("time,calls\n2026-01-05 00:00,900\n2026-01-06 00:00,800", "daily totals"),
        (hours("calls", 3, -1), "1.csv:3 calls: '-1' is negative"),
    ],
)
def test_unusable_columns_are_refused_with_the_cause(refused, text, cause):
    assert cause in refused(text)
