"""Between layouts and the values of X, Y and V."""

from collections.abc import Callable, Iterator
from itertools import combinations, pairwise

from malbp.kernels.arrays import Layout, topological_order
from malbp.models.milp.variables import Expression, Formulation
from malbp.models.solutions import positions_of, slots_of, stations_of, to_layout
from malbp.models.structure import Slot

Setting = tuple[Expression, bool]  # a binary variable and its value


def read_layout(f: Formulation, is_set: Callable[[Expression], bool]) -> Layout:
    """Return the plan in a solution. Tasks that wait for each other in a circle are left out."""
    slots = [{slot for slot, x in options.items() if is_set(x)} for options in f.x]
    waits_for = [list(preds) for preds in f.structure.preds]
    for (h, i), y in f.y.items():
        if slots[h] & slots[i]:
            first, second = (h, i) if is_set(y) else (i, h)
            waits_for[second].append(first)
    for (first, second), before in f.v.items():
        if is_set(before):
            waits_for[second].append(first)
    return to_layout(slots, topological_order(waits_for, range(len(slots))))


def start_settings(f: Formulation, layout: Layout) -> Iterator[Setting]:
    """Yield all of X, Y and V for a plan, or for its twin that symmetry breaking keeps."""
    slots, position, station = slots_of(layout), positions_of(layout), stations_of(layout)
    waiting = _stations_with_waiting(f, layout)
    for options, chosen in zip(f.x, slots, strict=True):
        yield from ((x, slot in chosen) for slot, x in options.items())
    for (h, i), y in f.y.items():
        first = position[h] < position[i] or station[i] not in waiting
        yield y, first and bool(slots[h] & slots[i])
    for (h, i), before in f.v.items():
        first = position[h] < position[i] if station[i] in waiting else h < i
        yield before, first and station[h] == station[i]


def schedule_settings(f: Formulation, layout: Layout, stations: set[int]) -> Iterator[Setting]:
    """Yield what puts these stations' tasks on their workers, in order where that matters."""
    rows = [(task, (j, k)) for task, j, k in layout.tolist() if j in stations]
    waiting = _stations_with_waiting(f, layout)
    yield from ((f.x[task][slot], True) for task, slot in rows)
    for (first, slot), (second, other) in combinations(rows, 2):
        pair = min(first, second), max(first, second)
        if slot == other and slot[0] in waiting and pair in f.y:
            yield f.y[pair], first < second
        elif slot[0] == other[0] and slot[0] in waiting and pair in f.v:
            yield f.v[first, second], True


def grouping_settings(f: Formulation, layout: Layout) -> Iterator[Setting]:
    """Yield what gives each pair of tasks at least the workers in common that it has here.

    No task may be at a station with more copies either, where its load would weigh less.
    """
    slots, team = slots_of(layout), f.structure.team
    groups: dict[Slot, list[int]] = {}
    for i, chosen in enumerate(slots):
        for slot in chosen if f.loads[i] and team[i] else ():
            groups.setdefault(slot, []).append(i)
            yield from (
                (x, False) for (j, _), x in f.x[i].items() if f.copies[j] > f.copies[slot[0]]
            )
    links = set()
    for tasks in groups.values():
        # A chain ties the one-worker tasks together, and any one of them stands for the worker.
        alone, teams = [i for i in tasks if team[i] == 1], [i for i in tasks if team[i] > 1]
        links |= {*pairwise(alone), *combinations(sorted(alone[:1] + teams), 2)}
    for h, i in sorted(links):
        yield f.in_common[h, i][len(slots[h] & slots[i]) - 1], True


def _stations_with_waiting(f: Formulation, layout: Layout) -> set[int]:
    """Return where order matters, as one may wait for a team, a colleague or a machine."""
    slots, station = slots_of(layout), stations_of(layout)
    not_for_one = {j for j, team in zip(station, f.structure.team, strict=True) if team != 1}
    links = ((h, i) for h, i in (*f.structure.arcs, *f.v) if station[h] == station[i])
    return not_for_one | {station[i] for h, i in links if slots[h] != slots[i]}
