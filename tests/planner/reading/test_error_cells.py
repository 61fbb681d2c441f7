import io
import struct
import zipfile

import pytest
import xlsxwriter
import xlwt

from planner.reading.tables.xls_records import workbook_stream

TIMES = ["2026-01-05 08:00", "2026-01-05 08:30", "2026-01-05 09:00"]
FORMULA = "=1+2"


def xlsx(rows):
    """A pair is a formula with its stored result."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Cover").write(0, 0, "Calls")
        sheet = book.add_worksheet("Data")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, tuple) or str(cell).startswith("#"):
                    formula, value = cell if isinstance(cell, tuple) else (FORMULA, cell)
                    sheet.write_formula(r, c, formula, None, value)
                else:
                    sheet.write(r, c, cell)
    return content.getvalue()


def xls(rows):
    content, book = io.BytesIO(), xlwt.Workbook()
    book.add_sheet("Cover").write(0, 0, "Calls")
    sheet = book.add_sheet("Data")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if str(cell).startswith("#"):
                sheet.row(r).set_cell_error(c, {"#REF!": 0x17, "#DIV/0!": 0x07, "#N/A": 0x2A}[cell])
            else:
                sheet.write(r, c, xlwt.Formula(cell[1:]) if cell == FORMULA else cell)
    book.save(content)
    return content.getvalue()


def ods(rows):
    """Errors are written as LibreOffice does."""

    def cell(value):
        if str(value).startswith("<"):
            return value
        if value == FORMULA:
            return '<table:table-cell table:formula="of:=1+2"/>'
        if str(value).startswith("#"):
            return (
                '<table:table-cell table:formula="of:=[.A1]>1" office:value-type="string" '
                f'office:string-value="" calcext:value-type="error"><text:p>{value}</text:p>'
                "</table:table-cell>"
            )
        kind = 'string" office:string-value' if isinstance(value, str) else 'float" office:value'
        return f'<table:table-cell office:value-type="{kind}="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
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


def text(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def table(**columns):
    return [["time", *columns], *map(list, zip(TIMES, *columns.values(), strict=True))]


def rewritten(book, old, new):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(content, "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return content.getvalue()


every_format = pytest.mark.parametrize("write", [xlsx, xls, ods, text])


@every_format
@pytest.mark.parametrize("row", [0, 1, 2])
def test_an_error_among_the_calls_is_refused_with_its_cell(refused, write, row):
    rows = table(calls=[3, 4, 5], aht=[200, 200, 200])
    rows[row + 1][1:] = "#REF!", "#REF!"
    assert f":{row + 2} calls: '#REF!' is a spreadsheet's error." in refused(write(rows))


@every_format
def test_an_error_in_place_of_a_date_does_not_repeat_the_one_above(refused, write):
    rows = [["date", "time", "calls"], ["2026-01-05", "08:00", 3], ["#REF!", "08:30", 4]]
    assert ":3 date: '#REF!'" in refused(write(rows))


@every_format
def test_errors_in_a_column_that_is_not_needed_refuse_nothing(read, write):
    rows = [*table(calls=[3, 4, 5], level=["#REF!", 0.8, "#DIV/0!"]), ["", "", "#DIV/0!"]]
    assert read(write(rows)).calls.tolist() == [3, 4, 5]


@every_format
def test_a_mean_over_no_calls_is_unknown(read, write):
    found = read(write(table(calls=[0, 0, 5], aht=["#DIV/0!", "#DIV/0!", 200])))
    assert (found.handle_time, found.warnings) == (200, ())


@every_format
def test_a_failed_look_up_is_unknown_and_not_zero(read, write):
    found = read(write(table(calls=[3, 4, "#N/A"], talk=[100] * 3, hold=["#N/A", 20, 20])))
    assert (found.calls.isna().tolist(), found.handle_time) == ([False, False, True], 120)
    assert ["'#N/A'" in warning for warning in found.warnings] == [True, True]


@pytest.mark.parametrize(
    "columns",
    [{"calls": [3, 4, 5], "aht": ["#REF!"] * 3}, {"forecast": [3, 4, 5], "actual": ["#REF!"] * 3}],
)
def test_a_column_of_errors_is_not_an_empty_one(refused, columns):
    assert refused(xlsx(table(**columns))).count("'#REF!'") == 3


def test_a_grids_day_is_not_lost_under_an_error(refused):
    rows = [["Time", "2026-01-13", FORMULA], ["08:00", 1, 2], ["08:30", 1, 2]]
    assert "date: this formula has no stored result" in refused(xlsx(rows))


def test_an_error_for_a_queue_is_refused_where_one_is_chosen(read, refused):
    book = xlsx(table(queue=["Sales", "#REF!", "Sales"], calls=[3, 4, 5]))
    assert read(book).calls.sum() == 12
    assert ":3 queue: '#REF!'" in refused(book, queue="Sales")


def test_errors_for_ids_do_not_make_one_call_of_many(read):
    rows = [["call id", "start"], *(["#REF!", f"2026-01-05 08:0{n // 2}:17"] for n in range(9))]
    assert read(xlsx(rows)).calls.sum() == 9


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_formula_that_was_never_calculated_is_refused(read, refused, write):
    assert ":3 calls: this formula has no stored" in refused(write(table(calls=[3, FORMULA, 5])))
    assert read(write(table(calls=[3, 4, 5], level=[FORMULA] * 3))).calls.sum() == 12


@pytest.mark.parametrize("stored", [b"<v></v>", b"<v/>", b""])
def test_a_formula_without_a_value_is_found_beside_calculated_ones(refused, stored):
    book = xlsx(table(calls=[(FORMULA, 3), 4, (FORMULA, 77)]))
    assert ":4 calls: this formula" in refused(rewritten(book, b"<v>77</v>", stored))


def test_calculated_zeros_and_empty_texts_are_read(read):
    assert read(xlsx(table(calls=[(FORMULA, 3), (FORMULA, 0), 5]))).calls.tolist() == [3, 0, 5]
    saved = rewritten(xlsx(table(calls=[3, FORMULA, 5])), b' fullCalcOnLoad="1"', b"")
    assert read(saved).calls.tolist() == [3, 0, 5]
    empty = rewritten(xlsx(table(calls=[3, (FORMULA, "x"), 5])), b"<v>x</v>", b"<v></v>")
    assert read(empty).calls.isna().tolist() == [False, True, False]


def test_a_cell_without_an_address_follows_the_one_before(refused):
    book = rewritten(xlsx(table(calls=[3, "#REF!", 5])), b' r="B3"', b"")
    assert ":3 calls: '#REF!'" in refused(book)


def test_an_error_that_a_formula_gave_in_an_xls_workbook(refused):
    empty, error = bytes([3, 0, 0, 0, 0, 0, 255, 255]), bytes([2, 0, 0x0F, 0, 0, 0, 255, 255])
    book = xls(table(calls=[3, FORMULA, 5])).replace(empty, error)
    assert ":3 calls: '#VALUE!'" in refused(book)


def test_repeated_cells_and_errors_stored_as_zero_in_an_ods_workbook(refused):
    blanks = '<table:table-cell table:number-columns-repeated="2"/>'
    zero = (
        '<table:table-cell table:formula="of:=A1" office:value-type="float" office:value="0">'
        "<text:p>Err:502</text:p></table:table-cell>"
    )
    rows = [["time", "note", "level", "calls"], [TIMES[0], blanks, 3], [TIMES[1], blanks, zero]]
    assert ":3 calls: 'Err:502'" in refused(ods(rows))


def test_a_small_xls_workbook_lies_in_small_sectors():
    """Four sectors by hand: their table, the directory, the small sectors' table, and those."""
    end = 0xFFFFFFFE
    header = bytearray(b"\xff" * 512)
    struct.pack_into("<H", header, 30, 9)
    struct.pack_into("<I8xI4xI4xI", header, 48, 1, 2, end, 0)
    entries = (("Root Entry", 3, 192), ("Workbook", 2, 70))
    directory = b"".join(struct.pack("<116sII4x", n.encode("utf-16-le"), *at) for n, *at in entries)
    sectors = (
        struct.pack("<4I", end, end, end, end),
        directory,
        struct.pack("<3I", end, end, 0),
        b"b" * 64 + b"-" * 64 + b"a" * 64,
    )
    data = bytes(header) + b"".join(sector.ljust(512, b"\0") for sector in sectors)
    assert workbook_stream(data) == b"a" * 64 + b"b" * 6
