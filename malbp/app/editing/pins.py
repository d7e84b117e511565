"""What a re-solve must leave alone: pinned tasks, pinned stations and frozen ones."""

from collections.abc import Iterable

from malbp.app.derived.work import Work
from malbp.app.stored.state import State
from malbp.problem.errors import InputError


def with_task_pins(work: Work, tasks: Iterable[str], on: bool) -> State:
    pins, homes = dict(work.state.pins), work.plan.station_by_task()
    for task in tasks:
        if not on:
            pins.pop(task, None)
        elif task in homes:
            pins[task] = work.keys[homes[task] - 1]
        else:
            raise InputError(f"task {task} is at no station, so it cannot be pinned")
    return work.state.replace(pins=pins)


def with_station_pin(work: Work, number: int, on: bool) -> State:
    key = work.keys[number - 1]
    state = released(work.state, key) if on or key in work.state.pinned_stations else work.state
    return state.replace(pinned_stations=(*state.pinned_stations, key)) if on else state


def with_frozen(work: Work, number: int, on: bool) -> State:
    key, today = work.keys[number - 1], work.before if work.today else None
    if on and not (
        today and number <= len(today.stations) and today.station_values[number - 1].tasks
    ):
        raise InputError(f"station {work.line.station_name(number)} has no task today to freeze")
    state = released(work.state, key) if on or key in work.state.frozen else work.state
    return state.replace(frozen=(*state.frozen, key)) if on else state


def released(state: State, key: str) -> State:
    """Return the state with a station neither pinned nor frozen."""
    return state.replace(
        pinned_stations=tuple(own for own in state.pinned_stations if own != key),
        frozen=tuple(own for own in state.frozen if own != key),
    )


def moved_by_hand(work: Work) -> list[str]:
    """Return the tasks that a re-solve may move back, as nothing pins them where they are."""
    if not (work.draft and work.today and work.before):
        return []
    held = set(work.positions(work.state.pinned_stations))
    moved = {move.task for move in work.plan.moves_from(work.before) if move.after not in held}
    return [task for task in work.draft.by_hand if task in moved and task not in work.pins]
