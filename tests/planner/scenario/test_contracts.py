import pytest

H = 3600
CREW = "staff.contracts.crew"


@pytest.mark.parametrize(
    ("interval", "shift", "hours"),
    [
        ("30min", "4h-5h", [4, 4.5, 5]),
        ("1h", "4h-6h30", [4, 5, 6, 6.5]),
        ("1h", "[6h, 4h, 6h]", [4, 6]),
        ("1h", "4h,7,5h", [4, 7.5]),
    ],
)
def test_shift_lengths_are_spelled_out(load, interval, shift, hours):
    (contract,) = load({"interval": interval, f"{CREW}.shift": shift}).work_rules().contracts
    assert contract.lengths == tuple(length * H for length in hours)


@pytest.mark.parametrize(
    ("starts", "span"), [("09:00", (9 * H, 9 * H)), ("22:00-02:00", (22 * H, 26 * H))]
)
def test_starts_are_one_time_or_a_range_that_may_pass_midnight(load, starts, span):
    assert load({f"{CREW}.starts": starts}).work_rules().contracts[0].starts == span


@pytest.mark.parametrize("name", ["007", "37.5", "no", "Früh dienst"])
def test_any_text_names_a_contract(load, smallest, name):
    scenario = load({f"staff.contracts.{name}.wage": 21}, smallest.replace("crew", name))
    assert [(c.name, c.wage) for c in scenario.work_rules().contracts] == [(name, 21)]


def test_a_break_that_fits_no_shift_is_refused(mistakes, smallest):
    text = smallest + "      breaks:\n        - {length: 30min, starts_after: 9h}\n"
    assert mistakes(text=text) == (
        "week.yaml:10 staff.contracts.crew.breaks[0]: a break 9h into an 8h30 shift "
        "would fall after its end. Use a start before 8h.",
    )


def test_a_warning_names_the_shifts_that_go_without_a_break(load):
    breaks = "[{length: 30min, starts_after: 4h}]"
    (warning,) = load({f"{CREW}.shift": "4h-5h", f"{CREW}.breaks": breaks}).warnings
    assert "shifts of 4h, 4h30 are too short" in warning


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [("3h", "3h15-3h45", "must start by 3h45"), ("6h30", "7h-8h", "cannot be over before")],
)
def test_breaks_that_cannot_be_taken_in_turn_are_refused(mistakes, first, second, words):
    breaks = [{"length": "1h", "starts_after": start} for start in (second, first)]
    (mistake,) = mistakes({f"{CREW}.breaks": breaks})
    assert mistake.startswith(f"`overrides=` {CREW}.breaks[0]: ")
    assert words in mistake


def test_windows_of_breaks_may_overlap_if_the_breaks_need_not(load):
    breaks = [{"length": "1h", "starts_after": "3h-4h"}] * 2
    assert len(load({f"{CREW}.breaks": breaks}).work_rules().contracts[0].breaks) == 2


def test_shares_that_cannot_cover_all_hours_are_refused(mistakes):
    (mistake,) = mistakes({f"{CREW}.max_share": "40%"})
    assert "add up to only 40%" in mistake


def test_shares_that_leave_no_room_draw_a_warning(load):
    other = {"staff.contracts.other": "{wage: 20, shift: 4h, max_share: 33%}"}
    (warning,) = load(other | {f"{CREW}.max_share": "67%"}).warnings
    assert "must split almost exactly" in warning
    assert not load(other | {f"{CREW}.max_share": "80%"}).warnings


def test_a_review_that_can_change_nothing_is_no_recourse(load):
    scenario = load({"recourse.review": "10:30"})
    assert scenario.work_rules().recourse is None
    assert "Add overtime or time_off" in scenario.warnings[0]


def test_overtime_defaults_to_no_notice_no_premium_and_everyone(load):
    rule = load({"recourse": "{review: 10:30, overtime: {up_to: 2h}}"}).work_rules().recourse
    assert (rule.review, rule.notice, rule.time_off) == (37_800, 0, None)
    assert (rule.overtime.premium, rule.overtime.volunteers) == (0, 1)
