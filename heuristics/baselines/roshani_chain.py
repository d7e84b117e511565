"""The annealer's compiled loop: change a chromosome a little, decode it, and accept or undo."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.baselines.decoder import PLAN_WORKERS, UNPLACED, WORKERS, Decoder, decode_rows
from malbp.heuristics.baselines.ranking import next_uncovered
from malbp.kernels.arrays import STATION, TASK, WORKER, Floats, Ints
from malbp.kernels.compiler.jit import helper, kernel, wide
from malbp.kernels.rng import Rng, below, uniform

ENERGY, STATIONS = range(2)


class Chain(NamedTuple):
    """The annealer's state. The tables have one row, in the form that the decoder takes."""

    keys: Floats
    scores: Floats  # of the latest neighbour, accepted or not
    rows: Ints
    current: Floats  # the energy of `keys`, and the stations that they fill: 0 at the start
    rng: Rng
    draw: int  # the decoder's ties stay fixed, so that a chromosome has one energy
    crew_moves: float
    swap_moves: float
    station_weight: float


@kernel
def anneal(
    chain: Chain,
    decoder: Decoder,
    temperature: float,
    steps: int,
    front: Floats,
    tolerance: float,
    flag: NDArray[np.uint8],
) -> tuple[int, bool]:
    """Take up to `steps`. Return how many, and whether the last one met a plan for the front.

    With the station count free, that plan's PLAN_WORKERS is a rank: by workers, then stations.
    """
    keys, score, tasks = chain.keys[0], chain.scores[0], len(decoder.line.loads)
    for step in range(steps):
        one, new_one, two, new_two = _neighbour(chain, decoder)
        old_one, old_two = keys[one], keys[two]
        keys[one], keys[two] = new_one, new_two
        if not decode_rows(decoder, chain.keys, chain.scores, chain.rows, chain.draw, flag):
            return step, False
        energy, stations = _energy(decoder, score, chain.station_weight)
        if energy - chain.current[ENERGY] <= -temperature * math.log(1 - uniform(chain.rng)):
            chain.current[ENERGY], chain.current[STATIONS] = energy, stations
        else:
            keys[one], keys[two] = old_one, old_two
        if decoder.open_ended and score[PLAN_WORKERS]:
            score[PLAN_WORKERS] = score[PLAN_WORKERS] * (tasks + 1) + stations
        if next_uncovered(chain.scores, chain.rows, wide(0), front, tolerance) == 0:
            return step + 1, True
    return steps, False


@helper
def _neighbour(chain: Chain, decoder: Decoder) -> tuple[int, float, int, float]:
    """Return two genes, perhaps the same, each with its new key."""
    keys, tasks, rng = chain.keys[0], len(decoder.line.loads), chain.rng
    if uniform(rng) < chain.crew_moves:
        stations = int(chain.current[STATIONS]) if decoder.open_ended else len(keys) - tasks
        station = below(rng, stations)
        gene, limit = tasks + station, decoder.line.crew_limits[station]
        if limit > 1:
            grows = keys[gene] == 1 or (keys[gene] < limit and uniform(rng) < 0.5)
            crew = keys[gene] + (1.0 if grows else -1.0)
            return gene, crew, gene, crew
    one, two = below(rng, tasks), below(rng, tasks)
    if uniform(rng) < chain.swap_moves:
        return one, keys[two], two, keys[one]
    key = uniform(rng)
    return one, key, one, key


@helper
def _energy(decoder: Decoder, score: Floats, station_weight: float) -> tuple[float, int]:
    """Return the energy, in workers, of the chromosome decoded last, and the stations it fills.

    A count of workers is flat almost everywhere. So the last worker counts only by load, which
    rewards every step toward doing without that worker.
    """
    placed, stations = len(decoder.line.loads) - int(score[UNPLACED]), len(decoder.line.crew_limits)
    if score[UNPLACED]:
        missing = decoder.line.loads.sum()
        for row in range(placed):
            missing -= decoder.line.loads[decoder.layout[row, TASK]]
        most = decoder.line.crew_limits.sum() + stations  # above any that places all the tasks
        return most + missing / decoder.line.cycle_time, stations
    last, worker = decoder.layout[placed - 1, STATION], decoder.layout[placed - 1, WORKER]
    tail, row = 0.0, placed - 1
    while row >= 0 and decoder.layout[row, STATION] == last:
        if decoder.layout[row, WORKER] == worker:
            tail += decoder.line.loads[decoder.layout[row, TASK]]
        row -= 1
    energy = score[WORKERS] - 1 + tail / decoder.line.cycle_time
    if decoder.open_ended:
        return energy + station_weight * (last + 1), last + 1
    return energy + (stations - 1 - last), last + 1
