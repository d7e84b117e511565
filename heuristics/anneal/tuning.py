"""The annealer's tuning numbers."""

from typing import NamedTuple


class AnnealTuning(NamedTuple):
    """Fixed for all runs. A step is about the work of placing one task."""

    most_moved: int = 16  # tasks in one move, with those that must stay beside them
    growth: int = 3  # a station may come to hold this many times the fullest one's tasks,
    headroom: int = 32  # and so many more: tables for every task at every station are too large
    archive_size: int = 48  # each new plan is compared with them all
    most_slots: int = 36  # tasks of a station that are listed for one move,
    most_listed: int = 12  # and workers, each with two rows: together they must fit in a list
    reordering: float = 0.1  # of the draws within a station: most orders score alike
    staying: float = 0.5  # of the other draws within one, which are otherwise the most frequent
    most_trials: int = 6  # between two stations; if so many fail, waiting is in the way
    at_free_end: float = 0.8  # of going first with no predecessor there, or last with no successor
    link_steps: int = 30  # few runs note links any faster
    most_links: int = 250_000  # and rows: together they bound a trail's memory
    most_rows: int = 3_000_000
    late_draws: int = 4  # to find a station that overruns, while a repair is under way
    review_steps: int = 25  # for each task, between changes of temperature and penalties
    fewest_reviews: int = 100
    first_penalty: float = 2.0  # times the least, so that a valid start stays near valid
    rise: float = 1.05  # of a penalty whose fault lasts; slow, so the run can cross invalid plans
    fall: float = 0.98
    closing: float = 0.8  # after this share of a run, faults must go for good
    closing_rise: float = 1.3
    last_penalty: float = 20.0  # times the least: the least that is left at the end
    dearest: float = 1e4  # times the least penalty
    cheapest_rule: float = 1e-3  # in cycles of overrun
    rule_fault: float = 0.25  # likewise: what a broken rule first counts as
    deviation_gain: float = 0.4  # the share of their deviation that a move might save two stations
    unfit_teammate: float = 2.0  # in cycles of load: a new worker or one with other traits is last
    teammate_noise: float = 0.5  # likewise: the least loaded is not always the right one
    drawing_steps: float = 1.0  # these follow measured times, so that shares of effort are true
    listing_steps: float = 0.35
    row_steps: float = 0.4
    look_steps: float = 0.025
    estimate_steps: float = 0.45
    trial_steps: float = 3.5
    timing_steps: float = 0.5  # for each task
    adopting_steps: float = 6.0
    keeping_steps: float = 0.125  # for each task


TUNING = AnnealTuning()
