import io
import zipfile

import pytest
import xlsxwriter
import xlwt

from planner.errors import InputError
from planner.reading.tables.table import read_table
from planner.reading.values.numbers import parse_counts

NAMES = ["start", "day", "time", "aht", "calls"]
FORMATS = ["yyyy-mm-dd hh:mm", "dd/mm/yyyy", "hh:mm", "[h]:mm:ss", "General"]
# Day 46027 is 5 January 2026. The first start is a thirtieth of a second short of 08:00.
ROWS = [[46027.333333, 46027, 1 / 3, 270 / 86400, 12], [46027.5, 46028, 1, 1.25, 0.1 + 0.2]]
TEXTS = [
    ["2026-01-05 08:00:00", "2026-01-05", "08:00:00", "0:04:30", "12"],
    ["2026-01-05 12:00:00", "2026-01-06", "24:00:00", "30:00:00", "0.3"],
]


def xlsx(sheets, formats=(), hidden=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        styles = [book.add_format({"num_format": style}) for style in formats] + [None] * 9
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    sheet.write(r, c, value, styles[c])
    return content.getvalue()


def xls(sheets, formats):
    content, book = io.BytesIO(), xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=formats[c]))
    book.save(content)
    return content.getvalue()


def ods(rows):
    """Each cell is its type, the attribute that holds its value, and that value."""
    cell = '<table:table-cell office:value-type="{}" office:{}="{}"/>'
    body = "".join(
        f"<table:table-row>{''.join(cell.format(*c) for c in row)}</table:table-row>"
        for row in rows
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def rows_of(table):
    return [list(row) for row in zip(*table.columns, strict=True)]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_cells_become_plain_text_whatever_the_file_is_called(save, write):
    table = read_table(save(write({"Data": [[], ["Calls"], NAMES, *ROWS]}, FORMATS)))
    assert (table.names, rows_of(table), list(table.lines)) == (NAMES, TEXTS, [4, 5])
    assert table.notes == ("sheet 'Data'", "header on line 3")


def test_an_open_document_sheet_is_read(save):
    header = [("string", "string-value", name) for name in ("start", "time", "calls")]
    row = [
        ("date", "date-value", "2026-01-05T08:00:00"),
        ("time", "time-value", "PT08H30M00S"),
        ("float", "value", 12),
    ]
    table = read_table(save(ods([header, row])))
    assert rows_of(table) == [["2026-01-05 08:00:00", "08:30:00", "12"]]


def test_the_sheet_with_times_is_chosen_and_the_others_are_named(save):
    calls = [["time", "calls"], ["2026-01-05 08:00", 3], ["2026-01-05 08:30", 4]]
    sheets = {
        "Cover": [["Calls in January"]],
        "Blank": [],
        "Agents": [["name", "team"], *[["Ann", 1]] * 9],
        "Data": calls,
        "Old": calls + calls[1:],
    }
    table = read_table(save(xlsx(sheets, hidden=["Old"])))
    assert table.notes == ("sheet 'Data'",)
    (warning,) = table.skipped
    assert "the sheet 'Agents' (9 rows) is not read" in warning


def test_a_number_with_three_decimals_is_not_taken_for_thousands(save):
    table = read_table(save(xlsx({"Data": [["hour", "calls"], [8, 870], [9, 1.234]]})))
    assert parse_counts(table, 1).tolist() == [870, 1.234]


def test_an_empty_workbook_is_refused(save):
    with pytest.raises(InputError, match="empty"):
        read_table(save(xlsx({"Sheet1": []})))
