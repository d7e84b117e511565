"""Tells when a search that was given no limit has stopped improving."""

from malbp.hybrid.proofs.turns import front_is_likely
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Tuning
from malbp.problem.messages import Message, Option

STALLED = Message(
    "the search ended early, as the plans had stopped improving; ",
    Option("time_limit"),
    " makes it go on",
)


class Stall:
    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._gain = 0.0
        self._last_progress = 0.0

    def note(self, gain: float) -> None:
        self._gain += gain
        if self._gain >= Tuning.Stall.progress:
            self._gain, self._last_progress = 0.0, self.state.steps

    @property
    def is_reached(self) -> bool:
        state = self.state
        waits = not state.findings.proofs or (state.parameters.exact and front_is_likely(state))
        least = Tuning.Stall.least_before_proof if waits else Tuning.Stall.least_effort
        enough = max(least * Tuning.Steps.second, Tuning.Stall.patience * self._last_progress)
        return bool(len(state.findings)) and state.steps > enough
