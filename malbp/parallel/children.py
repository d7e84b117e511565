"""Python processes that end with the one that started them."""

import sys
from subprocess import DEVNULL, PIPE, Popen

# Its pipe closes when the parent ends, however that happens. The pipe must not stay standard input:
# on Windows, loading a DLL such as NumPy's waits for any read of that to end.
_CHILD = """import gc, os, threading
gc.disable()
parent = os.dup(0)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
threading.Thread(target=lambda: (os.read(parent, 1), os._exit(1)), daemon=True).start()
{}
os._exit(0)"""


def start_python(code: str) -> Popen[bytes]:
    """Run some code in a silent process, which never collects garbage."""
    # -P keeps the user's own files in the working folder from shadowing any module.
    command = [sys.executable, "-P", "-c", _CHILD.format(code)]
    return Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL)
