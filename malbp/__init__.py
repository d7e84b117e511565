"""Balance mixed-model, multi-manned assembly lines, with a proof or a gap."""

from functools import partial
from importlib import import_module
from pathlib import Path

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.flow.simulation import Simulation
from malbp.io import read
from malbp.problem.displayed import Displayed
from malbp.problem.errors import InputError, InputWarning
from malbp.problem.line import Line
from malbp.problem.orders.book import Order
from malbp.problem.plan import Plan, ScoredPlan
from malbp.problem.result import Progress, Result, Status
from malbp.problem.task import Task
from malbp.simulation.simulate import simulate
from malbp.solving.solve import solve
from malbp.version import __version__

# In a checkout, `models` and `heuristics` lie beside this package instead of inside it.
if not Path(__file__).with_name("models").is_dir():
    __path__.append(str(Path(__file__).parents[1]))

# Reports take a while to import, and most programs never show a line or a result.
Displayed.load_display = partial(import_module, "malbp.report.notebook.display")

__all__ = [
    "Evaluation",
    "InputError",
    "InputWarning",
    "Line",
    "Order",
    "Plan",
    "Progress",
    "Result",
    "ScoredPlan",
    "Simulation",
    "Status",
    "Task",
    "__version__",
    "evaluate",
    "read",
    "simulate",
    "solve",
]
