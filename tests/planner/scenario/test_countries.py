from datetime import date

import holidays
import pytest
from holidays.registry import COUNTRIES

from planner.errors import BadValueError
from planner.scenario.countries import place_code

EASTER_MONDAY, EARLY_AUGUST, LATE_AUGUST = date(2027, 3, 29), date(2027, 8, 2), date(2027, 8, 30)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("UK", "GB"),
        ("Great Britain", "GB"),
        ("england", "GB-ENG"),
        ("Northern Ireland", "GB-NIR"),
        ("UK-Wales", "GB-WLS"),
        ("Ireland", "IE"),
        ("Bavaria", "DE-BY"),
        ("DE-Bavaria", "DE-BY"),
        ("Germany-Bayern", "DE-BY"),
        ("Baden-Württemberg", "DE-BW"),
        ("Zurich", "CH-ZH"),
        ("Guinea-Bissau", "GW"),
        ("New York", "US-NY"),
        ("US-Georgia", "US-GA"),
        ("CA", "CA"),
    ],
)
def test_places_are_known_by_name(text, code):
    assert place_code(text) == code


def test_every_code_of_the_library_stands_for_itself():
    for _, country, *_ in COUNTRIES.values():
        regions = holidays.country_holidays(country).subdivisions
        codes = [country, *(f"{country}-{region}" for region in regions)]
        assert list(map(place_code, codes)) == codes


@pytest.mark.parametrize(
    ("text", "choices"), [("Georgia", "GE .* US-GA"), ("La Rioja", "AR-F.*ES-RI")]
)
def test_a_name_of_several_places_is_refused_with_the_choices(text, choices):
    with pytest.raises(BadValueError, match=choices):
        place_code(text)


@pytest.mark.parametrize(
    ("place", "days"),
    [("GB", {EASTER_MONDAY, LATE_AUGUST}), ("Scotland", {EARLY_AUGUST})],
)
def test_britain_closes_on_its_bank_holidays(load, place, days):
    closed = load({"closed": "holidays", "demand.holidays": place}).closed_dates([2027])
    assert closed & {EASTER_MONDAY, EARLY_AUGUST, LATE_AUGUST} == days


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("UK", ["England and Wales are used", "lacks Easter Monday", "GB-SCT (Scotland)"]),
        ("DE", ["only the national ones", "Corpus Christi", "DE-BY (Bayern)"]),
        ("US", ["such as US-AK (Alaska)", "you are closed"]),
    ],
)
def test_a_country_whose_regions_differ_has_a_warning(load, place, words):
    (warning,) = load({"closed": "holidays", "demand.holidays": place}).warnings
    assert all(one in warning for one in ["demand.holidays", *words])


@pytest.mark.parametrize("place", ["England", "DE-BY", "NL", "FR", "AT", "IL", "PL", "2027-01-06"])
def test_other_places_have_none(load, place):
    assert not load({"demand.holidays": place}).warnings
