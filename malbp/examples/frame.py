"""Two synthetic lines in the shape of the paper's excavator cases, whose data is not public."""

import tomllib
from importlib.resources import files

from malbp.examples.draws import Draws
from malbp.problem.line import Line
from malbp.problem.task import Task

DEMANDS = {"A": 3, "B": 5, "C": 2}
SIZES = {"A": 0.87, "B": 0.97, "C": 1.16}  # a larger machine takes longer


def frame226() -> Line:
    return _line("frame226", _tasks(), stations=12)


def frame36() -> Line:
    return _line("frame36", _tasks()[:36], stations=2)


def _line(name: str, tasks: list[Task], stations: int) -> Line:
    return Line(
        name=f"{name} (synthetic)",
        unit="min",
        tasks=tasks,
        products=DEMANDS,
        cycle_time=52,
        stations=stations,
        max_workers=5,
    )


def _tasks() -> list[Task]:
    """Expand each part of frame.toml into the steps that fit it."""
    recipe = tomllib.loads((files("malbp.examples") / "frame.toml").read_text(encoding="utf-8"))
    draws = Draws(226)
    tasks: list[Task] = []
    last_steps: dict[str, list[str]] = {}
    for name, part in recipe["parts"].items():
        steps = recipe["steps"][part["kind"]]
        ids = [[i for before in part["after"] for i in last_steps[before]]]
        for wording, usual, follows in steps:
            time = draws.near(usual, 0.4)
            times = {p: draws.near(round(time * size), 0.15) / 10 for p, size in SIZES.items()}
            times = {p: t if p in part.get("only", DEMANDS) else 0.0 for p, t in times.items()}
            after = [i for step in follows for i in ids[step]]
            tasks.append(Task(str(len(tasks) + 1), times, after, wording.format(name)))
            ids.append([tasks[-1].id])
        followed = {step for _, _, follows in steps for step in follows}
        last_steps[name] = [i for step, (i,) in enumerate(ids[1:], 1) if step not in followed]
    return tasks
