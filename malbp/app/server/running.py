"""Listening on this computer only, until Ctrl-C."""

import asyncio
import errno
import os
import secrets
import socket

import uvicorn

from malbp.app.desk import Desk
from malbp.app.server.guards import LOOPBACK
from malbp.app.server.routes import application
from malbp.problem.errors import InputError
from malbp.problem.messages import Message, Option

# Windows has codes of its own for sockets, which `os.strerror` does not know.
_WSAEACCES, _WSAEADDRINUSE = 10013, 10048
_CAUSES = {
    **dict.fromkeys((errno.EADDRINUSE, _WSAEADDRINUSE), "another program is using it"),
    **dict.fromkeys((errno.EACCES, _WSAEACCES), "the system, or another program, reserves it"),
}


class ServerTuning:
    """In seconds."""

    closing = 2  # for requests under way when the server is told to end
    last_plans = 10  # for a search that is then stopped to hand in its plans


class Server:
    """Listens from the moment it is made, so that its `address` works before `run` is called."""

    def __init__(self, desk: Desk, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            raise InputError(_refusal(port, error)) from None
        # Or each small answer would wait 40 ms for the acknowledgement of its headers.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        token, port = secrets.token_urlsafe(24), self._socket.getsockname()[1]
        self.desk, self.address = desk, f"http://{LOOPBACK}:{port}/{token}/"
        config = uvicorn.Config(
            application(desk, token, port),
            lifespan="off",
            ws="none",
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=ServerTuning.closing,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until `close` or Ctrl-C. A running search is then stopped, and its plans kept."""
        try:
            # Windows' usual loop stops listening if a browser drops a connection as it is accepted.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(self._server.serve([self._socket]))
        finally:
            self._socket.close()
            self.desk.warming.stop()
            if job := self.desk.job:
                job.stop()
                job.wait(ServerTuning.last_plans)

    def close(self) -> None:
        self._server.should_exit = True


def _refusal(port: int, error: OSError) -> str:
    code = error.errno or 0
    # The error's own text is right on Windows. Elsewhere it repeats the address.
    cause = _CAUSES.get(code) or (str(error.strerror) if os.name == "nt" else os.strerror(code))
    if not port:
        return f"cannot listen on this computer: {cause.lower()}"
    return Message(f"cannot use port {port}: {cause.lower()}; leave out ", Option("port"))
