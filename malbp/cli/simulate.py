"""`malbp simulate`."""

import dataclasses
import os
from collections.abc import Mapping
from contextlib import suppress

import click

from malbp.cli import outputs, values
from malbp.cli.flags import as_flag
from malbp.cli.group import NO_PLAN
from malbp.cli.options import EXAMPLE_PREFIX, Reading, line_options
from malbp.cli.streams import say, width
from malbp.cli.values import Parsed
from malbp.flow.movement import FLOWS, Flow
from malbp.flow.simulation import Simulation
from malbp.io.sequence_file import BEST, write_sequence
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.rounding import figure
from malbp.simulation import simulate as simulating


def _variation(text: str) -> float:
    return values.number(text[:-1]) / 100 if text.endswith("%") else values.number(text)


def _orders(text: str) -> int | Mapping[str, float] | str:
    if os.path.exists(text):  # noqa: PTH110, since Path raises on a long list of products
        return text
    return values.mix(text) if "=" in text else values.count(text)


@click.command()
@click.argument("line")
@click.argument("plan_file", metavar="[PLAN]", required=False)
@click.option(
    "--flow",
    type=click.Choice(FLOWS),
    required=True,
    help="Units move all together, each when it is done, or at a fixed speed (see --drift).",
)
@click.option("--buffers", type=int, default=0, metavar="B", help="Places between stations.")
@click.option(
    "--variation",
    type=Parsed("CV", _variation),
    help="Random task times, such as 0.2 or 20%; by default the tasks' time_std, if any.",
)
@click.option("--units", type=Parsed("N", values.count), help="Of a random run; by default 20000.")
@click.option("--seed", type=int, default=0, metavar="N", help="By default 0.")
@click.option(
    "--orders",
    type=Parsed("N|A=30,B=50|FILE", _orders),
    help="Find the best launch order for these units, such as a day's.",
)
@line_options
@outputs.plan_option
@outputs.json_option
@outputs.html_option
@click.option("--write-sequence", "sequence_file", metavar="FILE", help="Write the launch order.")
def simulate(
    line: str,
    plan_file: str | None,
    flow: Flow,
    buffers: int,
    variation: float | None,
    units: int | None,
    seed: int,
    orders: int | Mapping[str, float] | str | None,
    reading: Reading,
    plan: int,
    json_file: str | None,
    html: str | None,
    sequence_file: str | None,
) -> None:
    """Run PLAN on LINE: the takt, the bottleneck, and how each station spends its time.

    PLAN is a result in JSON or an assignment sheet, by default LINE's own, and need not keep the
    cycle time. Here --sequence also takes best, which finds the launch order with the least takt,
    or on a conveyor the least overload. With an order book, such as a day's --order-book, it names
    the orders that overrun, and --write-sequence writes a launch list as CSV.

    Exit status: 0 whatever the rate, 2 for bad input, 3 if the file holds no plan.
    """
    from malbp.io import read_plans

    files = {"--json": json_file, "--html": html, "--write-sequence": sequence_file}
    lists = (name for name in (reading.sequence, orders) if isinstance(name, str))
    outputs.check_outputs(files, (line, plan_file, *reading.files, *filter(os.path.isfile, lists)))
    best = reading.sequence == BEST
    if orders is not None and reading.sequence is not None and not best:
        raise InputError(simulating.ORDERS_NEED_BEST)
    read = (dataclasses.replace(reading, sequence=None) if best else reading).today
    plan_file = line if plan_file is None else plan_file
    understood, own = read(line, needs_plan=plan_file == line)
    if plan_file == line and own is None and line.startswith(EXAMPLE_PREFIX):
        raise click.UsageError("This example holds no plan: give PLAN too.")
    is_own = plan_file == line and plan == 1
    plans = (own,) if own and is_own else read_plans(plan_file, line=understood)
    if not plans:
        say(f"{plan_file} holds no plan, so there is nothing to simulate.")
        raise SystemExit(NO_PLAN)
    if plan > len(plans):
        raise InputError(f"there is no plan {plan}; this file holds {len(plans)}", plan_file)
    simulation = simulating.simulate(
        _completed(understood, line, plan_file, flow, own_sequence=not best and orders is None),
        plans[plan - 1],
        flow=flow,
        buffers=buffers,
        sequence=BEST if best else None,
        orders=_demanded(reading) if best and orders is None and not understood.orders else orders,
        variation=variation,
        units=units,
        seed=seed,
        notify=say,
    )
    for warning in simulation.warnings:
        say("Warning: " + warning)
    _write(simulation, json_file, html, sequence_file)


def _demanded(reading: Reading) -> int | Mapping[str, float] | None:
    """Return the units of --demand, if they are few and whole enough to be a day's orders."""
    from malbp.problem.limits import MAX_SEQUENCE

    demand = reading.demand
    amounts = list(demand.values()) if isinstance(demand, Mapping) else [demand or 0.5]
    if sum(amounts) > MAX_SEQUENCE or any(amount != int(amount) for amount in amounts):
        return None
    return demand if isinstance(demand, Mapping) else int(amounts[0])


def _completed(line: Line, source: str, plan_file: str, flow: Flow, own_sequence: bool) -> Line:
    """Take a missing cycle time from the result, and point out its settings that are not taken."""
    from malbp.io import read_result
    from malbp.problem.sequence import is_level

    made_for = line
    with suppress(InputError):  # a sheet, or a result that does not hold its line
        made_for = read_result(plan_file).line
    if line.cycle_time is None and made_for.cycle_time:
        say(f"The line has no cycle time: taking the result's, {figure(made_for.cycle_time)}.")
        line = line.replace(cycle_time=made_for.cycle_time)
    planned = made_for.sequence and not is_level(made_for.sequence, made_for.products)
    others = {
        "cycle time": made_for.cycle_time != line.cycle_time,
        "mix": made_for.shares != line.shares and not line.orders,
        "drift": flow == "conveyor" and made_for.drift and made_for.drift != line.drift,
        "launch order": own_sequence and planned and made_for.sequence != line.sequence,
    }
    if plan_file != source and (
        differing := " and ".join(name for name, differs in others.items() if differs)
    ):
        say(
            f"Note: the plan was made for another {differing}. "
            f"To run it with its own settings, give {plan_file} as LINE too."
        )
    return line


def _write_order(simulation: Simulation, name: str) -> None:
    from malbp.report.launch_list import write_launch_list

    if simulation.line.orders and not name.lower().endswith(".json"):
        write_launch_list(simulation, name)
    else:
        write_sequence(name, simulation.sequence)


def _write(
    simulation: Simulation, json_file: str | None, html: str | None, sequence_file: str | None
) -> None:
    from malbp.io.saved.simulation_json import simulation_to_json
    from malbp.report import write_html
    from malbp.report.terminal.simulation import simulation_text

    outputs.write_all(
        outputs.summary(lambda: simulation_text(simulation, width(), as_flag), json_file),
        (json_file, lambda name: outputs.write_json(name, simulation_to_json(simulation))),
        (html, lambda name: write_html(simulation, name, spell=as_flag)),
        (sequence_file, lambda name: _write_order(simulation, name)),
    )
