"""The annealer's tuning numbers."""

from typing import NamedTuple


class AnnealTuning(NamedTuple):
    """Fixed for all runs. A step is about the work of placing one task."""

    most_moved: int = 16  # tasks in one move, with those that must stay beside them
    growth: int = 3  # a station may come to hold this many times the fullest one's tasks,
    headroom: int = 32  # and so many more: tables for every task at every station are too large
    archive_size: int = 48  # each new plan is compared with them all
    most_swaps: int = 12  # tried for one drawn task; most are ruled out by loads alone
    pair_period: int = 4  # one draw in so many swaps with two tasks, to trade unlike sizes
    late_draws: int = 4  # to find a station that overruns, while a repair is under way
    review_steps: int = 25  # for each task, between changes of temperature and penalties
    fewest_reviews: int = 100
    first_penalty: float = 2.0  # times the least, so that a valid start stays near valid
    rise: float = 1.05  # of a penalty whose fault lasts; slow, so the run can cross invalid plans
    fall: float = 0.98
    closing: float = 0.8  # after this share of a run, faults must go for good
    closing_rise: float = 1.3
    dearest: float = 1e4  # times the least penalty
    cheapest_rule: float = 1e-3  # in cycles of overrun
    rule_fault: float = 0.25  # likewise: what a broken rule first counts as
    deviation_gain: float = 0.5  # the share of their deviation that a move might save two stations
    unfit_teammate: float = (
        2.0  # in cycles of load: a new worker, or one with other traits, is last
    )
    teammate_noise: float = 0.5  # likewise: the least loaded is not always the right one
    swap_steps: float = 0.25
    trial_steps: float = 2.0
    timing_steps: float = 0.5  # for each task
    adopting_steps: float = 4.0
    keeping_steps: float = 0.125  # for each task


TUNING = AnnealTuning()
