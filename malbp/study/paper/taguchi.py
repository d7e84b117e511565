"""Taguchi tuning: every baseline gets the same orthogonal array, case, seeds and budget."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from malbp.problem.errors import InputError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Point
from malbp.solving.executor import run_jobs
from malbp.solving.solve import solve
from malbp.study.campaign.reference import union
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


class Trial(NamedTuple):
    """One run. Row `None` confirms the levels chosen."""

    line: Line
    method: str
    row: int | None
    parameters: Mapping[str, float]
    seed: int
    evaluations: int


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
    return [
        {name: by[level] for (name, by), level in zip(factors, row, strict=False)} for row in L18
    ]


def tune(
    line: Line, methods: Sequence[str], *, runs: int, evaluations: int, processes: int | None
) -> list[Tuning]:
    """Run each method's design, then its chosen levels on fresh seeds."""
    seeds = range(FIRST_SEED, FIRST_SEED + runs)
    trials = [
        Trial(line, method, row, parameters, seed, evaluations)
        for method in methods
        for row, parameters in enumerate(design(method))
        for seed in seeds
    ]
    found = _run_all(trials, processes)
    assert line.cycle_time is not None
    fronts = (run.points for (method, _), own in found.items() for run in own if method != "sa")
    reference = union(fronts, TOLERANCE * line.cycle_time)

    def responses(method: str, row: int | None) -> list[float]:
        return [_response(method, run, reference) for run in found[method, row]]

    designed = [Tuning(m, [responses(m, row) for row in range(len(L18))]) for m in methods]
    checks = [
        Trial(line, tuning.method, None, tuning.chosen, seed + runs, evaluations)
        for tuning in designed
        for seed in seeds
    ]
    found |= _run_all(checks, processes)
    return [Tuning(t.method, t.responses, responses(t.method, None)) for t in designed]


def _response(method: str, run: Found, reference: Sequence[Point]) -> float:
    if method == "sa":  # it seeks no front: its own two aims are the response
        workers = run.points[0][0]
        return workers + run.stations / (workers + 1)
    return igd(run.points, reference)


def _run_all(
    trials: Sequence[Trial], processes: int | None
) -> dict[tuple[str, int | None], list[Found]]:
    found: dict[tuple[str, int | None], list[Found]] = {}
    ended = []
    for trial, value in run_jobs(_run, trials, processes=processes):
        if isinstance(value, Exception):
            raise value
        ended.append((trial, value))
    for trial, value in sorted(ended, key=lambda pair: pair[0].seed):
        found.setdefault((trial.method, trial.row), []).append(value)
    return found


def _run(trial: Trial) -> Found:
    result = solve(
        trial.line.replace(stations=None) if trial.method == "sa" else trial.line,
        method=trial.method,
        parameters=trial.parameters,
        seed=trial.seed,
        evaluations=trial.evaluations,
        threads=1,
        explain=False,
    )
    if result.statistics.interrupted:
        raise KeyboardInterrupt
    if not result.plans:
        raise InputError(f"a run of {trial.method} found no plan to measure; give more evaluations")
    return Found(tuple(plan.objectives for plan in result.plans), result.line.stations or 0)
