"""Pareto fronts of plans."""

from collections.abc import Iterator
from typing import Generic, TypeVar

import numpy as np

from malbp.problem.plan import Point

Item = TypeVar("Item")


class Front(Generic[Item]):
    """Mutually non-dominated items, one per point.

    Times that differ by `tolerance` or less count as equal, so that rounding can neither split
    one point in two nor keep a weakly dominated one.
    """

    def __init__(self, tolerance: float) -> None:
        self._slack = np.array([0.0, tolerance, tolerance])
        self.points = np.empty((0, 3))
        self.items: list[Item] = []

    def covers(self, point: Point) -> bool:
        """Whether some item is at least as good as `point` in every objective."""
        return bool((self.points <= self._slack + point).all(axis=1).any())

    def add(self, point: Point, item: Item) -> bool:
        """Keep an item unless it is covered, and drop those it dominates. True if kept."""
        if self.covers(point):
            return False
        stays = (self.points + self._slack < point).any(axis=1)
        if not stays.all():
            self.items = [old for old, stay in zip(self.items, stays, strict=True) if stay]
        self.points = np.vstack([self.points[stays], point])
        self.items.append(item)
        return True

    def thin(self, most: int) -> None:
        """Drop items until `most` are left: first those that add least among equal workers."""
        while len(self) > most:
            order = np.lexsort(self.points.T[::-1])
            workers, load_std, deviation = self.points[order].T
            area = np.full(len(order), np.inf)
            inner = workers[2:] == workers[:-2]
            area[1:-1][inner] = (np.diff(load_std)[1:] * -np.diff(deviation)[:-1])[inner]
            area /= 2.0 ** np.minimum(workers - workers[0], 50)  # planners choose few workers
            row = order[len(order) - 1 - area[::-1].argmin()]
            self.points = np.delete(self.points, row, axis=0)
            del self.items[row]

    def __iter__(self) -> Iterator[tuple[Point, Item]]:
        """Yield points and items in lexicographic order: the recommended plan first."""
        for row in np.lexsort(self.points.T[::-1]):
            workers, load_std, deviation = self.points[row].tolist()
            yield (int(workers), load_std, deviation), self.items[row]

    def __len__(self) -> int:
        return len(self.items)
