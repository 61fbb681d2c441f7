"""What the words of a header or of a sheet's name mean, in six languages."""

import re
import unicodedata
from enum import Flag, auto
from functools import lru_cache, reduce
from operator import or_


class Tag(Flag):
    """The meanings in a name. `LOOSE` marks one whose brackets had to be passed over."""

    DATE = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    HOUR = auto()
    MINUTE = auto()
    SECOND = auto()
    MILLISECOND = auto()
    TIME = auto()
    INTERVAL = auto()
    START = auto()
    END = auto()
    UTC = auto()
    ZONE = auto()
    CALLS = auto()
    FORECAST = auto()
    ACTUAL = auto()
    OFFERED = auto()
    QUEUED = auto()
    ANSWERED = auto()
    ABANDONED = auto()
    HANDLE = auto()
    TALK = auto()
    HOLD = auto()
    WRAP = auto()
    WORK = auto()
    WAIT = auto()
    DURATION = auto()
    AVERAGE = auto()
    TOTAL = auto()
    QUEUE = auto()
    GROUP = auto()
    CHANNEL = auto()
    MENU = auto()
    OUTCOME = auto()
    DIRECTION = auto()
    ID = auto()
    BILLED = auto()
    TRANSFER = auto()
    OTHER = auto()
    UNKNOWN = auto()
    LOOSE = auto()


NO_TAG = Tag(0)

