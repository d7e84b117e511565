"""Every request here goes to the server that the test itself started."""

import json
from urllib.parse import urlsplit

import pytest

from malbp.app.server.routes import MAX_COMMAND_BYTES
from malbp.io.files.source import MAX_FILE_BYTES
from tests.app.client import RefusedError

OVERVIEW = json.dumps({"about": "overview"})
TABLE = b"Task,Time,Predecessors\n1,4,\n2,5,1\n"


def test_server_listens_on_loopback_only(server):
    """No other computer can reach it."""
    assert server._socket.getsockname()[0] == urlsplit(server.address).hostname == "127.0.0.1"


def test_page_needs_the_token(client):
    """Without the whole token nothing is served, and the refusal does not give it away."""
    token = client.address.path.strip("/")
    assert client.request(f"/{token}/")[0].status == 200
    for path in ("/", "/app/assets/main.js", f"/{token[:-1]}/", f"/{token}x/", "/%C3%A9/"):
        response, body = client.request(path)
        assert response.status == 403
        assert token.encode() not in body
    assert client.request("/api/ask", OVERVIEW)[0].status == 403


def test_host_and_origin_must_be_ours(client):
    """Another site is refused even with the token, and so is another port of this computer."""
    port, path = client.address.port, f"{client.address.path}api/ask"
    statuses = {
        ("Host", f"localhost:{port}"): 200,
        ("Origin", f"http://127.0.0.1:{port}"): 200,
        ("Host", f"planner.example:{port}"): 403,
        ("Host", "127.0.0.1"): 403,
        ("Origin", "http://planner.example"): 403,
        ("Origin", f"http://127.0.0.1:{port + 1}"): 403,
        ("Origin", "null"): 403,
    }
    assert {h: client.request(path, OVERVIEW, dict([h]))[0].status for h in statuses} == statuses


def test_page_may_load_only_its_own_scripts(client):
    """Users' text could not run even if it became markup."""
    policy = client.request(client.address.path)[0].getheader("content-security-policy")
    assert "default-src 'none'; script-src 'self';" in policy


def test_uploads_and_commands_have_a_limit(client):
    """A declared size is refused before it is read, and an undeclared one as it comes in."""
    path = f"{client.address.path}api"
    response, body = client.request(f"{path}/upload", b"", {"Content-Length": MAX_FILE_BYTES + 1})
    assert (response.status, json.loads(body)["error"]) == (
        413,
        "That is larger than the limit of 50 MB.",
    )
    assert client.request(f"{path}/do", iter([b" " * (MAX_COMMAND_BYTES + 1)]))[0].status == 413


def test_only_assets_are_served(client):
    """The package's other files are out of reach, however they are spelt."""
    for name in ("app/desk.py", "app/assets/../desk.py", "app/assets/%2e%2e/desk.py"):
        assert client.request(client.address.path + name)[0].status == 404


def test_a_request_names_no_path(client, tmp_path):
    """A file's name is only shown, and no setting is taken for a path."""
    (order := tmp_path / "order.txt").write_text("A\n")
    for name in ("../../escaped.csv", str(tmp_path / "escaped.csv")):
        assert client.upload(name, TABLE)["file"] == name
    assert not [*tmp_path.parent.glob("escaped*"), *tmp_path.rglob("escaped*")]
    assert "sequence" in client.set(sequence=str(order))["formFaults"]
    for command in ("resume", "forget"):
        with pytest.raises(RefusedError, match="no longer there"):
            client.do(command, work="..")
    with pytest.raises(RefusedError, match="no kind"):
        client.ask("export", kind=str(tmp_path / "plan.xlsx"))


@pytest.mark.parametrize(
    "body",
    [
        "not JSON",
        "[]",
        "[" * 100_000,
        '{"do": "fly"}',
        '{"do": "move", "task": "a", "station": 9, "worker": 1, "place": 0}',
        '{"do": "move", "task": "a", "station": 1, "worker": true, "place": 0}',
        '{"do": "move", "task": ["a"]}',
        '{"do": "keep", "name": "\\ud800"}',
        '{"do": "solve", "aim": "afresh", "seconds": NaN}',
        '{"do": "remedy", "remedy": 0}',
    ],
    ids=lambda body: body[:30],
)
def test_a_bad_command_is_refused_and_changes_nothing(editing, body):
    """It gets a message, and is no fault of the server's."""
    with pytest.raises(RefusedError, match=r"^400 The"):
        editing.post("do", body, revision=editing.view["revision"])
    assert editing.ask("overview")["revision"] == editing.view["revision"]
