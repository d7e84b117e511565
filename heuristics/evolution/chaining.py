"""A beam that chains columns into plans, from one end of the line and then from the other.

Partial plans are ranked by their reduced costs. That alone would leave tasks at the far end that no
columns fit, so those with a *mate*, a known way to finish, are kept apart and carried to the end.
The first pass has its mates from known plans, and each later one from the pass before it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.moves import Objective
from malbp.heuristics.beam.level import Level, Nodes, new_buckets, new_nodes
from malbp.heuristics.evolution.columns import Columns
from malbp.heuristics.evolution.fitting import BLOCK, GROUP, PATTERNS, Mates, Menu, extend
from malbp.kernels.arrays import NOWHERE, Floats, Ints, LineArrays, as_declared
from malbp.kernels.bits import Words, words_for


class ChainTuning:
    last_labels = 24  # plans, which trade spread for deviation
    filter_size = 32  # places for each mate
    level_steps, node_steps = 3000, 1.5  # the Python around one station


class ChainSettings(NamedTuple):
    width: int
    blocks: int  # of columns at a station, at most
    reach: float
    labels: int
    passes: int
    backwards: bool  # the first of them


class Chained(NamedTuple):
    paths: Ints  # [plan, station]: columns; the best plan is first
    steps: float


class _Reached(NamedTuple):
    """The partial plans of one pass after one station."""

    key: Words
    value: Floats
    parent: Ints
    column: Ints


class Chains:
    """Columns must come in the order of their reduced costs."""

    def __init__(
        self, line: LineArrays, columns: Columns, reduced: Floats, objective: Objective, whole: int
    ) -> None:
        """`whole` is the code of all the line's tasks."""
        self._reduced, self._objective = reduced, as_declared(objective)
        self._whole = np.array([whole]) + objective.workers
        last = len(line.crew_limits) - 1
        flipped = line._replace(
            pred_start=line.succ_start,
            preds=line.succs,
            allowed=line.allowed[:, ::-1].copy(),
            crew_limits=line.crew_limits[::-1].copy(),
        )
        mirrored = columns._replace(first=last - columns.last, last=last - columns.first)
        self._sides = (line, columns), (flipped, mirrored)
        self._steps = 0.0

    def best(self, known: Ints, settings: ChainSettings, stop: np.ndarray) -> Chained:
        """Return plans, of which the best is at least as good as the `known` paths."""
        backwards, stations = settings.backwards, known.shape[1]
        history = self._along(known if backwards else known[:, ::-1])
        for _ in range(settings.passes):
            history = self._pass(*self._sides[backwards], history, settings, stop)
            backwards = not backwards
        chosen: np.ndarray = np.flatnonzero(history[-1].key == self._whole)
        paths = np.empty((len(chosen), stations), dtype=np.int32)
        for station in reversed(range(stations)):
            reached = history[station + 1]
            chosen, paths[:, station] = reached.parent[chosen], reached.column[chosen]
        return Chained(paths if backwards else paths[:, ::-1], self._steps)

    def _along(self, paths: Ints) -> list[_Reached]:
        _, columns = self._sides[False]
        keys = (columns.code[paths] + columns.crew[paths]).cumsum(axis=1)
        values, plans = self._reduced[paths].cumsum(axis=1), np.arange(len(paths), dtype=np.int32)
        levels = zip(keys.T, values.T, paths.T, strict=True)
        return [_start(), *(_Reached(key, value, plans, column) for key, value, column in levels)]

    def _pass(
        self,
        line: LineArrays,
        columns: Columns,
        opposite: Sequence[_Reached],
        settings: ChainSettings,
        stop: np.ndarray,
    ) -> list[_Reached]:
        stations, words = len(line.crew_limits), words_for(len(line.loads))
        nodes, history = new_nodes(1, words, 1), [_start()]
        nodes.work[0] = line.work
        mates = self._mates(opposite[stations])
        for station in range(stations):
            if len(nodes.score) and not stop[0]:
                menu = self._menu(line, station, nodes, _onward(mates, history[-1].key), settings)
                mates = self._mates(opposite[stations - 1 - station])
                labels = settings.labels if station < stations - 1 else ChainTuning.last_labels
                children = new_nodes(2 * settings.width, words, 1)
                level = Level(nodes, children, new_buckets(0, 2, settings.width, labels))
                self._steps += extend(line, columns, self._objective, menu, mates, level)
                alive = np.flatnonzero(np.isfinite(children.score))
                self._steps += ChainTuning.level_steps + ChainTuning.node_steps * len(alive)
                alive = alive[children.value[alive].argsort()]
                nodes = Nodes._make(part[alive] for part in children)
            else:
                nodes = new_nodes(0, words, 1)
            key = nodes.code + nodes.workers
            history.append(_Reached(key, nodes.value, nodes.parent, nodes.steps[:, 0]))
        return history

    def _mates(self, opposite: _Reached) -> Mates:
        keys = self._whole - opposite.key
        order = np.lexsort((opposite.value, keys))
        likely = np.zeros(ChainTuning.filter_size << len(keys).bit_length(), dtype=np.bool_)
        likely[keys & len(likely) - 1] = True
        return Mates(keys[order], opposite.value[order], opposite.column[order], likely)

    def _menu(
        self, line: LineArrays, station: int, nodes: Nodes, onward: Ints, settings: ChainSettings
    ) -> Menu:
        always, ever = np.bitwise_and.reduce(nodes.done), np.bitwise_or.reduce(nodes.done)
        differing = np.unpackbits((always ^ ever).view(np.uint8), bitorder="little")
        differing[0] = True  # a table also marks the places that a block leaves vacant
        groups = np.flatnonzero(differing.reshape(-1, GROUP).any(axis=1)).astype(np.uint32)
        return Menu(
            station=station,
            later_crews=int(line.crew_limits[station + 1 :].sum()),
            reduced=self._reduced,
            reach=float(settings.reach),
            onward=onward,
            always=always,
            ever=ever,
            groups=groups,
            listed=np.zeros((settings.blocks, BLOCK), dtype=np.uint32),
            blockers=np.empty((len(differing), 2), dtype=np.int64),
            blocked=np.empty((settings.blocks, len(groups) * PATTERNS), dtype=np.int64),
            patterns=np.empty(len(groups), dtype=np.uint32),
        )


def _start() -> _Reached:
    nothing = np.zeros(1, dtype=np.int32)
    return _Reached(np.zeros(1, dtype=np.int64), np.zeros(1), nothing, nothing)


def _onward(mates: Mates, keys: Words) -> Ints:
    """Return the column with which each key's mate goes on."""
    places = np.searchsorted(mates.keys, keys)
    mated = np.searchsorted(mates.keys, keys, "right") > places
    onward = np.full(len(keys), NOWHERE, dtype=np.int32)
    onward[mated] = mates.columns[places[mated]]
    return onward
