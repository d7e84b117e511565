"""Tells when a search that was given no limit has stopped improving."""

from malbp.hybrid.job import Steps
from malbp.hybrid.state import SearchState
from malbp.hybrid.turns import front_is_likely


class Tuning:
    """Efforts are in seconds' worth of steps, so a faster machine stops sooner, not later."""

    progress = 0.005  # of a level's area, on average, which small gains may add up to
    patience = 2.0  # times the effort up to the last progress: gains come ever more slowly
    least_effort = 5.0
    least_before_proof = 24.0  # while a worker might be saved, or the front be proved


class Stall:
    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._gain = 0.0
        self._last_progress = 0.0

    def note(self, gain: float) -> None:
        self._gain += gain
        if self._gain >= Tuning.progress:
            self._gain, self._last_progress = 0.0, self.state.steps

    @property
    def is_reached(self) -> bool:
        state = self.state
        waits = not state.findings.proofs or (state.parameters.exact and front_is_likely(state))
        least = Steps.second * (Tuning.least_before_proof if waits else Tuning.least_effort)
        return bool(len(state.findings)) and state.steps > max(
            least, Tuning.patience * self._last_progress
        )
