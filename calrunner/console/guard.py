"""Keep everyone but the technician's own page away from a server that can switch on 1000 V."""

import secrets

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_MOST_BYTES = 1_000_000
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",  # the token is in the address
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


class RequestGuard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        app = PlainTextResponse(refusal, 403) if refusal else self._app
        await app(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in self._hosts:  # another name that resolves to this machine
            return "Refused: unknown host."
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return "Refused: another site may not use the console."
        # Scripts carry the token in their path, where their imports inherit it.
        in_path = scope["path"].split("/")[2] if scope["path"].startswith("/static/") else ""
        token = QueryParams(scope["query_string"]).get("token", in_path)
        if not secrets.compare_digest(token.encode(), self._token):
            return "Refused: open the whole address that 'calrunner serve' printed."
        length = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not length.isdigit() or int(length) > _MOST_BYTES:
            return "Refused: too large."
        return None
