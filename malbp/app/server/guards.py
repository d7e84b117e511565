"""Who may talk to the server: only a page of its own, at the address that it printed.

The token keeps out other users of the computer and other web sites. The check of Host stops a site
whose name was pointed at this computer, and that of Origin a site that has learnt the address.
"""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"

_SAFETY = {
    # The charts set their colours and sizes in style attributes.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_REFUSAL = "This is not the app's address. Use the one that `malbp app` printed when it started.\n"
_HTTP_PORT = 80  # which a browser leaves out of Host and Origin


class Guard:
    """Passes on the requests under /TOKEN/ from our own host and origin, and refuses all others."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.token = app, token
        suffix = "" if port == _HTTP_PORT else f":{port}"
        self.hosts = {LOOPBACK + suffix, "localhost" + suffix}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_SAFETY)
            await send(message)

        app = self.app if self._admits(scope) else PlainTextResponse(_REFUSAL, 403)
        await app(scope, receive, send_safely)

    def _admits(self, scope: Scope) -> bool:
        headers = Headers(scope=scope)
        host, given = headers.get("host"), scope["path"].removeprefix("/").partition("/")[0]
        return (
            host in self.hosts
            and all(origin == f"http://{host}" for origin in headers.getlist("origin"))
            and secrets.compare_digest(given.encode(errors="replace"), self.token.encode())
        )
