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
