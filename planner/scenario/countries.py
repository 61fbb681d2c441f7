"""Countries and their regions: their names, their public holidays, and where those differ.

The `holidays` library is imported only where it is used, so that a scenario without a country
does not wait for it.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from datetime import date
from functools import cache

from planner.errors import BadValueError
from planner.scenario.source import nearest
from planner.scenario.values import quoted

# For a bare country the library gives only the days that all its regions keep. In the United
# Kingdom nobody has just those, and nearly nine people in ten have England's, which Wales shares.
USUAL_REGIONS = {"GB": "ENG"}
# The library's regions of France are overseas, except for three departments.
_NEARLY_UNIFORM = ("FR",)
# Regions differ if they have more than so many days of their own in a year, on average.
_FEW_DAYS = 1.25
_MOST_NAMED_REGIONS, _MOST_NAMED_DAYS = 20, 8

# The library knows most regions only in their own language, and each country by one name.
_OTHER_NAMES = {
    "AE": "UAE",
    "AT-2": "Carinthia",
    "AT-3": "Lower Austria",
    "AT-4": "Upper Austria",
    "AT-6": "Styria",
    "AT-7": "Tyrol",
    "AT-9": "Vienna",
    "BR": "Brasil",
    "CH": "Schweiz, Suisse",
    "CH-GE": "Geneva",
    "CH-GR": "Grisons",
    "CH-LU": "Lucerne",
    "CZ": "Czech Republic",
    "DE": "Deutschland",
    "DE-BW": "Baden-Wuerttemberg",
    "DE-BY": "Bavaria",
    "DE-HE": "Hesse",
    "DE-MV": "Mecklenburg-Western Pomerania",
    "DE-NI": "Lower Saxony",
    "DE-NW": "North Rhine-Westphalia, NRW",
    "DE-RP": "Rhineland-Palatinate",
    "DE-SN": "Saxony",
    "DE-ST": "Saxony-Anhalt",
    "DE-TH": "Thuringia",
    "ES": "España",
    "ES-AN": "Andalusia",
    "ES-CL": "Castile and León",
    "ES-CM": "Castile-La Mancha",
    "ES-CN": "Canary Islands",
    "ES-CT": "Catalonia",
    "ES-IB": "Balearic Islands",
    "ES-NC": "Navarre",
    "ES-PV": "Basque Country",
    "ES-VC": "Valencia",
    "GB": "Britain, Great Britain",
    "GB-ENG": "England, England and Wales",
    "GB-NIR": "Northern Ireland",
    "GB-SCT": "Scotland",
    "GB-WLS": "Wales",
    "IE": "Republic of Ireland",
    "IT": "Italia",
    "NL": "Holland, Nederland",
    "TR": "Türkiye",
    "US": "United States of America",
    "US-DC": "Washington DC",
    # The one name of both a country and another country's region.
    "US-GA": "Georgia",
}


def place_code(text: str) -> str:
    """A code such as `DE` or `DE-BY`, from a country's or region's code or name."""
    places = _places_called(text)
    if not places:
        head, _, region = text.partition("-")
        for country in _places_called(head) & _countries().keys():
            return _region_of(country, region.strip())
        # This loads every country, so it comes last.
        places = {code for code, names in _all_regions().items() if _plain(text) in names}
    if len(places) > 1:
        choices = " or ".join(f"{code} for {_in_words(code)}" for code in sorted(places))
        raise BadValueError(f"{quoted(text)} is the name of several places.", f"Write {choices}.")
    if not places:
        raise _unknown(text)
    return places.pop()


def public_holidays(code: str, years: Collection[int]) -> dict[date, str]:
    """The holidays of a `place_code` in these years, with their names."""
    from holidays import country_holidays

    country, _, region = code.partition("-")
    return dict(country_holidays(country, subdiv=region or USUAL_REGIONS.get(country), years=years))


def regional_doubt(code: str, year: int) -> tuple[str, str] | None:
    """A message and a remedy, if `code` is a bare country whose regions keep different days."""
    if "-" in code or code in _NEARLY_UNIFORM:
        return None
    regions, usual = _regions(code), USUAL_REGIONS.get(code)
    shared = _days_of(code, None, year)
    days = {region: _days_of(code, region, year) for region in regions}
    if sum(len(own.keys() ^ shared.keys()) for own in days.values()) <= _FEW_DAYS * len(days):
        return None
    used = days[usual] if usual else shared
    differences = {region: _differences(own, used) for region, own in days.items()}
    message = f"holidays differ between the regions of {code}, and "
    if usual:
        alike = [regions[region][0] for region, found in differences.items() if not any(found)]
        message += f"those of {_listed(alike)} are used."
        for region, found in differences.items():
            changes = zip(("adds", "lacks"), found, strict=True)
            if words := [f"{verb} {_listed(names)}" for verb, names in changes if names]:
                message += f" {regions[region][0]} {', and '.join(words)}."
    else:
        at_stake = Counter(name for extra, _ in differences.values() for name in extra)
        names = [name for name, _ in at_stake.most_common() if name not in shared.values()]
        if len(names) > _MOST_NAMED_DAYS:
            names = [*names[:3], f"{len(names) - 3} others"]
        left_out = _listed(names) if names else "some days in lieu"
        message += f"only the national ones are used. That leaves out {left_out}."
    return message, f"Name your region by its name or code: {_choices(code)}."


def _days_of(country: str, region: str | None, year: int) -> dict[date, str]:
    """With English names, whatever the computer's language."""
    from holidays import country_holidays

    return dict(country_holidays(country, subdiv=region, years=year, language="en_US"))


