"""On Windows, a file that another program has open cannot be replaced or deleted."""

from pathlib import Path

import pytest

from malbp import InputError
from malbp.app.desk import Desk, described
from malbp.app.files.opening import open_file
from malbp.app.stored.library import Library
from malbp.app.stored.project import HEAD, Project
from malbp.io.files.atomic import write_text
from malbp.parallel import held_files
from tests.cli.running import run


@pytest.fixture
def hold(monkeypatch):
    """Refuse, so many times, to rename, replace or delete the files that match a pattern."""
    refusals = {}
    monkeypatch.setattr(held_files, "PAUSES", (0, 0, 0))

    def refusing(action):
        def attempt(*paths, **named):
            for pattern, left in refusals.items():
                if left and any(path.match(pattern) and path.exists() for path in paths):
                    refusals[pattern] -= 1
                    raise PermissionError(13, "Access is denied")
            return action(*paths, **named)

        return attempt

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    return lambda pattern, times=1000: refusals.update({pattern: times})


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_scanner_is_waited_for(hold, tmp_path):
    write_text(tmp_path / "a.csv", "old")
    hold("a.csv", times=3)
    write_text(tmp_path / "a.csv", "new")
    assert contents(tmp_path) == {"a.csv": "new"}


def test_a_held_file_stays_and_the_new_one_gets_a_free_name(hold, tmp_path):
    write_text(tmp_path / "a.csv", "old")
    write_text(tmp_path / "a (2).csv", "another")
    hold("a.csv")
    with pytest.raises(InputError, match=r"a\.csv: .*open in another program.*a \(3\)\.csv"):
        write_text(tmp_path / "a.csv", "new")
    assert contents(tmp_path) == {"a.csv": "old", "a (2).csv": "another", "a (3).csv": "new"}


def test_a_held_temporary_file_is_copied(hold, tmp_path):
    hold(".malbp-*")
    write_text(tmp_path / "a.csv", "new")
    assert (tmp_path / "a.csv").read_text() == "new"


def test_one_held_output_loses_no_other(hold, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.json").write_text("old")
    hold("a.json")
    assert "a (2).json" in run("example", "cab", "--json=a.json", "--csv=a.csv", status=2).output
    assert set(contents(tmp_path)) == {"a.json", "a (2).json", "a.csv"}


def project_in(folder):
    return open_file(Desk(Library(folder)), None, "line.csv", b"Task,Time,After\na,1,\nb,2,a\n")


def test_the_app_keeps_changes_while_its_files_are_held(hold, tmp_path):
    """They are there after a restart, and the stand-ins go once the head can be replaced."""
    project = project_in(tmp_path)
    hold(HEAD)
    hold("parts/[!.]*")
    for takt in ("2", "3", "2", "4"):
        project.commit(project.state.replace(settings={"takt": takt}), "change a setting")
    reopened = Project(project.folder, described)
    assert (reopened.state.settings, len(reopened.head.history)) == ({"takt": "4"}, 5)
    hold(HEAD, times=0)
    reopened.step(-1)
    project.refresh()
    assert project.state.settings == {"takt": "2"}
    assert [path.name for path in project.folder.glob("*.json")] == [HEAD]


def test_held_work_is_not_half_deleted(hold, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    project = project_in(tmp_path)
    monkeypatch.setattr(Path, "rename", refuse)
    with pytest.raises(InputError, match="open in another program"):
        Library(tmp_path).delete(project.id)
    assert Project(project.folder, described).head == project.head
