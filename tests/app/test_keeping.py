"""No edit is lost: not to a killed server, a second window, an undo or another file."""

import contextlib
import io

import openpyxl
import pytest

from malbp.app.desk import Desk, present
from malbp.app.stored.library import Library
from malbp.app.stored.parts import Parts
from malbp.parallel import held_files
from tests.app.client import PLAN, Client, RefusedError, restarted
from tests.cli.running import run, start


@contextlib.contextmanager
def killed_afterwards(folder, *arguments):
    with start("app", "--no-browser", *arguments, env={"MALBP_APP_DIR": str(folder)}) as process:
        try:
            yield Client(process.stdout.readline().decode().strip())
        finally:
            process.kill()


def test_work_that_is_held_is_not_begun_afresh(server, editing, monkeypatch):
    """A virus scanner's hold is no damage."""

    def held(*_):
        raise PermissionError

    editing.set(takt="12")
    with monkeypatch.context() as patch:
        patch.setattr(held_files, "PAUSES", ())
        patch.setattr(Parts, "keep_only", held)
        later = restarted(server)
        with pytest.raises(RefusedError, match="open in another program"):
            later.open_plan()
    assert later.open_plan()["line"]["cycle"] == 12


def test_a_killed_server_loses_no_edit(tmp_path):
    """The plan, pins, settings, scenarios and both directions of the history all come back."""
    with killed_afterwards(tmp_path) as first:
        first.open_plan()
        first.move("f", 1, 1, 0)
        first.do("keep", name="Broken")
        first.do("pin", task="a", on=True)
        first.set(takt="12", buffers="many")
        first.do("add-worker", station=3)
        before = first.do("undo")
        first.do("example", example="frame226")
        first.do("solve", aim="afresh", seconds=600)
    with killed_afterwards(tmp_path) as second:
        assert second.address.path != first.address.path
        assert "ended during a search, whose plans are lost" in second.view["notice"]
        assert second.do("resume", work=before["key"]) == before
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
    assert present(second.project(second.latest)).plan.station_by_task()["e"] == 3


@pytest.mark.parametrize("damaged", ["project.json", "the present state", "every record"])
def test_damaged_work_stays_in_the_list_with_what_is_left(server, editing, damaged):
    editing.move("e", 3, 1, 0)
    editing.do("keep", name="Three")
    key = editing.do("pin", task="a", on=True)["key"]
    project = server.desk.project(key)
    editing.do("example", example="cab")
    paths = {
        "project.json": [project.folder / damaged],
        "the present state": [project.parts.path(project.head.history[-1][0])],
        "every record": list(project.parts.folder.glob("*.part")),
    }
    for path in paths[damaged]:
        path.write_text("{")
    later = restarted(server)
    assert key in [entry["key"] for entry in later.ask("start")["earlier"]]
    work = later.do("resume", work=key)
    assert "was damaged" in later.view["notice"]
    left = {"project.json": (["a"], 1), "the present state": ([], 1), "every record": ([], 0)}
    assert (work["plan"]["pinnedTasks"], work["scenarios"]) == left[damaged]
    assert work["plan"]["moves"] == [["e", 2]] * (damaged != "every record")


def test_a_project_opens_whole_at_a_colleagues(server, editing):
    """And sent back, it does not overwrite the work that has gone on since."""
    editing.solve()
    editing.move("e", 3, 1, 0)
    editing.do("keep", name="Three")
    sent, saved = editing.do("undo"), editing.ask("export", kind="project.malbp")
    editing.set(takt="12")
    assert editing.upload("Pump project.malbp", saved) | {"key": sent["key"]} == sent
    assert "stays under Earlier work" in editing.view["notice"]
    assert editing.do("resume", work=sent["key"])["line"]["cycle"] == 12
    with pytest.raises(RefusedError, match=r"400 cut\.malbp: This project file is damaged"):
        editing.upload("cut.malbp", saved[:-200])


def test_each_window_acts_on_its_own_project(server, editing):
    """Whatever was opened in another since."""
    second = Client(server.address, named=True)
    form = second.ask("task", task="a")
    editing.do("example", example="cab")
    assert second.saved["line"]["name"] == "Pump"
    assert second.do("edit-task", task="a", **form | {"name": "Mine"})["file"] == "pump.json"
    assert editing.refresh()["undo"] == ""
    assert len(editing.ask("start")["earlier"]) == 2


def test_a_download_of_a_state_that_is_gone_is_refused(server, editing):
    second = Client(server.address, named=True)
    editing.move("e", 3, 1, 0)
    with pytest.raises(RefusedError, match=r"409 .*\(last: move task e\)"):
        second.ask("export", kind="plan.json")


def test_scenarios_go_by_id_and_can_be_renamed_and_brought_back(editing):
    for name in "ABC":
        editing.do("keep", name=name)
    a, b, c, _ = (column["id"] for column in editing.ask("comparison", variation="0")["columns"])
    editing.do("discard", scenario=a)
    editing.do("discard", scenario=b)
    with pytest.raises(RefusedError, match="no longer there"):
        editing.do("discard", scenario=b)
    editing.do("undelete", scenario=a)
    editing.do("rename-scenario", scenario=c, name="=1+1")
    editing.set(pace="demand", demand="360", working_time="1 h", flow="conveyor")
    compared = editing.ask("comparison", variation="0", reference=a)
    rows = {row["label"]: [cell[0] for cell in row["cells"]] for row in compared["rows"]}
    assert [column["name"] for column in compared["columns"]] == ["=1+1", "A", "The plan now"]
    assert rows["Tasks moved"] == ["0", "–", "0"]
    assert rows["Demand"][2] == "360 units in 1 h"
    assert float(rows["A crew may run late by"][2].split()[0]) == 1
    book = io.BytesIO(editing.ask("export", kind="comparison.xlsx", variation="0"))
    cell = openpyxl.load_workbook(book).active["B1"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_going_back_to_a_scenario_loses_no_edit(editing):
    """It is kept as a scenario of its own, or else taken along."""
    editing.do("keep", name="Before")
    editing.change("e", times=["1"])
    assert editing.do("restore", scenario=0)["line"]["work"] == 28
    assert "kept as the scenario" in editing.view["notice"]
    assert editing.do("restore", scenario=1)["line"]["work"] == 27
    assert editing.do("restore", scenario=0, keep_edits=True)["line"]["work"] == 27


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


def test_the_solver_is_compiled_from_the_start_and_a_search_takes_over(server, editing):
    warming = server.desk.warming
    warming.start()
    assert warming._process.wait(timeout=240) == 0
    warming.start()
    started = warming._process
    editing.solve()
    assert started.poll() is not None and warming._process is None
