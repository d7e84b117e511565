"""What each release saved still opens whole, and what it documented still works.

tests/released was written by release 49a9f8f, and each folder named after a later release by that
one. Never edit them, or make them anew. surface.json lists a release's public names with their
arguments, its flags, its methods' parameters and its app's requests. app/ is the work that its app
stored, and app.json what that app gave back of it.
"""

import csv
import dataclasses
import importlib
import inspect
import json
import shutil
import threading
from pathlib import Path

import pytest

import malbp
from malbp.app.desk import Desk
from malbp.app.server.running import Server
from malbp.app.stored.library import Library
from malbp.cli import main
from malbp.examples import EXAMPLES, example
from malbp.io import read_plans, read_result, write_line, write_result
from malbp.solving.methods import load_method
from malbp.study.campaign import store
from tests.app.client import Client, RefusedError
from tests.app.stored_work import walk_through
from tests.cli.running import run
from tests.support import ROOT

FIRST, SECOND = "49a9f8f", "9934783"
FOLDERS = {FIRST: ROOT / "tests" / "released", SECOND: ROOT / "tests" / "released" / SECOND}
SURFACES = {
    release: json.loads((folder / "surface.json").read_text())
    for release, folder in FOLDERS.items()
}
WITH_APP = [release for release, surface in SURFACES.items() if "app" in surface]
SWEEPS = {FIRST: "--cycle-time 56,60", SECOND: "--cycle-time 30,34 --drift 0,3"}
READING = "--cycle-time 60 --stations 2 --max-workers 2 --mix A=3 --cycle-rule average"
READING += " --column time=Minutes --encoding cp1252 --decimal . --edges arcs.csv"
LIMITS = "--workers 4 --max-load-std 50 --max-cycle-deviation 200"
SEARCH = "--method dp --time-limit 600 --evaluations 100000 --seed 1 --threads 1"
SEARCH += " --parameters tuning.toml --set memory_mb=200"


@pytest.fixture(params=FOLDERS)
def release(request):
    return request.param


