"""A real server on a free port of this computer, and a client that talks to it as the page does."""

import threading

import pytest

from malbp.app.desk import Desk
from malbp.app.server.running import Server
from malbp.app.stored.library import Library
from tests.app.client import Client


@pytest.fixture
def server(tmp_path):
    server = Server(Desk(Library(tmp_path / "app")))
    thread = threading.Thread(target=server.run)
    thread.start()
    yield server
    server.close()
    thread.join()


@pytest.fixture
def client(server):
    return Client(server.address)


@pytest.fixture
def editing(client):
    """A client with the small line and its hand-made plan open."""
    client.open_plan()
    return client
