"""Serve the console on loopback."""

import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from calrunner.console.guard import RequestGuard
from calrunner.console.routes import Routes
from calrunner.console.run_thread import RunThread
from calrunner.definitions.loading import load_equipment
from calrunner.errors import InputError
from calrunner.jobs.bench_work import Options

_STATIC = Path(__file__).with_name("static")
# Not the mimetypes module: on Windows it asks the registry, which often has .js wrong.
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'"


@contextmanager
def console_server(bench: Path, options: Options, port: int = 0) -> Iterator[str]:
    """Yields the address. Leaving stops any run, and waits for its standby."""
    load_equipment(bench)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(f"--port {port}: {error.strerror}") from None
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    runner = RunThread(bench, options)
    routes = Routes(runner)

    def page(_: Request) -> Response:
        text = (_STATIC / "index.html").read_text("utf-8").replace("{token}", token)
        return HTMLResponse(text, headers={"Content-Security-Policy": _POLICY})

    app = Starlette(
        routes=[Route("/", page), Route("/static/{token}/{name}", _static), *routes.all()]
    )
    config = uvicorn.Config(
        RequestGuard(app, token, port),
        log_level="warning",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        yield f"http://127.0.0.1:{port}/?token={token}"
    finally:
        runner.close()
        routes.closing = server.should_exit = True
        thread.join()
        runner.close()  # in case a page started one meanwhile
        listener.close()


def _static(request: Request) -> Response:
    for file in _STATIC.iterdir():
        if file.name == request.path_params["name"] and file.suffix in _TYPES:
            return Response(file.read_bytes(), media_type=_TYPES[file.suffix])
    raise HTTPException(404)
