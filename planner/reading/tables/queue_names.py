"""Whether the name of a sheet or a column is that of a queue, of a total or of a period."""

import re

from planner.reading.tables.forms import is_month, is_weekday
from planner.reading.tables.words import plain

TOTAL_WORD = re.compile(
    "(?:grand)?tota+l(?:s|es|e)?|overall|summary|sum(?:me|a)?|all|combined|consolidated"
    "|(?:ins)?gesamt|alle|resum(?:en|o)|tod[ao]s|tou(?:s|tes)|ensemble"
)
# Words that any table of calls may have in its name.
_ORDINARY = re.compile(
    r"(?:sheet|tab(?:le|elle)?|hoja|feuil(?:le)?|blad|planilha|folha|page|data|dat(?:os|en)|dados"
    r"|donnees|export|report|history|calls?|contacts|queues|volumes?|offered|actuals?|inbound"
    r"|incoming|intervals?|hourly|daily|grand|llamadas|chamadas|appels|anrufe|oproepen)\d*|\d+"
)
# Words for another version of the same calls, or for what is no demand.
_NO_QUEUE = re.compile(
    r"copy|copia|copie|kopie|old|alt|oud|draft|final|backup|bak|raw|clean(?:ed)?|original|revised"
    r"|corrected|adjusted|updated|edited|previous|prior|last|ly|temp|tmp|test|template|pivot"
    r"|version|v\d+|scenario|base(?:line)?|best|worst|outbound|outgoing|internal|average|avg"
)
_COPY_NUMBER = re.compile(r"\(\d+\)$")
_PERIOD = re.compile(
    r"(?<![^\W_])(?:(?:weeks?|wk|w|cw|kw|woche|semana|semaine|month|day|fy)[ _.-]?\d+"
    r"|[qh][1-4](?=[ _-]\d{4})|(?:19|20)\d\d(?:[-_. ]?\d\d){0,2}|\d\d?[-_.]\d\d?(?:[-_.]\d+)?)"
    r"(?![^\W_])",
    re.IGNORECASE,
)
_NAMED_PERIOD = re.compile(r"(?:\b\d\d?[ _-]?)?([^\W\d_]{3,})(?:[ _-]?\d\d?\b)?")


def is_total(name: str) -> bool:
    """As 'Total' and 'All calls' are. 'Sales total' may be a queue like any other."""
    own = _own_words(name)
    return bool(own) and all(map(TOTAL_WORD.fullmatch, own))


def is_other_version(name: str) -> bool:
    """As 'Sales (2)', 'Sales old' and 'Outbound' are."""
    return bool(_COPY_NUMBER.search(name)) or any(map(_NO_QUEUE.fullmatch, _own_words(name)))


def sheet_queue(name: str) -> str | None:
    """'Sales' for a sheet 'Sales March', and None for 'March', 'Sheet2' or 'Sales (2)'."""
    rest = _without_periods(name)
    return rest if _own_words(rest) and not is_other_version(name) else None


def is_period(name: str) -> bool:
    """As 'Week 11' and 'Calls March 2026' are."""
    rest = _without_periods(name)
    return rest != name and not _own_words(rest) and not is_other_version(name)


def _without_periods(name: str) -> str:
    def unless_period(found: re.Match[str]) -> str:
        return "" if is_month(found[1]) or is_weekday(found[1]) else found[0]

    rest = _NAMED_PERIOD.sub(unless_period, _PERIOD.sub("", name))
    return name if rest == name else " ".join(rest.split()).strip(" _-,.()")


def _own_words(name: str) -> list[str]:
    words = map(plain, re.findall(r"[^\W_]+", name))
    return [word for word in words if not _ORDINARY.fullmatch(word)]
