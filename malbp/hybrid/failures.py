"""What becomes of an exception in one part of the hybrid: a note, and the search goes on."""

import warnings

from malbp.problem.errors import SolverBugError


class SearchWarning(RuntimeWarning):
    """A part of the search failed. The plans stand, but the search was weaker than it should be."""


class Failures:
    """Each part gets one note, however often it fails."""

    def __init__(self, notes: list[str]) -> None:
        self._notes = notes
        self._reported: set[str] = set()

    def report(self, part: str, error: Exception, lost: str, warn: bool = True) -> None:
        """Note that `part` failed, and what is `lost`. A wrong plan or proof ends the run."""
        if isinstance(error, SolverBugError):
            raise error
        if part in self._reported:
            return
        self._reported.add(part)
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        note = f"{part} failed, so the search went on without {lost} ({cause})"
        self._notes.append(note)
        if warn:
            try:
                warnings.warn(note, SearchWarning, stacklevel=2)
            except SearchWarning as warning:  # a filter made it an error, which needs the traceback
                raise warning from error
