"""A solve on a thread of its own, which can be watched and stopped."""

import threading
from collections.abc import Callable

from malbp.app.fields import Json
from malbp.problem.result import Progress, Result
from malbp.solving.solve import solve


class Job:
    """Calls `finish` once: with the result, what `solve` raised, or `None` if it never began."""

    def __init__(
        self,
        project: str,
        aim: str,
        arguments: Json,
        finish: Callable[[Result | Exception | None], None],
    ) -> None:
        self.project, self.aim, self.arguments = project, aim, arguments
        self.progress: Progress | None = None
        self.stopping = False
        self._finish = finish
        self._thread = threading.Thread(target=self._run, name="malbp-app-job", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """End the search as Ctrl-C does, which keeps its plans."""
        self.stopping = True

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _run(self) -> None:
        outcome: Result | Exception | None
        try:
            outcome = solve(**self.arguments, progress=self._watch)
        except KeyboardInterrupt:
            outcome = None
        except Exception as error:
            outcome = error
        self._finish(outcome)

    def _watch(self, progress: Progress) -> None:
        self.progress = progress
        if self.stopping:
            raise KeyboardInterrupt
