"""Scenarios side by side, each simulated as its own line moves."""

from malbp.app.controls import plain
from malbp.app.editing import settings
from malbp.app.fields import Json
from malbp.app.views.plans import chart_data
from malbp.app.work.state import State
from malbp.problem.errors import InputError
from malbp.report import facts
from malbp.simulation.simulate import simulate

VARIATIONS = {
    "file": None,
    "0": 0.0,
    "10": 0.1,
    "20": 0.2,
    "30": 0.3,
}  # in percent of a task's time
PRESENT = "The plan now"


class ComparisonTuning:
    """How long a simulation with random times is."""

    units = 4_000  # gives the takt to about 0.3%, and its interval is shown


def comparison(state: State, scenarios: list[State], variation: str) -> Json:
    """Return a column for the plan that edits are measured against, each scenario and the plan."""
    columns: list[tuple[State, int | None]] = [(one, k) for k, one in enumerate(scenarios)]
    if state.has_plan:
        origin = state.origin
        if origin and not origin.has_plan:  # today's plan came before the cycle time
            origin = origin.replace(line=state.line)
        if origin and (origin.plan, origin.line) != (state.plan, state.line):
            columns.insert(0, (origin, None))
        columns.append((state.replace(name=PRESENT), None))
    first = columns[0][0].needs_plan() if columns else None
    return {
        "columns": [
            {
                "name": one.name,
                "scenario": index,
                "data": chart_data(one),
                "moves": len(one.needs_plan().moves_from(first or one.needs_plan())),
                "mix": facts.mix(one.needs_line()),
                "flow": settings.flow_of(one.needs_line()),
                "buffers": settings.buffers_of(one),
                "run": _simulated(one, VARIATIONS[variation]),
            }
            for one, index in columns
        ]
    }


def _simulated(state: State, variation: float | None) -> Json:
    line = state.needs_line()
    flow = settings.flow_of(line)
    try:
        run = simulate(
            line,
            state.needs_plan(),
            flow=flow,
            buffers=settings.buffers_of(state) if flow == "free" else 0,
            variation=variation,
            units=ComparisonTuning.units,
        )
    except InputError as error:
        return {"refused": plain(error.faults[0].message)}
    return {
        "takt": run.takt,
        "interval": run.sampling and run.sampling.takt_interval,
        "perHour": run.units_per_hour,
        "overload": run.overload,
        "holds": run.holds_cycle_time,
        "bottleneck": run.bottleneck,
    }
