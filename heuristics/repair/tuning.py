"""The repair's tuning numbers."""

from typing import NamedTuple


class RepairTuning(NamedTuple):
    """Fixed for all runs. Costs are in moves; a step is about the work of placing one task."""

    most_shifted: int = 12  # tasks in one change, with those that precedence drags along
    growth: int = 3  # a station may come to hold this many times the fullest one's tasks,
    headroom: int = 32  # and so many more: tables for every task at every station are too large
    largest_untangled: int = 60  # tasks of a station: finding the one out of order is cubic
    staffing_noise: float = 0.3  # in cycles, so that not always the same station loses a worker
    unevenness: float = 1e-3  # breaks ties between schedules, in favour of room for one more task
    lightest: float = 0.3  # weights: below this a move is never worth making,
    heaviest: float = 1e6  # and above this they only lose precision
    rise: float = 1.15  # of a station's weight while its fault lasts
    fall: float = 0.9  # of every weight, while the plan moves too many tasks to be of use
    fading: float = 0.99  # of a sound station's weight, so that it may take a fault over
    # The odds of each kind of change. The rest are shifts from a station that has a fault.
    reschedule: float = 0.05  # costly, and of use only to a station that nearly fits
    restaff: float = 0.04
    revisit: float = 0.3  # a task that has moved: back home, or somewhere else
    anywhere: float = 0.05  # any task, to make room
    homeward: float = 0.5  # of a moved task being sent home
    beyond: float = 0.25  # of a station outside the task's range, which drags other tasks along
    swap: float = 0.6  # of a task coming back in exchange, and then of one more going along
    from_today: float = 0.5  # of scheduling from today's order, which is known to be tight
    most_loosened: int = 3  # tasks placed anew when a station is rescheduled
    draw_steps: float = 3.0


TUNING = RepairTuning()
