"""From a scenario file, whatever program saved it, to its YAML entries.

Every value stays text until its key is known. YAML's own guesses would turn the time `10.30` into
the number 10.3 and the contract `007` into 7.
"""

import codecs
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, ReusedAnchorWarning
from ruamel.yaml.events import CollectionEndEvent, CollectionStartEvent
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.reader import ReaderError

from planner.errors import BadValueError, InputError, Issue
from planner.reading.tables.limits import read_at_most
from planner.scenario.source import Entry, Key, Mistake, nearest
from planner.scenario.values import quoted

# The words that stand for a key that is left out.
NOTHING = ("none", "null", "~")
DEEPEST = 50

_MOST_ENTRIES = 20_000
_LARGEST_FILE = 1_000_000
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOCUMENTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")
_CURLY_VALUE = re.compile(
    r"(^ *|[:-] +|[\[{,] *)"
    r"(?:[\u201c\u201d\u201e]([^\u201c\u201d\"\n]*)[\u201c\u201d\"]"
    r"|\"([^\u201c\u201d\"\n]*)\u201d"
    r"|[\u2018\u2019]([^\u2018\n]*?)[\u2019'])"
    r"(?= *(?:$|[,:\]}#]))",
    re.MULTILINE,
)


class YamlError(BadValueError):
    """Text that cannot be read any further."""

    def __init__(self, line: int, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.line = line


@dataclass
class ParsedYaml:
    """The entries of a text (None if it says nothing), and the line of each repeated key."""

    root: Entry | None = None
    duplicates: list[tuple[int, Mistake]] = field(default_factory=list)
    size: int = 0


def read_text(path: Path) -> tuple[str, list[str]]:
    """The file's text with plain line ends, and a warning if its encoding had to be guessed."""
    data = _read_bytes(path)
    not_text = _refusal(
        path.name,
        "this is not plain text, but perhaps a spreadsheet or a formatted document.",
        "Give the scenario file (.yaml), saved as plain text in UTF-8.",
    )
    if data.startswith(_DOCUMENTS):
        raise not_text
    warnings = []
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise not_text from None
        line = data.count(b"\n", 0, error.start) + 1
        if not _is_western(data):
            message = "this line is not in UTF-8, and its letters cannot be made out."
            remedy = "Save the file again with the encoding UTF-8."
            raise _refusal(path.name, message, remedy, line) from None
        text = data.decode("cp1252")
        warnings.append(
            f"{path.name}:{line}: this line is not in UTF-8, so the file was read as Western "
            "European Windows text. If names come out wrong, save it as UTF-8."
        )
    if "\0" in text:
        raise not_text
    # Old Windows programs end a file with Ctrl-Z.
    return re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a"), warnings


def tab_indented_lines(text: str) -> list[int]:
    """The lines whose depth is unknown, since a tab has no fixed width."""
    lines = enumerate(text.split("\n"), start=1)
    return [number for number, line in lines if re.match(r" *\t\s*[^\s#]", line)]


def parse_yaml(text: str) -> ParsedYaml:
    """Read YAML 1.2. A key whose value is `none` counts as left out."""
    # A code fence comes along when an example is copied; a directive would change the version.
    text = re.sub(r"(?m)^(?:```|%YAML).*", "", _plain_punctuation(text))
    parsed = ParsedYaml()
    try:
        with warnings.catch_warnings(action="ignore", category=ReusedAnchorWarning):
            _check_size(text)
            nodes = [node for node in YAML(pure=True).compose_all(text) if node.value != ""]
        if len(nodes) > 1:
            raise YamlError(
                _line(nodes[1]), "a second scenario starts here.", "Remove the --- line above it."
            )
        if nodes:
            parsed.root = _entry(nodes[0], _line(nodes[0]), (), parsed)
    except MarkedYAMLError as error:
        raise _explained(error, text.split("\n")) from None
    except ReaderError as error:
        raise YamlError(
            text.count("\n", 0, error.position) + 1,
            "this line holds an invisible control character.",
            "Type the line again.",
        ) from None
    except RecursionError:
        # A mapping that merges itself with << gets no deeper, and so passes the limit on depth.
        raise _too_intricate(1) from None
    return parsed


def _read_bytes(path: Path) -> bytes:
    if "\0" in str(path):
        raise _refusal(repr(str(path)), "no file can have this name.", "Check the name.")
    try:
        if path.is_dir():
            raise _refusal(str(path), "this is a folder.", "Name the scenario file (.yaml) in it.")
        with path.open("rb") as file:
            data = read_at_most(file, _LARGEST_FILE + 1)
    except FileNotFoundError:
        similar = nearest(path.name, (other.name for other in path.parent.glob("*.y*ml*")))
        remedy = f"Did you mean {similar}?" if similar else "Check the name and the folder."
        raise _refusal(str(path), "there is no such file.", remedy) from None
    except OSError as error:
        message = f"the file cannot be opened ({error.strerror})."
        raise _refusal(str(path), message, "Check its name, and that you may read it.") from None
    if len(data) > _LARGEST_FILE:
        remedy = "Give the scenario file (.yaml), and name files of calls in it under demand."
        raise _refusal(path.name, "this is too large for a scenario.", remedy)
    return data


def _refusal(file: str, message: str, remedy: str, line: int | None = None) -> InputError:
    return InputError(Issue(file=file, line=line, message=message, remedy=remedy))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return "utf-8"


def _is_western(data: bytes) -> bool:
    """Western text has accents here and there, where other scripts have whole words of them."""
    runs = re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\x90\x98-\x9f\xa1-\xff]{3}", data)
    partly_utf8 = not data.decode("utf-8", errors="ignore").isascii()
    return not runs and not partly_utf8


