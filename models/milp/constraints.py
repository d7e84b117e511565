"""The paper's constraints (5) to (17). `variables` holds (18) to (21)."""

import pyomo.environ as pyo

from malbp.models.milp.variables import Expression, Formulation, Rows


def add_paper(f: Formulation) -> None:
    """Add each equation as a component that is named after it."""
    for name, doc, rows in (
        ("c5_assignment", "(5) each task is assigned exactly once", _assignment(f)),
        ("c6_task_count", "(6) the assignments total the number of tasks", _task_count(f)),
        ("c7_staffing", "(7) each station has a worker", _staffing(f)),
        ("c8_station_order", "(8) a predecessor's station is not later", _station_order(f)),
        ("c9_precedence", "(9) at a shared station, a predecessor ends first", _precedence(f)),
        ("c10_first_before", "(10) on a shared worker, i before h if Y", _turns(f, True)),
        ("c11_second_before", "(11) on a shared worker, h before i if not Y", _turns(f, False)),
        ("c12_worker_has_task", "(12) a worker who exists has a task", _worker_has_task(f)),
        ("c13_task_has_worker", "(13) a worker with a task exists", _task_has_worker(f)),
        ("c14_worker_order", "(14) workers are used in order", _worker_order(f)),
        ("c15_task_end", "(15) a task ends after its time has passed", _task_end(f)),
        ("c16_station_time", "(16) a station's time covers its tasks", _station_time(f)),
        ("c17_cycle_rule", "(17) the station's time fits the cycle time", _cycle_rule(f)),
    ):
        f.add(f.model, name, doc, rows)


def station_number(f: Formulation, i: int) -> Expression:
    return pyo.quicksum((j + 1) * f.at(i, j) for j in f.structure.windows[i])


def _assignment(f: Formulation) -> Rows:
    for i, window in enumerate(f.structure.windows):
        yield f.ids[i], pyo.quicksum(f.at(i, j) for j in window) == 1


def _task_count(f: Formulation) -> Rows:
    seats = f.structure.line.seats  # a team's task counts for each worker, any other once
    yield "all", pyo.quicksum(x for options in f.x for x in options.values()) == seats


def _staffing(f: Formulation) -> Rows:
    for j, crew in enumerate(f.crews):
        if f.structure.least_crews[j]:
            yield j + 1, pyo.quicksum(f.w[j, k] for k in crew) >= 1


def _station_order(f: Formulation) -> Rows:
    for h, i in f.structure.arcs:
        yield (f.ids[h], f.ids[i]), station_number(f, h) <= station_number(f, i)


def _precedence(f: Formulation) -> Rows:
    for h, i in f.structure.arcs:
        for j in f.common_stations(h, i):
            elsewhere = 2 - f.at(h, j) - f.at(i, j)
            for p in f.products:
                row = f.s[i, p] + f.big_m[p] * elsewhere >= f.s[h, p] + f.times[h][p]
                yield (f.ids[h], f.ids[i], j + 1, f.names[p]), row


def _turns(f: Formulation, if_y: bool) -> Rows:
    for (i, h), y in f.y.items():
        first, second, reverse = (i, h, 1 - y) if if_y else (h, i, y)
        for j, k in f.common_slots(i, h):
            unless = 2 - f.x[h][j, k] - f.x[i][j, k] + reverse
            for p in f.products:
                row = f.s[second, p] - f.s[first, p] + f.big_m[p] * unless >= f.times[first][p]
                yield (f.ids[i], f.ids[h], j + 1, k + 1, f.names[p]), row


def _worker_has_task(f: Formulation) -> Rows:
    for j, k in f.slots:
        yield (j + 1, k + 1), f.w[j, k] <= f.assigned([1] * len(f.ids), j, k)


def _task_has_worker(f: Formulation) -> Rows:
    for task, options in zip(f.ids, f.x, strict=True):
        for (j, k), x in options.items():
            if (j, k) in f.w:
                yield (task, j + 1, k + 1), x <= f.w[j, k]


def _worker_order(f: Formulation) -> Rows:
    for j, k in f.slots:
        if k:
            yield (j + 1, k), f.w[j, k] <= f.w[j, k - 1]


def _task_end(f: Formulation) -> Rows:
    for (i, p), start in f.s.items():
        yield (f.ids[i], f.names[p]), start + f.times[i][p] <= f.c[i, p]


def _station_time(f: Formulation) -> Rows:
    for (i, p), end in f.c.items():
        for j in f.structure.windows[i]:
            yield (f.ids[i], j + 1, f.names[p]), end <= f.t[j, p] + f.big_m[p] * (1 - f.at(i, j))


def _cycle_rule(f: Formulation) -> Rows:
    return cycle_rows(f, [j for j, copies in enumerate(f.copies) if copies == 1])


def cycle_rows(f: Formulation, stations: list[int]) -> Rows:
    for j in stations:
        for number, row in enumerate(f.structure.rows.tolist(), 1):
            time = pyo.quicksum(row[p] * f.t[j, p] for p in f.products if row[p])
            yield (j + 1, number), time <= f.capacity * f.copies[j]
