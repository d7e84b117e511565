"""The long run of moments that wait for those of the round before, in whole numbers.

Each moment is the latest of some earlier ones plus their times, so the slowest circuit of waits
sets the pace. A plain long run converges slowly at near ties; these take at most a few rounds for
each moment, and usually a few in all.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple


class Motion(NamedTuple):
    """`mover(bits)` takes a state of `moments` a round further, with all times shifted so far."""

    mover: Callable[[int], Callable[[list[int]], list[int]]]
    moments: int


def slowest_circuit(motion: Motion) -> tuple[int, int]:
    """Return the time of the circuit with most time a round, and its rounds.

    This is Bellman and Ford's search for a circuit that is slower than the slowest so far. The
    lowest bits of each time say which moment of the round before it has waited for. Twice as many
    more keep the paces of any two circuits a whole number apart.
    """
    bits = motion.moments.bit_length()
    move, mask = motion.mover(3 * bits), (1 << bits) - 1
    state, waited = [0] * motion.moments, dict[int, tuple[int, int]]()
    time, rounds, pace = 0, 1, 0
    while True:
        tagged = move([was << bits | moment for moment, was in enumerate(state)])
        after = [now >> bits for now in tagged]
        late = [moment for moment, now in enumerate(after) if now - pace > state[moment]]
        for moment in late:
            origin = tagged[moment] & mask
            waited[moment] = origin, after[moment] - state[origin]
        for other, length in _circuits(waited, late):
            if other * rounds > time * length:
                time, rounds, pace = other, length, -(-other // length)
        if not (late := [moment for moment in late if after[moment] - pace > state[moment]]):
            return time >> 2 * bits, rounds
        for moment in late:
            state[moment] = after[moment] - pace


def repeating_state(motion: Motion) -> tuple[list[int], int]:
    """Return the state that a start from zeros comes to, and after how many rounds it repeats.

    A station that is only a little faster than the rest may run ahead for millions of units before
    it is blocked. So a moment that gains less than the slowest circuit is forgotten, and the slower
    ones then set it anew.
    """
    (period, rounds), move = slowest_circuit(motion), motion.mover(0)
    long_ago = -2 * period * (motion.moments + 1)

    def later(state: list[int]) -> list[int]:
        for _ in range(rounds):
            state = move(state)
        return [time - period for time in state]

    def forgetting(was: int, now: int) -> int:
        return was if was == now else long_ago

    state = [0] * motion.moments
    for merge in (max, forgetting, max):
        while (merged := list(map(merge, state, later(state)))) != state:
            state = merged
    return state, rounds


def _circuits(
    waited: Mapping[int, tuple[int, int]], starts: Iterable[int]
) -> Iterator[tuple[int, int]]:
    """Yield the time and the rounds of each circuit that the waits from some moments lead into."""
    reached_from: dict[int, int] = {}
    for start in starts:
        moment, path = start, []
        while moment in waited and moment not in reached_from:
            reached_from[moment] = start
            path.append(moment)
            moment = waited[moment][0]
        if path and reached_from.get(moment) == start:
            circuit = path[path.index(moment) :]
            yield sum(waited[one][1] for one in circuit), len(circuit)
