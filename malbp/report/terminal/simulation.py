"""A simulation as text."""

from malbp.flow.simulation import Simulation
from malbp.problem.messages import Wording, as_keyword
from malbp.report.launch_list import simulated_table
from malbp.report.simulation import details, station_table, verdict
from malbp.report.terminal.check import add_late_orders
from malbp.report.terminal.layout import Screen, TerminalTuning
from malbp.report.terminal.result import line_sentence


def simulation_text(simulation: Simulation, width: int = 100, spell: Wording = as_keyword) -> str:
    """Return the rate, each station's shares, and what the run assumes."""
    screen = Screen(width, spell)
    screen.text(verdict(simulation))
    facts = dict(details(simulation))
    screen.text(facts.pop("Best order", ""))
    add_late_orders(screen, *simulated_table(simulation, TerminalTuning.late_orders))
    screen.gap()
    screen.text(line_sentence(simulation.line))
    screen.table(*station_table(simulation))
    for label, words in facts.items():
        screen.text(f"{label}: " + words)
    return str(screen)