# Each word is a pattern, in lower case and without accents.
_WORDS = {
    Tag.DATE: "date fecha data datum",
    Tag.YEAR: "year yr ano anio annee jahr jaar",
    Tag.MONTH: "month mes mois monat maand",
    Tag.DAY: "day dia jour(?:nee)? tag dag",
    Tag.HOUR: "hours? hrs? horas? heures? stunden? std uur uren",
    Tag.MINUTE: "mins? minut(?:es?|os?|en) minuut",
    Tag.SECOND: "s se[ckg]s? second(?:s|es?|en)? segundos? sekunden?",
    Tag.MILLISECOND: "ms msecs? millis(?:econds)?",
    Tag.TIME: "time (?:time)?stamp ts epoch when tiempo tempo temps horario horaire horodatage "
    "(?:uhr)?zeit(?:punkt|stempel)? tijd(?:stip|stempel)?",
    Tag.INTERVAL: "interval[elos]? intervalle intrvl period[eo]? slot bucket (?:half|quarter)hour "
    "franja(?:horaria)? tramo faixa tranche creneau plage zeitraum tijdvak kwartier halfuur",
    Tag.START: "start(?:ing|ed)? begin(?:ning|n)? from entry enter(?:ed)? arriv(?:al|ed|ee) "
    "join(?:ed)? created initiat(?:ion|ed) inicio inicial desde llegada chegada entrada debut "
    "anfang von eingang ankunft aanvang aankomst vanaf",
    Tag.END: "end(?:ing|ed|e)? until exit stop finish(?:ed)? hangup disconnect(?:ed)? "
    "fi[nm](?:al)? hasta termino bis einde?",
    Tag.UTC: "utc gmt zulu",
    Tag.ZONE: "(?:time)?zone tz offset zonahoraria fuso fuseau zeitzone tijdzone",
    Tag.CALLS: "calls count contacts interactions arrivals volumen? demand "
    "incoming inbound received llamadas contactos cantidad recibid[ao]s entrantes "
    "chamadas ligacoes contatos quantidade qtde? recebid[ao]s "
    "appels recus entrants anrufe kontakte gesprache anzahl eingehende? eingegangene? aufkommen "
    "oproepen gesprekken contacten aantal inkomende? binnenkomende? ontvangen",
    Tag.FORECAST: "forecast(?:ed|s)? fca?st ^fc predicted projected planned expected "
    "prevision(?:es|s)? previst[ao]s? pronostico pronosticad[ao]s previsao prevus? "
    "prognose prognostizierte? erwartete? voorspelde? voorspelling verwachte?",
    Tag.ACTUAL: "actuals? ^act real(?:es)? reais realizad[ao]s? reels? realises? ^ist "
    "tatsachliche? werkelijke? gerealiseerde?",
    Tag.OFFERED: "offer(?:ed)? presented nco ofrecid[ao]s ofertad[ao]s oferecid[ao]s offerts "
    "presentes angebotene? aangeboden aanbod",
    Tag.ACTUAL | Tag.OFFERED: "act(?:ual)?off(?:r?d)?",
    Tag.FORECAST | Tag.OFFERED: "f(?:c|ca?st|or|orecast)off(?:r?d)?",
    Tag.OFFERED | Tag.CALLS: "(?:calls|n)off(?:r?d)? offr?d",
    Tag.ANSWERED: "answer(?:ed)? ans handled served connect(?:ed)?(?:toagent)? nch "
    "atendid[ao]s? contestad[ao]s? respondid[ao]s? respuesta resposta repondus? reponse traites? "
    "decroches? angenommene?n? beantwortete?n? annahme beantwoorde? aangenomen afgehandelde?",
    Tag.CALLS | Tag.ANSWERED: "acdcalls",
    Tag.ABANDONED: "abandon(?:ed|s|ment|ad[ao]s?|os?|nes?)? aband? abn missed lost unanswered "
    "perdid[ao]s? perdus? manques? abgebrochene? aufgelegte? aufleger verlorene? verpasste? "
    "opgehangen gemiste? afgebroken verlaten",
    Tag.HANDLE: "handl(?:e|ing) ser(?:vice)? gestion operacion atencion manejo atendimento "
    "operacao tratamento traitement bearbeitungs? (?:af|be)handel(?:ings?)?",
    Tag.AVERAGE | Tag.HANDLE | Tag.TIME: "aht tm[oa] dmt",
    Tag.TALK: "talk(?:ing)? conversation conversacion conversacao conversa falado "
    "agentinteraction communication gesprachs gespreks spreek",
    Tag.TALK | Tag.SECOND | Tag.BILLED: "billsec",
    Tag.TALK | Tag.TIME: "acd(?:talk)?time",
    Tag.AVERAGE | Tag.TALK | Tag.TIME: "atts? dmc tmc",
    Tag.AVERAGE | Tag.WRAP | Tag.TIME: "aacw dmp[at]",
    Tag.HOLD: "hold(?:ing)? retencion retencao (?:mise)?engarde miseenattente halte[nz]? "
    "wachtstand",
    Tag.WRAP: "wrap(?:up)? acw after(?:call|contact)(?:work)? post(?:llamada|appel|traitement) "
    "pos(?:atendimento|chamada) nach(?:bearbeitungs?|arbeits?) nawerk",
    Tag.WORK: "work",
    Tag.WAIT: "wait(?:ing|ed)? delay asa speed espera attente warte wacht",
    Tag.WAIT | Tag.TIME | Tag.ANSWERED: "timetoans(?:wer)?",
    Tag.DURATION: "duration length duracion duracao duree dauer duur",
    Tag.AVERAGE: "average avg mean medi[ao] promedio moyen(?:ne)? moy mittlere "
    "durchschnitt(?:liche|s)? gemiddelde? gem",
    Tag.TOTAL: "total[e]? tot sum[a]? soma somme gesamte? summe totaal",
    Tag.QUEUE | Tag.QUEUED: "(?:en)?queued",
    Tag.QUEUE: "queue q enqueue cola fila file(?:dattente|deespera)? filadeespera "
    "coladeespera warteschlange warteschleife wachtrij split",
    Tag.GROUP: "skill(?:set)? group team department campaign language site habilidad grupo "
    "equip[eo] campan[h]?a idioma competence groupe langue gruppe abteilung sprache groep taal",
    Tag.CHANNEL: "channel mediatype canal kanal kanaal",
    Tag.MENU: "ivr vru ura svi",
    Tag.OUTCOME: "outcome disposition result(?:ado|at|aat)? statu[st] estado situacao etat issue "
    "ergebnis uitkomst",
    Tag.DIRECTION: "direction direccion direcao sentido sens richtung richting",
    Tag.ID: "id uuid uniqueid linkedid sessionid ucid callref(?:erence)? identifier identity sid",
    Tag.OTHER | Tag.TRANSFER: "transfer(?:red|s|t|e|encia|id[ao])? xfer weitergeleitet "
    "weiterleitung doorverbonden",
    Tag.OTHER: "agents? agente[ns] staff(?:ed)? fte required scheduled level sl sla occupancy "
    "rate percent(?:age)? pct max(?:imum)? minimum longest short within outbound outgoing "
    "week(?:day)? quarter index unnamed caller customer phone ani priority "
    "code exported updated modified printed generated ring(?:ing)? temp(?:erature)? cost "
    "nivel niveau taux tasa taxa semana semaine woche mitarbeiter medewerkers salientes "
    "sortants ausgehende? uitgaande?",
    NO_TAG: "call contact interaction llamada chamada ligacao appel anruf oproep gesprek of at in "
    "to per by and the number num no n nr nb name type row local all de del da do des du "
    "d la le l en em et y e por par und der pro van numero nombre nome nom naam "
    "y{2,4} mm dd hh? ss",
}
_MEANINGS = list(_WORDS)
_WORD = re.compile("|".join(f"({'|'.join(words.split())})" for words in _WORDS.values()))

