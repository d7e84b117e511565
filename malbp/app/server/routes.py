"""The server's addresses. A request names no path: it picks from lists that the server made."""

import json
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route, Router
from starlette.types import ASGIApp

from malbp.app import commands
from malbp.app.controls import as_control, plain
from malbp.app.desk import Desk, bug_message
from malbp.app.editing.places import places
from malbp.app.editing.tasks import task_form
from malbp.app.fields import Fields, Json
from malbp.app.server.guards import Guard
from malbp.app.views import comparison, exports, overview, plans
from malbp.app.views.table import table_view
from malbp.io.files.source import MAX_FILE_BYTES
from malbp.problem.errors import InputError
from malbp.problem.messages import worded_throughout
from malbp.report import facts

MAX_COMMAND_BYTES = 1_000_000
_LONGEST_FILE_NAME = 255
_PACKAGE = Path(__file__).parents[2]
_ASSET_FOLDERS = ("app/assets", "report/page/assets")
# Named here, since Windows may have .js registered as plain text, which no browser will run.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}

Handler = Callable[[Desk, Fields, bytes], Any]


class _RefusalError(Exception):
    def __init__(self, status: int, message: str, view: Json | None = None) -> None:
        super().__init__(message)
        self.status, self.view = status, view


def application(desk: Desk, token: str, port: int) -> ASGIApp:
    """Return the app, which answers only under /TOKEN/."""
    assets = {
        path.relative_to(_PACKAGE).as_posix(): path
        for folder in _ASSET_FOLDERS
        for path in (_PACKAGE / folder).rglob("*")
        if path.suffix in _TYPES
    }

    async def page(_: Request) -> Response:
        return Response((_PACKAGE / "app/assets/index.html").read_bytes(), media_type="text/html")

    async def asset(request: Request) -> Response:
        if (path := assets.get(request.path_params["name"])) is None:
            return PlainTextResponse("There is no such file.\n", 404)
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])

    def post(path: str, handler: Handler, limit: int = MAX_COMMAND_BYTES) -> Route:
        return Route(path, _endpoint(desk, handler, limit), methods=["POST"])

    routes = [
        Route("/", page),
        post("/api/do", _do),
        post("/api/upload", _upload, MAX_FILE_BYTES),
        post("/api/ask", _ask),
        post("/api/stop", _stop),
        Route("/{name:path}", asset),
    ]
    return Guard(Router([Mount(f"/{token}", routes=routes)]), token, port)


def _endpoint(desk: Desk, handler: Handler, limit: int) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        try:
            query, body = Fields(dict(request.query_params)), await _body(request, limit)
            return await run_in_threadpool(lambda: _response(handler(desk, query, body)))
        except _RefusalError as error:
            return _response({"error": str(error), "view": error.view}, error.status)
        except InputError as error:
            named = f"{error.source}: " if error.source else ""
            said = " ".join(plain(fault.message) for fault in error.faults[:5])
            return _response({"error": named + said}, 400)
        except ClientDisconnect:
            return Response(status_code=400)
        except Exception as error:
            return _response({"error": plain(bug_message(error))}, 500)

    return endpoint


async def _body(request: Request, limit: int) -> bytes:
    refusal = _RefusalError(413, f"That is larger than the limit of {limit // 10**6} MB.")
    if int(request.headers.get("content-length", 0)) > limit:
        raise refusal
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise refusal
    return bytes(body)


def _response(value: Any, status: int = 200) -> Response:
    if isinstance(value, bytes):
        download = {"Content-Disposition": "attachment"}
        return Response(value, headers=download, media_type="application/octet-stream")
    text = json.dumps(worded_throughout(value, as_control), separators=(",", ":"), default=float)
    return Response(text, status, media_type="application/json")


def _parsed(body: bytes) -> Fields:
    try:
        values = json.loads(body)
    except (ValueError, RecursionError):
        raise InputError("the request is not JSON") from None
    return Fields(values)


def _change(desk: Desk, query: Fields, act: Callable[[], None]) -> Json:
    """Make a change, unless it was meant for a state that is no longer the present one."""
    with desk.lock:
        desk.refresh()
        if desk.job:
            message = "A search is running. Stop it, or wait for it, and then make that change."
            raise _RefusalError(409, message, overview.overview(desk))
        if query.text("revision") != desk.revision:
            message = "The work was changed in another window. This is the latest; try again."
            raise _RefusalError(409, message, overview.overview(desk))
        desk.notice = desk.error = ""
        act()
        return overview.overview(desk)


def _do(desk: Desk, query: Fields, body: bytes) -> Json:
    fields = _parsed(body)
    return _change(desk, query, lambda: commands.run(desk, fields))


def _upload(desk: Desk, query: Fields, body: bytes) -> Json:
    kind = query.one_of("kind", ("line", "edges", "today"))
    name = query.text("name")[-_LONGEST_FILE_NAME:]  # only ever shown
    return _change(desk, query, lambda: commands.upload(desk, kind, name, body))


def _stop(desk: Desk, _query: Fields, _body: bytes) -> Json:
    if job := desk.job:
        job.stop()
    return {}


def _ask(desk: Desk, _: Fields, body: bytes) -> Any:
    """Answer a question that changes nothing. States are immutable, so long ones hold no lock."""
    fields = _parsed(body)
    with desk.lock:
        match about := fields.text("about"):
            case "overview":
                desk.refresh()
                return overview.overview(desk)
            case "start":
                return overview.start_view(desk)
            case "job":
                return overview.job_view(desk.job)
        project, job = desk.needs_project(), desk.job
        state, scenarios = project.state, project.scenarios if about == "comparison" else []
    match about:
        case "table":
            return table_view(project.folder, state.reading)
        case "tasks":
            line = state.needs_line()
            return [[task.id, facts.label(line, task.id)] for task in line.tasks]
        case "task":
            line = state.needs_line()
            return task_form(line, line.task(commands.task_in(state, fields)))
        case "live":
            return plans.live_view(job)
        case "front":
            return plans.front_view(state)
        case "places":
            return places(state, commands.task_in(state, fields), commands.source_in(state, fields))
        case "comparison":
            variation = fields.one_of("variation", comparison.VARIATIONS)
            return comparison.comparison(state, scenarios, variation)
        case "export":
            return exports.export(state, fields.one_of("kind", exports.KINDS))
    raise InputError(f"there is no question {about!r:.40}")
