import json
import re
from pathlib import Path

import pytest

import planner
from tests.params import ONE_ROSTER

SAMPLE = Path(__file__).with_name("format_1")


def shape(value):
    """The keys and the kinds of value, without the values."""
    if isinstance(value, dict):
        return {key: shape(entry) for key, entry in value.items()}
    return [shape(entry) for entry in value[:1]] if isinstance(value, list) else type(value)


def holds(new, old):
    if isinstance(old, dict):
        return all(key in new and holds(new[key], old[key]) for key in old)
    return all(map(holds, new, old)) if isinstance(old, list) else new == old


def test_a_plan_folder_holds_all_that_the_format_1_sample_does(office, with_recourse, tmp_path):
    lunch = {"staff.contracts.day.breaks": "[{length: 1h, starts_after: 3h-4h}]"}
    planner.plan(office, out=tmp_path / "plan", overrides=with_recourse | lunch)
    assert len(list(SAMPLE.iterdir())) == 5
    for sample in SAMPLE.iterdir():
        new, old = (tmp_path / "plan" / sample.name).read_text(), sample.read_text()
        if sample.name == "basis.json":
            assert json.loads(new).keys() >= json.loads(old).keys()
        elif sample.suffix == ".json":
            assert holds(shape(json.loads(new)), shape(json.loads(old))), sample.name
        else:
            assert new.splitlines()[0] == old.splitlines()[0]


def test_the_format_1_sample_opens_in_a_review(tmp_path, read_rows):
    actuals = tmp_path / "today.csv"
    actuals.write_text("time,calls\n2027-01-04 09:00,45\n2027-01-04 10:00,60\n")
    review = planner.review(SAMPLE, actuals)
    rows = read_rows(SAMPLE / "playbook.csv")
    top = [row for row in rows if row["day"] == "2027-01-04" and not row["calls_to"]]
    assert len(review.actions) == sum(int(row["people"]) for row in top) > 0
    assert (review.forecast, review.warnings) == (70, ())


def test_times_and_breaks_are_written_as_the_manual_says(office, tmp_path):
    breaks = "[{length: 15min, starts_after: 2h}, {length: 30min, starts_after: 4h}]"
    planner.plan(office, out=tmp_path, overrides={"staff.contracts.day.breaks": breaks})
    header, first, *_ = (tmp_path / "roster.csv").read_text().splitlines()
    assert header == "person,contract,start,end,breaks"
    assert re.fullmatch(
        "day 0?1,day,2027-01-04 09:00,2027-01-04 17:00,11:00-11:15;13:00-13:30", first
    )


@pytest.mark.parametrize(
    ("name", "written"), [("=1+1", "'=1+1"), ("@home", "'@home"), ('früh, "a"', 'früh, "a"')]
)
def test_a_contracts_name_stays_text(office, tmp_path, read_rows, name, written):
    contracts = {"staff.contracts": {name: {"wage": 20, "shift": "8h"}}}
    plan = planner.plan(office, out=tmp_path, overrides=contracts, params=ONE_ROSTER)
    row = read_rows(tmp_path / "roster.csv")[0]
    assert (row["contract"], plan.roster.contract[0]) == (written, name)
    assert row["person"].startswith(written)
    has_mark = (tmp_path / "roster.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert has_mark != name.isascii()


def test_a_file_that_cannot_be_replaced_leaves_the_earlier_plan_whole(office, tmp_path):
    folder = tmp_path / "plan"
    (folder / "summary.json").mkdir(parents=True)
    (folder / "roster.csv").write_text("earlier")
    with pytest.raises(planner.InputError, match=r"summary.json cannot be written"):
        planner.plan(office, out=folder, params=ONE_ROSTER)
    assert (folder / "roster.csv").read_text() == "earlier"
    assert {path.name for path in folder.iterdir()} == {"roster.csv", "summary.json"}
