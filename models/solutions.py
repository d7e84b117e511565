"""Between layouts and what a solver assigns: workers for each task, and an order."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.kernels.arrays import NOWHERE, STATION, TASK, Layout
from malbp.models.structure import Slot
from malbp.search.findings import Findings


def slots_of(layout: Layout) -> list[set[Slot]]:
    """Return each task's slots, with a station's workers numbered as symmetry breaking does.

    Of two workers, the one comes first who has the first task that they do not share. An
    unattended task has one slot, whose worker is NOWHERE.
    """
    tasks: dict[Slot, list[int]] = defaultdict(list)
    for task, station, worker in sorted(layout.tolist()):
        tasks[station, worker].append(task)
    slots: list[set[Slot]] = [set() for _ in range(layout[:, TASK].max() + 1)]
    crews: dict[int, int] = defaultdict(int)
    for station, worker in sorted(tasks, key=lambda slot: [*tasks[slot], math.inf]):
        for task in tasks[station, worker]:
            slots[task].add((station, NOWHERE if worker == NOWHERE else crews[station]))
        crews[station] += worker != NOWHERE
    return slots


def positions_of(layout: Layout) -> list[int]:
    """Return each task's place in an order that can be worked."""
    return np.unique(layout[:, TASK], return_index=True)[1].tolist()


def stations_of(layout: Layout) -> list[int]:
    return layout[positions_of(layout), STATION].tolist()


def to_layout(slots: Sequence[Collection[Slot]], order: Sequence[int]) -> Layout:
    """Return the layout of tasks that are worked in `order` at their slots."""
    rows = [(task, *slot) for task in order for slot in sorted(slots[task])]
    return np.array(sorted(rows, key=lambda row: row[STATION]), dtype=np.int32).reshape(-1, 3)


def submit(findings: Findings, layout: Layout) -> Evaluation:
    """Score a solver's plan with the evaluator, and offer it if it is valid."""
    evaluation = evaluate(findings.problem.line, findings.problem.to_plan(layout))
    if evaluation.valid:
        findings.offer(evaluation.objectives, layout)
    return evaluation


def overrun_stations(evaluation: Evaluation) -> list[int]:
    """Return the stations over a limit on a sum, which solvers' tolerances can let through."""
    sums = ("cycle-time", "worker_limits", "station_limits")
    return sorted({v.station - 1 for v in evaluation.violations if v.rule in sums and v.station})
