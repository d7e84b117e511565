"""Compiles the solver while the planner reads their table, so that the first search need not."""

import subprocess
from contextlib import suppress

from malbp.parallel.children import start_python

_WARM_UP = """from malbp.solving.methods import load_method, with_repair
with_repair(load_method("auto")).warm_up()"""


class Warming:
    """A process of its own leaves the kernels in the cache, and does not slow the page."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        with suppress(OSError):
            self._process = start_python(_WARM_UP)

    def stop(self) -> None:
        """A search takes over from here: each kernel is cached as soon as it is compiled."""
        process, self._process = self._process, None
        if process:
            with process:
                process.kill()
