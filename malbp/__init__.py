"""Balance mixed-model, multi-manned assembly lines, with a proof or a gap."""

from malbp.errors import InputError, InputWarning
from malbp.evaluation import Evaluation
from malbp.io import read
from malbp.line import Line, Task
from malbp.plan import Plan, ScoredPlan
from malbp.result import Progress, Result, Status
from malbp.solving import solve
from malbp.timing import evaluate
from malbp.version import __version__

__all__ = [
    "Evaluation",
    "InputError",
    "InputWarning",
    "Line",
    "Plan",
    "Progress",
    "Result",
    "ScoredPlan",
    "Status",
    "Task",
    "__version__",
    "evaluate",
    "read",
    "solve",
]
