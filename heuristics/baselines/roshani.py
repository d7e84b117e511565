"""Simulated annealing after Roshani and Nezami: our reconstruction. See docs/baselines.md."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from malbp.evaluation.dominance import Front
from malbp.heuristics.baselines.decoder import COLUMNS, Decoder, new_decoder, plan_point, upper_keys
from malbp.heuristics.baselines.decoder_pool import EMPTY_STATIONS
from malbp.heuristics.baselines.operators import draw_keys
from malbp.heuristics.baselines.roshani_chain import STATIONS, Chain, anneal
from malbp.heuristics.baselines.support import run_briefly
from malbp.kernels.arrays import STATION, Layout, LineArrays
from malbp.kernels.rng import new_rng
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Point
from malbp.search.bounds.measures import measures
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import Method, check_amount, check_count
from malbp.search.problem import Problem

COLDEST = 0.01  # of the first temperature: where a descent ends and the next begins
MOST_STEPS = 2_000  # per call of the kernel, so that progress is seen


@dataclass(frozen=True)
class Parameters:
    """The defaults come from `scripts/tune.py`.

    Attributes
    ----------
    temperature
        The first one, in workers.
    cooling, steps
        After this many steps the temperature is multiplied by `cooling`. Each new descent takes
        twice the steps of the one before.
    crew_moves
        The share of steps that add or drop a worker at one station.
    swap_moves
        The share of the others that swap two tasks' priorities. The rest redraw one.
    station_weight
        What a station adds to the energy, in workers, when the station count is free.
    """

    temperature: float = 0.1
    cooling: float = 0.9
    steps: int = 50
    crew_moves: float = 0.2
    swap_moves: float = 0.1
    station_weight: float = 0.01

    def __post_init__(self) -> None:
        check_amount("temperature", self.temperature, least=1e-6, most=1_000)
        check_amount("cooling", self.cooling, least=0.01, most=0.9999)
        check_count("steps", self.steps, 1, 10**9)
        for name in ("crew_moves", "swap_moves", "station_weight"):
            check_amount(name, getattr(self, name))


def search(problem: Problem, budget: Budget, findings: Findings, tuned: Parameters) -> None:
    """Anneal toward the fewest workers, and offer every non-dominated plan met on the way."""
    chain, met = _new_chain(problem.arrays, False, budget.seed, tuned), False
    decoder = new_decoder(problem.arrays)
    for point, layout in _plans(chain, decoder, problem.tolerance, budget, tuned):
        met = True
        if findings.offer(point, layout) and findings.settled:
            return
    if not met and 0 < chain.current[STATIONS] < len(decoder.line.crew_limits):
        findings.notes.append(EMPTY_STATIONS)


def free_stations(line: Line, budget: Budget, tuned: Parameters) -> Plan | None:
    """Return the best plan met: by workers, then stations, load_std and cycle_deviation."""
    problem, arrays = station_per_task(line)
    if measures(arrays).max() > arrays.capacity:
        return None
    best: Front[Layout] = Front(problem.tolerance)
    chain, decoder = _new_chain(arrays, True, budget.seed, tuned), new_decoder(arrays, True)
    for point, layout in _plans(chain, decoder, problem.tolerance, budget, tuned):
        best.add(point, layout.copy())
    for _, layout in best:
        return problem.to_plan(layout, layout[-1, STATION] + 1)
    return None


def station_per_task(line: Line) -> tuple[Problem, LineArrays]:
    """Return a line on one station, and its arrays with as many stations as could be needed."""
    problem = Problem(line.replace(stations=1))
    limits = np.full(len(line.tasks), problem.arrays.crew_limits[0], dtype=np.int32)
    return problem, problem.arrays._replace(crew_limits=limits)


def _plans(
    chain: Chain, decoder: Decoder, tolerance: float, budget: Budget, tuned: Parameters
) -> Iterator[tuple[Point, Layout]]:
    """Yield each valid plan that no earlier one covers. Its layout lasts until the next."""
    met: Front[None] = Front(tolerance)
    for temperature, left in _schedule(tuned):
        while left:
            if budget.exhausted:
                return
            steps = int(min(left, MOST_STEPS, budget.evaluations_left))
            taken, new = anneal(
                chain, decoder, temperature, steps, met.points, tolerance, budget.flag
            )
            budget.spend(taken)
            left -= taken
            if new and met.add(point := plan_point(chain.scores[0]), None):
                yield point, decoder.layout


def _schedule(tuned: Parameters) -> Iterator[tuple[float, int]]:
    """Yield temperatures with their steps. Ever longer descents suit a budget of any size."""
    steps = tuned.steps
    while True:
        temperature = float(tuned.temperature)
        while temperature >= COLDEST * tuned.temperature:
            yield temperature, steps
            temperature *= tuned.cooling
        steps *= 2


def _new_chain(line: LineArrays, open_ended: bool, seed: int, tuned: Parameters) -> Chain:
    upper, rng, rows = upper_keys(line), new_rng(seed), np.zeros(1, dtype=np.int32)
    keys = np.zeros((1, len(upper)))
    draw_keys(keys, upper, rows, rng)
    # On given stations, full crews are the likeliest to place every task. On free ones any crews
    # do, and lone workers never wait.
    keys[0, len(line.loads) :] = 1 if open_ended else line.crew_limits
    return Chain(
        keys=keys,
        scores=np.zeros((1, COLUMNS)),
        rows=rows,
        current=np.array([np.inf, 0.0]),
        rng=rng,
        draw=int(new_rng(seed, 1)[0]) >> 2,
        crew_moves=float(tuned.crew_moves),
        swap_moves=float(tuned.swap_moves),
        station_weight=float(tuned.station_weight),
    )


METHOD = Method(
    search=search,
    parameters=Parameters,
    warm_up=lambda: run_briefly(search, Parameters()),
    baseline=True,
    free_stations=free_stations,
)
