import csv
import gzip
import io
import zipfile

import numpy as np
import pytest

from planner.errors import InputError
from planner.reading.tables.table import read_table

HEADER, FIRST, SECOND = "time,calls,note\n", "2026-01-05 08:00,12,café\n", "2026-01-05 08:30,7,\n"
CLEAN = HEADER + FIRST + SECOND
COLUMNS = {"time": ["2026-01-05 08:00", "2026-01-05 08:30"], "calls": ["12", "7"]}


def by_name(table):
    return {name: list(cells) for name, cells in zip(table.names, table.columns, strict=True)}


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return packed.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_the_encoding_does_not_matter(save, encoding):
    assert by_name(read_table(save(CLEAN.encode(encoding)))) == COLUMNS | {"note": ["café", ""]}


@pytest.mark.parametrize(
    ("page", "header"),
    [
        (1250, "Dzień i godzina;Połączenia przychodzące"),
        (1251, "Дата и время;Количество звонков"),
        (1252, "Início;Ligações à espera nº"),
        (1253, "Ημερομηνία και ώρα;Εισερχόμενες κλήσεις"),
    ],
)
def test_a_windows_code_page_is_told_from_its_words(save, page, header):
    table = read_table(save(f"{header}\n2026-01-05 08:00;3\n".encode(f"cp{page}")))
    assert table.names == header.split(";")
    assert table.notes == (f"Windows-{page}", "semicolons")


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN + ",,\n  \n",
        CLEAN.replace("café", '"a;b,\n""c""" ').replace("12", '"12"'),
        CLEAN.replace("7,\n", "7"),
        CLEAN.replace(" ", "\u00a0"),
        ",," + CLEAN.replace(",", ",,").replace("\n", "\n,,"),
        f",{HEADER}0,{FIRST}1,{SECOND}",
        gzip.compress(CLEAN.encode("utf-16"), mtime=0),
        zipped(calls=CLEAN),
    ],
)
def test_the_way_of_saving_does_not_matter(save, content):
    table = read_table(save(content))
    assert COLUMNS.items() <= by_name(table).items()
    assert table.skipped == ()


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            "Calls by half hour\n\n" + CLEAN,
            ":1 'Calls by half hour' is left out as a title (1 row)",
        ),
        ("Queue,Sales\nFrom,2026-01-05\nInterval,30\n" + CLEAN, "title (3 rows: lines 1, 2, 3)"),
        ("From:,2026-01-05,To:,2026-01-09\n" + CLEAN, "title"),
        ("Report\n2026-01-05\n" + CLEAN, "title (2 rows: lines 1, 2)"),
        ("2026-01-05,2026-01-09\n" + CLEAN, "title"),
        ("Site,Leeds,Sales\n" + CLEAN, "title"),
        (
            HEADER + "(hh:mm),(count),\n" + FIRST + SECOND,
            ":2 '(hh:mm) (count)' is left out as a row",
        ),
        (HEADER + "-----,-----,----\n" + FIRST + SECOND, "row of units"),
        (HEADER + FIRST + HEADER + SECOND, ":3 'time calls note' is left out as a repeated header"),
        (CLEAN + "Total,19,\n", ":4 'Total 19' is left out as a total"),
        (HEADER + "Gesamt,19,\n" + FIRST + SECOND, "total"),
        (HEADER + FIRST + "2026-01-05 Total,12,\n" + SECOND + "Moyenne,9.5,\n", "lines 3, 5"),
        (CLEAN + ",19,\n", ":4 '19' is left out as the sum"),
        (CLEAN + "\n(2 rows affected)\nPrinted:,2026-01-06\n", "footer (2 rows: lines 5, 6)"),
    ],
)
def test_furniture_is_left_out_with_a_warning(save, text, warning):
    table = read_table(save(text))
    assert COLUMNS.items() <= by_name(table).items()
    (skipped,) = table.skipped
    assert warning in skipped


def test_commas_in_titles_and_decimals_do_not_outvote_semicolons(save):
    text = "Sales, Leeds\nWeek 2, 2026\ntime;calls\n08:00;1,5\n08:30;2,5\n"
    table = read_table(save(text))
    assert by_name(table) == {"time": ["08:00", "08:30"], "calls": ["1,5", "2,5"]}
    assert table.notes == ("UTF-8", "semicolons", "header on line 3")


def test_a_unit_under_the_header_joins_the_name(save):
    assert read_table(save("time,calls,AHT\n,,(min)\n08:00,5,4.5\n")).names[2] == "AHT (min)"


def test_a_day_s_total_is_left_out_from_among_its_hours(save):
    text = "date,hour,calls\n2026-01-05,8,1\n2026-01-05,Total,1\n2026-01-06,8,2\n"
    assert list(read_table(save(text)).lines) == [2, 4]


def test_a_sum_of_queues_is_left_out_but_not_a_queue_with_such_a_name(save):
    rows = "".join(f"{queue},2026-01-05 08:00,5\n" for queue in ("Total Care", "Media", "Total"))
    assert list(read_table(save("queue,time,calls\n" + rows)).columns[0]) == ["Total Care", "Media"]


@pytest.mark.parametrize("row", ["soon,5,", "2026-01-0", ",20,"])
def test_a_damaged_last_row_is_not_taken_for_a_footer(save, row):
    assert list(read_table(save(CLEAN + row)).lines) == [2, 3, 4]


