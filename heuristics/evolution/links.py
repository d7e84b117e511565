"""Where the stations of a pool can stand.

A station can follow any set of finished tasks that some plan had, provided that it leads to
another such set. Codes add up only if the sets do, and both sets keep precedence.
"""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.trail import Codes
from malbp.heuristics.evolution.labels import POOLED, SOURCE, TARGET, WORKERS
from malbp.heuristics.evolution.stations import Stations, kinds_of, runs
from malbp.kernels.arrays import Floats, Ints, LineArrays


class LinkTuning:
    shift = 1  # a station may come so much earlier or later than it stood, for other crews
    filter_bits = 20  # of a table that rules out nearly all sums of codes at a glance


class Linked(NamedTuple):
    links: list[Ints]  # [number][link, column], in the order of their targets
    sums: int  # how many were tried


def linked(line: LineArrays, pooled: Stations) -> Linked:
    """Return the links at each station number. Its sources are the targets of the one before."""
    cuts = np.unique(np.concatenate([pooled.before, pooled.before + pooled.code]))
    last, mask = len(line.crew_limits) - 1, (1 << LinkTuning.filter_bits) - 1
    may_be_cut = np.zeros(mask + 1, dtype=np.bool_)
    may_be_cut[cuts & mask] = True
    whole = (pooled.before + pooled.code)[pooled.number == last][:1]
    bound = line.stations_differ  # to the stations' own numbers
    useful, kinds = _undominated(line, pooled)
    numbers, crews = pooled.number[useful], pooled.scores[useful, WORKERS]
    reached, links, tried = np.zeros(1, dtype=np.int64), [], 0
    for number, limit in enumerate(line.crew_limits * line.copies):
        fit = (np.abs(numbers - number) <= (0 if bound else LinkTuning.shift)) & (crews <= limit)
        entries = useful[fit][np.diff(kinds[fit], prepend=-1) != 0]
        codes, firsts, counts = np.unique(pooled.code[entries], True, return_counts=True)
        sums = (reached[:, None] + codes).ravel()
        hits = np.flatnonzero(may_be_cut[sums & mask])
        hits = hits[_among(sums[hits], whole if number == last else cuts)]
        hits = hits[np.argsort(sums[hits], kind="stable")]
        source, code = np.divmod(hits, max(len(codes), 1))
        reached, target = np.unique(sums[hits], return_inverse=True)
        ways = counts[code]
        columns = source.repeat(ways), target.repeat(ways), entries[runs(firsts[code], ways)]
        links.append(np.column_stack(columns).astype(np.int32))
        tried += len(sums)
    return Linked(links, tried)


def worker_limits(links: list[Ints], scores: Floats, most_workers: int) -> list[Ints]:
    """Return the most workers with which each target can be reached and still lead to a plan."""
    limits = [np.array([most_workers], dtype=np.int32)]
    for own, earlier in zip(links[:0:-1], links[-2::-1], strict=True):
        limit = np.zeros(earlier[:, TARGET].max(initial=0) + 1, dtype=np.int32)
        crews = scores[own[:, POOLED], WORKERS].astype(np.int32)
        np.maximum.at(limit, own[:, SOURCE], limits[-1][own[:, TARGET]] - crews)
        limits.append(limit)
    return limits[::-1]


def _among(codes: Codes, ascending: Codes) -> np.ndarray:
    return np.searchsorted(ascending, codes, "right") > np.searchsorted(ascending, codes)


def _undominated(line: LineArrays, pooled: Stations) -> tuple[np.ndarray, np.ndarray]:
    """Return the entries that none with their tasks and crew beats, by code, and their kinds."""
    _, firsts, kinds = np.unique(kinds_of(line, pooled), return_index=True, return_inverse=True)
    code, (crew, squares, deviation) = pooled.code[firsts], pooled.scores[firsts].T
    order = np.lexsort((deviation, squares, crew, code))
    new = (np.diff(code[order], prepend=0) != 0) | (np.diff(crew[order], prepend=0) != 0)
    # Each group lies wholly below the one before, so one running minimum serves them all.
    height = np.unique(deviation[order], return_inverse=True)[1] - np.cumsum(new) * len(order)
    best = order[height < np.concatenate([[np.inf], np.minimum.accumulate(height)[:-1]])]
    rank = np.full(len(firsts), -1)
    rank[best] = np.arange(len(best))
    useful = np.flatnonzero(rank[kinds] >= 0)
    useful = useful[np.argsort(rank[kinds[useful]], kind="stable")]
    return useful, rank[kinds[useful]]
