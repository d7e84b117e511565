"""What release 0.1.0 saved still opens whole, and what it documented still works.

Everything in tests/released was written by that release. Never edit it, or make it anew.
surface.json lists its public names with their arguments, its flags, and its methods' parameters.
"""

import csv
import dataclasses
import importlib
import inspect
import json
import shutil
from pathlib import Path

import pytest

import malbp
from malbp.cli import main
from malbp.examples import EXAMPLES, example
from malbp.io import read_plans, read_result, write_line, write_result
from malbp.solving.methods import load_method
from malbp.study.campaign import store
from tests.cli.running import run
from tests.support import ROOT

RELEASED = ROOT / "tests" / "released"
SURFACE = json.loads((RELEASED / "surface.json").read_text())
READING = "--cycle-time 60 --stations 2 --max-workers 2 --mix A=3 --cycle-rule average"
READING += " --column time=Minutes --encoding cp1252 --decimal . --edges arcs.csv"
LIMITS = "--workers 4 --max-load-std 50 --max-cycle-deviation 200"
SEARCH = "--method dp --time-limit 600 --evaluations 100000 --seed 1 --threads 1"
SEARCH += " --parameters tuning.toml --set memory_mb=200"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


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


@pytest.mark.parametrize("name", ["line.json", "line.xlsx", "line.csv"])
def test_saved_line_opens_whole(name):
    """With its plant rules and crew limits, and it is written as format 1 again."""
    write_line(malbp.read(name), "again.json")
    assert load("again.json") == load("line.json")


@pytest.mark.parametrize("name", ["result", "no-plan", "open-cycle", "rebalanced"])
def test_saved_result_opens_whole(name):
    """Proofs, remedies, settings and statistics come back, and it makes a page and a workbook."""
    write_result(read_result(f"{name}.json"), "again.json")
    assert_holds(load("again.json"), load(f"{name}.json"))
    run("report", f"{name}.json", "--html", "page.html", "--xlsx", "book.xlsx")
    assert Path("page.html").stat().st_size


@pytest.mark.parametrize("name", ["plan.xlsx", "assignment.csv", "check.json", "result.json"])
def test_saved_plan_opens_and_checks(name):
    """The first plan is the recommended one, whichever file holds it."""
    plan = read_plans(name, line=malbp.read("line.json"))[0]
    assert plan.stations == read_result("result.json").recommended.stations
    run("check", "line.json", name, "--json", "again.json")
    assert_holds(load("again.json")["plans"][0], load("check.json")["plans"][0])


def test_saved_sweep_opens_and_keeps_its_columns():
    """Each case holds a whole result, and the same sweep still has the same keys."""
    arguments = "--cycle-time 56,60 --method dp --processes 0 --json new.json --csv new.csv"
    run("sweep", "line.json", *arguments.split())
    assert set(rows("new.csv")[0]) >= set(rows("sweep.csv")[0])
    for new, old in zip(load("new.json")["cases"], load("sweep.json")["cases"], strict=True):
        assert (set(new) >= set(old), new["workers"]) == (True, old["workers"])
        Path("case.json").write_text(json.dumps(old["result"]))
        write_result(read_result("case.json"), "again.json")
        assert_holds(load("again.json"), old["result"])


def test_saved_campaign_resumes_with_the_same_figures(monkeypatch):
    """Runs are reused only by the version that made them, so this one passes for that."""
    monkeypatch.setattr(store, "__version__", SURFACE["version"])
    [old] = rows("campaign-results/runs.csv")
    done = run("bench", "campaign.toml", "--processes", "0", "--no-plots")
    assert "0 runs made, 1 reused" in done.stderr
    assert len(list(Path("campaign-results/references").iterdir())) == 1
    [new] = rows("campaign-results/runs.csv")
    figures = {key: float(text) for key, text in old.items() if text[:1].isdigit()}
    assert_holds({key: float(new[key]) for key in figures}, figures)
    assert read_result(Path("campaign-results", old["file"])).plans


@pytest.mark.parametrize("path", SURFACE["names"])
def test_documented_name_takes_its_arguments(path):
    """By position or by keyword, and nothing new is required."""
    package, _, name = path.rpartition(".")
    item = getattr(importlib.import_module(package), name)
    had = {kind: words.split() for kind, words in SURFACE["names"][path].items()}
    assert [name for name in had.get("attributes", []) if not hasattr(item, name)] == []
    if positional := had.get("positional"):
        assert list(inspect.signature(item).parameters)[: len(positional)] == positional
    if "required" in had:
        inspect.signature(item).bind(**dict.fromkeys(had["required"]))
        inspect.signature(item).bind(
            *had.get("positional", []), **dict.fromkeys(had.get("keywords", []))
        )


def test_documented_methods_parameters_and_examples_exist():
    assert set(EXAMPLES) >= set(SURFACE["examples"].split())
    for method, names in SURFACE["parameters"].items():
        assert set(dataclasses.asdict(load_method(method).parameters())) >= set(names.split())


def test_documented_parts_of_the_model_exist():
    from malbp.models.milp import build_model

    model = build_model(example("cab"), break_symmetry=True)
    parts = ["W", "X", "S", "C", "T", "time_unit", "workers", "symmetry"]
    assert [part for part in parts if not hasattr(model, part)] == []


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_documented_flags_exist(command):
    flags = {flag for option in main.get_command(None, command).params for flag in option.opts}
    assert flags >= set(SURFACE["flags"][command].split())


def test_documented_flags_work():
    """Each flag is used, but --scheduler, which the cluster's test covers."""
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
    """
    for command in commands.strip().splitlines():
        run(*command.split())
    used = set(commands.split()) | {"--scheduler"}
    assert used >= set(" ".join(SURFACE["flags"].values()).split())
    assert len(list(Path().glob("[1-8]*"))) == 17
    assert read_result("r.json").recommended.workers == 2
