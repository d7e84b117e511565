"""Measure ga-de's evaluations a second against a plain Python decoder. Exit 1 below the targets."""

import argparse
import math
import random
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from malbp import InputError, Line, solve
from malbp.heuristics.baselines.decoder import upper_keys
from malbp.heuristics.baselines.ga_de import METHOD
from malbp.io import read
from malbp.kernels.arrays import LineArrays, unflatten
from malbp.problem.line import TOLERANCE
from malbp.search.problem import Problem

LINE = "large-09-frame226"
LEAST_RATE, LEAST_SPEED_UP = 70_000, 50


class PlainDecoder:
    """The paper's decoder with nothing clever. The tests hold the compiled one to it."""

    def __init__(self, line: LineArrays) -> None:
        self.line = line
        self.times, self.shares = line.times.tolist(), line.shares.tolist()
        self.preds = unflatten(line.pred_start, line.preds)
        self.succs = unflatten(line.succ_start, line.succs)

    def decode(self, keys: Sequence[float], pick: Callable[[int], int]) -> list[list[int]]:
        """Return task, station and worker for each task placed. `pick(n)` breaks a tie of n."""
        unmet = [len(before) for before in self.preds]
        available = [task for task, count in enumerate(unmet) if not count]
        layout = []
        for station, limit in enumerate(self.line.crew_limits.tolist()):
            crew = min(max(math.ceil(keys[len(unmet) + station]), 1), limit)
            latest = [0.0] * len(self.shares)
            free = [latest] * crew
            ends: dict[int, list[float]] = {}
            while available:
                task = max(reversed(available), key=keys.__getitem__)
                options = [self._end(task, start, ends) for start in free]
                if not (best := self._best(options, latest)):
                    break
                worker = best[pick(len(best))] if crew > 1 else 0
                ends[task] = free[worker] = options[worker]
                latest = list(map(max, latest, ends[task]))
                layout.append([task, station, worker])
                available.remove(task)
                for after in self.succs[task]:
                    unmet[after] -= 1
                    if not unmet[after]:
                        available.append(after)
        return layout

    def _end(self, task: int, start: list[float], ends: dict[int, list[float]]) -> list[float]:
        for before in self.preds[task]:
            if before in ends:
                start = list(map(max, start, ends[before]))
        return [s + t for s, t in zip(start, self.times[task], strict=True)]

    def _best(self, options: list[list[float]], latest: list[float]) -> list[int]:
        """Return the workers who fit, with the least mix-weighted station time."""
        line, fitting = self.line, {}
        for worker, end in enumerate(options):
            average = sum(q * max(a, b) for q, a, b in zip(self.shares, end, latest, strict=True))
            if average <= line.capacity and (len(line.rows) == 1 or max(end) <= line.capacity):
                fitting[worker] = average
        level = min(fitting.values(), default=0.0) + TOLERANCE * line.cycle_time
        return [worker for worker, average in fitting.items() if average <= level]


def plain_rate(line: Line, chromosomes: int = 1_000) -> float:
    """Return the plain decoder's rate. It is spared the scoring, ranking and breeding."""
    arrays, rng = Problem(line).arrays, random.Random(0)
    decoder, upper = PlainDecoder(arrays), upper_keys(arrays).tolist()
    drawn = [[rng.random() * most for most in upper] for _ in range(chromosomes)]
    started = time.process_time()
    for keys in drawn:
        decoder.decode(keys, rng.randrange)
    return chromosomes / (time.process_time() - started)


def ga_de_rate(line: Line, evaluations: int) -> float:
    """Return the whole algorithm's rate, by CPU time."""
    started = time.process_time()
    result = solve(line, method="ga-de", evaluations=evaluations, explain=False)
    return result.statistics.evaluations / (time.process_time() - started)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the benchmark data folder")
    parser.add_argument("--evaluations", type=int, default=500_000)
    options = parser.parse_args()
    try:
        line = read(options.data / "lines" / f"{LINE}.json")
        started = time.process_time()
        assert METHOD.warm_up
        METHOD.warm_up()
        print(f"compiling or loading: {time.process_time() - started:.1f} s")
        plain, rate = plain_rate(line), ga_de_rate(line, options.evaluations)
    except InputError as error:
        parser.exit(2, f"{error}\n")
    print(f"evaluations a second on {LINE}")
    print(f"  plain Python decoder: {plain:,.0f}")
    print(f"  ga-de: {rate:,.0f} (target {LEAST_RATE:,})")
    print(f"speed-up: {rate / plain:.0f} (target {LEAST_SPEED_UP})")
    return int(rate < max(LEAST_RATE, LEAST_SPEED_UP * plain))


if __name__ == "__main__":
    sys.exit(main())
