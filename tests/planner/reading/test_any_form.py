"""Random tables, written in random forms and read back."""

import csv
import gzip
import io
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.reading.calls.call_table import read_calls

# The date, the time, the queue, the calls and the handle time.
LANGUAGES = [
    ("Date", "Interval start", "Queue", "Calls Offered", "AHT (s)"),
    ("Fecha", "Hora", "Cola", "Llamadas recibidas", "Duración media"),
    ("Data", "Horário", "Fila", "Ligações", "Tempo médio de atendimento"),
    ("Date", "Heure", "File", "Appels reçus", "Durée moyenne"),
    ("Datum", "Uhrzeit", "Warteschlange", "Anrufe", "Mittlere Gesprächsdauer"),
    ("Datum", "Tijd", "Wachtrij", "Aantal oproepen", "Gemiddelde afhandeltijd"),
]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p"]
NUMBERS = [
    str,
    lambda n: f"{n:,.1f}",
    lambda n: f"{n:,.1f}".translate(str.maketrans(",.", ".,")),
    lambda n: f"{n:,}".replace(",", " "),
]
DURATIONS = [str, lambda s: f"{s // 60}:{s % 60:02}", lambda s: f"0:{s // 60:02}:{s % 60:02}"]
SHAPES = ["together", "apart", "parts", "queues", "times across", "days across"]


@st.composite
def tables(draw):
    """Days, times of day, and the calls and handle time of each pair of them."""
    # A day above 12 shows the order of day and month.
    first = date(draw(st.integers(2015, 2030)), draw(st.integers(1, 12)), draw(st.integers(13, 25)))
    days = [first + timedelta(days) for days in range(draw(st.integers(2, 3)))]
    step, opening = draw(st.sampled_from([15, 30, 60])), draw(st.integers(6, 18))
    minutes = [60 * opening + step * n for n in range(draw(st.integers(2, 5)))]
    clocks = [time(*divmod(minute, 60)) for minute in minutes]
    figures = st.tuples(st.integers(0, 5000), st.integers(60, 900))
    return days, clocks, {datetime.combine(d, c): draw(figures) for d in days for c in clocks}


def lay_out(draw, shape, days, clocks, figures):
    day, clock, queue, calls, handle_time = draw(st.sampled_from(LANGUAGES))
    forms = (DATES, CLOCKS, NUMBERS, DURATIONS)
    as_date, as_clock, number, duration = (draw(st.sampled_from(form)) for form in forms)

    def count(*when):
        return number(figures[datetime.combine(*when)][0])

    if shape == "times across":
        body = [[d.strftime(as_date), *(count(d, c) for c in clocks)] for d in days]
        return [day, *(c.strftime(as_clock) for c in clocks)], body
    if shape == "days across":
        body = [[c.strftime(as_clock), *(count(d, c) for d in days)] for c in clocks]
        return [clock, *(d.strftime(as_date) for d in days)], body
    starts = {
        "together": {day: f"{as_date} {as_clock}"},
        "parts": {"Year": "%Y", "Month": "%m", "Day": "%d", clock: as_clock},
    }.get(shape, {day: as_date, clock: as_clock})
    body = []
    for when, (n, seconds) in figures.items():
        shares = [(["Red"], n // 3), (["Blue"], n - n // 3)] if shape == "queues" else [([], n)]
        for name, share in shares:
            body.append([*map(when.strftime, starts.values()), *name, number(share)])
            body[-1].append(duration(seconds))
    return [*starts, *[queue] * (shape == "queues"), calls, handle_time], body


def furnish(draw, header, body):
    rows = [header, *draw(st.permutations(body))]
    if draw(st.booleans()):
        rows.append(["Total", *[""] * (len(header) - 2), "99999"])
    if draw(st.booleans()):
        rows = [["", *row] for row in rows]
    return [["Calls by interval"], []] * draw(st.booleans()) + rows


def write(draw, folder, rows):
    container = draw(st.sampled_from(["csv", "csv.gz", "xlsx"]))
    path = folder / f"calls.{container}"
    if container == "xlsx":
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        return path
    text = io.StringIO()
    separator, ending = draw(st.sampled_from(",;\t|")), draw(st.sampled_from(["\n", "\r\n", "\r"]))
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    data = text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    path.write_bytes(gzip.compress(data) if container == "csv.gz" else data)
    return path


@settings(max_examples=150)
@given(table=tables(), shape=st.sampled_from(SHAPES), data=st.data())
def test_a_table_in_any_form_is_read_back(tmp_path_factory, table, shape, data):
    rows = furnish(data.draw, *lay_out(data.draw, shape, *table))
    found = read_calls([write(data.draw, tmp_path_factory.mktemp("form"), rows)])
    figures = table[-1]
    assert found.calls.to_dict() == {when: calls for when, (calls, _) in figures.items()}
    if "across" not in shape:
        assert found.handle_times.tolist() == pytest.approx([s for _, s in figures.values()])
