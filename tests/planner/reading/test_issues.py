"""A refusal keeps its place, its message and its remedy apart."""

import pytest

from planner.cli.flags import with_flags
from planner.errors import InputError, Issue
from planner.reading.calls.hints import Hints
from planner.reading.calls.waits import read_waits

HEADER = "time,calls\n"


@pytest.fixture
def issues(read):
    def issues(*contents, **options):
        with pytest.raises(InputError) as caught:
            read(*contents, **options)
        return caught.value.issues

    return issues


def test_a_cell_has_its_file_line_and_column(issues, tmp_path):
    assert issues(f"{HEADER}2026-01-05 09:00,1\n\n2026-01-05 09:30,many\n") == (
        Issue(
            file=str(tmp_path / "1.csv"),
            line=4,
            cell="calls",
            message="'many' is not a number.",
            remedy="Give a count of zero or more, or leave it empty if unknown.",
        ),
    )


def test_a_whole_file_has_no_line(issues, tmp_path):
    assert issues(b"%PDF-1.7") == (
        Issue(
            file=str(tmp_path / "1.csv"),
            message="this is a PDF document, which is not read.",
            remedy="Give the figures as CSV or xlsx.",
        ),
    )


def test_a_remedy_names_an_argument_and_the_command_line_its_flag(issues):
    (issue,) = issues("time,volume,count\n2026-01-05 09:00,1,2\n2026-01-05 09:30,3,4\n")
    assert (issue.line, issue.cell) == (1, None)
    assert issue.remedy.startswith('Choose with `columns="calls=NAME"`')
    assert with_flags(issue.remedy).startswith("Choose with --columns calls=NAME")


def test_ten_issues_are_shown_and_the_rest_counted(issues):
    *shown, rest = issues(HEADER + "".join(f"2026-01-05 {h:02}:00,-1\n" for h in range(22)))
    assert [issue.line for issue in shown] == list(range(2, 12))
    assert rest == Issue(message="... and 12 more.")


def test_a_wrong_order_of_priorities_is_an_issue_of_that_argument(save):
    log = save("start,wait,priority\n2026-01-05 09:00:07,5,gold\n2026-01-05 09:01:19,9,tin\n")
    with pytest.raises(InputError) as caught:
        read_waits([log], Hints(), [["gold"]])
    (issue,) = caught.value.issues
    assert (issue.file, issue.option) == (None, "priorities")
    assert issue.remedy == "Give each of 'gold', 'tin', from the first served to the last."
