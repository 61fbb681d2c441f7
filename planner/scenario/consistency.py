"""Checks across keys. Each runs if the values that it needs are valid, whatever else is wrong."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field

from planner.scenario.countries import regional_doubt
from planner.scenario.dates import parse_date, parse_holidays
from planner.scenario.fields import SHARE, UP_TO_A_DAY
from planner.scenario.source import Key, Mistake, OverrideText, mistakes_in, single
from planner.scenario.team import LONGEST_RUN, SHORTEST_RUN, check_days_in_a_row
from planner.scenario.values import format_duration
from planner.scenario.work import parse_duration_range, parse_lengths
from shifts.rules import BreakRule

ROOM_IN_SHARES = 0.03
FOR_NAMED_PEOPLE = ("previous_roster", "pinned", "shift_kinds", "rules", "wishes")


@dataclass
class Findings:
    errors: list[Mistake] = field(default_factory=list)
    warnings: list[Mistake] = field(default_factory=list)


def check_consistency(given: object, interval: int, misspelt: Collection[Key]) -> Findings:
    """Look at a scenario's raw keys. Those in `misspelt` are not reported as missing too."""
    found = Findings()
    top = _keys(given)
    _check_demand(top, misspelt, found)
    _check_regions(top, found)
    staff = _keys(top.get("staff"))
    _check_people(staff, misspelt, found)
    _check_runs(_keys(staff.get("rules")), found)
    contracts = _keys(staff.get("contracts"))
    for name, terms in contracts.items():
        _check_breaks(("staff", "contracts", name, "breaks"), _keys(terms), interval, found)
    _check_shares(contracts.values(), found)
    if "recourse" in top and not {"overtime", "time_off"} & _keys(top["recourse"]).keys():
        message = "the review can change nothing, so it is left out."
        found.warnings.append(Mistake(("recourse",), message, "Add overtime or time_off."))
    return found


def _keys(raw: object) -> dict[str, object]:
    return raw if isinstance(raw, dict) else {}


def _check_demand(top: dict[str, object], misspelt: Collection[Key], found: Findings) -> None:
    demand = top.get("demand")
    if not isinstance(demand, dict):
        return
    present = {name for name in demand if demand[name] != []}
    present |= {key[-1] for key in misspelt if key[:-1] == ("demand",)}
    if not {"history", "forecast"} & present:
        remedy = "Add history: calls.csv, or forecast: next.csv."
        found.errors.append(Mistake(("demand",), "there are no calls to plan for.", remedy))
    if str(top.get("closed")).lower() == "holidays" and "holidays" not in present:
        remedy = (
            "Add a country under demand, as in holidays: GB-ENG, or list the closed dates here."
        )
        found.errors.append(
            Mistake(("closed",), "it is not said which holidays are meant.", remedy)
        )


def _check_regions(top: dict[str, object], found: Findings) -> None:
    try:
        place = parse_holidays(_keys(top.get("demand")).get("holidays", []))
        year = parse_date(single(top.get("week"))).year
    except ValueError:
        return
    if isinstance(place, str) and (doubt := regional_doubt(place, year)):
        message, remedy = doubt
        if str(top.get("closed")).lower() == "holidays":
            message += " This also decides on which days you are closed."
        found.warnings.append(Mistake(("demand", "holidays"), message, remedy))


def _check_people(staff: dict[str, object], misspelt: Collection[Key], found: Findings) -> None:
    if "people" not in staff and ("staff", "people") not in misspelt:
        remedy = "Add people: people.csv under staff, or remove the key."
        found.errors += [
            Mistake(("staff", key), "this is for named people.", remedy)
            for key in FOR_NAMED_PEOPLE
            if key in staff
        ]


def _check_runs(rules: dict[str, object], found: Findings) -> None:
    try:
        fewest = SHORTEST_RUN.count(single(rules.get("min_days_in_a_row")))
        most = LONGEST_RUN.count(single(rules.get("max_days_in_a_row")))
    except ValueError:
        return
    try:
        check_days_in_a_row(fewest, most)
    except ValueError as error:
        found.errors += mistakes_in(error, ("staff", "rules", "min_days_in_a_row"))


