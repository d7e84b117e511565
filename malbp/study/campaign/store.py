"""A campaign's finished work on disk, found again by a fingerprint of all that shaped it."""

import dataclasses
import hashlib
import json
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from malbp.io import json_text
from malbp.io.atomic import write_text
from malbp.io.line_json import line_to_json
from malbp.io.result_json import result_from_json, result_to_json
from malbp.problem.errors import InputError, InputWarning
from malbp.problem.plan import Point
from malbp.study.campaign import own_method
from malbp.study.campaign.definition import Campaign, Contender, Instance
from malbp.study.campaign.reference import Reference
from malbp.study.campaign.runs import Glimpse, Outcome, Run
from malbp.study.campaign.scores import Record
from malbp.version import __version__

Saved = TypeVar("Saved")


class Store:
    """The files in `runs/` and `references/`. Names are for people; the fingerprints decide."""

    def __init__(self, folder: Path, campaign: Campaign) -> None:
        self.folder = folder
        for part in ("runs", "references"):
            make_folder(folder / part)
        self._files = {path.stem.rpartition("-")[2]: path for path in folder.glob("runs/*.json")}
        self._lines = {i.name: _line_key(i) for i in campaign.lines}
        # Taken before any run, which might change the state that a user's function holds.
        self._methods = {c.name: _method_key(c) for c in campaign.methods}

    def load_run(self, run: Run) -> Record | None:
        """Return a run that was finished with this very line and these settings, if any was."""
        key = self._key(run)

        def parse(fields: Any) -> Outcome:
            result, extra = result_from_json(fields), fields["run"]
            if extra["fingerprint"] != key or result.statistics.interrupted:
                raise InputError("it is not this run, finished")
            trace = tuple(Glimpse(float(at), _points(points)) for at, points in extra["trace"])
            return Outcome(result, float(extra["cpu_seconds"]), trace)

        outcome = _load(self._files[key], parse) if key in self._files else None
        return outcome and self._record(run, outcome)

    def save_run(self, run: Run, outcome: Outcome) -> Record:
        """Save a run as a result file with one more key, `run`."""
        key = self._key(run)
        name = f"{slug(run.instance.name)}-{slug(run.contender.name)}-seed{run.seed}-{key}.json"
        path = self._files.get(key, self.folder / "runs" / name)
        extra = {"fingerprint": key, "cpu_seconds": outcome.cpu_seconds, "trace": outcome.trace}
        write_text(path, json_text.dumps({**result_to_json(outcome.result), "run": extra}))
        self._files[key] = path
        return self._record(run, outcome)

    def load_reference(self, instance: Instance, time_limit: float) -> Reference | None:
        """Return a proved front, or the outcome of an attempt that had at least this long."""

        def parse(fields: Any) -> Reference | None:
            json_text.check_format(fields, "")
            bound = fields["workers_lower_bound"]
            reference = Reference(
                points=_points(fields["points"]),
                found=_points(fields["found"]),
                workers_lower_bound=None if bound is None else int(bound),
                proved=tuple(fields["proved"]),
                method=str(fields["method"]),
                tolerance=float(fields["tolerance"]),
            )
            return reference if reference.exact or fields["time_limit"] >= time_limit else None

        path = self._reference_file(instance)
        return _load(path, parse) if path.exists() else None

    def save_reference(self, instance: Instance, time_limit: float, reference: Reference) -> None:
        fields = {"format": json_text.FORMAT, "line": instance.name, "time_limit": time_limit}
        text = json_text.dumps(fields | dataclasses.asdict(reference))
        write_text(self._reference_file(instance), text)

    def _reference_file(self, instance: Instance) -> Path:
        return self.folder / "references" / f"{self._lines[instance.name]}.json"

    def _key(self, run: Run) -> str:
        limit = run.time_limit and float(run.time_limit)
        shaped_by = self._lines[run.instance.name], self._methods[run.contender.name]
        return _digest([*shaped_by, run.seed, limit, run.evaluations, run.threads])

    def _record(self, run: Run, outcome: Outcome) -> Record:
        record = Record.of(run.instance.name, run.contender.name, outcome)
        return dataclasses.replace(record, file=f"runs/{self._files[self._key(run)].name}")


def make_folder(folder: Path) -> None:
    """Create a folder and its parents, unless they exist."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", str(folder)) from None


def slug(name: str) -> str:
    """Return a name cut down to what is safe in a file name."""
    return re.sub(r"\W+", "-", name)[:24].strip("-") or "x"


def _line_key(instance: Instance) -> str:
    return _digest([__version__, line_to_json(instance.line.replace(name=""))])


def _method_key(contender: Contender) -> str:
    if isinstance(contender.method, str):
        return _digest([contender.method, dataclasses.asdict(contender.tuning())])
    return _digest([own_method.identity(contender.method), sorted(contender.parameters.items())])


def _digest(values: list[Any]) -> str:
    return hashlib.sha256(json.dumps(values, default=repr).encode()).hexdigest()[:20]


def _points(rows: Any) -> tuple[Point, ...]:
    return tuple((int(workers), float(std), float(deviation)) for workers, std, deviation in rows)


def _load(path: Path, parse: Callable[[Any], Saved]) -> Saved | None:
    try:
        return parse(json.loads(path.read_bytes()))
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        warnings.warn(f"{path} is damaged, so its work is done again ({error})", InputWarning, 2)
        return None
