"""From the rows of a table to a plan, with the labels of its stations."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from malbp.io.tables.formats.sheet import Cell, Sheet, as_text, is_blank, listing, unquoted
from malbp.io.tables.infer.cells.amounts import CellError, Numbers
from malbp.io.tables.infer.cells.spellings import near_spellings, usual_spellings
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.plan_columns import PlanColumns
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.options import Stations
from malbp.io.tables.plan.people import (
    Teams,
    is_number,
    is_post,
    name_of,
    namesakes,
    start_again,
    worker_key,
)
from malbp.io.tables.plan.stations import (
    Names,
    as_positions,
    in_line_order,
    label_key,
    ranges_among,
    sides_among,
    slips_among,
    station_label,
    strangers_among,
)
from malbp.io.tables.words import kinds_in, meanings
from malbp.problem.limits import MAX_CREW, MAX_STATIONS
from malbp.problem.messages import message_of
from malbp.problem.plan import Plan, Station

_MOST_WARNED = 3


@dataclass
class SheetPlan:
    """A table's plan, unchecked; or the faults for which there is none."""

    plan: Plan | None = None
    labels: Sequence[str] = ()  # none if the cells are positions, or the line has its own
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class _Placement(NamedTuple):
    row: int
    station: str
    team: Sequence[str]
    person: str
    order: float | None
    turn: float | None


