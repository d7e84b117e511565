"""Install malbp afresh with uv, and make a short solve by each method, and try the extras.

First with the lowest versions that pyproject.toml declares, then with the newest on each other
Python that is named. Needs uv and a package index. Exits with 1 if any step fails.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXTRAS = ("notebook", "study", "cluster")
METHODS = ("auto", "hybrid", "ga-de", "milp", "cpsat", "dp", "nsga2", "demo", "sa")
SOLVE = (
    "solve line.xlsx --goal recommended --time-limit 3 --json r.json --html r.html --xlsx r.xlsx"
)
CAMPAIGN = 'lines = ["line.csv"]\nmethods = ["ga-de", "demo"]\nseeds = 6\nevaluations = 500\n'
IN_A_NOTEBOOK = """
import json, matplotlib
matplotlib.use("agg")
for cell in json.load(open("source/docs/tour.ipynb"))["cells"]:
    if cell["cell_type"] == "code":
        exec("".join(cell["source"]))
plt.savefig("last.png")
"""
IN_THE_APP = """
import pathlib, sys, threading
sys.path.append("source/tests/app")
from client import Client
from malbp.app.desk import Desk
from malbp.app.server.running import Server
from malbp.app.stored.library import Library
server = Server(Desk(Library(pathlib.Path("app"))))
threading.Thread(target=server.run, daemon=True).start()
page = Client(server.address)
assert page.request(page.address.path)[0].status == 200
page.open_plan()
page.solve("few-moves")
assert page.saved["plans"][0]["workers"] == 3
"""
ON_A_CLUSTER = """
from distributed import LocalCluster
from malbp.parallel.executor import run_jobs
with LocalCluster(n_workers=1, processes=False, host="127.0.0.1", protocol="tcp",
                  dashboard_address="127.0.0.1:0") as cluster:
    assert list(run_jobs(abs, [-1], scheduler=cluster.scheduler_address)) == [(-1, 1)]
"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="*", help="versions or paths of other Pythons, as in 3.13")
    parser.add_argument("--lowest", default="3.11", help="the Python for the lowest versions")
    parser.add_argument("--uv", default="uv", help="the uv command")
    given = parser.parse_args()
    if not (uv := shutil.which(given.uv)):
        parser.error("uv is not on the path: install it, or give --uv")
    plans = [(given.lowest, "lowest-direct"), *((python, "highest") for python in given.pythons)]
    failures = 0
    for python, resolution in plans:
        print(f"Python {python}, {resolution} versions", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            failures += check(uv, python, resolution, Path(folder))
    return 1 if failures else 0


def check(uv: str, version: str, resolution: str, folder: Path) -> int:
    """Return how many steps fail in a new environment in `folder`."""

    def fails(name: str, *command: str, show: bool = False) -> bool:
        env = os.environ | {"MALBP_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": ""}
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
        print(f"  {name}: {'FAILED' if done.returncode else 'ok'}", flush=True)
        if done.returncode or show:
            print(done.stdout[-2000:] + done.stderr[-2000:])
        return bool(done.returncode)

    # A copy, so that building leaves nothing in the checkout, and takes nothing stale from it.
    shutil.copytree(ROOT, folder / "source", ignore=shutil.ignore_patterns(".*", "build", "node_*"))
    python = str(folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python")
    install = ["pip", "install", "--python", python, "--resolution", resolution]
    wanted = ["-r", "source/pyproject.toml", *(f"--extra={extra}" for extra in EXTRAS), "./source"]
    if fails("environment", uv, "venv", "--python", version, "env") or fails(
        "install", uv, *install, *wanted, show=True
    ):
        return 1
    (folder / "campaign.toml").write_text(CAMPAIGN)
    steps = {
        "example": "example cab --xlsx line.xlsx --csv line.csv",
        **{method: f"{SOLVE} --method {method}" for method in METHODS},
        "single-manned": "solve line.csv --stations open --max-workers 1 --time-limit 3",
        "check": "check line.csv r.xlsx",
        "simulate": "simulate line.csv r.json --flow free --variation 0.2 --units 500",
        "campaign": "bench campaign.toml --processes 1",
    }
    failures = [fails(name, python, "-m", "malbp", *step.split()) for name, step in steps.items()]
    failures.append(fails("notebook", python, "-c", IN_A_NOTEBOOK))
    failures.append(fails("app", python, "-c", IN_THE_APP))
    return sum(failures) + fails("cluster", python, "-c", ON_A_CLUSTER)


if __name__ == "__main__":
    sys.exit(main())
