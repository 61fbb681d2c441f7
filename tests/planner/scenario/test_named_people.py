import pytest

PEOPLE = {"staff.people": "calls.csv"}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("previous_roster", "calls.csv"),
        ("pinned", "calls.csv"),
        ("shift_kinds", "{late: 16:00-20:00}"),
        ("rules", "{max_weekends: 2}"),
        ("wishes", "{worth: 5}"),
    ],
)
def test_keys_for_named_people_need_the_people(mistakes, key, value):
    (mistake,) = mistakes({f"staff.{key}": value})
    assert "Add people: people.csv" in mistake


def test_a_bare_number_of_weekends_is_out_of_four_and_fairness_can_be_empty(load):
    staff = load(PEOPLE | {"staff.rules.max_weekends": "3", "staff.wishes.fair": "[]"}).staff
    assert (staff.rules.max_weekends, staff.wishes.fair) == ((3, 4), ())


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("shift_kinds.weekend", "08:00-12:00", "built in"),
        ("shift_kinds.off", "08:00-12:00", "cannot name a kind"),
        ("shift_kinds.late", "16:00", "Give a range"),
        ("shift_kinds", "[late]", "names with start times"),
        ("rules.max_weekends", "3 in 2", "3 weekends in 2 weeks"),
        ("rules.max_weekends", "1 in 12", "1 to 9 weeks"),
        ("rules.max_shifts.nite", "2", "not a kind of shift"),
        ("rules.max_shifts", "3", "a kind with a count"),
        ("rules.forbidden", "[night then mornign]", "Did you mean morning?"),
        ("rules.forbidden", "[night]", "as in night then morning"),
        ("rules", "{min_days_in_a_row: 4, max_days_in_a_row: 3}", "is above"),
        ("wishes.fair", "[weekned]", "Did you mean weekend?"),
    ],
)
def test_a_wrong_rule_is_explained(mistakes, key, value, words):
    (mistake,) = mistakes(PEOPLE | {f"staff.{key}": value})
    assert words in mistake