class PlanReader:
    """`tasks` gives the tasks of each row that has some, and `sizes` the workers that they need."""

    def __init__(
        self,
        table: Table,
        columns: PlanColumns,
        tasks: Mapping[int, Sequence[str]],
        sizes: Mapping[str, int],
    ) -> None:
        assert columns.station
        self.table, self.sheet, self.columns = table, table.sheet, columns
        self.tasks, self.sizes, self.found = tasks, sizes, SheetPlan()
        self.station_column = columns.station
        self.stations = self._carried_down(columns.station, {})
        self.workers = self._carried_down(columns.worker, self.stations)
        self.teams = Teams(self.workers.values())

    def read(self, known: Stations) -> SheetPlan:
        placements = [placed for row in sorted(self.tasks) if (placed := self._placement(row))]
        positions = {} if self.found.faults else self._positions(placements, known)
        if self.found.faults:
            return SheetPlan(faults=self.found.faults)
        by_station = defaultdict(list)
        for placed in placements:
            by_station[positions[label_key(placed.station)]].append(placed)
        workers = {j: {w for p in own for w in p.team} for j, own in by_station.items()}
        again = start_again(workers)
        typed = (name for placed in placements for name in (*placed.team, placed.person))
        spellings = usual_spellings(typed, worker_key)
        last = max(by_station)
        plan = Plan([self._station(by_station[j], again, spellings) for j in range(1, last + 1)])
        if self.found.faults:
            return SheetPlan(faults=self.found.faults)
        self.found.plan = plan
        self._warn_of_doubts([] if again else list(workers.values()))
        return self.found

    def _carried_down(self, column: Column | None, within: Mapping[int, Cell]) -> dict[int, Cell]:
        """Return a column's cells. Where it names each only once, that holds for the rows below."""
        if column is None or self.table.is_empty(column):
            return {}
        cells = {row: self.sheet.cell(row, column.index) for row in self.table.rows}
        rows = sorted(self.tasks)
        pairs = [(a, b) for a, b in pairwise(rows) if within.get(a) == within.get(b)]
        repeats = sum(cells[b] is not None and cells[a] == cells[b] for a, b in pairs)
        manned = (row for row in rows if not within or self.sizes.get(self.tasks[row][0]) != 0)
        if sum(cells[row] is None for row in manned) <= repeats:
            return cells
        last: Cell = None
        for above, row in pairwise([self.table.rows[0], *self.table.rows]):
            last = last if within.get(above) == within.get(row) else None
            text = as_text(cells[row])
            if cells[row] is None:
                cells[row] = last
            elif within and "unattended" in meanings(text):
                continue  # the rows below are still the worker's above
            elif row in self.tasks or not (text == column.header or "total" in kinds_in(text)):
                last = cells[row]
            else:
                cells[row] = last
        self.found.notes.append(f"An empty cell in {column} was read as the one above it.")
        return cells

    def _placement(self, row: int) -> _Placement | None:
        columns, column = self.columns, self.station_column
        try:
            if is_blank(cell := self.stations.get(row)):
                raise CellError("it has no station; give it one, or delete the row")
            station, team, person, order, turn = station_label(cell), [""], "", None, None
            if self._is_unattended(row):
                team = []
            elif columns.worker and self.workers:
                column = columns.worker
                if is_blank(self.workers[row]):
                    raise CellError("it has no worker")
                team = self.teams.of(self.workers[row], self.sizes.get(self.tasks[row][0], 1))
            if columns.person and len(team) == 1:
                person = _filled(self.sheet, row, columns.person)
            if columns.order and _filled(self.sheet, row, column := columns.order):
                order = self._number(row, column)
            if columns.turn and _filled(self.sheet, row, column := columns.turn):
                turn = self._number(row, column)
        except CellError as error:
            self._fault(row, column, message_of(error))
            return None
        return _Placement(row, station, team, person, order, turn)

    def _is_unattended(self, row: int) -> bool:
        text, turn = as_text(self.workers.get(row)), self.columns.turn
        said = "unattended" in meanings(text) and not text.startswith('"')
        said = said or (text == "0" and bool(turn and _filled(self.sheet, row, turn)))
        return said or all(self.sizes.get(task) == 0 for task in self.tasks[row])

    def _number(self, row: int, column: Column) -> float:
        return Numbers([], self.table.decimal, ".").amount(self.sheet.cell(row, column.index)).value

    def _positions(self, placements: Sequence[_Placement], known: Stations) -> dict[str, int]:
        """Return each station's position, by the key of its label."""
        labels = in_line_order(placed.station for placed in placements)
        keys, names = [*map(label_key, labels)], Names(known.names)
        first_rows = {label_key(p.station): p.row for p in reversed(placements)}
        matched = [number for number in map(names.find, labels) if number]
        if len(matched) == len(labels):
            return dict(zip(keys, matched, strict=True))
        lettered = known.elsewhere and not known.names
        if numbers := as_positions(labels, known.count or len(known.names), lettered):
            return dict(zip(keys, numbers, strict=True))
        strangers = strangers_among(labels, known)
        if strangers and not known.names:
            for label in strangers:
                cause = f"there is no station {label!r:.40}; this line's stations are numbered"
                self._fault(first_rows[label_key(label)], self.station_column, cause)
            return {}
        # Also a plan that is longer than the line, whose stations it starts with.
        leading = [*map(names.find, labels[: len(known.names)])]
        if not strangers and leading == [*range(1, len(known.names) + 1)]:
            self._check_labels(labels, first_rows)
            self._warn_of_slips([placed.station for placed in placements], first_rows)
            self.found.labels = [] if known.names else [*map(unquoted, labels)]
            return {key: number for number, key in enumerate(keys, 1)}
        positions = {}
        for label, key in zip(labels, keys, strict=True):
            try:
                positions[key] = names.position(label)
            except CellError as error:
                self._fault(first_rows[key], self.station_column, message_of(error))
        return positions

    def _check_labels(self, labels: Sequence[str], first_rows: Mapping[str, int]) -> None:
        for label in ranges_among(labels):
            cause = f"{label!r:.40} is not one station"
            self._fault(first_rows[label_key(label)], self.station_column, cause)
        if sides := sides_among(labels):
            self.found.warnings.append(
                f"{' and '.join(sides)} were read as two stations, one after the other; if they "
                "are two sides of one, give them one label, and each its own operator"
            )
        for label in labels[MAX_STATIONS : MAX_STATIONS + 1]:
            cause = f"there are more stations than the limit of {MAX_STATIONS:,}"
            self._fault(first_rows[label_key(label)], self.station_column, cause)

    def _warn_of_slips(self, cells: Sequence[str], first_rows: Mapping[str, int]) -> None:
        slips = slips_among(cells)
        for pair in near_spellings(in_line_order(cells))[:_MOST_WARNED]:
            if not {*pair} & {*slips}:
                self.found.warnings.append(
                    f"{pair[0]!r:.40} and {pair[1]!r:.40} in {self.station_column} were read as "
                    "two stations"
                )
        for label in slips[:_MOST_WARNED]:
            place = self.sheet.place(first_rows[label_key(label)], self.station_column.index)
            self.found.warnings.append(
                f"{place}: {label!r:.40} was read as a station of its own, with this one row"
            )

    def _station(
        self, placements: Sequence[_Placement], again: bool, spellings: dict[str, str]
    ) -> Station:
        work: dict[str, dict[tuple[str, int], float]] = defaultdict(dict)
        labels: dict[str, str] = {}
        people: dict[str, str] = {}
        for placed in placements:
            for worker in placed.team:
                labels.setdefault(key := worker_key(worker), worker)
                # A row that was put in without a number follows the worker's row above it.
                order = placed.order
                order = next(reversed(work[key].values()), 0) if order is None else order
                work[key] |= {(task, placed.row): order for task in self.tasks[placed.row]}
                person = placed.person and people.setdefault(key, placed.person)
                if worker_key(person) != worker_key(placed.person):
                    cause = f"worker {worker} of this station is {person} in a row above"
                    self._fault(placed.row, self.columns.person, cause)
        if len(labels) > MAX_CREW:
            cause = f"its station has more workers than the limit of {MAX_CREW}"
            self._fault(placements[-1].row, self.columns.worker, cause)
        numbered = all(map(is_post, labels.values()))
        keys = sorted(labels, key=_natural) if numbered else list(labels)
        crew = [[task for task, _ in sorted(work[key], key=work[key].__getitem__)] for key in keys]
        names = (name_of(people.get(key, labels[key]), again and key not in people) for key in keys)
        spelt = [
            name and name_of(spellings[worker_key(people.get(key, labels[key]))], False)
            for key, name in zip(keys, names, strict=True)
        ]
        waiting = [placed for placed in placements if placed.turn is not None or not placed.team]
        waiting.sort(key=lambda placed: math.inf if placed.turn is None else placed.turn)
        turns = dict.fromkeys(task for placed in waiting for task in self.tasks[placed.row])
        return Station(crew, spelt, list(turns))

    def _warn_of_doubts(self, crews: Sequence[set[str]]) -> None:
        column, warnings = self.columns.worker, self.found.warnings
        for reading in dict.fromkeys(self.teams.doubts.values()):
            texts = [repr(text) for text, own in self.teams.doubts.items() if own == reading]
            warnings.append(
                f"{listing(texts, _MOST_WARNED)} in {column}: read as {reading}; write a team as "
                "Ana + Ben, and one name in double quotes"
            )
        for alike in namesakes(crews)[:_MOST_WARNED]:
            warnings.append(f"{listing([*map(repr, alike)])} in {column}: read as different people")
        numbers = Counter(worker_key(w) for crew in crews for w in crew if is_number(w))
        twice = sorted((number for number, posts in numbers.items() if posts > 1), key=_natural)
        if twice and not self.columns.person:
            warnings.append(
                f"{column} has the number {listing(twice)} at several stations, which counts as a "
                "worker at each; if it is one person, give them a name"
            )

    def _fault(self, row: int, column: Column | None, cause: str) -> None:
        place = self.sheet.place(row, (column or self.station_column).index)
        self.found.faults.append(f"{place}: task {', '.join(self.tasks[row])}: " + cause)


def _filled(sheet: Sheet, row: int, column: Column) -> str:
    return "" if is_blank(sheet.cell(row, column.index)) else sheet.text(row, column.index)


def _natural(label: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(18), label)
