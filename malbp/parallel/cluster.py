"""Jobs on a Dask cluster, which itself hands a lost worker's jobs to the others."""

import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from distributed import Client, as_completed
from distributed.client import ClosedClientError

from malbp.problem.errors import InputError, InputWarning
from malbp.problem.messages import Message, Option

CONNECT_SECONDS = 10.0  # Dask's own 30 feel like a hang when the address is mistyped


def run_on_cluster(
    function: Callable[[Any], Any], jobs: Sequence[Any], address: str
) -> Iterator[tuple[Any, Any]]:
    """Yield each job with its value or exception, from the workers of a scheduler."""
    pending = {f"malbp-{uuid.uuid4().hex}": job for job in jobs}
    with _connect(address) as client:
        try:
            if not client.nthreads():
                warnings.warn(f"{address} has no workers yet; waiting for one", InputWarning, 2)
            # In a closure, or Dask would search a job's tuples and dataclasses for tasks.
            futures = (client.submit(lambda j=j: function(j), key=k) for k, j in pending.items())
            ended = as_completed(futures, loop=client.loop, with_results=True, raise_errors=False)
            for future, value in ended:
                if future.status == "cancelled" or isinstance(value, CancelledError):
                    raise CancelledError
                if future.status == "error":
                    value = value[1]  # of the type, the exception and the traceback
                future.release()  # or Dask would make it again if the worker that holds it died
                yield pending.pop(future.key), value
        except (CancelledError, ClosedClientError, OSError):
            raise InputError(f"lost the Dask scheduler at {address}") from None


def _connect(address: str) -> Any:
    if not address.strip():  # Dask would take this as a request to start a cluster
        raise InputError(
            Message(Option("scheduler"), " needs an address, such as tcp://127.0.0.1:8786")
        )
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}). Check that `dask scheduler` "
            "runs there; an address looks like tcp://127.0.0.1:8786"
        ) from None