@pytest.fixture
def folder(release, tmp_path, monkeypatch):
    """Work in a copy of a release's files."""
    others = shutil.ignore_patterns(*FOLDERS)
    shutil.copytree(FOLDERS[release], tmp_path, ignore=others, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def app(folder):
    """A client of today's app, on the work that a release stored."""
    server = Server(Desk(Library(Path("app").absolute())))
    thread = threading.Thread(target=server.run)
    thread.start()
    yield Client(server.address)
    server.close()
    thread.join()


def each_file(names):
    """Run a test on each of these files, for every release that wrote one."""
    cases = [(r, name) for r in FOLDERS for name in names.split() if (FOLDERS[r] / name).exists()]
    assert {name for _, name in cases} == set(names.split())
    return pytest.mark.parametrize(("release", "name"), cases)


def each_promised(kind):
    cases = [(release, name) for release, surface in SURFACES.items() for name in surface[kind]]
    return pytest.mark.parametrize(("release", "name"), cases)


def load(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def rows(name):
    return list(csv.DictReader(Path(name).read_text(encoding="utf-8").splitlines()))


def assert_holds(new, old, place="the file"):
    """Everything in `old` is in `new`, which may have more keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{place} has lost {key}"
            assert_holds(new[key], value, f"{place}/{key}")
    elif isinstance(old, list):
        for number, (ours, theirs) in enumerate(zip(new, old, strict=True)):
            assert_holds(ours, theirs, f"{place}/{number}")
    else:
        assert new == (pytest.approx(old) if isinstance(old, float) else old), place


@each_file("line.json line.xlsx line.csv share.json share.xlsx share.csv")
def test_saved_line_opens_whole(folder, name):
    """With all its rules and crew limits, and it is written in the same format again."""
    write_line(malbp.read(name), "again.json")
    assert load("again.json") == load(Path(name).with_suffix(".json"))


@pytest.mark.parametrize("release", [SECOND])
@pytest.mark.parametrize("name", ["plan.xlsx", "result.json"])
def test_saved_plan_carries_its_line(folder, name):
    write_line(malbp.read(name), "again.json")
    assert load("again.json") == load("line.json")


@each_file(
    "result.json no-plan.json open-cycle.json open-stations.json rebalanced.json weighted.json"
    " tightened.json"
)
def test_saved_result_opens_whole(folder, name):
    """Proofs, remedies, settings and statistics come back, and it makes a page and a workbook."""
    write_result(read_result(name), "again.json")
    assert_holds(load("again.json"), load(name))
    run("report", name, "--html", "page.html", "--xlsx", "book.xlsx")
    assert Path("page.html").stat().st_size


@each_file("plan.xlsx assignment.csv check.json result.json")
def test_saved_plan_opens_and_checks(folder, name):
    """The first plan is the recommended one, whichever file holds it."""
    plan = read_plans(name, line=malbp.read("line.json"))[0]
    assert plan.stations == read_result("result.json").recommended.stations
    run("check", "line.json", name, "--json", "again.json")
    assert_holds(load("again.json")["plans"][0], load("check.json")["plans"][0])


@each_file("order.csv order.json order.txt simulation.json")
def test_saved_sequence_gives_the_same_simulation(folder, name):
    arguments = "line.json result.json --flow conveyor --variation 0 --json again.json"
    run("simulate", *arguments.split(), "--sequence", name)
    new, old = load("again.json"), load("simulation.json")
    assert_holds(new, old | {key: new[key] for key in ("versions", "warnings")})


def test_saved_sweep_opens_and_keeps_its_columns(folder, release):
    """Each case holds a whole result, and the same sweep still has the same keys."""
    arguments = f"{SWEEPS[release]} --method dp --processes 0 --json new.json --csv new.csv"
    run("sweep", "line.json", *arguments.split())
    assert set(rows("new.csv")[0]) >= set(rows("sweep.csv")[0])
    for new, old in zip(load("new.json")["cases"], load("sweep.json")["cases"], strict=True):
        assert (set(new) >= set(old), new["workers"]) == (True, old["workers"])
        Path("case.json").write_text(json.dumps(old["result"]))
        write_result(read_result("case.json"), "again.json")
        assert_holds(load("again.json"), old["result"])


def test_saved_campaign_resumes_with_the_same_figures(folder, release, monkeypatch):
    """Runs are reused only by the version that made them, so this one passes for that."""
    monkeypatch.setattr(store, "__version__", SURFACES[release]["version"])
    [old] = rows("campaign-results/runs.csv")
    done = run("bench", "campaign.toml", "--processes", "0", "--no-plots")
    assert "0 runs made, 1 reused" in done.stderr
    assert len(list(Path("campaign-results/references").iterdir())) == 1
    [new] = rows("campaign-results/runs.csv")
    figures = {key: float(text) for key, text in old.items() if text[:1].isdigit()}
    assert_holds({key: float(new[key]) for key in figures}, figures)
    assert read_result(Path("campaign-results", old["file"])).plans


@pytest.mark.parametrize("release", WITH_APP)
def test_stored_work_opens_whole(app):
    """Every project, where it was left: each step to undo or redo, its pins and its scenarios."""
    projects = {entry["name"]: entry["key"] for entry in app.ask("start")["earlier"]}
    assert projects.keys() == load("app.json").keys()
    before = {path: path.read_bytes() for path in Path("app").rglob("*") if path.is_file()}
    for name, stored in load("app.json").items():
        assert_holds(walk_through(app, projects[name]), stored, name)
    assert all(path.read_bytes() == content for path, content in before.items())


@pytest.mark.parametrize("release", WITH_APP)
def test_stored_work_that_is_damaged_opens_with_what_is_left(app):
    [key] = [entry["key"] for entry in app.ask("start")["earlier"] if entry["name"] == "hatch.xlsx"]
    Path("app", key, "work.json").write_text("{")
    assert [one["key"] for one in app.ask("start")["earlier"] if one["damaged"]] == [key]
    assert app.do("resume", work=key)["scenarios"] >= 2
    assert "was damaged" in app.view["notice"]


@pytest.mark.parametrize("release", WITH_APP)
def test_app_answers_its_requests(app, release):
    """A request may lack its details, but is never refused as one of an unknown name is."""
    promised = {kind: names.split() for kind, names in SURFACES[release]["app"].items()}
    [key] = [entry["key"] for entry in app.ask("start")["earlier"] if entry["name"] == "hatch.xlsx"]
    app.do("resume", work=key)

    def refusal(send, name):
        try:
            send(name)
        except RefusedError as error:
            assert str(error).startswith("400"), name
            return str(error).replace(name, "NAME")

    senders = {
        "exports": lambda name: app.ask("export", kind=name),
        "questions": app.ask,
        "commands": app.do,
        "uploads": lambda name: app.upload("empty.csv", b"", kind=name),
    }
    for kind, send in senders.items():
        unknown = refusal(send, "no-such-thing")
        assert unknown
        assert [name for name in promised[kind] if refusal(send, name) == unknown] == []
    for route in promised["routes"]:
        assert app.request(f"{app.address.path}api/{route}", b"{}")[0].status in (200, 400)


@each_promised("names")
def test_documented_name_takes_its_arguments(release, name):
    """By position or by keyword, and nothing new is required."""
    package, _, last = name.rpartition(".")
    item = getattr(importlib.import_module(package), last)
    had = {kind: words.split() for kind, words in SURFACES[release]["names"][name].items()}
    assert [lost for lost in had.get("attributes", []) if not hasattr(item, lost)] == []
    if positional := had.get("positional"):
        assert list(inspect.signature(item).parameters)[: len(positional)] == positional
    if "required" in had:
        inspect.signature(item).bind(**dict.fromkeys(had["required"]))
        inspect.signature(item).bind(
            *had.get("positional", []), **dict.fromkeys(had.get("keywords", []))
        )


def test_documented_methods_parameters_and_examples_exist(release):
    assert set(EXAMPLES) >= set(SURFACES[release]["examples"].split())
    for method, names in SURFACES[release]["parameters"].items():
        assert set(dataclasses.asdict(load_method(method).parameters())) >= set(names.split())


def test_documented_parts_of_the_model_exist():
    from malbp.models.milp import build_model

    model = build_model(example("cab"), break_symmetry=True)
    parts = ["W", "X", "S", "C", "T", "time_unit", "workers", "symmetry"]
    assert [part for part in parts if not hasattr(model, part)] == []


@each_promised("flags")
def test_documented_flags_exist(release, name):
    flags = {flag for option in main.get_command(None, name).params for flag in option.opts}
    assert flags >= set(SURFACES[release]["flags"][name].split())


@pytest.mark.parametrize("release", [FIRST])
def test_documented_flags_work(folder):
    """Each flag of any release is used, but those of the cluster and the app, which have tests."""
    Path("t.csv").write_text("Task,Minutes\na,30\nb,40.5\nc,12\n")
    Path("arcs.csv").write_text("From,To\na,b\n")
    Path("tuning.toml").write_text("memory_mb = 100")
    commands = f"""
        solve t.csv {READING} {LIMITS} {SEARCH} --goal recommended --json r.json --no-explain
        solve t.csv {READING} --method dp --weights 9,1,1 --warm-start r.json --current r.json \
            --max-moves 1 --plan 1 --html 1.html --xlsx 1.xlsx
        solve example:cab --method ga-de --evaluations 2000 --no-exact
        check t.csv r.json {READING} --plan 1 --json 2.json --html 2.html --xlsx 2.xlsx
        report r.json --plan 1 --all --html 3.html --xlsx 3.xlsx
        sweep t.csv {READING} {SEARCH} --goal front --processes 0 --csv 4.csv --html 4.html
        convert t.csv {READING} --json 5.json --xlsx 5.xlsx --csv 5.csv
        convert line.xlsx --sheet Tasks
        example cab --json 6.json --xlsx 6.xlsx --csv 6.csv
        export t.csv 7.lp {READING} {LIMITS} --goal workers
        gap t.csv {READING} {SEARCH} --seeds 1 --reference-time-limit 9 --raw --result r.json
        bench campaign.toml --out 8 --processes 0 --fresh --no-plots
        solve example:axle --drift 10% --sequence level --method dp --goal workers --tighten --all
        convert t.csv --demand 8 --working-time 7h --unit min --two-sided --json 9.json
        simulate line.json result.json --flow free --buffers 1 --variation 0.1 --units 200
        simulate line.json result.json --flow pulse --orders A=2,B=2 --write-sequence 9.csv
    """
    for command in commands.strip().splitlines():
        run(*command.split())
    used = set(commands.split()) | {"--scheduler", "--port", "--no-browser"}
    for surface in SURFACES.values():
        assert used >= set(" ".join(surface["flags"].values()).split())
    assert len(list(Path().glob("[1-9]*"))) == 19
    assert read_result("r.json").recommended.workers == 2
