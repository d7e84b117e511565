"""Chooses the stations, the length and the temperatures of a run of the annealer."""

from malbp.heuristics.anneal.moves import Schedule
from malbp.hybrid.recipes import Draws
from malbp.hybrid.selection import Target, breadth, floored_std
from malbp.hybrid.state import SearchState, log_uniform


class Tuning:
    """Pairs are ranges to draw from: no value suits all lines."""

    steps = (1e4, 2e5)  # for each task, unless a job is shorter
    # A unit of temperature is the mean task load, weighted as deviation is, plus so many times
    # load_std, weighted as that is. A fixed unit would melt a plan whose loads are nearly even.
    std_heat = 2.0
    cold, cooling = (0.01, 0.05), 2  # the last temperature, and the least ratio of the first to it
    penalty = (0.4, 1.5)  # for overrun, to deviation's weight: low lets a run cross invalid plans
    least_weight = 0.1  # counted for deviation in that
    waiting = (0.05, 1.0)  # times the breadth: it is slow, and pays at higher levels


def draw_window(state: SearchState, draws: Draws, least: int, most: int) -> tuple[int, int]:
    """Return the first station and the end of a window, with the line's ends as likely as any."""
    length = min(int(log_uniform(draws, least, max(most, least) + 1)), state.stations)
    first = int(draws.integers(-(length // 2), state.stations - length + length // 2 + 1))
    first = min(max(first, 0), state.stations - length)
    return first, first + length


def draw_schedule(
    state: SearchState,
    target: Target,
    draws: Draws,
    window: tuple[int, int],
    heat: tuple[float, float],
) -> Schedule:
    """Return a run over a window, starting in this range of temperatures."""
    (first, end), weight = window, target.objective.per_deviation
    steps = min(state.tasks * log_uniform(draws, *Tuning.steps), state.job_steps)
    unit = weight * state.mean_task_load
    unit += (1 - weight) * Tuning.std_heat * floored_std(state, target.load_std)
    hot = unit * log_uniform(draws, *heat)
    return Schedule(
        steps=steps * (end - first) / state.stations,
        hot=hot,
        cold=min(hot / Tuning.cooling, unit * log_uniform(draws, *Tuning.cold)),
        first=first,
        end=end,
        penalty=log_uniform(draws, *Tuning.penalty) * max(weight, Tuning.least_weight),
        until_valid=False,
        waiting=log_uniform(draws, *Tuning.waiting) * breadth(state),
    )
