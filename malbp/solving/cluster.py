"""Jobs on a Dask cluster, which itself hands a lost worker's jobs to the others."""

import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from malbp.problem.errors import InputError, InputWarning
from malbp.solving.extras import require

CONNECT_SECONDS = 10.0


def run_on_cluster(
    function: Callable[[Any], Any], jobs: Sequence[Any], address: str
) -> Iterator[tuple[Any, Any]]:
    """Yield each job with its value or exception, from the workers of a scheduler."""
    require("cluster", "--scheduler", "distributed")
    from distributed.client import ClosedClientError

    with _connect(address) as client:
        try:
            if not client.nthreads():
                warnings.warn(f"{address} has no workers yet; waiting for one", InputWarning, 2)
            yield from _outcomes(client, function, jobs)
        except (CancelledError, ClosedClientError, OSError):
            raise InputError(f"lost the Dask scheduler at {address}") from None


def _outcomes(
    client: Any, function: Callable[[Any], Any], jobs: Sequence[Any]
) -> Iterator[tuple[Any, Any]]:
    from distributed import as_completed

    batch = uuid.uuid4().hex
    pending = {f"malbp-{batch}-{number}": job for number, job in enumerate(jobs)}
    ended = as_completed(
        (client.submit(_run, _Call(function, job), key=key) for key, job in pending.items()),
        loop=client.loop,
        with_results=True,
        raise_errors=False,
    )
    for future, value in ended:
        if future.status == "cancelled" or isinstance(value, CancelledError):
            raise CancelledError
        if future.status == "error":
            value = value[1]  # of the type, the exception and the traceback
        future.release()  # or Dask would make it again if the worker that holds it died
        yield pending.pop(future.key), value


class _Call:
    """Opaque to Dask, which would otherwise search a job's tuples and dataclasses for tasks."""

    def __init__(self, function: Callable[[Any], Any], job: Any) -> None:
        self.function, self.job = function, job


def _run(call: _Call) -> Any:
    return call.function(call.job)


def _connect(address: str) -> Any:
    from distributed import Client

    if not address.strip():  # Dask would take this as a request to start a cluster
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}). Check that `dask scheduler` "
            "runs there; an address looks like tcp://127.0.0.1:8786"
        ) from None
