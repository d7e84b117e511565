"""The one open project of a server, with the search that runs on it."""

import json
import logging
import threading
from contextlib import suppress
from pathlib import Path

from malbp.app.editing import opening, searching
from malbp.app.editing.searching import Search
from malbp.app.work.job import Job
from malbp.app.work.library import Library, keep_upload
from malbp.app.work.project import DAMAGE, HEAD, Project
from malbp.app.work.state import State
from malbp.examples import example, example_plan
from malbp.io.saved.line_json import line_to_json
from malbp.io.saved.plan_json import plan_to_json
from malbp.problem.errors import InputError
from malbp.problem.plan import Plan
from malbp.problem.result import Result

_CARRIED = ("roles", "sheet", "encoding", "decimal", "two_sided")


class Desk:
    """Callers hold `lock`. `notice` and `error` tell of the last change, or of the last search."""

    def __init__(self, library: Library) -> None:
        self.library, self.lock = library, threading.RLock()
        self.project: Project | None = None
        self.job: Job | None = None
        self.notice = self.error = ""

    def needs_project(self) -> Project:
        if self.project is None:
            raise InputError("no file is open")
        return self.project

    @property
    def revision(self) -> str:
        return self.project.head.revision if self.project else ""

    def refresh(self) -> None:
        """Take up what another server did to the project, which may have been to delete it."""
        if self.project and not self.job:
            try:
                self.project.refresh()
            except DAMAGE:
                self.project = None

    def resume(self, folder: Path) -> None:
        try:
            self.project = Project(folder)
        except DAMAGE:
            raise InputError("that saved work is damaged; open its file again") from None
        with suppress(OSError):
            (folder / HEAD).touch()  # it is now the latest

    def resume_latest(self) -> None:
        for entry in self.library.entries()[:1]:
            with suppress(InputError):
                self.resume(entry.folder)

    def open_file(self, name: str, data: bytes) -> None:
        """Go on with the work on this very file, or else begin it."""
        folder = self.library.folder_for(name, data)
        with suppress(InputError):
            self.resume(folder)
            if len(self.needs_project().head.history) > 1:
                self.notice = "You have worked on this file before, and are back where you left it."
            return
        state, reading = State(), {"file": keep_upload(folder, name, data)}
        mended = self.project and self.project.head.name == name
        # A saved plan has its own settings, whatever it is called.
        if (
            self.project
            and mended
            and not opening.carries_plans(folder / reading["file"]["stored"])
        ):
            earlier = self.project.state
            state = State(typed=earlier.typed)
            reading |= {key: earlier.reading[key] for key in _CARRIED if key in earlier.reading}
            self.notice = (
                "This is a new version of the file, read with your column roles and settings. "
                "Your work on the old version is under Earlier work."
            )
        state = opening.with_saved_plan(opening.reread(state, folder, reading), folder)
        self.project = Project.create(folder, name, state)

    def open_example(self, name: str) -> None:
        fields = line_to_json(example(name))
        if plan := example_plan(name):
            fields = {"line": fields, "plans": [plan_to_json(plan)]}
        self.open_file(f"{name} (example)", json.dumps(fields).encode())

    def start(self, search: Search, start: Plan | None = None) -> None:
        project = self.needs_project()
        state = project.state

        def finish(outcome: Result | Exception | None) -> None:
            with self.lock:
                try:
                    self._conclude(project, state, search, outcome)
                except InputError as error:
                    self.error = error.message
                except Exception as error:
                    self.error = bug_message(error)
                self.job = None

        self.job = Job(search.aim, searching.arguments(state, search, start), finish)
        self.job.start()

    def _conclude(
        self, project: Project, state: State, search: Search, outcome: Result | Exception | None
    ) -> None:
        if isinstance(outcome, Exception):
            raise outcome
        if outcome is None:
            self.notice = "Stopped before the search began."
            return
        state, notice = searching.concluded(state, search, outcome)
        project.refresh()
        project.commit(state, "solve" if search.aim == "afresh" else "re-solve")
        self.notice = notice


def bug_message(error: Exception) -> str:
    """Log a fault of our own for a bug report, and return what to tell the planner."""
    logging.getLogger("malbp.app").error("BUG IN MALBP", exc_info=error)
    return (
        f"This is a fault in malbp, and your work is unchanged ({type(error).__name__}: {error}). "
        "Please report it, with what the app's terminal window shows"
    )
