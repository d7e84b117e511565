"""`malbp solve`."""

import json

import pytest

import malbp.solving.solve
from malbp import Line, Task
from malbp.cli.group import BUG
from malbp.io import read_plans, read_result, write_line
from malbp.problem.errors import SolverBugError
from malbp.search.method import Method
from tests.cli.running import QUICK, run


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def use_search(monkeypatch, search):
    monkeypatch.setattr(malbp.solving.solve, "load_method", lambda _: Method(search=search))


def test_solve_prints_front_plan_and_proof():
    """The text holds the front, every task, the bound and exactly what is proved."""
    text = run("solve", "example:cab", "--method", "dp", "--json", "r.json").stdout
    result = read_result("r.json")
    assert f"Plan 1 of {len(result.plans)}" in text
    assert all(" ".join(tasks) in text for crew in result.plans[0].stations for tasks in crew)
    assert "no plan offers a better trade-off" in text
    assert f"Status: optimal, lower bound {result.plans[0].workers} workers, gap 0" in text


def test_solve_json_to_standard_output_is_only_json():
    """With --json - the text is left out, and every flag reaches the result."""
    flags = "--cycle-time 60 --stations 2 --max-workers 3 --mix A=1,B=2 --cycle-rule every-product"
    flags += " --seed 7 --threads 1 --workers 4 --max-load-std 30 --max-cycle-deviation 90"
    outcome = run(
        "solve", "example:cab", *QUICK, *flags.split(), "--weights", "9,1,0", "--json", "-"
    )
    result = json.loads(outcome.stdout)
    line, settings = result["line"], result["settings"]
    assert (line["cycle_time"], line["max_workers"], line["products"]) == (60, 3, {"A": 1, "B": 2})
    assert (line["cycle_rule"], settings["seed"], settings["threads"]) == ("every-product", 7, 1)
    assert list(settings["goal"].values()) == ["weighted", [9, 1, 0], 4, 30, 90]


def test_solve_without_a_plan_exits_3_and_still_writes():
    """The cause and a remedy are shown, and the remedy works when typed back."""
    command = ["solve", "example:cab", "--method", "dp", "--evaluations", "100000"]
    text = run(
        *command, "--cycle-time", "30", "--json", "r.json", "--html", "r.html", status=3
    ).stdout
    assert read_result("r.json").status == "infeasible"
    assert "No plan exists, and that is proved" in text
    advice = next(row for row in text.splitlines() if "Try --cycle-time" in row)
    run(*command, *advice.split("Try ")[1].split())
    assert "Try" not in run(*command, "--cycle-time", "30", "--no-explain", status=3).stdout


def test_solve_set_beats_the_parameter_file(tmp_path):
    """Both reach the method, with numbers as numbers."""
    (tmp_path / "p.toml").write_text("population = 20\nmutation = 0.5\n")
    flags = ["--parameters", "p.toml", "--set", "mutation=.25", "--set", "de-scale=1"]
    result = json.loads(run("solve", "example:cab", *QUICK, *flags, "--json", "-").stdout)
    tuned = result["settings"]["parameters"]
    assert (tuned["population"], tuned["mutation"], tuned["de_scale"]) == (20, 0.25, 1)


def test_solve_plan_chooses_what_is_shown_and_written():
    """--plan 2 goes into the workbook; a number past the front wastes no search."""
    command = ["solve", "example:cab", "--method", "dp", "--json", "r.json", "--xlsx", "r.xlsx"]
    assert "\nPlan 2 of " in run(*command, "--plan", "2").stdout
    assert read_plans("r.xlsx")[0].stations == read_result("r.json").plans[1].stations
    assert "no plan 999" in run(*command, "--plan", "999").stderr


def test_solve_current_shows_before_after_and_moves():
    """Each task that changes station is listed, within the limit."""
    run("solve", "example:cab", "--method", "dp", "--cycle-time", "100", "--json", "today.json")
    flags = ["--method", "dp", "--current", "today.json", "--max-moves", "3", "--json", "new.json"]
    text = run("solve", "example:cab", *flags).stdout
    moves = read_plans("new.json")[0].moves_from(read_plans("today.json")[0])
    rows = [row.split() for row in text.splitlines()]
    assert ["Before", "After"] in rows
    assert f"Tasks that change station: {len(moves)} (3 allowed)" in text
    listed = text.partition("Changes at")[2].replace(",", " ").split()
    assert moves and all(move.task in listed for move in moves)