def _check_shares(contracts: Collection[object], found: Findings) -> None:
    try:
        shares = [SHARE.share(single(_keys(terms).get("max_share", "1"))) for terms in contracts]
    except ValueError:
        return
    total = round(sum(shares), 9)
    added = f"the contracts' max_share values add up to only {total * 100:g}% of the hours"
    remedy = "Leave one contract without max_share."
    if shares and total < 1:
        found.errors.append(Mistake(("staff", "contracts"), f"{added}.", remedy))
    elif total < 1 + ROOM_IN_SHARES and max(shares, default=1) < 1:
        message = (
            f"{added}, so the hours must split almost exactly that way. That can take far more "
            "people than the calls need."
        )
        found.warnings.append(Mistake(("staff", "contracts"), message, remedy))


def _check_breaks(key: Key, terms: dict[str, object], interval: int, found: Findings) -> None:
    try:
        lengths = parse_lengths(terms.get("shift"), interval)
    except ValueError:
        return
    listed = terms.get("breaks")
    items = [_keys(item) for item in (listed if isinstance(listed, list) else [listed])]
    rules = _valid_breaks(items)
    keys = {index: (*key, index, *_overridden(items[index])) for index in rules}
    for index, rule in rules.items():
        too_short = [format_duration(length) for length in lengths if not rule.fits(length)]
        if len(too_short) == len(lengths):
            found.errors.append(_fits_no_shift(keys[index], rule, lengths[-1]))
        elif too_short:
            message = (
                f"shifts of {', '.join(too_short)} are too short for this break and go without it."
            )
            remedy = "If they need one, start it earlier or give them a contract of their own."
            found.warnings.append(Mistake(keys[index], message, remedy))
    for length in lengths:
        if clash := _first_clash(keys, rules, length):
            found.errors.append(clash)
            break


def _overridden(item: dict[str, object]) -> Key:
    """The one time of a break that an override changed, and that is therefore to blame."""
    names = [name for name in ("length", "starts_after") if isinstance(item[name], OverrideText)]
    return tuple(names) if len(names) == 1 else ()


def _valid_breaks(items: list[dict[str, object]]) -> dict[int, BreakRule]:
    rules = {}
    for index, item in enumerate(items):
        with suppress(ValueError):
            length = UP_TO_A_DAY.whole_minutes(single(item.get("length")))
            earliest, latest = parse_duration_range(single(item.get("starts_after")))
            rules[index] = BreakRule(length, earliest, latest, paid=False)
    return rules


def _a_shift(length: int) -> str:
    words = format_duration(length)
    return f"{'an' if words.startswith(('8', '11', '18')) else 'a'} {words} shift"


def _fits_no_shift(key: Key, rule: BreakRule, shift: int) -> Mistake:
    if rule.length >= shift:
        message = f"a break of {format_duration(rule.length)} fills {_a_shift(shift)}."
        return Mistake(key, message, "Shorten it.")
    fault = "fall after its end" if rule.earliest > shift else "not be over before its end"
    message = f"a break {format_duration(rule.earliest)} into {_a_shift(shift)} would {fault}."
    return Mistake(key, message, f"Use a start before {format_duration(shift - rule.length)}.")


def _first_clash(keys: dict[int, Key], rules: dict[int, BreakRule], shift: int) -> Mistake | None:
    """Take each break as early as it may be: if that fails, so does every other choice."""
    free_from = 0
    for index in sorted(rules, key=lambda i: (rules[i].earliest, rules[i].latest)):
        rule = rules[index]
        if not rule.fits(shift):
            continue
        start = max(free_from, rule.earliest)
        waits = f"the break before it lasts until {format_duration(start)} into {_a_shift(shift)}"
        if start > rule.latest:
            message = f"this break must start by {format_duration(rule.latest)}, but {waits}."
            return Mistake(keys[index], message, "Move the two apart.")
        free_from = start + rule.length
        if free_from >= shift:
            message = f"this break cannot be over before the shift is, since {waits}."
            return Mistake(keys[index], message, "Start the breaks earlier, or shorten them.")
    return None
