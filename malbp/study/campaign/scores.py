"""One row of figures for each run, and their summary over seeds."""

import dataclasses
import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from malbp.problem.messages import joined
from malbp.problem.plan import Point
from malbp.study import indicators
from malbp.study.campaign.reference import Reference, leading_stations
from malbp.study.campaign.runs import Glimpse, Outcome, Run

Row = dict[str, Any]  # None stands for a figure that is not defined

OBJECTIVES = ("workers", "load_std", "cycle_deviation")
GAPS = (
    *(f"{name}_gap" for name in OBJECTIVES),
    *(f"{name}_gap_percent" for name in OBJECTIVES),
    *(f"least_{name}_gap" for name in OBJECTIVES[1:]),
)
INDICATORS = ("share_found", "gd", "spacing", "igd", "hypervolume", "hypervolume_ratio")
FIGURES = ("points", *OBJECTIVES, *GAPS, *INDICATORS, "seconds", "cpu_seconds", "evaluations")


@dataclass(frozen=True)
class Record:
    """What scoring needs of a run. Plans are left out, so that a large campaign fits in memory."""

    line: str
    method: str
    seed: int | None
    status: str
    points: tuple[Point, ...] = ()
    stations: int | None = None  # that the points are on, if the line leaves them open
    claim: Reference | None = None  # what the run says it proved
    seconds: float | None = None
    cpu_seconds: float | None = None
    evaluations: int | None = None
    trace: tuple[Glimpse, ...] = ()
    note: str = ""
    file: str = ""

    @classmethod
    def of(cls, run: Run, outcome: Outcome, file: str = "") -> "Record":
        result = outcome.result
        claim = Reference.of(result, f"{run.contender.name} with seed {run.seed}")
        return cls(
            *run.names,
            status=str(result.status),
            points=tuple(plan.objectives for plan in result.plans),
            stations=claim.stations,
            claim=claim,
            seconds=result.statistics.seconds,
            cpu_seconds=outcome.cpu_seconds,
            evaluations=result.statistics.evaluations or None,
            trace=outcome.trace,
            note=joined("; ", result.notes),
            file=file,
        )

    @property
    def failed(self) -> bool:
        return self.status == "failed"


@dataclass(frozen=True)
class Scoreboard:
    """Runs with the reference of each line, their rows, and the proofs that they contradict."""

    records: Sequence[Record]
    references: Mapping[str, Reference]
    rows: Sequence[Row]
    bugs: Sequence[str]

    @property
    def summary(self) -> list[Row]:
        """One row per line and method: each figure's mean and deviation where it is defined."""
        return [_summary(rows) for rows in grouped(self.rows, "line", "method").values()]


def score(
    records: Sequence[Record], proved: Mapping[str, Reference], *, normalise: bool = True
) -> Scoreboard:
    """Measure runs against each line's true front, or else against the union of all of them."""
    references, bugs = {}, []
    for line, reference in proved.items():
        own = [record for record in records if record.line == line]
        claims = [reference, *(record.claim for record in own if record.claim)]
        # A run that completed the front has proved it, even if the solvers had no time to.
        complete = next((claim for claim in claims if claim.exact), reference)
        if not complete.exact:
            highest = max(claims, key=lambda claim: claim.workers_lower_bound or 0)
            bound, method = highest.workers_lower_bound, highest.method
            complete = dataclasses.replace(complete, workers_lower_bound=bound, method=method)
        fronts = [(complete.points, complete.stations), *((r.points, r.stations) for r in own)]
        stations = leading_stations(fronts)
        comparable = (points for points, count in fronts if count == stations)
        references[line] = complete.including(comparable, stations)
        bugs += _bugs(line, own, claims)
    rows = [_row(record, references[record.line], normalise) for record in records]
    return Scoreboard(records, references, rows, bugs)


def grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    """Group rows by some columns, in order of first appearance."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[column] for column in columns), []).append(row)
    return groups


def mean(values: Iterable[float | None]) -> float | None:
    """Return the mean of the values that are defined, if any is."""
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if known else None


def _bugs(line: str, records: Sequence[Record], claims: Sequence[Reference]) -> list[str]:
    distinct = {
        (c.workers_lower_bound, c.stations_lower_bound, c.proved, c.proved and c.found): c
        for c in claims[::-1]
    }
    bugs = []
    for record in records:
        conflicts = (
            claim.contradiction(record.points, record.stations) for claim in distinct.values()
        )
        if conflict := next(filter(None, conflicts), ""):
            seed = "" if record.seed is None else f", seed {record.seed}"
            bugs.append(f"{record.method} on {line}{seed}: {conflict}")
    return bugs


def _row(record: Record, reference: Reference, normalise: bool) -> Row:
    row: Row = {"line": record.line, "method": record.method, "seed": record.seed}
    row |= {"status": record.status, "reference": reference.kind, **dict.fromkeys(FIGURES)}
    row |= {name: getattr(record, name) for name in ("seconds", "cpu_seconds", "evaluations")}
    row |= {"note": record.note, "file": record.file, "proved_by": reference.proved_by}
    row |= {"stations": record.stations, "stations_gap": None}
    points, wanted = record.points, reference.points
    if not record.failed:
        row["points"] = len(points)
    if points:
        row |= zip(OBJECTIVES, points[0], strict=True)
    if points and wanted:
        row |= _gaps(record, reference)
    if record.stations != reference.stations:  # times on other stations say nothing of these
        points = ()
    if wanted and not record.failed:
        values = (
            indicators.share_found(points, wanted, reference.tolerance),
            indicators.gd(points, wanted, normalise=normalise),
            indicators.spacing(points, wanted, normalise=normalise),
            indicators.igd(points, wanted, normalise=normalise),
            indicators.hypervolume(points, wanted, normalise=normalise),
            indicators.hypervolume_ratio(points, wanted),
        )
        row |= {n: v for n, v in zip(INDICATORS, values, strict=True) if math.isfinite(v)}
    return row


def _gaps(record: Record, reference: Reference) -> Row:
    def gap(value: float, best: float) -> float:
        return 0.0 if abs(value - best) <= reference.tolerance else value - best

    assert reference.workers_lower_bound is not None
    points, bound, (_, *times) = record.points, reference.workers_lower_bound, reference.points[0]
    gaps: Row = {"workers_gap": points[0][0] - bound}
    gaps["workers_gap_percent"] = 100 * gaps["workers_gap"] / bound
    if record.stations and reference.stations:
        gaps["stations_gap"] = record.stations - reference.stations
    if record.stations != reference.stations:
        return gaps
    for column, (name, best) in enumerate(zip(OBJECTIVES[1:], times, strict=True), 1):
        gaps[f"{name}_gap"] = gap(points[0][column], best)
        if best > reference.tolerance:
            gaps[f"{name}_gap_percent"] = 100 * gaps[f"{name}_gap"] / best
        least = (min(point[column] for point in front) for front in (points, reference.points))
        gaps[f"least_{name}_gap"] = gap(*least)
    return gaps


def _summary(rows: Sequence[Row]) -> Row:
    summary = {name: rows[0][name] for name in ("line", "method", "reference")}
    summary["runs"] = len(rows)
    summary["failed"] = sum(row["status"] == "failed" for row in rows)
    summary["with_plan"] = sum(bool(row["points"]) for row in rows)
    for name in (*FIGURES, "stations", "stations_gap"):
        # A run with no plan has no gap or distance, but counts as 0 in shares and volumes.
        values = [row[name] for row in rows if row[name] is not None]
        summary[name] = mean(values)
        summary[f"{name}_sd"] = statistics.stdev(values) if len(values) > 1 else None
    return summary | {"proved_by": rows[0]["proved_by"]}
