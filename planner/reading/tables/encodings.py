"""The encoding of a text file: the one that it shows, the one that is given, or else a guess."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from charset_normalizer import from_bytes

from planner.errors import option
from planner.reading.tables.frames import origin_of

ENCODING_OPTION = f"{option('encoding')} (demand.encoding in a scenario)"

_BLOCK = 1 << 16
_SAMPLE = 1 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_OTHER_PAGES = [f"cp{n}" for n in (1250, 1251, *range(1253, 1258), 874, 932, 936, 949, 950)]
# The older standard within each East Asian page, which has the characters in everyday use.
_EVERYDAY = {"cp932": "shift_jis", "gbk": "gb2312", "cp949": "iso2022_kr", "cp950": "big5"}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_BEYOND_ASCII = re.compile(rb"[A-Za-z ]{0,20}[\x80-\xff][A-Za-z \x80-\xff]*")
# The second byte of an East Asian character may look like a sign of ASCII.
_WHOLE_CHARACTERS = re.compile(rb"[A-Za-z ]{0,20}(?:[\x80-\xff][@-~]?[A-Za-z ]*)+")
# Western words have no four accented letters in a row, and no signs among their letters.
_NOT_WESTERN = re.compile(
    rb"[\xc0-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\x81-\x83][\x80-\xff]|[\x86-\x89][A-Za-z\x80-\xff]"
    rb"|[A-Za-z][\xa3\xa5\xaf\xb3\xb9\xbc-\xbf]+[A-Za-z]"
)
_FOREIGN_CELL = re.compile(r'[^,;\t"\r\n]{0,20}[^\x00-\x7f][^,;\t"\r\n]{0,20}')


class TextEncoding(NamedTuple):
    """`name` is one that both Python and a user know."""

    name: str
    is_guess: bool = False


def find_encoding(path: Path, data: bytes, given: str | None = None) -> TextEncoding:
    """A byte-order mark and valid UTF-8 come before `given`, so that files may differ."""
    for encoding in _likely_encodings(data, given):
        stream = io.TextIOWrapper(io.BytesIO(data), encoding.name, newline="")
        with suppress(UnicodeError):
            while (block := stream.read(_BLOCK)) and "\0" not in block:
                pass
            if not block:
                return encoding
    if given:
        raise origin_of(path).error(
            f"this is not text in the encoding {given}.", f"Change or leave out {ENCODING_OPTION}."
        )
    raise origin_of(path).error(
        "this is not text in UTF-8, UTF-16 or a Windows code page, nor a workbook.",
        "Save it as CSV in UTF-8.",
    )


def guess_warning(path: Path, data: bytes, encoding: str) -> str:
    """It shows some text as it was read, by which a user can judge the guess."""
    foreign = _FOREIGN_CELL.search(data[:_BLOCK].decode(encoding, "ignore"))
    return (
        f"{origin_of(path)}: {repr(foreign[0].strip()) if foreign else 'the text'} is read as "
        f"{encoding}, which is a guess. Confirm or change it with {ENCODING_OPTION}."
    )


def _likely_encodings(data: bytes, given: str | None) -> Iterator[TextEncoding]:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            yield TextEncoding(name)
            return
    if given:
        if not data.isascii():
            yield TextEncoding("UTF-8")
        yield TextEncoding(given)
        return
    # In UTF-16, every second byte of Latin text is zero.
    for name, high_bytes in (("UTF-16-LE", data[1:2000:2]), ("UTF-16-BE", data[:2000:2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            yield TextEncoding(name, is_guess=True)
            return
    yield TextEncoding("UTF-8")
    if not _CONTROL.search(start := data[:_SAMPLE]):
        yield from (TextEncoding(name, is_guess=True) for name in _code_pages(start))


def _code_pages(start: bytes) -> list[str]:
    """Likeliest first. Figures would drown the few words that show the language."""
    words, whole = (
        b" ".join(dict.fromkeys(found[0] for found in islice(pattern.finditer(start), 1000)))
        for pattern in (_BEYOND_ASCII, _WHOLE_CHARACTERS)
    )
    pages = []
    if _NOT_WESTERN.search(words):
        pages = [match.encoding for match in from_bytes(words, cp_isolation=_OTHER_PAGES)]
        if not pages or not _reads_as_words(words, pages[0]):
            pages = [page for page in _EVERYDAY if _reads_as_words(whole, page)] + pages
    return [page.replace("cp125", "Windows-125") for page in (*pages, "cp1252")]


def _reads_as_words(words: bytes, page: str) -> bool:
    """Whether all that lies beyond ASCII is letters in everyday use, or their punctuation."""
    try:
        text = words.decode(page)
        text.encode(_EVERYDAY.get(page, page))
    except UnicodeError:
        return False
    if re.search(r"[\uff61-\uff9f]|[A-Za-z][\u0370-\u06ff]|[\u0370-\u06ff][A-Za-z]", text):
        # Half-width kana, and words in two alphabets, come of reading with the wrong page.
        return False
    return all(one.isascii() or unicodedata.category(one)[0] in "LMPZ" for one in text)
