"""A MILP that gives each task its posts, and never sequences them.

Today's worker k of a station is its post k. The model may fill any post with any tasks, so its best
also matches people to posts at best.
"""

from collections.abc import Iterator

import numpy as np

from malbp.kernels.arrays import NOWHERE, Floats
from malbp.models.least_change.orders import Teams
from malbp.models.relaxation import Row, StationModel, Terms
from malbp.models.structure import Structure
from malbp.search.bounds.reassignments import Places

_TOO_SMALL_TO_COUNT = 1e-3  # of a cycle: within its tolerances, HiGHS might overlook such a task


class PostModel(StationModel):
    """Column `x[j][i][k]` says that post k of station j is on task i."""

    def __init__(self, structure: Structure, places: Places) -> None:
        super().__init__(structure)
        self.places = places
        self.manned = [[self._binary() for _ in range(n)] for n in posts(structure, places)]
        self.x = [
            {i: [self._binary() for _ in manned] for i in tasks}
            for tasks, manned in zip(structure.manned, self.manned, strict=True)
        ]

    def rows(self) -> Iterator[Row]:
        yield from super().rows()
        for j in self.structure.stations:
            yield from self._teams(j)
            yield from self._loads(j)
            yield from self._traits(j)
            yield from self._zones(j)

    @property
    def reassignments(self) -> Terms:
        kept = (
            self.x[j][i][k]
            for j, crew in enumerate(self.places.crews)
            for k, tasks in enumerate(crew)
            for i in tasks
            if i in self.x[j]
        )
        return [(self.always, self.places.total), *((column, -1.0) for column in kept)]

    @property
    def moves(self) -> Terms:
        homes = int((self.structure.line.home != NOWHERE).sum())
        stays = (term for i, j in self.structure.stays[0] for term in self.at(i, j, -1.0))
        return [(self.always, homes), *stays]

    def teams(self, values: Floats) -> list[Teams]:
        """Read a solution: by station, the posts of each task."""
        on, (_, stations) = values > 0.5, self.read(values)
        found: list[dict[int, tuple[int, ...]]] = [{} for _ in self.x]
        for i, j in enumerate(stations.tolist()):
            found[j][i] = tuple(np.flatnonzero(on[self.x[j].get(i, [])]).tolist())
        return [*found]

    def forbid(self, j: int, teams: Teams) -> int:
        """Add the row that station j does not have all these tasks on these posts."""
        seats = [(self.x[j][i][k], 1.0) for i, team in teams.items() for k in team]
        unattended = [i for i, team in teams.items() if not team]
        terms = [*seats, *(term for i in unattended for term in self.at(i, j))]
        return self.programme.add_row(terms, upper=len(seats) + len(unattended) - 1)

    def _binary(self) -> int:
        return self.programme.add_column(0, 1, True)

    def _teams(self, j: int) -> Iterator[Row]:
        for i, row in self.x[j].items():
            team = self.structure.team[i]
            yield from _equal([*((x, 1.0) for x in row), *self.at(i, j, -team)])
            for x, manned in zip(row, self.manned[j], strict=True):
                # For any other task, the rows on loads and the one above say as much.
                if self.structure.sizes[i].max() <= _TOO_SMALL_TO_COUNT:
                    yield [(x, 1.0), (manned, -1.0)], 0
                if team > 1:
                    yield [(x, 1.0), *self.at(i, j, -1.0)], 0

    def _loads(self, j: int) -> Iterator[Row]:
        x, manned = self.x[j], self.manned[j]
        yield from _equal([*((post, 1.0) for post in manned), (self.crews[j], -1.0)])
        for k, post in enumerate(manned):
            yield [(post, 1.0), *((row[k], -1.0) for row in x.values())], 0
            for weights, most in self.packing(j):
                yield [*((x[i][k], weights[i]) for i in x if weights[i]), (post, -most)], 0
            if k > len(self.places.crews[j]):  # new posts are alike
                yield [(post, 1.0), (manned[k - 1], -1.0)], 0

    def _traits(self, j: int) -> Iterator[Row]:
        for values in self.structure.traits_at(j).values():
            for k in range(len(self.manned[j])):
                has = {value: self._binary() for value in values}
                yield [(column, 1.0) for column in has.values()], 1
                for value, tasks in values.items():
                    yield from (([(self.x[j][i][k], 1.0), (has[value], -1.0)], 0) for i in tasks)

    def _zones(self, j: int) -> Iterator[Row]:
        for tasks in self.structure.zones_at(j).values():
            owners = [self._binary() for _ in self.manned[j]]
            yield [(owner, -1.0) for owner in owners], -1
            for i in tasks:
                for x, owner in zip(self.x[j][i], owners, strict=True):
                    yield [(owner, 1.0), *self.at(i, j), (x, -1.0)], 1


def posts(structure: Structure, places: Places) -> list[int]:
    """Return each station's posts: any of today's may be among those that are kept."""
    pairs = zip(structure.crew_limits, places.crews, strict=True)
    return [max(limit, len(crew)) for limit, crew in pairs]


def _equal(terms: Terms) -> Iterator[Row]:
    yield terms, 0
    yield [(column, -weight) for column, weight in terms], 0
