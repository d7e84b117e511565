"""Listening on this computer only, until Ctrl-C."""

import os
import secrets
import socket

import uvicorn

from malbp.app.desk import Desk
from malbp.app.server.guards import LOOPBACK
from malbp.app.server.routes import application
from malbp.problem.errors import InputError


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
            cause = os.strerror(error.errno or 0).lower()
            raise InputError(f"cannot use port {port}: {cause}; leave out --port") from None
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
            self._server.run([self._socket])
        finally:
            self._socket.close()
            if job := self.desk.job:
                job.stop()
                job.wait(ServerTuning.last_plans)

    def close(self) -> None:
        self._server.should_exit = True
