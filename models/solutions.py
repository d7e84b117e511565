"""Between layouts and what a solver assigns: a worker for each task, and an order."""

from collections.abc import Sequence

import numpy as np

from malbp.evaluation.evaluator import evaluate, held_time
from malbp.evaluation.schedule import Evaluation
from malbp.kernels.arrays import Layout
from malbp.models.structure import Slot
from malbp.problem.line import TOLERANCE
from malbp.search.findings import Findings
from malbp.search.problem import Problem


def slots_of(layout: Layout) -> list[Slot]:
    """Return each task's slot, with a station's workers numbered in order of their first task.

    That numbering is the one that the models' symmetry breaking keeps.
    """
    numbers: dict[int, dict[int, int]] = {}
    slots = []
    for _, station, worker in sorted(layout.tolist()):
        crew = numbers.setdefault(station, {})
        slots.append((station, crew.setdefault(worker, len(crew))))
    return slots


def positions_of(layout: Layout) -> list[int]:
    """Return each task's place in an order that can be worked."""
    return np.argsort(layout[:, 0]).tolist()


def to_layout(slots: Sequence[Slot], order: Sequence[int]) -> Layout:
    """Return the layout of tasks that are worked in `order` at their slots."""
    by_station = sorted(order, key=lambda task: slots[task][0])
    return np.array([(task, *slots[task]) for task in by_station], dtype=np.int32)


def submit(findings: Findings, layout: Layout) -> Evaluation:
    """Score a solver's plan with the evaluator, and offer it if it is valid."""
    evaluation = evaluate(findings.problem.line, findings.problem.to_plan(layout))
    if evaluation.valid:
        findings.offer(evaluation.objectives, layout)
    return evaluation


def overrun_stations(problem: Problem, evaluation: Evaluation) -> list[int]:
    """Return the stations that break the cycle rule, which solvers' tolerances can let through."""
    capacity = problem.arrays.cycle_time * (1 + TOLERANCE)
    held = [held_time(problem.line, station) for station in evaluation.stations]
    return [j for j, time in enumerate(held) if time > capacity]
