"""The page for a simulation: the rate, a time-against-station chart, and each station's shares."""

from os import PathLike

from malbp.flow.simulation import Simulation
from malbp.problem.messages import Wording
from malbp.report import facts, wording
from malbp.report.launch_list import HEADER, launch_rows, simulated_table
from malbp.report.page.rendering import write_page
from malbp.report.simulation import details, station_table, verdict


def write_simulation_html(
    simulation: Simulation, path: str | PathLike[str], spell: Wording
) -> None:
    """Write one page that works offline."""
    line = simulation.line
    numbers = {product: number for number, product in enumerate(line.products)}
    of_orders = {order.id: numbers.get(order.product, 0) for order in line.orders}
    shown = [visit for visit in simulation.trace.visits if line.orders]
    decimals = wording.decimals(line.cycle_time or 1)
    visits = [
        [
            unit,
            (of_orders or numbers)[product],
            station,
            *(round(time, decimals + 2) for time in times),
        ]
        for unit, product, station, *times in simulation.trace.visits
    ]
    header, rows = station_table(simulation)
    write_page(
        "simulation.html",
        "simulation_page.js",
        path,
        spell,
        title=facts.title(line),
        line_facts=[fact for fact in facts.line_facts(line) if fact[0] != "Sequence"],
        warnings=list(line.remarks),
        simulation=simulation,
        verdict=verdict(simulation),
        details=details(simulation),
        header=header,
        rows=rows,
        late=simulated_table(simulation, wording.WordingTuning.most_listed),
        launch_list=(HEADER, launch_rows(simulation) if line.orders else []),
        data={
            "products": list(line.products),
            "orders": {visit.unit: visit.product for visit in shown},
            "copies": [station.copies for station in simulation.plan.station_values],
            "names": list(line.station_names),
            "bottleneck": simulation.bottleneck,
            "cycle": line.cycle_time,
            "unit": line.unit,
            "decimals": decimals,
            "length": simulation.trace.length,
            "slowest": simulation.trace.slowest,
            "visits": visits,
        },
    )
