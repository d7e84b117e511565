"""The runs of consecutive launches that decide the drift rule.

With y = (station time - cycle time) / drift for each product, a run that holds c units of each
asks `c @ y <= 1`, and the mix and the whole sequence each ask for a mean of y of at most 0. So
which runs follow from the others depends on neither the cycle time nor the drift.
"""

from functools import lru_cache

import numpy as np

from malbp.kernels.arrays import Flags, Floats

# Pruning stops at either limit, and the runs not yet judged stay. No clock, so that runs repeat.
MOST_LPS = 2_000
MOST_WORK = 4e8  # multiplications in testing all runs against the LPs' answers
_REACH = 1e3  # bounds y, so that every LP has an optimum
_EXACT = 1e-10  # a certificate must hold this closely


@lru_cache(maxsize=32)
def deciding_runs(sequence: tuple[int, ...], shares: tuple[float, ...]) -> Floats:
    """Return units [run, product], shortest first, of runs that together imply all the others."""
    period = next(n for n in range(1, len(sequence) + 1) if sequence == sequence[n:] + sequence[:n])
    launches = np.array(sequence[:period])
    runs = _distinct_runs(launches, len(shares))
    means = np.array([shares, np.bincount(launches, minlength=len(shares)) / period])
    runs = runs[_needed(runs, means)]
    runs.flags.writeable = False
    return runs


def _distinct_runs(launches: np.ndarray, products: int) -> Floats:
    """Return each run shorter than a round, but for those halfway between two others.

    If a run starts or ends with a product that also stands next to it, then it is the mean of the
    run with one more of that product and the run with one less.
    """
    size = len(launches)
    rounds = np.tile(launches, 3)
    counts = np.cumsum(np.eye(products, dtype=np.int16)[rounds], axis=0, dtype=np.int16)
    found = [np.empty((0, products))]
    for length in range(1, size):
        before, first = rounds[:size], rounds[1 : size + 1]
        last, after = rounds[length : length + size], rounds[length + 1 : length + size + 1]
        halfway = (before == first) | (before == last) | (after == first) | (after == last)
        units = counts[length : length + size] - counts[:size]
        keys = units.view(f"V{units.itemsize * products}").ravel()
        _, places, kinds = np.unique(keys, return_index=True, return_inverse=True)
        found.append(units[places[np.bincount(kinds, halfway) == 0]])
    return np.vstack(found)


def _needed(runs: Floats, means: Floats) -> Flags:
    """Say which runs to keep, by Clarkson's method. A run goes only with a certificate."""
    needed = np.ones(len(runs), dtype=np.bool_)
    lps = int(min(MOST_LPS, MOST_WORK / max(runs.size, 1) / runs.shape[1]))
    if not len(runs) or lps < runs.shape[1]:
        return needed
    try:
        program = _Program(means)
    except (ImportError, OSError):
        return needed
    unjudged = np.arange(len(runs))
    for _ in range(lps):
        if not len(unjudged):
            break
        left = runs[unjudged]
        y, basis = program.maximise(left[0])
        reach = np.einsum("rp,p->r", left, y)
        if reach[0] > 1 + _EXACT:
            # Of the runs that this y breaks the most, the one furthest out is surely needed.
            worst = np.flatnonzero(reach >= reach.max() * (1 - _EXACT))
            judged = worst[[np.square(left[worst]).sum(axis=1).argmax()]]
            program.add(left[judged[0]], 1.0)
        else:
            implied = np.flatnonzero(program.implies(basis, left))
            needed[unjudged[implied]] = False
            judged = np.append(implied, 0)
        unjudged = np.delete(unjudged, judged)
    return needed


class _Program:
    """The y that keep the means and the runs added so far."""

    def __init__(self, means: Floats) -> None:
        from malbp.search.highs import LinearProgramme  # most lines never get here

        self.rows: list[Floats] = []
        self.limits: list[float] = []
        self._programme = LinearProgramme(np.empty(0), np.empty(0))
        self._programme.add_columns(np.empty((means.shape[1], 0)), -_REACH, _REACH)
        for mean in means:
            self.add(mean, 0.0)

    def add(self, row: Floats, limit: float) -> None:
        self.rows.append(row)
        self.limits.append(limit)
        self._programme.add_row(row, limit)

    def maximise(self, run: Floats) -> tuple[Floats, list[int]]:
        """Return the y at which a run is latest, and the rows that hold it there."""
        if (optimum := self._programme.minimise(-run)) is None:
            return np.zeros(len(run)), []
        return optimum.values, np.flatnonzero(np.abs(optimum.duals) > _EXACT).tolist()

    def implies(self, basis: list[int], runs: Floats) -> Flags:
        """Say which runs are sums of these rows, with weights of 0 or more and a limit up to 1."""
        if not basis:
            return np.zeros(len(runs), dtype=np.bool_)
        rows = np.array([self.rows[row] for row in basis])
        limits = np.array([self.limits[row] for row in basis])
        weights = np.maximum(np.einsum("rp,pb->rb", runs, np.linalg.pinv(rows)), 0)
        implied = np.einsum("rb,b->r", weights, limits) <= 1 + _EXACT
        error = np.einsum("rb,bp->rp", weights[implied], rows) - runs[implied]
        implied[implied] = np.abs(error).max(axis=1) <= _EXACT
        return implied
