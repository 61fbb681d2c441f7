import pytest

from planner.errors import InputError
from planner.scenario.loading import load_scenario


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_with_windows_line_ends_is_read(load, smallest, encoding):
    scenario = load(text=(smallest + "name: Łódź\n").replace("\n", "\r\n").encode(encoding))
    assert (scenario.name, scenario.warnings) == ("Łódź", ())
    assert scenario.place("name") == "week.yaml:9 name"


def test_western_windows_text_is_read_with_a_warning(load, smallest):
    scenario = load(text=(smallest + "name: “Größe”").encode("cp1252"))
    assert scenario.name == "Größe"
    assert scenario.warnings[0].startswith("week.yaml:9: this line is not in UTF-8")


@pytest.mark.parametrize(
    "name", ["Служба".encode("cp1251"), "受付窓口".encode("cp932"), "Zürich".encode() + b" \xe9"]
)
def test_other_code_pages_are_refused_rather_than_garbled(mistakes, smallest, name):
    (mistake,) = mistakes(text=smallest.encode() + b"name: " + name)
    assert mistake.startswith("week.yaml:9: this line is not in UTF-8")


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("name: “North: nights”  # note", "North: nights"),
        ("name: \u2018Ann\u2019s team\u2019", "Ann\u2019s team"),
        ("name: The “late” team", "The “late” team"),
        ("name:\u00a0North", "North"),
        ("name:\tNorth\t# note\n\t", "North"),
        ("name: North\n---\n", "North"),
        ("name: 2027.10", "2027.10"),
    ],
)
def test_pasted_punctuation_is_read_as_it_was_meant(load, smallest, line, name):
    assert load(text=smallest + line).name == name


def test_a_copied_code_fence_is_ignored(load, smallest):
    assert load(text=f"```yaml\n{smallest}```\n").place("week") == "week.yaml:2 week"


@pytest.mark.parametrize(
    ("right", "wrong", "line", "words"),
    [
        ("  history", "\thistory", 3, "indented with a tab"),
        ("wage: 18", "wage:18", 7, "a colon and a space"),
        ("      shift", "     shift", 8, "does not fit with line 7"),
        ("calls.csv", '"calls.csv', 3, "quote that is not closed"),
        ("calls.csv", "[calls.csv", 3, "not closed"),
        ("calls.csv", "*.csv", 3, "Put it in quotes"),
        ("calls.csv", r'"C:\data\calls.csv"', 3, "backslash"),
        ("calls.csv", "a: b", 3, "second colon"),
        ("calls.csv", "calls\x07.csv", 3, "control character"),
        ("staff:", "---\nstaff:", 5, "second scenario"),
        ("calls.csv", "&loop [*loop]", 3, "nest or repeat"),
    ],
)
def test_broken_yaml_is_explained_at_its_line(mistakes, smallest, right, wrong, line, words):
    (mistake,) = mistakes(text=smallest.replace(right, wrong))
    assert mistake.startswith(f"week.yaml:{line}: ")
    assert words in mistake


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"# to do\n", "empty"),
        (b"time,calls\n2027-03-01 08:00,5\n", "has no keys"),
        (b"PK\x03\x04", "spreadsheet"),
    ],
)
def test_a_file_that_is_no_scenario_is_refused(mistakes, content, words):
    (mistake,) = mistakes(text=content)
    assert words in mistake


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "week.yaml.txt").touch()
    with pytest.raises(InputError, match=r"no such file\. Did you mean week\.yaml\.txt"):
        load_scenario(tmp_path / "week.yaml")


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="this is a folder"):
        load_scenario(tmp_path)
