import pytest
from typer.main import get_command

import planner
from planner.cli.app import app
from planner.inputs.sources import read_forecast
from planner.scenario.loading import load_scenario


def queues(*names):
    rows = (f"2027-01-04 {hour}:00,{name},3\n" for hour in (9, 10) for name in names)
    return f"time,queue,calls\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Qualité", "Rückruf")),
        ("cp1251", ("Поддержка", "Продажи")),
        ("cp932", ("サポート", "営業")),
        ("cp932", ("予約センター", "修理受付")),
        ("utf-16-le", ("Sales", "Support")),
    ],
)
def test_a_guess_draws_one_warning_and_a_given_encoding_none(read, encoding, names):
    content = queues(*names).encode(encoding)
    guessed, given = read(content), read(content, encoding=encoding)
    assert guessed.queues == given.queues == names
    (warning,) = guessed.warnings
    assert "which is a guess. Confirm or change it with `encoding=`" in warning
    assert not given.warnings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("name", ["Sales", "Qualité"])
@pytest.mark.parametrize("given", [None, "cp932"])
def test_text_that_shows_its_encoding_draws_no_warning(read, encoding, name, given):
    table = read(queues(name).encode(encoding), encoding=given)
    assert (table.queues, table.warnings) == ((name,), ())


def test_an_encoding_that_does_not_fit_is_refused(refused):
    assert "not text in the encoding utf-8" in refused(
        queues("é").encode("cp1252"), encoding="utf-8"
    )


@pytest.mark.parametrize("name", ["klingon", "hex", "rot13", "idna", "cp037", "", "a\0", 7])
def test_a_name_that_is_no_encoding_is_refused(save, name):
    with pytest.raises(planner.InputError, match=r"`encoding=`: .* is not a known encoding"):
        planner.history(save(queues("Sales")), encoding=name)


def test_every_command_that_takes_columns_takes_an_encoding():
    for command in get_command(app).commands.values():
        names = {parameter.name for parameter in command.params}
        assert ("columns" in names) == ("encoding" in names)


def test_the_functions_and_the_scenario_pass_the_encoding_on(office, tmp_path):
    """No guess finds this old Macintosh encoding."""
    path = tmp_path / "calls.csv"
    path.write_bytes(queues("Qualité", "Sales").encode("mac_roman"))
    options = {"queue": "Qualité", "encoding": "mac_roman"}
    assert planner.history(path, **options).calls == 6
    assert len(planner.staff(path, handle_time="3min", **options).periods) == 2
    written = planner.init(path, out=tmp_path / "new.yaml", **options).scenario
    assert load_scenario(written).demand.encoding == "mac_roman"
    scenario = load_scenario(office, {f"demand.{key}": value for key, value in options.items()})
    assert read_forecast(scenario, []).calls[0, 9] == 3
