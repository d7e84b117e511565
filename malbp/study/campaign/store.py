"""A campaign's finished work on disk, found again by a fingerprint of all that shaped it."""

import dataclasses
import hashlib
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from malbp.io.files.atomic import HeldFileError, write_text
from malbp.io.saved import json_text
from malbp.io.saved.line_json import line_to_json
from malbp.io.saved.result_json import result_from_json, result_to_json
from malbp.problem.errors import InputError, InputWarning
from malbp.problem.messages import Wording, worded, worded_throughout
from malbp.problem.plan import Point
from malbp.study.campaign import own_method
from malbp.study.campaign.definition import Campaign, Contender, Instance
from malbp.study.campaign.reference import Reference
from malbp.study.campaign.runs import Glimpse, Outcome, Run
from malbp.study.campaign.scores import Record
from malbp.version import __version__


class Store:
    """The files in `runs/` and `references/`. Names are for people; the fingerprints decide."""

    def __init__(self, folder: Path, campaign: Campaign, spell: Wording) -> None:
        self.spell = spell
        self.folder, self._time_limit = folder, campaign.reference_time_limit
        self._solver = f"-{campaign.reference}" if campaign.reference else ""
        self.records: dict[tuple[str, str, int], Record] = {}
        self.references: dict[str, Reference] = {}
        for part in ("runs", "references"):
            make_folder(folder / part)
        self._files = {path.stem.rpartition("-")[2]: path for path in folder.glob("runs/*.json")}
        self._lines = {i.name: _line_key(i) for i in campaign.lines}
        # Taken before any run, which might change the state that a user's function holds.
        self._methods = {c.name: _method_key(c) for c in campaign.methods}

    def load(self, job: Run | Instance) -> bool:
        """Take up a run that was finished with these very settings, or a line's reference."""
        if not (path := self._path(job)).exists():
            return False
        try:
            fields = json.loads(path.read_bytes())
            if isinstance(job, Run):
                self._keep(job, _outcome(fields, self._key(job)))
            elif (saved := _reference(fields)).exact or fields["time_limit"] >= self._time_limit:
                self.references[job.name] = saved
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            warnings.warn(f"{path} is damaged, so its work is redone ({error})", InputWarning, 2)
        return job.names in self.records if isinstance(job, Run) else job.name in self.references

    def save(self, job: Run | Instance, value: Any) -> None:
        """Save a run's outcome as a result file with one more key, or a line's reference."""
        if isinstance(job, Run):
            self._keep(job, value)
            key = self._key(job)
            extra = {"fingerprint": key, "cpu_seconds": value.cpu_seconds, "trace": value.trace}
            fields = {**worded_throughout(result_to_json(value.result), self.spell), "run": extra}
        else:
            self.references[job.name] = value
            fields = {"format": 1, "line": job.name, "time_limit": self._time_limit, **vars(value)}
        write_text(self._path(job), json_text.dumps(fields))

    def _path(self, job: Run | Instance) -> Path:
        if isinstance(job, Instance):
            return self.folder / "references" / f"{self._lines[job.name]}{self._solver}.json"
        key, (line, method, seed) = self._key(job), job.names
        name = f"{slug(line)}-{slug(method)}-seed{seed}-{key}.json"
        return self._files.setdefault(key, self.folder / "runs" / name)

    def _key(self, run: Run) -> str:
        limit = run.time_limit and float(run.time_limit)
        shaped_by = self._lines[run.instance.name], self._methods[run.contender.name]
        return fingerprint(*shaped_by, run.seed, limit, run.evaluations, run.threads)

    def _keep(self, run: Run, outcome: Outcome) -> None:
        record = Record.of(run, outcome, f"runs/{self._path(run).name}")
        self.records[run.names] = dataclasses.replace(record, note=worded(record.note, self.spell))


@contextmanager
def warning_if_held() -> Iterator[None]:
    """A file that is open in another program is saved under another name, and stops no other."""
    try:
        yield
    except HeldFileError as error:
        warnings.warn(error.message, InputWarning, 3)


def make_folder(folder: Path) -> None:
    """Create a folder and its parents, unless they exist."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", str(folder)) from None


def slug(name: str) -> str:
    """Return a name cut down to what is safe in a file name."""
    return re.sub(r"\W+", "-", name)[:24].strip("-") or "x"


def fingerprint(*values: Any) -> str:
    """Return a short digest of some JSON values."""
    return hashlib.sha256(json.dumps(values, default=repr).encode()).hexdigest()[:20]


def shaping(tuned: Any) -> dict[str, Any]:
    """Return a method's parameters. An unseeded run keeps the fingerprint that has no `seeds`."""
    values = dataclasses.asdict(tuned).items()
    return {name: value for name, value in values if (name, value) != ("seeds", "none")}


def _line_key(instance: Instance) -> str:
    return fingerprint(__version__, line_to_json(instance.line.replace(name="", remarks=())))


def _method_key(contender: Contender) -> str:
    if isinstance(contender.method, str):
        return fingerprint(contender.method, shaping(contender.tuning()))
    return fingerprint(own_method.identity(contender.method), sorted(contender.parameters.items()))


def _outcome(fields: Any, key: str) -> Outcome:
    result, extra = result_from_json(fields), fields["run"]
    if extra["fingerprint"] != key or result.statistics.interrupted:
        raise InputError("it is not this run, finished")
    trace = tuple(Glimpse(float(at), _points(points)) for at, points in extra["trace"])
    return Outcome(result, float(extra["cpu_seconds"]), trace)


def _reference(fields: Any) -> Reference:
    json_text.check_format(fields, "")
    bound = fields["workers_lower_bound"]
    return Reference(
        points=_points(fields["points"]),
        found=_points(fields["found"]),
        workers_lower_bound=None if bound is None else int(bound),
        proved=tuple(fields["proved"]),
        method=str(fields["method"]),
        tolerance=float(fields["tolerance"]),
    )


def _points(rows: Any) -> tuple[Point, ...]:
    return tuple((int(workers), float(std), float(deviation)) for workers, std, deviation in rows)
