"""No edit is lost: not to a killed server, a second window, an undo or another file."""

import contextlib

import pytest

from malbp.app.desk import Desk
from malbp.app.work.library import Library
from malbp.app.work.store import Store
from malbp.parallel import held_files
from tests.app.client import PLAN, Client, RefusedError
from tests.cli.running import run, start


@contextlib.contextmanager
def killed_afterwards(folder, *arguments):
    with start("app", "--no-browser", *arguments, env={"MALBP_APP_DIR": str(folder)}) as process:
        try:
            yield Client(process.stdout.readline().decode().strip())
        finally:
            process.kill()


def test_work_that_is_held_is_not_begun_afresh(editing, monkeypatch):
    """A virus scanner's hold is no damage."""

    def held(*_):
        raise PermissionError

    editing.set(takt="12")
    with monkeypatch.context() as patch:
        patch.setattr(held_files, "PAUSES", ())
        patch.setattr(Store, "keep_only", held)
        with pytest.raises(RefusedError, match="open in another program"):
            editing.open_plan()
    assert editing.open_plan()["line"]["cycle"] == 12


def test_a_killed_server_loses_no_edit(tmp_path):
    """The plan, pins, settings, scenarios and both directions of the history all come back."""
    with killed_afterwards(tmp_path) as first:
        first.open_plan()
        first.move("f", 1, 1, 0)
        first.do("keep", name="Broken")
        first.do("pin", task="a", on=True)
        first.set(takt="12", stations="many")
        first.do("add-worker", station=3)
        before = first.do("undo")
    with killed_afterwards(tmp_path) as second:
        assert second.address.path != first.address.path
        assert second.view["work"] == before
        assert second.ask("comparison", variation="0")["columns"][1]["name"] == "Broken"
        assert second.do("redo")["undo"] == "add a worker"
        while second.do("undo")["undo"]:
            pass
        assert second.stations == PLAN


def test_the_same_file_goes_on_where_it_was_left(editing):
    """Opening another file, or the same one again, discards nothing."""
    edited = editing.move("e", 3, 1, 0)
    editing.do("example", example="cab")
    assert editing.open_plan() == edited
    assert "back where you left it" in editing.view["notice"]
    editing.do("start-over")
    assert editing.stations == PLAN


def test_a_stale_window_cannot_overwrite(server, editing):
    """Its change was meant for a plan that is gone, so it is refused."""
    other = Client(server.address)
    editing.move("e", 3, 1, 0)
    with pytest.raises(RefusedError, match="409 The work was changed in another window"):
        other.do("drop-worker", station=2, worker=2)


def test_a_second_server_sees_the_edits_of_the_first(server, editing):
    """Both work on one folder, so each looks there before it changes anything."""
    second = Desk(Library(server.desk.library.folder))
    second.resume_latest()
    editing.move("e", 3, 1, 0)
    second.refresh()
    assert second.project.state.plan.station_by_task()["e"] == 3


def test_damaged_work_does_not_stop_the_app(server, editing):
    """The app starts empty, and the file can be opened afresh."""
    for path in server.desk.project.store.folder.iterdir():
        path.write_text("{")
    second = Desk(Library(server.desk.library.folder))
    second.resume_latest()
    assert second.project is None
    editing.open_plan()
    assert editing.stations == PLAN


def test_undo_leaves_the_scenarios(editing):
    """Try one thing, keep it, undo it and try another: both can then be compared."""
    editing.move("e", 3, 1, 0)
    editing.do("drop-worker", station=2, worker=2)
    editing.do("keep", name="Three")
    editing.do("undo")
    editing.do("undo")
    editing.move("d", 3, 1, 0)
    today, three, now = editing.ask("comparison", variation="0")["columns"]
    assert [c["data"]["plans"][0]["workers"] for c in (today, three, now)] == [4, 3, 4]
    assert [c["moves"] for c in (today, three, now)] == [0, 1, 1]
    # The slowest station sets the takt: 4 + 5, then 2 + 8, then 3 + 8.
    assert [(c["run"]["takt"], c["run"]["holds"]) for c in (today, three, now)] == [
        (9, True),
        (10, True),
        (11, False),
    ]


def test_command_refuses_a_missing_file_and_a_busy_port(server, tmp_path, monkeypatch):
    """Each gets one message, and no server is started."""
    monkeypatch.setenv("MALBP_APP_DIR", str(tmp_path))
    assert "no such file" in run("app", tmp_path / "none.xlsx", status=2).output
    port = Client(server.address).address.port
    assert f"cannot use port {port}" in run("app", "--port", port, status=2).output
