import pytest

H = 3600


@pytest.mark.parametrize(
    ("opening", "hours"),
    [
        ("always", [(day, 0, 24 * H) for day in range(7)]),
        ("{Monday: 07:00-24:00, tue: closed}", [(0, 7 * H, 24 * H)]),
        ("{sun-tue: 9am-5pm}", [(day, 9 * H, 17 * H) for day in (0, 1, 6)]),
        ("{'sat,sun': 18:00-02:00}", [(5, 18 * H, 26 * H), (6, 18 * H, 26 * H)]),
        ("{fri: 18:00 \u2013 00:00}", [(4, 18 * H, 24 * H)]),
        ("{wed: [13:00-17:00, 8.00-12.00]}", [(2, 8 * H, 12 * H), (2, 13 * H, 17 * H)]),
        ("{wed: '08:00-12:00, 13:00-17:00'}", [(2, 8 * H, 12 * H), (2, 13 * H, 17 * H)]),
    ],
)
def test_opening_hours_are_listed_by_weekday(load, opening, hours):
    assert load({"open": opening}).open == tuple(hours)


@pytest.mark.parametrize(
    ("opening", "start"),
    [
        ("always", 0),
        ("{mon: 07:00-24:00}", 0),
        ("{fri: 18:00-02:00, sat: 18:00-03:30, sun: 10:00-16:00}", 3.5 * H),
        ("{fri: 06:00-02:00, sat: 02:00-10:00}", 2 * H),
        ("{mon: 01:00-09:00, fri: 18:00-02:00}", 0),
    ],
)
def test_the_day_starts_after_the_latest_night_unless_a_day_opens_earlier(load, opening, start):
    assert load({"open": opening}).day_start == start


@pytest.mark.parametrize(
    ("opening", "words"),
    [
        ("{mon: 07:15-21:00}", "Set interval: 15min, or use 07:00 or 07:30"),
        ("{mon: 07:10-21:00}", "the finest interval is 15min"),
        ("{mon-fri: 07:00-21:00, wed: closed}", "Wednesday is already named in mon-fri"),
        ("{mon: 9:00-5:00}", "09:00-17:00 or 09:00-05:00"),
        ("{mon: 07:00-25:00}", "not a time of day"),
        ("{mon: 07:00-07:00}", "a different end"),
        ("{mon: [08:00-13:00, 12:00-18:00]}", "overlap"),
        ("{mon: shut}", "always or closed"),
        ("{mon: closed}", "no day is open"),
        ("{lundi: 07:00-21:00}", "not a day of the week"),
        ("07:00-21:00", "day by day"),
    ],
)
def test_unclear_opening_hours_are_refused(mistakes, opening, words):
    (mistake,) = mistakes({"open": opening})
    assert words in mistake


@pytest.mark.parametrize(
    ("when", "hours"),
    [
        ("sat-sun", [(5, 0, 24 * H), (6, 0, 24 * H)]),
        ("22:00-06:00", [(day, 22 * H, 30 * H) for day in range(7)]),
        ("sat 18:00-24:00", [(5, 18 * H, 24 * H)]),
    ],
)
def test_a_premium_names_days_or_times_or_both(load, when, hours):
    scenario = load({"staff.premiums": [{"when": when, "extra": "25%"}]})
    assert scenario.work_rules().premiums[0].when == tuple(hours)