@pytest.mark.parametrize(
    "text",
    [
        "Date,08:00,08:30\n2026-01-05,1,2\n2026-01-06,3,4",
        ",08:00,08:30\n2026-01-05,1,2\n2026-01-06,3,4",
        ",2026-01-05,2026-01-06\n08:00,1,2\n08:30,3,4",
        "Date,8,9\n2026-01-05,1,2\n2026-01-06,3,4",
        ",46027,46028\n8,1,2\n9,3,4",
        ",calls\n2026-01-05 08:00,1\n2026-01-05 08:30,2",
        "start\n2026-01-05 08:00:03\n2026-01-05 08:00:41",
        "name,contract\nAnn,full\nBob,part",
        "name,Mon,Tue\nAnn,off,off\nBob,09:00-17:00,off",
    ],
)
def test_the_header_of_a_grid_or_a_list_is_its_first_row(save, text):
    table = read_table(save(text))
    assert table.names == text.split("\n")[0].split(",")
    assert list(table.lines) == [2, 3]


@pytest.mark.parametrize(
    "rows", [",Mon,Tue\n,2026-01-05,2026-01-06\n", ",2026-01-05,2026-01-06\n,Mon,Tue\n"]
)
def test_dates_head_a_grid_that_also_names_the_weekdays(save, rows):
    table = read_table(save(rows + "08:00,1,2\n08:30,3,4\n"))
    assert table.names == ["", "2026-01-05", "2026-01-06"]
    assert list(table.lines) == [3, 4]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        (
            "1767600000|NONE|NONE|NONE|QUEUESTART|\n1767600005|17.1|sales|NONE|ENTERQUEUE||555|1\n"
            "1767600009|17.1|sales|SIP/1|CONNECT|4|17.2\n",
            ("column 8", ["", "1", ""]),
        ),
        (
            "Sales,20260105 08:00,20260105 08:15,12,180,20,4\n"
            "Sales,20260105 08:15,20260105 08:30,7,170,20,3\n",
            ("column 7", ["4", "3"]),
        ),
    ],
)
def test_a_first_row_of_data_is_not_a_header(save, text, last):
    table = read_table(save(text))
    assert not table.has_header
    assert (table.names[-1], list(table.columns[-1])) == last


def test_line_numbers_count_every_line_of_the_file(save):
    text = 'sep=,\n\ntime,calls,note\n2026-01-05 08:00,1,"a\nb"\n\n2026-01-05 08:30,x,\n'
    assert read_table(save(text)).cell(1, 1).endswith("1.csv:7 calls: 'x'")


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("notes", [["", "a b"], ["", "a,b", '5" disk', "a\nb\nc\nd"]])
def test_what_a_csv_writer_wrote_is_read_back(save, quoting, notes):
    written = np.random.default_rng(2).choice(notes, 20_000).tolist()
    text = io.StringIO()
    csv.writer(text, quoting=quoting).writerows([("id", "note"), *enumerate(written)])
    table = read_table(save(text.getvalue()))
    assert list(table.columns[1]) == written
    assert table.lines[-1] == 20_001 + "".join(written[:-1]).count("\n")


def test_a_long_file_keeps_its_cells_and_lines(save):
    ids = [f"{number:020}" for number in range(110_000)]
    rows = [f"{text},Zoë" for text in ids]
    rows[70_000] = f'{ids[70_000]},"two\r\nlines"\r\n\r\nid,name'
    table = read_table(save("\r\n".join(["id,name", *rows, "Total,"])))
    assert list(table.columns[0]) == ids
    assert list(table.lines) == [*range(2, 70_003), *range(70_006, 110_005)]
    assert len(table.skipped) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04rest", "damaged"),
        (b"\xd0\xcf\x11\xe0rest", "damaged workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
        (zipped(monday=CLEAN, tuesday=CLEAN), "holds 2 files"),
        (b"\x89PNG\r\n\x1a\n", "a picture"),
        (b"\xff\xd8\xff\xe0", "a picture"),
        (b"%PDF-1.7\n", "a PDF"),
        ("<html><table>", "a web page"),
        (bytes(range(1, 256)), "not text"),
        (CLEAN.replace("12", "1\x002"), "not text"),
        ("", "empty"),
        ("\n\n", "empty"),
        ("time,calls\n", "no rows follow"),
        ("time calls\nmorning 3\n", "single column"),
        ("time calls\n2026-01-05 08:00 3\n", "single column"),
        (CLEAN.replace("café", '"café'), "1.csv:2: '2026-01-05 08:00,12,\"café' has a quote"),
        (CLEAN.replace("12", '"1"2'), "has a quote"),
        ("time,calls\n2026-01-05 08:00,1,234\n", "put quotes round"),
        (CLEAN + "2026-01-05 09:00,1,234,\n", "1.csv:4: '2026-01-05 09:00,1,234,' has 4 cells"),
    ],
)
def test_a_file_that_is_no_table_is_refused_with_the_cause(save, content, cause):
    with pytest.raises(InputError) as error:
        read_table(save(content))
    assert cause in str(error.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: cannot be read"):
        read_table(tmp_path / "absent.csv")
