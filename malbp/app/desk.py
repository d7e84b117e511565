"""The projects that a server has open, and the one search that may run on one of them."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from malbp.app import promises
from malbp.app.derived.question import Question
from malbp.app.derived.work import Work, work_of
from malbp.app.editing import searching
from malbp.app.job import Job
from malbp.app.migration import migrate
from malbp.app.stored.library import Library
from malbp.app.stored.parts import DAMAGE, Parts
from malbp.app.stored.project import HEAD, PARTS, Head, NewerFormatError, Project, write_head
from malbp.app.stored.recovery import RECOVERED, recover
from malbp.app.stored.state import State
from malbp.app.warming import Warming
from malbp.io.files.atomic import HELD
from malbp.parallel.held_files import discard
from malbp.problem.errors import InputError
from malbp.problem.messages import count
from malbp.problem.result import Result
from malbp.report import wording

_SEARCHING = "searching"  # a file that outlasts a search only if the server was killed


class DeskTuning:
    most_open = 8  # projects in memory: one for each window


class Desk:
    """Callers hold `lock`. `latest` is the project of a request that names none."""

    def __init__(self, library: Library) -> None:
        self.library, self.lock = library, threading.RLock()
        self.latest = ""
        self.job: Job | None = None
        self.warming = Warming()
        self._open: OrderedDict[str, Project] = OrderedDict()

    def project(self, key: str) -> Project:
        """Return a project as it is on disk now, which a second server may have changed."""
        if project := self._open.pop(key, None):
            with suppress(*DAMAGE):
                project.refresh()
                self._open[key] = project
                return project
        self._open[key] = project = self._opened(key)
        if len(self._open) > DeskTuning.most_open:
            self._open.popitem(last=False)
        return project

    def resume(self, key: str) -> Project:
        project, self.latest = self.project(key), key
        with suppress(OSError):
            (project.folder / HEAD).touch()  # so that the next start goes on with it
        return project

    def resume_latest(self) -> None:
        for entry in self.library.entries()[:1]:
            with suppress(InputError):
                self.resume(entry.key)

    def create(self, fill: Callable[[Parts], Head], key: str = "") -> Project:
        """Make a project of the head that `fill` returns, once it has kept all the parts."""
        with self.library.building() as folder:
            head = fill(Parts(folder / PARTS))
            key = key or self.library.free_key(head.id)
            write_head(folder, head.under(key), revised=not head.revision)
            self.library.add(folder, key)
        project = self.resume(key)
        project.describe()
        return project

    def forget(self, key: str) -> None:
        if self.job and self.job.project == key:
            raise InputError("a search is running on that work; stop it first")
        self.library.delete(key)
        self._open.pop(key, None)
        self.latest = "" if self.latest == key else self.latest

    def job_of(self, project: Project | None) -> Job | None:
        return self.job if project and self.job and self.job.project == project.id else None

    def check_idle(self) -> None:
        if self.job:
            name = self.project(self.job.project).head.name
            raise InputError(f"a search is running on {name}; stop it there, or wait for it")

    def start(self, project: Project, question: Question) -> None:
        self.check_idle()
        arguments = question.arguments(searching.starts(question.work, question.search))

        def finish(outcome: Result | Exception | None) -> None:
            with self.lock:
                try:
                    self._conclude(self.project(project.id), question, outcome)
                except Exception as error:
                    said = error.message if isinstance(error, InputError) else bug_message(error)
                    self._open.get(project.id, project).error = said
                discard(project.folder / _SEARCHING)
                self.job = None

        self.warming.stop()
        with suppress(OSError):
            (project.folder / _SEARCHING).touch()
        self.job = Job(project.id, question.search.aim, arguments, finish)
        self.job.start()

    def _conclude(
        self, project: Project, question: Question, outcome: Result | Exception | None
    ) -> None:
        if isinstance(outcome, Exception):
            raise outcome
        if outcome is None:
            project.notice = "Stopped before the search began."
            return
        state = searching.concluded(present(project), question.answer(outcome))
        project.commit(state, "solve" if question.afresh else "re-solve")
        project.notice = "" if question.afresh else promises.resolved(present(project))

    def _opened(self, key: str) -> Project:
        folder = self.library.find(key)
        try:
            is_old = folder.parent != self.library.projects
            project = self._migrated(folder) if is_old else _whole(folder)
        except PermissionError:
            raise InputError(f"cannot open that work: {HELD}") from None
        if (folder / _SEARCHING).exists() and not self.job_of(project):
            discard(folder / _SEARCHING)
            lost = "The app ended during a search, whose plans are lost. Run it again."
            project.notice = f"{project.notice} {lost}".strip()
        return project

    def _migrated(self, folder: Path) -> Project:
        project = self.create(lambda parts: migrate(folder, parts), folder.name)
        project.notice = (
            "This work is from an earlier malbp, whose own files are left as they were."
        )
        if project.head.last == RECOVERED:
            project.notice += (
                " It was damaged, so check the plan; Undo goes back through what is left."
            )
        return project


def _whole(folder: Path) -> Project:
    """Open a project, and recover it first if it is damaged."""
    try:
        return Project(folder, described)
    except (NewerFormatError, PermissionError):
        raise
    except DAMAGE:
        said = recover(folder)
    project = Project(folder, described)
    project.notice = said
    return project


def present(project: Project) -> Work:
    return work_of(project.parts.folder, project.state)


def described(folder: Path, state: State) -> str:
    """Return what tells a project from others of the same name."""
    if not (work := work_of(folder, state)).has_line:
        return "not read yet"
    pace = f"cycle time {wording.cycle_time(work.line)}" if work.ready else ""
    workers = count(work.draft.placed.plan.on(work.line).workers, "worker") if work.draft else ""
    return ", ".join(filter(None, (count(len(work.line.tasks), "task"), pace, workers)))


def bug_message(error: Exception) -> str:
    """Log a fault of our own for a bug report, and return what to tell the planner."""
    logging.getLogger("malbp.app").error("BUG IN MALBP", exc_info=error)
    return (
        f"This is a fault in malbp, and your work is unchanged ({type(error).__name__}: {error}). "
        "Please report it, with what the app's terminal window shows"
    )
