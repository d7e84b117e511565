"""A simulation as JSON. It can be read back as a launch order."""

from dataclasses import asdict
from typing import Any

from malbp.flow.simulation import Simulation
from malbp.version import __version__


def simulation_to_json(simulation: Simulation) -> dict[str, Any]:
    """Return the settings and figures of a run as plain JSON values."""
    line, sampling, search = simulation.line, simulation.sampling, simulation.search
    random = asdict(sampling) if sampling else {}
    return {
        "format": 1,
        "name": line.name,
        "unit": line.unit,
        "cycle_time": line.cycle_time,
        "flow": simulation.flow,
        "buffers": simulation.buffers,
        "drift": simulation.drift,
        "sequence": list(simulation.sequence),
        "takt": simulation.takt,
        "units_per_hour": simulation.units_per_hour,
        "overload": simulation.overload,
        "holds_cycle_time": simulation.holds_cycle_time,
        "bottleneck": simulation.bottleneck,
        "stations": [asdict(station) for station in simulation.stations],
        "sampling": {k: list(v) if isinstance(v, tuple) else v for k, v in random.items()} or None,
        "search": asdict(search) if search else None,
        "warnings": [*line.remarks, *simulation.warnings],
        "versions": {"malbp": __version__},
    }
