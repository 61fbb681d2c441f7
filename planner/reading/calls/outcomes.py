"""What became of a call, from the words of a log in six languages."""

import re
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from planner.reading.tables.cells import Cells, distinct
from planner.reading.tables.words import plain


class Disposition(IntEnum):
    """A `DIVERTED` call waited, and then was sent elsewhere by the system.

    `ELSEWHERE` is a telephone that rang for a call which another one took.
    """

    UNKNOWN = 0
    ANSWERED = 1
    HUNG_UP = 2
    DIVERTED = 3
    NOT_OFFERED = 4
    ELSEWHERE = 5


_ANSWER = (
    "answer|handled|served|connect|complet|atendid|contestad|respondid|repond|reponse"
    "|traite|decroch|angenommen|beantwo|aangenomen|afgehandeld"
)
_NOT_ANSWERED = f"^(?:not?|un|nao|non|sin|sans|nicht|niet|on)(?:{_ANSWER})|aband|^abn|missed"
_MENU = (
    "(?:endedin|in)?(?:ivr|vru|ura|svi|menu)(?:only)?|selfserv(?:ice|ed)|contained|autoattendant"
    "|autoservicio|autoatendimento"
)
_PASSED_ON = "redirect|forward|divert|dequeue|desvi|redirig|renvo|umgeleitet|doorgeschakeld"
# The first that occurs in a cell decides.
_PATTERNS = {
    Disposition.ELSEWHERE: "elsewhere|(?:answered|taken|pickedup)by(?:an)?other|anderweitig"
    "|woanders|elders|ailleurs|otrolugar|outrolugar",
    Disposition.NOT_OFFERED: "phantom|fantasma|fantome|ghost|spook|^test|ivr|vru|selfservice"
    f"|^(?:{_MENU})$",
    Disposition.DIVERTED: "voicemail|timeout|timedout|overflow|busy|callback|buzon|desbord|ocupad"
    "|caixapostal|transbord|messagerie|debord|occupe|mailbox|uberlauf|besetzt|overloop|bezet"
    f"|{_PASSED_ON}",
    Disposition.HUNG_UP: f"{_NOT_ANSWERED}|^hang|^(?:caller)?hungup|lost|dropped|perdid|colg"
    "|desist|perdu|manque|raccroch"
    "|abgebrochen|aufgelegt|verloren|verpasst|opgehangen|gemist|afgebroken|verlaten",
    Disposition.ANSWERED: f"(?<!dis)(?:{_ANSWER})|^agent|transfer|^ok$|^accepted$|success|resolved",
}
_YES = re.compile("y|yes|true|t|1|10|x|si|s|sim|oui|o|ja|j|wahr|waar|vrai|verdadero|verdadeiro")


def read_outcomes(cells: Cells) -> NDArray[np.int8]:
    words, codes = distinct(cells)
    return np.array([_outcome(plain(word)) for word in words], dtype=np.int8)[codes]


def may_follow_talk(word: str) -> bool:
    """Whether a conversation can end so, as with 'hangup' and 'forwarded' but not 'abandoned'."""
    key = plain(word)
    hung_up = _outcome(key) is Disposition.HUNG_UP and not re.search(_NOT_ANSWERED, key)
    return hung_up or bool(re.search(_PASSED_ON, key))


def says_only_ended(word: str) -> bool:
    """Some systems write these for every contact that is over, answered or not."""
    return plain(word) in ("completed", "complete", "ended", "finished", "closed")


def says_menu(cells: Cells) -> NDArray[np.bool_]:
    words, codes = distinct(cells)
    return np.array([bool(re.fullmatch(_MENU, plain(w))) for w in words], dtype=np.bool_)[codes]


def says_yes(cells: Cells) -> NDArray[np.bool_]:
    words, codes = distinct(cells)
    return np.array([bool(_YES.fullmatch(plain(word))) for word in words], dtype=np.bool_)[codes]


def _outcome(word: str) -> Disposition:
    found = (outcome for outcome, pattern in _PATTERNS.items() if re.search(pattern, word))
    return next(found, Disposition.UNKNOWN)
