import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

WARM_UP = """
import sys
from malbp.solving.methods import load_method, with_repair
for name in sys.argv[1:]:
    (with_repair(load_method(name)) if name == "hybrid" else load_method(name)).warm_up()
"""


def pytest_sessionstart(session):
    """Before a parallel run, compile each kernel once rather than in every worker."""
    config = session.config
    if getattr(config.option, "numprocesses", None) and not hasattr(config, "workerinput"):
        groups = (["hybrid"], ["ga-de", "demo", "sa"])  # the hybrid compiles dp's kernels too
        with ThreadPoolExecutor() as pool:
            commands = ([sys.executable, "-c", WARM_UP, *names] for names in groups)
            list(pool.map(subprocess.check_call, commands))
