"""On Windows, names of files are expanded, and no other value is."""

import copy
from pathlib import Path

import click
import pytest

from malbp.cli import main
from malbp.cli.file_names import expand_file_names


@pytest.fixture
def parse(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    for name in ("b.json", "a.json", "plan1.csv", "plan[1].csv"):
        Path(name).touch()

    def parse(name, *arguments):
        command = copy.copy(main.get_command(None, name))
        command.params = [copy.copy(parameter) for parameter in command.params]
        expand_file_names(command)
        return command.make_context(name, list(arguments)).params

    return parse


def test_wildcards_name_many_lines(parse):
    given = parse("gap", "*.json", "plan[1].c?v", "none*", "--sheet", "*", "--unit", "$HOME")
    assert given["lines"] == ("a.json", "b.json", "plan[1].csv", "none*")
    assert (given["sheet"], given["unit"]) == ("*", "$HOME")


def test_one_file_is_never_guessed_among_many(parse, tmp_path):
    given = parse("solve", "a*", "--json", "~/out.json", "--html", "~old.html")
    assert (given["line"], given["html"]) == ("a.json", "~old.html")
    assert Path(given["json_file"]) == tmp_path / "out.json"
    with pytest.raises(click.BadParameter, match=r"\*\.json matches 2 files"):
        parse("solve", "*.json")