_NOT_OFFERED = Tag.TALK | Tag.HOLD | Tag.WRAP | Tag.WAIT | Tag.DURATION | Tag.ABANDONED
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_LONGEST_NAME = 80
_FIGURE = re.compile(
    r"sla?|svl|gos|level|nivel|niveau|servicelevel|occupancy|shrinkage|adherence|rate|fte"
    r"|agent(?:s|es|en)|staff(?:ing|ed)?|headcount|required"
)
_FORECAST = re.compile(r"forecast|fcst|budget|plan\b|target|previs|pronost|prognos")
_AND = re.compile(r"[&+]|\b(?:and|y|et?|und|en)\b", re.IGNORECASE)


def plain(text: str) -> str:
    """Lower-case letters and digits, without accents."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold()))


@lru_cache(maxsize=4096)
def tags_of(name: str) -> Tag:
    """A name means something only if all its words are known: 'Calls lost in IVR' is no count."""
    if "%" in name:
        return Tag.OTHER
    name = re.sub(r"(?i)(utc|gmt) ?[-+\u2212][\d:]+", r"\1", name).replace("Ø", "avg ")
    if (tags := _spelled_out(plain(name))) is not None:
        return tags
    if tags := _spelled_out(plain(_BRACKETS.sub("", name))):
        return tags | Tag.LOOSE
    words = [_spelled_out(plain(word)) for word in re.split(r"[\W_]+", name)]
    # Such a name is not the calls, whatever its other words say.
    telling = Tag.OTHER | Tag.ID | Tag.ANSWERED | Tag.ABANDONED | Tag.AVERAGE | Tag.DURATION
    return Tag.UNKNOWN | (Tag.OTHER if any(w and w & telling for w in words) else NO_TAG)


def words_of(name: str) -> list[str]:
    """The plain words of a name, parted by marks or by capitals as in 'InQueue'."""
    return _words(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))


def says_other_figure(name: str) -> bool:
    """As 'AHT' and 'Abandoned calls' do, but not 'Calls and AHT'."""
    return all(map(_is_other_figure, _AND.split(name)))


def says_forecast(name: str) -> bool:
    return bool(_FORECAST.search(name.casefold()))


def calls_merit(name: str) -> int:
    """Highest for offered calls, then for calls, and lowest for those that were answered."""
    tags = _tags(name)
    if tags & Tag.OFFERED:
        return 2
    if tags & Tag.ANSWERED:
        return -1
    return int(bool(tags & (Tag.CALLS | Tag.ACTUAL)) and not says_forecast(name))


def _spelled_out(key: str) -> Tag | None:
    """The meanings of the fewest words that spell the key, since names often run words together."""
    if len(key) > _LONGEST_NAME:
        return None
    best = {0: (0, NO_TAG)}
    for start in range(len(key)):
        if start not in best:
            continue
        count, tags = best[start]
        for end in range(start + 1, len(key) + 1):
            word = _WORD.fullmatch(key, start, end)
            if word and word.lastindex and (end not in best or count + 1 < best[end][0]):
                best[end] = (count + 1, tags | _MEANINGS[word.lastindex - 1])
    return best[len(key)][1] if len(key) in best else None


def _is_other_figure(name: str) -> bool:
    tags = _tags(name)
    # 'Service' alone, which is also a word for handling, names a queue.
    timed = (Tag.HANDLE | Tag.TIME) in tags
    named = any(_FIGURE.fullmatch(word) for word in _words(name))
    return bool("%" in name or timed or named or tags & _NOT_OFFERED)


def _tags(name: str) -> Tag:
    return reduce(or_, map(tags_of, _words(name)), Tag.UNKNOWN)


def _words(name: str) -> list[str]:
    return [plain(word) for word in re.findall(r"[^\W\d_]+", name)]