def test_solve_may_replace_its_warm_start():
    """A run may go on from a result into the same file, which then says what it began with."""
    run("solve", "example:cab", *QUICK, "--json", "r.json")
    before = read_plans("r.json")
    run("solve", "example:cab", "--method", "dp", "--warm-start", "r.json", "--json", "r.json")
    assert read_result("r.json").settings.warm_start == before


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--json line.json", "is an input of this command"),
        ("--html ./sub/../line.json", "is an input of this command"),
        ("--json out --html out", "already written by --json"),
        ("--json missing/r.json", "the folder missing does not exist"),
        ("--html sub", "this is a folder"),
        ("--html -", "--html needs the name of a file"),
        ("--xlsx r.xls", "must end in .xlsx"),
        (f"--json {'x' * 300}", "cannot write this file"),
        ("--cycle-time nan", "not a finite number"),
        ("--cycle-time 5,5", "write decimals with a point"),
        ("--stations 0", "not a whole number from 1 up"),
        ("--mix A", "PRODUCT=DEMAND"),
        ("--mix A=1,A=2", "given twice"),
        ("--mix A=1,Z=2", "'Z'"),
        ("--weights 1,2", "not three numbers"),
        ("--weights 0,0,0", "not all 0"),
        ("--goal workers --weights 1,0,0", "weights replace the goal"),
        ("--time-limit 0", "not above 0"),
        ("--seed -1", "seed must be"),
        ("--max-moves 2", "needs --current"),
        ("--current line.json", "a line, not a plan"),
        ("--warm-start nothing.json", "nothing.json"),
        ("--set colour=red", "no parameter 'colour'"),
        ("--parameters line.json", "not TOML"),
    ],
)
def test_solve_refuses_bad_usage_before_the_search(tmp_path, monkeypatch, flags, message):
    """One message, exit status 2, and no search."""
    use_search(monkeypatch, lambda *_: pytest.fail("the search ran"))
    run("example", "cab", "--json", "line.json")
    (tmp_path / "sub").mkdir()
    outcome = run("solve", "line.json", *flags.split(), status=2)
    assert message in outcome.stderr
    assert outcome.stdout == ""


def test_solve_saves_the_rest_when_one_output_fails(tmp_path, monkeypatch):
    """A folder that vanishes during the search costs only its own file."""
    (tmp_path / "gone").mkdir()
    use_search(monkeypatch, lambda *_: (tmp_path / "gone").rmdir())
    flags = ["--no-explain", "--json", "gone/r.json", "--html", "r.html"]
    assert "gone" in run("solve", "example:cab", *flags, status=2).stderr
    assert (tmp_path / "r.html").exists()


def test_solve_reports_a_solver_bug_loudly(monkeypatch):
    """It has an exit status of its own, and no plan is shown."""

    def search(*_):
        raise SolverBugError("a plan scores wrongly")

    use_search(monkeypatch, search)
    outcome = run("solve", "example:cab", status=BUG)
    assert "BUG IN MALBP: a plan scores wrongly" in outcome.stderr
    assert outcome.stdout == ""


def test_solve_keeps_users_text_as_text():
    """Markup and emoji codes are printed as they are, and control codes are spelt out."""
    ids = ["[bold]x[/]", ":smile:", "\x1b[2J", "=1+1", "装配", "a\rb"]
    tasks = [Task(task_id, {"A": 1}) for task_id in ids]
    line = Line(tasks=tasks, products={"A": 1}, cycle_time=9, stations=1, name="[red]\x07")
    write_line(line, "line.json")
    text = run("solve", "line.json", "--method", "dp").stdout
    assert all(part in text for part in ("[bold]x[/]", ":smile:", "\\x1b[2J", "装配", "[red]\\x07"))
    assert "\x1b" not in text


def test_solve_open_stations_beats_the_files_count():
    """The count is then found, and comes with its bound."""
    flags = ["--stations", "open", "--method", "dp", "--json", "-"]
    result = json.loads(run("solve", "example:axle", *flags).stdout)
    assert result["stations_lower_bound"] == result["line"]["stations"]
    refusal = run("solve", "example:axle", *flags, "--max-workers", "1,2,2", status=2).stderr
    assert "add --max-workers N" in refusal
