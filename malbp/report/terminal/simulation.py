"""A simulation as text. The verdict comes last, where it stays in sight."""

from malbp.flow.simulation import Simulation
from malbp.problem.messages import Wording, as_keyword
from malbp.report.simulation import details, station_table, verdict
from malbp.report.terminal.layout import Screen
from malbp.report.terminal.result import line_sentence


def simulation_text(simulation: Simulation, width: int = 100, spell: Wording = as_keyword) -> str:
    """Return each station's shares, what the run assumes, and its rate."""
    screen = Screen(width, spell)
    screen.text(line_sentence(simulation.line))
    screen.gap()
    screen.table(*station_table(simulation))
    for label, words in details(simulation):
        screen.text(f"{label}: " + words)
    screen.gap()
    screen.text(verdict(simulation))
    return str(screen)
