"""What became of a call, from the words of a log in six languages."""

import re
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from planner.reading.tables.cells import Cells, distinct
from planner.reading.tables.words import plain


class Disposition(IntEnum):
    """A `DIVERTED` call waited, and then was sent elsewhere by the system."""

    UNKNOWN = 0
    ANSWERED = 1
    HUNG_UP = 2
    DIVERTED = 3
    NOT_OFFERED = 4


_ANSWER = (
    "answer|handled|served|connect|complet|atendid|contestad|respondid|repond|reponse|traite"
    "|decroch|angenommen|beantwo|aangenomen|afgehandeld"
)
# The first that occurs in a cell decides.
_PATTERNS = {
    Disposition.NOT_OFFERED: "phantom|fantasma|fantome|ghost|spook|^test|ivr|vru|selfservice",
    Disposition.DIVERTED: "voicemail|timeout|timedout|overflow|busy|callback|buzon|desbord|ocupad"
    "|caixapostal|transbord|messagerie|debord|occupe|mailbox|uberlauf|besetzt|overloop|bezet",
    Disposition.HUNG_UP: f"^(?:not?|un|nao|non|sin|sans|nicht|niet|on)(?:{_ANSWER})|aband|^abn"
    "|^hang|^(?:caller)?hungup|missed|lost|dropped|perdid|colg|desist|perdu|manque|raccroch"
    "|abgebrochen|aufgelegt|verloren|verpasst|opgehangen|gemist|afgebroken|verlaten",
    Disposition.ANSWERED: f"(?<!dis)(?:{_ANSWER})|^agent|transfer|^ok$|success|resolved",
}
_YES = re.compile("y|yes|true|t|1|10|x|si|s|sim|oui|o|ja|j|wahr|waar|vrai|verdadero|verdadeiro")


def read_outcomes(cells: Cells) -> NDArray[np.int8]:
    words, codes = distinct(cells)
    return np.array([_outcome(plain(word)) for word in words], dtype=np.int8)[codes]


def says_yes(cells: Cells) -> NDArray[np.bool_]:
    words, codes = distinct(cells)
    return np.array([bool(_YES.fullmatch(plain(word))) for word in words], dtype=np.bool_)[codes]


def _outcome(word: str) -> Disposition:
    found = (outcome for outcome, pattern in _PATTERNS.items() if re.search(pattern, word))
    return next(found, Disposition.UNKNOWN)
