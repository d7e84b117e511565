"""A line without its shortest tasks, whose loads are far fewer. If it has no plan, none has.

Take those tasks out of a plan. Each station that this empties frees a worker, who can take the last
task of some other station to a new one. That gives a plan on as many stations, with no more
workers.
"""

from collections.abc import Iterator

import numpy as np

from malbp.kernels.arrays import Flags, LineArrays, flatten, invert, unflatten
from malbp.problem.assumptions import PACKING, Assumption, assumes
from malbp.search.bounds.windows import station_windows
from malbp.search.sublines import select

# The new station has one worker and any one task, which `together`, say, would forbid.
_CAN_SPLIT = Assumption.STATIONS_ALIKE | Assumption.TASKS_CAN_LEAVE | Assumption.TIME_IS_A_SUM
ASSUMES = PACKING | _CAN_SPLIT


class CoarseTuning:
    """No value can make a proof untrue."""

    shares = (0.1, 0.05, 0.025)  # of the work that is left out: with more, a plan is all but sure
    most_kept = 0.7  # of the tasks: with more, the count is hardly quicker


@assumes(ASSUMES, otherwise=lambda _: iter(()))
def coarser_lines(line: LineArrays) -> Iterator[LineArrays]:
    """Yield such lines, the coarsest first."""
    if np.ptp(line.crew_limits):
        return
    shortest_first, tasks = np.argsort(line.loads, kind="stable"), len(line.loads)
    work = np.cumsum(line.loads[shortest_first])
    for dropped in np.unique(np.searchsorted(work, work[-1] * np.array(CoarseTuning.shares)))[::-1]:
        if len(line.crew_limits) <= tasks - dropped <= CoarseTuning.most_kept * tasks:
            yield _keeping(line, np.isin(np.arange(tasks), shortest_first[dropped:]))


def _keeping(line: LineArrays, kept: Flags) -> LineArrays:
    """A task still follows all that it followed through those that are left out."""
    preds: list[list[int]] = []
    for before in unflatten(line.pred_start, line.preds):
        preds.append(sorted({h for i in before for h in ([i] if kept[i] else preds[i])}))
    (pred_start, flat_preds), (succ_start, succs) = flatten(preds), flatten(invert(preds))
    linked = line._replace(
        pred_start=pred_start,
        preds=flat_preds,
        succ_start=succ_start,
        succs=succs,
        allowed=np.ones_like(line.allowed),  # the windows rest on all the tasks
    )
    coarse = select(linked, np.flatnonzero(kept), np.arange(len(line.crew_limits))).line
    return coarse._replace(allowed=station_windows(coarse))
