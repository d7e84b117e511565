"""Taguchi tuning: every baseline gets the same orthogonal array, case, seeds and budget."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from malbp.parallel.executor import run_jobs
from malbp.problem.errors import InputError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Point
from malbp.study.campaign.reference import union
from malbp.study.campaign.runs import timed_solve
from malbp.study.indicators import igd

# The seven three-level columns of L18: any two hold each pair of levels twice.
L18 = tuple(
    tuple(map(int, row))
    for row in (
        *("0000000", "0111111", "0222222", "1001122", "1112200", "1220011"),
        *("2010212", "2121020", "2202101", "0022110", "0100221", "0211002"),
        *("1012021", "1120102", "1201210", "2021201", "2102012", "2210120"),
    )
)

_POPULATION = {"population": (50, 100, 200)}
_GA = {"crossover": (0.6, 0.8, 1.0), "mutation": (0.3, 0.6, 0.9)}
_DE = {"de_scale": (0.2, 0.5, 0.8), "de_crossover": (0.1, 0.3, 0.8)}
_SHARES = {"ga_share": (0.2, 0.35, 0.5), "de_share": (0.2, 0.35, 0.5)}
LEVELS: Mapping[str, Mapping[str, Sequence[float]]] = {
    "ga-de": {**_POPULATION, **_SHARES, **_GA, **_DE},
    "nsga2": {**_POPULATION, **_GA, "crossover_eta": (2, 15, 30), "mutation_eta": (2, 10, 20)},
    "demo": {**_POPULATION, **_DE},
    "sa": {
        "temperature": (0.1, 0.3, 1.0),
        "cooling": (0.8, 0.9, 0.95),
        "steps": (50, 150, 450),
        "crew_moves": (0.05, 0.2, 0.4),
        "swap_moves": (0.1, 0.5, 0.9),
        "station_weight": (0.01, 0.05, 0.2),
    },
}
FIRST_SEED = 1_000  # the study's seeds start at 0, and must not be those tuned on
LEAST_RESPONSE = 1e-6  # a perfect setting would otherwise have an infinite ratio

Setting = tuple[str, Mapping[str, float]]  # a method and its parameters


class Found(NamedTuple):
    points: tuple[Point, ...]
    stations: int


@dataclass(frozen=True)
class Tuning:
    """One method's responses, by row of the array and then by seed. Less is better."""

    method: str
    responses: Sequence[Sequence[float]]
    confirmation: Sequence[float] = ()

    @property
    def response(self) -> str:
        return "workers, then stations" if self.method == "sa" else "IGD"

    @property
    def effects(self) -> dict[str, list[float]]:
        """Each parameter's mean signal-to-noise ratio at each of its levels."""
        ratios = list(zip(L18, map(signal_to_noise, self.responses), strict=True))
        return {
            name: [
                statistics.fmean(ratio for row, ratio in ratios if row[column] == level)
                for level in range(3)
            ]
            for column, name in enumerate(LEVELS[self.method])
        }

    @property
    def chosen(self) -> dict[str, float]:
        """Each parameter at its level with the highest ratio."""
        levels = LEVELS[self.method]
        return {name: levels[name][by.index(max(by))] for name, by in self.effects.items()}


def signal_to_noise(responses: Sequence[float]) -> float:
    """Return Taguchi's smaller-is-better ratio, in decibels: -10 log10(mean of the squares)."""
    return -10 * math.log10(statistics.fmean(max(y, LEAST_RESPONSE) ** 2 for y in responses))


def design(method: str) -> list[dict[str, float]]:
    """Return the parameters of each row of the array."""
    factors = LEVELS[method].items()
    return [{name: by[row[n]] for n, (name, by) in enumerate(factors)} for row in L18]


def tune(
    line: Line, methods: Sequence[str], *, runs: int, evaluations: int, processes: int | None
) -> list[Tuning]:
    """Run each method's design, then its chosen levels on fresh seeds."""

    def found(settings: Sequence[Setting], first_seed: int) -> list[list[Found]]:
        """Return the runs of each setting, by seed."""
        seeds, ended = range(first_seed, first_seed + runs), {}
        jobs = [(row, setting, seed) for row, setting in enumerate(settings) for seed in seeds]
        for job, value in run_jobs(partial(_run, line, evaluations), jobs, processes=processes):
            if isinstance(value, Exception):
                raise value
            ended[job[0], job[2]] = value
        return [[ended[row, seed] for seed in seeds] for row in range(len(settings))]

    rows = {m: found([(m, parameters) for parameters in design(m)], FIRST_SEED) for m in methods}
    fronts = (run.points for m in methods if m != "sa" for row in rows[m] for run in row)
    reference = union(fronts, TOLERANCE * (line.cycle_time or 0))
    designed = [Tuning(m, [_responses(m, row, reference) for row in rows[m]]) for m in methods]
    checks = found([(tuning.method, tuning.chosen) for tuning in designed], FIRST_SEED + runs)
    return [
        Tuning(tuning.method, tuning.responses, _responses(tuning.method, check, reference))
        for tuning, check in zip(designed, checks, strict=True)
    ]


def _responses(method: str, runs: Sequence[Found], reference: Sequence[Point]) -> list[float]:
    if method == "sa":  # it seeks no front: its own two aims are the response
        return [points[0][0] + stations / (points[0][0] + 1) for points, stations in runs]
    return [igd(run.points, reference) for run in runs]


def _run(line: Line, evaluations: int, job: tuple[int, Setting, int]) -> Found:
    _, (method, parameters), seed = job
    line = line.replace(stations=None) if method == "sa" else line
    result, _cpu = timed_solve(
        line, method, parameters=parameters, seed=seed, evaluations=evaluations, threads=1
    )
    if not result.plans:
        raise InputError(f"a run of {method} found no plan to measure; give more evaluations")
    return Found(tuple(plan.objectives for plan in result.plans), result.line.stations or 0)