def _plain_punctuation(text: str) -> str:
    """Undo what word processors and web pages do to spaces, list dashes and quotes."""
    text = re.sub(r"[\ufeff\u200b\u2060]", "", text)
    text = re.sub(r"[\t\u00a0\u2002-\u200a\u202f\u3000]", " ", text)
    text = re.sub(r"(?m)^( *)[\u2013\u2014\u2022](?= )", r"\1-", text)
    return _CURLY_VALUE.sub(_straight_quotes, text)


def _straight_quotes(match: re.Match[str]) -> str:
    # Single quotes keep the backslashes of a Windows path.
    before, *values = match.groups("")
    return before + "'" + "".join(values).replace("'", "''") + "'"


def _check_size(text: str) -> None:
    """This stops early, where building the whole tree could take minutes."""
    depth = 0
    for count, event in enumerate(YAML(pure=True).parse(text)):
        depth += isinstance(event, CollectionStartEvent) - isinstance(event, CollectionEndEvent)
        if depth > DEEPEST or count > _MOST_ENTRIES:
            raise _too_intricate(event.start_mark.line + 1)


def _too_intricate(line: int) -> YamlError:
    message = (
        f"the values nest or repeat too often to be read: the limits are {DEEPEST} levels and "
        f"{_MOST_ENTRIES:,} entries."
    )
    return YamlError(line, message, "Write them out plainly.")


def _line(node: Node) -> int:
    return int(node.start_mark.line) + 1


def _is_nothing(node: Node) -> bool:
    return isinstance(node, ScalarNode) and not node.style and node.value.lower() in NOTHING


def _entry(node: Node, line: int, key: Key, parsed: ParsedYaml) -> Entry:
    parsed.size += 1
    if parsed.size > _MOST_ENTRIES or len(key) > DEEPEST:
        raise _too_intricate(line)
    if isinstance(node, MappingNode):
        return Entry(_entries_by_name(node, key, parsed), line)
    if isinstance(node, SequenceNode):
        items = enumerate(node.value)
        return Entry([_entry(item, _line(item), (*key, i), parsed) for i, item in items], line)
    return Entry(node.value.strip(), line)


def _entries_by_name(node: MappingNode, key: Key, parsed: ParsedYaml) -> dict[str, Entry]:
    own: dict[str, Entry] = {}
    inherited: dict[str, Entry] = {}
    first_lines: dict[str, int] = {}
    for name_node, value in node.value:
        line = _line(name_node)
        if not isinstance(name_node, ScalarNode):
            raise YamlError(line, "a key is in brackets.", "Write it plainly, as in sat,sun.")
        name = name_node.value.strip()
        if name in first_lines:
            message = f"this key is already given on line {first_lines[name]}."
            parsed.duplicates.append((line, Mistake((*key, name), message, "Keep only one.")))
            continue
        first_lines[name] = line
        if name == "<<":
            inherited = _merged(value, key, parsed)
        elif not _is_nothing(value):
            own[name] = _entry(value, line, (*key, name), parsed)
    return {name: entry for name, entry in inherited.items() if name not in first_lines} | own


def _merged(node: Node, key: Key, parsed: ParsedYaml) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for base in node.value if isinstance(node, SequenceNode) else [node]:
        held = _entry(base, _line(base), key, parsed).value
        if not isinstance(held, dict):
            raise YamlError(_line(node), "<< copies keys, but there are none.", "Write them out.")
        entries = held | entries
    return entries


def _explained(error: MarkedYAMLError, lines: list[str]) -> YamlError:
    """The parser's complaint in a planner's words, at the line most likely to be at fault."""
    complaint = f"{error.context} {error.problem}"
    noticed = min(error.problem_mark.line, len(lines) - 1)
    began = error.context_mark.line if error.context_mark else noticed
    unclosed = [i for i in range(noticed + 1) if re.match(r'[^#"]*: +"[^"]*$', lines[i])]
    above = [i for i in range(noticed) if lines[i].split("#")[0].strip()][-1:]
    cramped = [i for i in (*above, noticed) if _lacks_colon_and_space(lines[i])]

    def at(index: int, fault: str, remedy: str) -> YamlError:
        return YamlError(index + 1, f"{quoted(lines[index])} {fault}", remedy)

    if "escape" in complaint:
        return at(noticed, "has a backslash inside double quotes.", "Use / or single quotes.")
    if unclosed or "quoted scalar" in complaint:
        return at((unclosed or [began])[0], "opens a quote that is not closed.", "Close it.")
    if "flow" in complaint:
        opened = began if "node" not in complaint or not above else above[0]
        return at(
            opened, "has a [ or { that is not closed, or lacks a comma.", "Add what is missing."
        )
    if "alias" in complaint or "cannot start any token" in complaint:
        return at(noticed, "has a value that starts with a special sign.", "Put it in quotes.")
    if cramped or "simple key" in complaint:
        fault = "lacks a colon and a space after its key."
        return at((cramped or [began])[0], fault, "Write it as key: value.")
    if "mapping values" in complaint and lines[noticed].split("#")[0].count(": ") > 1:
        return at(
            noticed, "has a second colon.", "Give one key a line, or put the value in quotes."
        )
    other = f"line {above[0] + 1}" if above else "the lines around it"
    remedy = (
        "Check the quotes and the indentation of both: keys of one group start in the same column."
    )
    return at(noticed, f"does not fit with {other}.", remedy)


def _lacks_colon_and_space(line: str) -> bool:
    words = line.split("#")[0].strip()
    return words[:1].isalpha() and not re.search(r":( |$)", words)
