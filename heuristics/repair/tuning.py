"""The repair's tuning numbers."""

from typing import NamedTuple


class RepairTuning(NamedTuple):
    """Fixed for all runs. A step is about the work of placing one task."""

    most_shifted: int = 12  # tasks in one change, with those that precedence drags along
    growth: int = 3  # a station may come to hold this many times the fullest one's tasks,
    headroom: int = 32  # and so many more: tables for every task at every station are too large
    largest_untangled: int = 60  # tasks of a station: finding the one out of order is cubic
    unevenness: float = 1e-3  # breaks ties between schedules, in favour of room for one more task
    heaviest: float = 1e6  # a greater weight would only lose precision
    rise: float = 1.15  # of a station's weight while its fault lasts
    fall: float = 0.9  # of every weight, while the plan changes too much to be of use
    # Odds. Most changes shift a task from a station that has a fault.
    revisit: float = 0.3  # a task that has moved: back home, or somewhere else
    anywhere: float = 0.05  # any task, to make room
    homeward: float = 0.5  # of a moved task being sent home
    beyond: float = 0.25  # of a station outside the task's range, which drags other tasks along
    swap: float = 0.6  # of a task coming back in exchange, and then of one more going along
    from_today: float = 0.5  # of scheduling from today's order, which is known to be tight
    loosened: float = 2.0  # tasks placed anew, on average, when a station is rescheduled
    draw_steps: int = 3


TUNING = RepairTuning()


class RunTuning:
    """Pairs are ranges to draw from: no value suits all lines."""

    batch = 2  # runs at a time when evaluations are counted, so that threads change nothing
    first_steps, growth, most_steps = 2e5, 1.15, 3e7  # many short runs find more than one long
    setup_steps = 30  # for each task: the Python around a run
    change_steps = 0.0  # of the first run at least, for each change that is known to be needed
    from_best, from_miss = 0.5, 0.4  # the odds of going on from the best plan, or else from a miss
    best_steps = 1.0  # of the usual steps, for a run from the best plan
    far_ahead = 0.0  # of the best plan's count: a miss with less is still worth going on from
    hinted_crews = 0.4  # and, from today's plan, of taking the crews of a placement handed in
    # These are the fields of `Effort`. Workers change station for free, so in a run that lets them,
    # they soon stray from crews that were right.
    heat, threshold, patience, polish = (0.06, 0.2), (0.05, 0.6), (30, 600), (1.0, 4.0)
    lightest, fade, restaff, restaffing = (1, 12), (0.001, 0.03), (0.001, 0.03), 0.5
    staffing_noise = (0.1, 2)  # in cycles: the busiest station does not always need the worker
    move, distance, reorder, reschedule = (1.0, 1.0), (0.0, 0.0), 0.0, (0.05, 0.05)


class PlaceTuning(RunTuning):
    """Where reassignments count."""

    # A rise in demand leaves every station with a fault, and light weights then take long to tell.
    change_steps, from_best, best_steps, far_ahead = 7e4, 0.4, 0.3, 0.8
    heat, threshold, patience, polish = (0.08, 0.4), (0.02, 0.4), (60, 800), (0.5, 3)
    lightest, fade = (3, 150), (5e-4, 0.02)
    move, distance, reorder, reschedule = (0.01, 0.1), (1e-4, 1e-2), 0.4, (0.02, 0.2)
    limited_move = (0.02, 3)  # under a limit on moves
    leaving_noise = (0.05, 1.5)  # of the logarithm of a worker's tasks: who has few is lost first


class FreshTuning(PlaceTuning):
    """For a first plan that is near today's: one that is far improves too slowly to get there."""

    from_best, from_miss, change_steps = 0.0, 0.5, 5e4


class TieTuning(PlaceTuning):
    """For fewer and shorter moves, with as many reassignments."""

    from_best, best_steps, far_ahead = 0.8, 1.0, 0.0
    move, distance = (0.1, 0.5), (0.005, 0.1)
    steps, idle_runs = 3e5, 12  # of a run; and so many in vain end it, as distance has no bound
