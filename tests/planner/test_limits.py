"""Input past a stated limit is refused, with the limit in the message."""

import gzip
import zipfile

import pytest
import xlsxwriter

import planner
from planner.reading.tables.limits import Size
from planner.reading.tables.table import read_table

TABLE = b"time,calls\n2026-01-05 09:00,12\n2026-01-05 09:30,14\n"
SMALL = Size(2_000_000, 1000, "Export less.")


def write_zip(path, content):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("calls.csv", content)


def write_workbook_in_a_zip(path, content):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("[Content_Types].xml", content)
    write_zip(path, path.read_bytes())


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda path, content: path.write_bytes(content), "is"),
        (lambda path, content: path.write_bytes(gzip.compress(content)), "unpacks to"),
        (write_zip, "unpacks to"),
        (write_workbook_in_a_zip, "unpacks to"),
    ],
)
def test_too_many_bytes(tmp_path, write, words):
    write(tmp_path / "calls", TABLE * 50_000)
    with pytest.raises(planner.InputError, match=f"this {words} more than 2 MB.*Export less"):
        read_table(tmp_path / "calls", SMALL)


@pytest.mark.parametrize("end", [b"\n", b"\r", b"\r\n"])
def test_too_many_lines(tmp_path, end):
    path = tmp_path / "calls.csv"
    path.write_bytes(TABLE.replace(b"\n", end) + end * 997)
    assert len(read_table(path, SMALL).lines) == 2
    path.write_bytes(path.read_bytes() + end)
    with pytest.raises(planner.InputError, match="1,001 lines, and at most 1,000"):
        read_table(path, SMALL)


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        pytest.param(b"x" * 2_000_000, ":4: this line is longer than 1 MB", id="line"),
        pytest.param(b"," * 20_000 + b"\n", ":4: .* 20,001 columns", id="columns"),
        pytest.param(b"," * 9_999 + b"\n" * 30_000, ":4: .* 30,003 rows and 10,000", id="cells"),
    ],
)
def test_text_that_is_too_wide(tmp_path, rest, words):
    (tmp_path / "calls.csv").write_bytes(TABLE + rest)
    with pytest.raises(planner.InputError, match=words):
        planner.history(tmp_path / "calls.csv")


def test_a_sheets_last_corner_may_have_a_colour_but_no_entry(tmp_path):
    def write(corner):
        with xlsxwriter.Workbook(tmp_path / "calls.xlsx") as book:
            sheet = book.add_worksheet()
            for row, line in enumerate(TABLE.decode().splitlines()):
                sheet.write_row(row, 0, line.split(","))
            sheet.write("XFD1048576", corner, book.add_format({"bg_color": "red"}))
        return tmp_path / "calls.xlsx"

    assert planner.history(write("")).calls == 26
    with pytest.raises(planner.InputError, match="1,048,576 rows and 16,384 columns"):
        planner.history(write("x"))


def test_too_many_people(office):
    office.with_name("people.csv").write_text("name\n" + "".join(f"P{n}\n" for n in range(5001)))
    with pytest.raises(planner.InputError, match="5,001 people, and the limit is 5,000"):
        planner.plan(office, overrides={"staff.people": str(office.with_name("people.csv"))})


def test_too_long_a_roster(office):
    roster = office.with_name("roster.csv")
    roster.write_text("person,start,end\n" + "A,2027-01-04 09:00,2027-01-04 17:00\n" * 200_001)
    with pytest.raises(planner.InputError, match="200,001 rows, and at most 200,000"):
        planner.check(office, roster)


def test_too_many_shifts(office, write_calls):
    """Eight contracts of 21 lengths, which may start at any of 168 hours."""
    write_calls(lambda _: 10)
    contracts = {name: {"wage": 20, "shift": "4h-24h"} for name in "abcdefgh"}
    overrides = {"open": {"mon-sun": "00:00-24:00"}, "staff.contracts": contracts}
    with pytest.raises(planner.InputError, match=r"about 28,224 different shifts.* 20,000"):
        planner.plan(office, overrides=overrides)


@pytest.mark.parametrize(
    ("calls", "handle_time", "words"),
    [(130_000, "5min", "keep 10,833 agents"), (260_000, "1min", "10,400,000 calls")],
)
def test_too_much_load(office, write_calls, calls, handle_time, words):
    write_calls(lambda moment: calls * (9 <= moment.hour < 17 and moment.weekday() < 5))
    with pytest.raises(planner.InputError, match=f"{words}.*The limits are"):
        planner.plan(office, overrides={"demand.handle_time": handle_time})


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        pytest.param("a: " + "[" * 5000 + "]" * 5000, "nest or repeat", id="nesting"),
        pytest.param("a: &a [*a]", "nest or repeat", id="circle"),
        pytest.param("a: &a {<<: *a}", "nest or repeat", id="merged circle"),
        pytest.param(ALIASES, "nest or repeat", id="aliases"),
        pytest.param("a: [" + "x," * 400_000 + "]", "20,000 entries", id="entries"),
        pytest.param("# " + "x" * 1_000_000, "large", id="size"),
    ],
)
def test_too_intricate_a_scenario(office, text, words):
    office.write_text(text)
    with pytest.raises(planner.InputError, match=words):
        planner.plan(office)
