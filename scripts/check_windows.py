"""Install malbp on a Windows Python, and try every command and the app, with an empty cache.

Give the command that runs that Python: `py` on Windows, or `wine python.exe` elsewhere. It must
have malbp's dependencies. This Python fetches pip and setuptools for it; no other step needs a
network. It tries neither `nsga2`, Ctrl-C nor a browser. Exits with 1 if any step fails.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HUNG = 600  # seconds for one command
OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation", "--no-compile")
# Wine lacks CopyFile2, and Python copies files without it. Only the installation is told so.
WITHOUT_COPYFILE2 = """import _winapi, ctypes
if hasattr(ctypes.windll.ntdll, "wine_get_version"):
    vars(_winapi).pop("CopyFile2", None)
"""
METHODS = ("auto", "hybrid", "ga-de", "milp", "cpsat", "dp", "demo", "sa")  # nsga2 needs an extra
CAMPAIGN = 'lines = ["line.csv"]\nmethods = ["ga-de", "demo"]\nseeds = 2\nevaluations = 500\n'
# Each command must write the files whose names start with "out".
COMMANDS = (
    "example cab --xlsx out.xlsx --csv out.csv --json out.json",
    "convert out.xlsx --csv line.csv --json out-line.json",
    "solve out.xlsx --time-limit 3 --json out-r.json --html out-r.html --xlsx out-r.xlsx",
    *(f"solve line.csv --goal workers --time-limit 3 --method {name}" for name in METHODS),
    "solve line.csv --stations open --max-workers 1 --goal workers --time-limit 3",
    "check out-r.xlsx --json out-check.json --html out-check.html --xlsx out-check.xlsx",
    "report out-r.json --html out-report.html",
    "simulate line.csv out-r.json --flow free --variation 0.2 --units 500"
    " --json out-flow.json --html out-flow.html --write-sequence out-order.csv",
    "sweep line.csv --cycle-time 52,60 --processes 2"
    " --csv out-sweep.csv --json out-sweep.json --html out-sweep.html",
    "export line.csv out.lp --goal workers",
    "gap lin*.csv --seeds 1 --evaluations 500 --csv out-gap.csv",
    "bench campaign.toml --processes 2 --no-plots --out out-campaign",
)


class StepError(Exception):
    """A step did not do what it should."""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", help="a kernel cache to reuse, named as Windows sees it")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("python", nargs=argparse.REMAINDER, help="the command that runs Python")
    given = parser.parse_args()
    if given.inside:
        return check_here(given.cache)
    if not given.python or not (program := shutil.which(given.python[0])):
        parser.error("give the command that runs a Windows Python, such as py")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # A copy, so that building leaves nothing in the checkout, and takes nothing stale from it.
        ignored = shutil.ignore_patterns(".*", "build", "node_*", "__pycache__", "*.egg-info")
        source = shutil.copytree(ROOT, Path(folder, "source"), ignore=ignored)
        tools = ["--no-compile", "--target", str(Path(folder, "tools")), "pip", "setuptools"]
        subprocess.run([sys.executable, "-m", "pip", "install", "-q", *tools], check=True)
        python = [Path(program).absolute(), *given.python[1:]]
        inside = ["--inside", *(["--cache", given.cache] if given.cache else [])]
        return subprocess.call([*python, "scripts/check_windows.py", *inside], cwd=source)


def check_here(cache: str | None) -> int:
    """Run every step in the Python under test, from the copy of the checkout."""
    if os.name != "nt":
        sys.exit(f"{sys.executable} is not a Windows Python")
    print(f"Python {sys.version}", flush=True)
    folder = ROOT.parent
    (work := folder / "Linie Süd 门").mkdir()
    (work / "campaign.toml").write_text(CAMPAIGN)
    libraries = [path for path in sys.path[1:] if Path(path).resolve() != ROOT]
    paths = [str(folder / "installed"), str(folder / "tools"), *libraries]
    os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    os.environ["MALBP_CACHE_DIR"] = cache or str(folder / "cache")
    os.environ["MALBP_APP_DIR"] = str(work / "app")
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):  # or imports would take most of the time
        os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    readme = (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
    failures = sum(fails(row, partial(from_readme, row)) for row in readme if row.startswith("py "))
    os.chdir(work)
    failures += sum(fails(f"malbp {row}", partial(writes_its_files, row)) for row in COMMANDS)
    failures += fails("a value with a wildcard stays as typed", keeps_values)
    failures += fails("a held output is saved beside it", survives_a_held_file)
    failures += fails("the app solves, saves and refuses its port to another", app_solves)
    print(f"{failures} failed. Not tried: fetching the dependencies, Ctrl-C, and a browser.")
    return 1 if failures else 0


def fails(name: str, step: Callable[[], None]) -> bool:
    started, fault = time.perf_counter(), ""
    try:
        step()
    except Exception as error:
        fault = f"\n{type(error).__name__}: {error}".encode("ascii", "replace").decode()
    seconds = time.perf_counter() - started
    print(f"{'FAILED' if fault else 'ok':6} {seconds:4.0f} s  {name}{fault}", flush=True)
    return bool(fault)


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise StepError(otherwise)


def python(*arguments: str, status: int = 0) -> str:
    command = [sys.executable, *arguments]
    done = subprocess.run(command, input=b"", capture_output=True, timeout=HUNG)
    said = (done.stdout + done.stderr).decode(errors="replace")
    healthy = done.returncode == status and "Traceback" not in said
    expect(healthy, f"exit status {done.returncode}\n{said[-3000:]}")
    return said


def from_readme(command: str) -> None:
    words = command.split()[1:]
    if words[:3] == ["-m", "pip", "install"]:
        (start_up := ROOT.parent / "tools" / "sitecustomize.py").write_text(WITHOUT_COPYFILE2)
        try:
            python(*words, *OFFLINE, "--target", str(ROOT.parent / "installed"))
        finally:
            start_up.unlink()
    else:
        python(*words)
        expect(all(Path(word).exists() for word in words if word.endswith(".html")), "no page")


def writes_its_files(command: str) -> None:
    python("-m", "malbp", *command.split())
    missing = [word for word in command.split() if word[:3] == "out" and not Path(word).exists()]
    expect(not missing, f"it did not write {missing}")


def keeps_values() -> None:
    said = python("-m", "malbp", "convert", "out.xlsx", "--sheet", "*", status=2)
    expect("'*'" in said or '"*"' in said, said)


def survives_a_held_file() -> None:
    with Path("held.json").open("w"):  # as a scanner holds it: others may write, but not rename
        files = ["--json", "held.json", "--csv", "free.csv"]
        said = python("-m", "malbp", "example", "cab", *files, status=2)
    expect("another program" in said and "held (2).json" in said, said)
    expect(json.loads(Path("held (2).json").read_bytes())["tasks"], "the spare file has no tasks")
    expect(Path("free.csv").exists() and not list(Path().glob(".malbp-*")), "the wrong files")


def app_solves() -> None:
    sys.path[:0] = [str(ROOT / "tests" / "app"), str(ROOT.parent / "installed")]
    from client import Client

    command = [sys.executable, "-m", "malbp", "app", "--no-browser"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as app:
        try:
            assert app.stdout
            page = Client(app.stdout.readline().decode().strip())
            expect(page.request(page.address.path)[0].status == 200, "the page is not served")
            page.open_plan()
            with next(Path("app").glob("projects/*/project.json")).open():
                page.solve("few-moves")
            expect(page.saved["plans"][0]["workers"] == 3, "the re-solve saved no worker")
            page.upload("line.xlsx", Path("out.xlsx").read_bytes())
            expect(page.solve()["found"]["proved"], "the solve proved nothing")
            expect(page.ask("export", kind="plan.xlsx")[:2] == b"PK", "that is no workbook")
            said = python(*command[1:], "--port", str(page.address.port), status=2)
            expect("another program" in said, said)
        finally:
            app.kill()


if __name__ == "__main__":
    sys.exit(main())
