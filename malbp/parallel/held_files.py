"""Files that another program holds, which Windows will not let us open, replace or delete.

A virus scanner or an indexer lets go in a moment. A spreadsheet program does not.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

Value = TypeVar("Value")

PAUSES = (0.01, 0.04, 0.15, 0.3, 0.5, 1.0)  # seconds between tries


def patiently(action: Callable[[], Value]) -> Value:
    """Call `action`, and again for two seconds while it raises `PermissionError`."""
    for pause in PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def discard(path: Path) -> None:
    """Delete a file that would do no harm if it stayed."""
    with suppress(OSError):
        patiently(path.unlink)
