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
from malbp.app.desk import Desk, bug_message, present
from malbp.app.fields import Bulk, FieldError, Fields, Json
from malbp.app.files import opening
from malbp.app.questions import QUESTIONS, Moment
from malbp.app.server.guards import Guard
from malbp.app.stored.project import Project
from malbp.app.views.overview import job_view, overview, start_view
from malbp.io.files.source import MAX_FILE_BYTES
from malbp.problem.errors import InputError
from malbp.problem.messages import worded_throughout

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
            causes = error.causes if isinstance(error, FieldError) else {}
            at_fields = {field: plain(cause) for field, cause in causes.items()}
            return _response({"error": named + said, "fields": at_fields}, 400)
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
    text = json.dumps(worded_throughout(value, as_control), separators=(",", ":"), default=_encoded)
    return Response(text, status, media_type="application/json")


def _encoded(value: Any) -> Any:
    return value.value if isinstance(value, Bulk) else float(value)


def _parsed(body: bytes) -> Fields:
    try:
        values = json.loads(body)
    except (ValueError, RecursionError):
        raise InputError("the request is not JSON") from None
    return Fields(values)


def _shown(desk: Desk, query: Fields) -> Project | None:
    """Return the project that a request names or, if it names none, the one opened last."""
    key = query.text("project") if query.has("project") else desk.latest
    try:
        return desk.project(key) if key else None
    except InputError as error:
        desk.latest = "" if desk.latest == key else desk.latest
        raise _RefusalError(409, plain(error.message), overview(desk, None)) from None


def _check_seen(desk: Desk, project: Project | None, query: Fields) -> None:
    """Refuse a request that was meant for a state that is no longer the present one."""
    if query.text("revision") != (project.head.revision if project else ""):
        last = f" (last: {project.head.last})" if project and project.head.last else ""
        message = (
            f"The work was changed in another window, or just now{last}, so that was not done."
        )
        raise _RefusalError(409, f"{message} This is the latest.", overview(desk, project))


def _check_changeable(desk: Desk, project: Project | None, query: Fields) -> None:
    if desk.job_of(project):
        message = "A search is running. Stop it, or wait for it, and then make that change."
        raise _RefusalError(409, message, overview(desk, project))
    _check_seen(desk, project, query)
    if project:
        project.notice = project.error = ""


def _do(desk: Desk, query: Fields, body: bytes) -> Json:
    fields = _parsed(body)
    with desk.lock:
        project = _shown(desk, query)
        if fields.text("do") not in commands.OPENING:
            _check_changeable(desk, project, query)
        return overview(desk, commands.run(desk, project, fields))


def _upload(desk: Desk, query: Fields, body: bytes) -> Json:
    kind = query.one_of("kind", ("line", *opening.BESIDES))
    name = query.text("name")[-_LONGEST_FILE_NAME:]  # only ever shown
    use = query.one_of("use", opening.USES) if query.has("use") else ""
    with desk.lock:
        project = _shown(desk, query)
        _check_changeable(desk, project, query)
        if kind != "line":
            if project is None:
                raise InputError("no file is open")
            return overview(desk, opening.BESIDES[kind](project, name, body))
        try:
            return overview(
                desk, opening.open_file(desk, project, name, body, use, ask=query.has("ask"))
            )
        except opening.UndecidedError as undecided:
            return overview(desk, project) | {"uses": undecided.uses}


def _stop(desk: Desk, query: Fields, _body: bytes) -> Json:
    job = desk.job
    if job and query.values.get("project") in (None, "", job.project):
        job.stop()
    return {}


def _ask(desk: Desk, query: Fields, body: bytes) -> Any:
    fields = _parsed(body)
    about = fields.text("about")
    with desk.lock:
        if about == "start":
            return start_view(desk)
        project = _shown(desk, query)
        if about == "overview":
            return overview(desk, project)
        if about == "job":
            return job_view(desk.job_of(project))
        if project is None:
            raise InputError("no file is open")
        if query.has("revision"):
            _check_seen(desk, project, query)
        now = Moment(project, project.head, present(project), desk.job_of(project))
    if about not in QUESTIONS:
        raise InputError(f"there is no question {about!r:.40}")
    return QUESTIONS[about](now, fields)