def _differences(own: dict[date, str], used: dict[date, str]) -> tuple[list[str], list[str]]:
    """The names of the days that a region adds, and of those that it lacks."""

    def only_in(one: dict[date, str], other: dict[date, str]) -> list[str]:
        names = (re.split(r";| \(", one[day])[0] for day in sorted(one.keys() - other.keys()))
        return list(dict.fromkeys(names))

    return only_in(own, used), only_in(used, own)


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _choices(country: str) -> str:
    regions = _regions(country)
    choices = [
        f"{country}-{region}" + f" ({names[0]})" * (names[0] != region)
        for region, names in regions.items()
    ]
    if len(choices) > _MOST_NAMED_REGIONS:
        return f"there are {len(choices)}, such as {_listed(choices[:3])}"
    return ", ".join(choices)


def _plain(name: str) -> str:
    """Without case, accents, spaces, punctuation or a leading article."""
    letters = unicodedata.normalize("NFKD", name.strip().casefold().removeprefix("the "))
    return "".join(filter(str.isalnum, letters))


def _other_names(code: str) -> list[str]:
    return _OTHER_NAMES[code].split(", ") if code in _OTHER_NAMES else []


@cache
def _countries() -> dict[str, tuple[str, ...]]:
    """Each country's name and its codes, by its code of two letters."""
    from holidays.registry import COUNTRIES

    return {
        codes[0]: (name.replace("_", " ").title(), *codes)
        for name, (_, *codes) in COUNTRIES.items()
    }


@cache
def _regions(country: str) -> dict[str, tuple[str, ...]]:
    """Each region's names by its code. The code stands in where there are none."""
    from holidays import country_holidays

    known = country_holidays(country)
    return {
        region: (
            *(name for name, its in known.subdivisions_aliases.items() if its == region),
            *_other_names(f"{country}-{region}"),
        )
        or (region,)
        for region in known.subdivisions
    }


@cache
def _all_regions() -> dict[str, set[str]]:
    """Their plain names. An abbreviation means something only beside its country."""
    return {
        f"{country}-{region}": {
            _plain(name) for name in names if len(name) > 2 and not name.isupper()
        }
        for country in _countries()
        for region, names in _regions(country).items()
    }


def _places_called(text: str) -> set[str]:
    """Of the countries, and of the places with another name."""

    def is_among(names: Iterable[str]) -> bool:
        return _plain(text) in map(_plain, names)

    # `CH-E` is no way to write CHE.
    if re.fullmatch(r"\w\w\s*-\s*\w", text):
        return set()
    countries = {code for code, names in _countries().items() if is_among(names)}
    return countries | {code for code in _OTHER_NAMES if is_among(_other_names(code))}


def _region_of(country: str, text: str) -> str:
    regions = _regions(country)
    by_name = {_plain(name): region for region, names in regions.items() for name in names}
    if region := (by_name | {_plain(region): region for region in regions}).get(_plain(text)):
        return f"{country}-{region}"
    choice = f", or add one of {', '.join(regions)}" if regions else ""
    raise BadValueError(
        f"{country} has no region {quoted(text)}.", f"Write {country} alone{choice}."
    )


def _in_words(code: str) -> str:
    country, _, region = code.partition("-")
    name = _countries()[country][0]
    return f"{_regions(country)[region][0]} ({name})" if region else f"the country {name}"


def _unknown(text: str) -> BadValueError:
    known = {name: code for code, names in _all_regions().items() for name in names}
    known |= {_plain(names[0]): code for code, names in _countries().items()}
    meant = nearest(_plain(text), known)
    guess = f"{known[meant]} for {_in_words(known[meant])}" if meant else "US or GB-ENG"
    return BadValueError(
        f"{quoted(text)} is not a known country or region.",
        f"Use a name, a code such as {guess}, or a list of dates.",
    )
