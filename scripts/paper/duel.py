"""The paper's comparison with the annealer, which chooses the station count for the others."""

import json
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from malbp.examples import generate
from malbp.io.files.atomic import write_text
from malbp.io.saved.line_json import line_to_json
from malbp.parallel.executor import run_jobs
from malbp.problem.errors import InputError, MethodError
from malbp.problem.line import Line
from malbp.solving.methods import load_method
from malbp.study.campaign.runs import timed_solve
from malbp.study.campaign.store import fingerprint, make_folder, shaping, slug
from malbp.version import __version__

DUELLISTS = ("sa", "ga-de", "hybrid")


class Duel(NamedTuple):
    """One seed on one case. With 0 seconds, the hybrid takes no part."""

    line: Line
    seed: int
    evaluations: int
    hybrid_seconds: float


class Entry(NamedTuple):
    """One method's recommended plan in a duel. Its figures are `None` if it found no plan."""

    case: str
    seed: int
    method: str
    cpu_seconds: float
    stations: int | None = None
    workers: int | None = None
    load_std: float | None = None
    cycle_deviation: float | None = None


def run_duels(
    duels: Sequence[Duel],
    folder: Path,
    processes: int | None,
    progress: Callable[[int, int], object],
) -> list[Entry]:
    """Fight the duels that `folder` lacks, saving each as it ends. Return all their entries."""
    make_folder(folder)
    pending = [duel for duel in duels if not _load(_file(folder, duel))]
    failure: Exception | None = None
    with closing(run_jobs(_fight, pending, processes=processes)) as ended:
        for done, (duel, value) in enumerate(ended, len(duels) - len(pending) + 1):
            if isinstance(value, Exception):
                failure = failure or value
            else:
                fields = {"format": 1, "entries": [entry._asdict() for entry in value]}
                write_text(_file(folder, duel), json.dumps(fields))
            progress(done, len(duels))
    if failure:
        raise failure
    return [entry for duel in duels for entry in _load(_file(folder, duel))]


def _fight(duel: Duel) -> list[Entry]:
    annealed = _entry(duel, duel.line.replace(stations=None), "sa", evaluations=duel.evaluations)
    if annealed.stations is None:
        raise InputError(f"the annealer found no plan for {duel.line.name}")
    line = duel.line.replace(stations=annealed.stations)
    entries = [annealed, _entry(duel, line, "ga-de", evaluations=duel.evaluations)]
    if duel.hybrid_seconds:
        _load_solvers()
        entries.append(_entry(duel, line, "hybrid", time_limit=duel.hybrid_seconds))
    return entries


@cache
def _load_solvers() -> None:
    """The hybrid imports these on first use, which would eat a short time limit."""
    for method in ("milp", "cpsat"):
        with suppress(MethodError):  # it does without one that is not installed
            timed_solve(generate(3), method, goal="workers", threads=1)


def _entry(duel: Duel, line: Line, method: str, **budget: Any) -> Entry:
    result, cpu = timed_solve(line, method, goal="recommended", seed=duel.seed, threads=1, **budget)
    run = (line.name, duel.seed, method, cpu)
    if (plan := result.recommended) is None:
        return Entry(*run)
    return Entry(*run, len(plan.stations), plan.workers, plan.load_std, plan.cycle_deviation)


def _file(folder: Path, duel: Duel) -> Path:
    """The name holds a fingerprint of all that shapes the duel."""
    methods = DUELLISTS if duel.hybrid_seconds else DUELLISTS[:2]
    defaults = [shaping(load_method(method).parameters()) for method in methods]
    budget = [duel.evaluations, float(duel.hybrid_seconds)]
    key = fingerprint(__version__, line_to_json(duel.line), budget, defaults)
    return folder / f"{slug(duel.line.name)}-seed{duel.seed}-{key}.json"


def _load(path: Path) -> list[Entry]:
    """A file that is missing or damaged means that the duel is still to be fought."""
    try:
        return [Entry(**entry) for entry in json.loads(path.read_bytes())["entries"]]
    except (OSError, ValueError, KeyError, TypeError):
        return []
