"""The hybrid's population: for each number of workers, the front of the other two objectives."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from malbp.evaluation.dominance import Front
from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import Floats, Layout
from malbp.problem.plan import Point
from malbp.search.findings import Findings

_GOLDEN = (5**0.5 - 1) / 2


class Population:
    """A level lives on even while fewer workers dominate it, so that it can catch up."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.levels: dict[int, Front[Layout]] = {}
        self.effort: Counter[int] = Counter()  # the steps spent on each level
        self._directions: Counter[int] = Counter()
        self._visits: Counter[Point] = Counter()
        tasks, products = findings.problem.arrays.times.shape
        tasks *= max(products // Tuning.Population.products_a_task, 1)
        self._most_reported = max(
            Tuning.Population.reported_tasks // tasks, Tuning.Population.plans_a_level[0]
        )
        self.most_per_level = int(
            np.clip(self._most_reported // 2, *Tuning.Population.plans_a_level)
        )
        for point, layout in findings.entries():
            self._level(int(point[0])).add(point, layout)

    @property
    def fewest(self) -> int | None:
        return min(self.levels, default=None)

    def add(self, plans: Sequence[tuple[Point, Layout]]) -> float:
        """Take in valid plans. Return the mean share by which they enlarge the front's levels."""
        gain = 0.0
        for workers in sorted({int(point[0]) for point, _ in plans}):
            level = self._level(workers)
            before, joined = level.points, 0
            for point, layout in plans:
                if point[0] == workers:
                    joined += self.findings.offer(point, layout)
                    level.add(point, layout)
            level.thin(self.most_per_level)
            gain += _gain(before, level.points) if joined else 0.0
        if self.findings.problem.goal.kind == "front":
            self.findings.thin(self._most_reported)
        return gain / max(len(self.levels), 1)

    def next_direction(self, workers: int) -> float:
        """Return a number from 0 to 1. Those of one level spread evenly, as random ones do not."""
        self._directions[workers] += 1
        return self._directions[workers] * _GOLDEN % 1

    def nearest_level(self, workers: int) -> int:
        return min(self.levels, key=lambda count: (abs(count - workers), count))

    def additions(self, count: int) -> Floats:
        """Return the share by which each of the first levels enlarges the area of those below."""
        fewest = min(self.levels)
        points = np.vstack([f.points for w, f in self.levels.items() if w < fewest + count])
        corner = Tuning.Population.corner * points[:, 1:].max(axis=0)
        areas = [_area(points[points[:, 0] <= fewest + above], corner) for above in range(count)]
        return np.diff(areas, prepend=0) / (areas[-1] or 1.0)

    def least_explored(self, draws: Draws) -> tuple[Point, Layout]:
        """Draw a plan of the whole front, leaning to those that were drawn least."""
        entries = self.findings.entries()
        odds = 1 / np.array([2 + self._visits[point] for point, _ in entries]) ** 2
        point, layout = entries[draws.choice(len(entries), p=odds / odds.sum())]
        self._visits[point] += 1
        return point, layout

    def known_from(self, workers: int) -> Floats:
        """Return the points of this level and of those above."""
        points = [level.points for count, level in self.levels.items() if count >= workers]
        return np.vstack([np.empty((0, 3)), *points])

    def _level(self, workers: int) -> Front[Layout]:
        return self.levels.setdefault(workers, Front(self.findings.problem.tolerance))


def _gain(before: Floats, after: Floats) -> float:
    if not len(before):
        return 1.0
    corner = Tuning.Population.corner * np.vstack([before, after])[:, 1:].max(axis=0)
    area = _area(after, corner)
    return max(1 - _area(before, corner) / area, 0.0) if area > 0 else 0.0


def _area(points: Floats, corner: Floats) -> float:
    _, load_std, deviation = points[np.argsort(points[:, 1])].T
    return float(
        (np.diff(load_std, append=corner[0]) * (corner[1] - np.minimum.accumulate(deviation))).sum()
    )
