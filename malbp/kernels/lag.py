"""The cycle rule by the lag itself, where its rows would be too many to list."""

from malbp.kernels.arrays import Floats, LineArrays
from malbp.kernels.compiler.jit import helper


@helper
def lag_overrun(line: LineArrays, times: Floats, at: int, any_will_do: bool) -> float:
    """Return about how much too slow `times[at]` are for `line.launches`; 0 only if they fit.

    The lag is the time gained since the crew was furthest ahead, which takes no branches.
    """
    cycle, drift = line.capacity * line.launch_room, line.capacity * line.drift_room
    peak = 0.0
    for product in range(times.shape[1]):
        peak = max(peak, times[at, product] - cycle)
    if peak == 0:
        return 0.0
    gained = least = worst = 0.0
    for product in line.launches:
        gained += times[at, product] - cycle
        least = min(least, gained)
        worst = max(worst, gained - least)
        if any_will_do and worst > drift:
            return peak
    overrun = max(cycle + gained / len(line.launches) - line.capacity, 0.0)
    for product in line.launches:  # the lag at the end carries over into the next round
        gained += times[at, product] - cycle
        if gained <= least:
            break
        worst = max(worst, gained - least)
    # The run that lags most has `worst / peak` launches or more to share its excess.
    return overrun + peak * (1 - drift / worst) if worst > drift else overrun


@helper
def latest_run(line: LineArrays, times: Floats, at: int) -> tuple[int, int]:
    """Return the first launch and the end of the run that lags most within one round."""
    cycle, lag, worst = line.capacity * line.launch_room, 0.0, 0.0
    first, run_first, run_end = 0, 0, 0
    for launch in range(len(line.launches)):
        lag = max(lag + times[at, line.launches[launch]] - cycle, 0.0)
        first = first if lag > 0 else launch + 1
        if lag > worst:
            worst, run_first, run_end = lag, first, launch + 1
    return run_first, run_end
