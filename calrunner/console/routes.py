"""The page's requests. A GET only reads; everything that acts is a POST."""

import asyncio
import json
from collections.abc import AsyncIterator, Callable
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pydantic import BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from calrunner.console import choices, views
from calrunner.console.run_thread import RunThread
from calrunner.definitions.catalog import Folder
from calrunner.definitions.loading import catalog_for, load_equipment
from calrunner.definitions.names import DUT
from calrunner.errors import CalrunnerError, InputError
from calrunner.jobs import runs
from calrunner.jobs.certificates import issue_certificate
from calrunner.jobs.due import falling_due, when
from calrunner.planned.run_plan import DUE_SOON
from calrunner.records.files import JOURNAL
from calrunner.records.history import History, Query
from calrunner.records.job import Job
from calrunner.records.opening import open_run
from calrunner.records.store import run_folders
from calrunner.reports.formats import FORMATS, render
from calrunner.reports.pdf import drift_plot

_MOST_RUNS = 200
_DAYS_AHEAD = 400
_HEARTBEAT = 1.0
_TICK = 0.05


class _Form(BaseModel):
    """Every field that any POST may hold."""

    procedure: str = ""
    points: list[str] = []
    model: str = ""
    address: str = ""
    standard: str = ""
    shown: str = ""  # the digest of the plan that the operator saw
    unticked: list[str] = []  # ids
    as_left: str = ""
    job: Job = Job()
    prompt: str = ""
    answer: str = ""
    by: str = ""
    amend: str = ""
    partial: bool = False


class Routes:
    def __init__(self, runner: RunThread) -> None:
        self._runner, self._records = runner, runner.options.records
        self.closing = False

    def all(self) -> list[Route]:
        runner = self._runner
        return [
            Route("/api/events", self._events),
            _route("GET", "/api/bench", lambda *_: choices.bench_view(runner.bench, self._history)),
            _route("GET", "/api/unit", self._unit),
            _route("GET", "/api/due", self._due),
            _route("POST", "/api/plan", self._plan),
            _route("POST", "/api/start", self._start),
            _route("POST", "/api/answer", self._answer),
            _route("POST", "/api/stop", lambda *_: runner.stop()),
            _route("GET", "/api/runs", self._search),
            _route("GET", "/api/drift", self._drift),
            _route(
                "GET",
                "/api/runs/{run}",
                lambda request, _: views.run_view(open_run(self._folder(request))),
            ),
            _route(
                "GET",
                "/api/runs/{run}/job",
                lambda request, _: choices.earlier_job(self._folder(request)),
            ),
            _route("GET", "/api/runs/{run}/points/{index:int}", self._point),
            _route("GET", "/api/runs/{run}/files/{format}", self._file),
            _route(
                "POST",
                "/api/runs/{run}/resume",
                lambda request, _: runner.resume(self._folder(request)),
            ),
            _route("POST", "/api/runs/{run}/issue", self._issue),
        ]

    async def _events(self, request: Request) -> Response:
        """The whole state at each change, and at least every second, so that silence is a sign."""

        async def states() -> AsyncIterator[str]:
            last, quiet = "", 0.0
            while not self.closing:
                state = json.dumps(await run_in_threadpool(self._runner.state))
                if state != last or quiet >= _HEARTBEAT:
                    last, quiet = state, 0.0
                    yield f"retry: 1000\ndata: {state}\n\n"
                await asyncio.sleep(_TICK)
                quiet += _TICK

        return StreamingResponse(states(), media_type="text/event-stream")

    def _request(self, form: _Form) -> runs.Request:
        procedure = self._listed("procedures", form.procedure)
        dut = None
        if form.model:
            self._listed("instruments", form.model)
            dut = f"{form.model}@{form.address}"
        as_left = self._run_folder(form.as_left) if form.as_left else None
        use = {choices.REFERENCE: form.standard} if form.standard else {}
        return runs.Request(
            procedure,
            self._runner.bench,
            form.points,
            use,
            dut,
            None,
            as_left,
            form.job,
        )

    @property
    def _history(self) -> History:
        return History(self._records)

    def _plan(self, _: Request, form: _Form) -> dict[str, Any]:
        forecast = runs.forecast(self._request(form))
        taken = {
            participant.unit
            for participant in forecast.plan.participants
            if participant.role == DUT
        }
        return views.plan_view(forecast) | {
            "standards": choices.standards(forecast.definitions, taken)
        }

    def _start(self, _: Request, form: _Form) -> None:
        request = self._request(form)
        if form.shown and form.shown != views.plan_digest(runs.forecast(request).plan):
            raise InputError("the files have changed since this plan was shown: reload the page")
        self._runner.start(replace(request, unticked=frozenset(form.unticked)))

    def _unit(self, request: Request, _: _Form) -> dict[str, Any]:
        is_simulated = load_equipment(self._runner.bench).bench.is_simulated
        return choices.last_visit(
            self._history, request.query_params.get("serial", ""), is_simulated
        )

    def _due(self, *_: object) -> dict[str, Any]:
        history = self._history
        falling = falling_due(load_equipment(self._runner.bench), history, _DAYS_AHEAD)
        rows = [
            vars(due) | {"when": when(due.days), "is_soon": due.days <= DUE_SOON} for due in falling
        ]
        return {"due": rows, "unreadable": history.unreadable}

    def _listed(self, folder: Folder, name: str) -> Path:
        """A name from the page is never taken as a path."""
        files = catalog_for(self._runner.bench).files(folder)
        if name not in files:
            raise InputError(f"'{name}' is not one of the {folder}")
        return files[name]

    def _folder(self, request: Request) -> Path:
        return self._run_folder(request.path_params["run"])

    def _run_folder(self, run: str) -> Path:
        for folder in run_folders(self._records):
            if folder.name == run and (folder / JOURNAL).is_file():
                return folder.absolute()
        raise HTTPException(404, "There is no such run.")

    def _answer(self, _: Request, form: _Form) -> None:
        if not self._runner.answer(form.prompt, form.answer):
            raise HTTPException(409, "That prompt has already been answered.")

    def _search(self, request: Request, _: _Form) -> dict[str, Any]:
        history, given = self._history, request.query_params
        matching = history.runs(Query(given.get("text", ""), verdict=given.get("verdict", "")))
        newest = [vars(run) for run in reversed(matching[-_MOST_RUNS:])]
        return {"runs": newest, "total": len(matching), "unreadable": history.unreadable}

    def _drift(self, request: Request, _: _Form) -> Response:
        serial = request.query_params.get("serial", "")
        drifts = self._history.drift(Query(serial=serial)) if serial else []
        if not drifts:
            raise HTTPException(404, "That unit has no results.")
        return Response(
            drift_plot(f"Serial number {serial}", drifts, "svg"), media_type="image/svg+xml"
        )

    def _point(self, request: Request, _: _Form) -> dict[str, Any]:
        record, index = open_run(self._folder(request)), request.path_params["index"]
        if index not in record.results:
            raise HTTPException(404, "That point has no result.")
        return views.point_view(record, index)

    def _file(self, request: Request, _: _Form) -> Response:
        record, name = open_run(self._folder(request)), request.path_params["format"]
        content, format = render(record, name), FORMATS[name]
        stem = quote(record.issue.number if record.issue else record.run)
        manner = "inline" if name == "pdf" else "attachment"
        headers = {"Content-Disposition": f'{manner}; filename="{stem}{format.suffix}"'}
        return Response(content, headers=headers, media_type=format.media_type)

    def _issue(self, request: Request, form: _Form) -> None:
        issue_certificate(self._folder(request), form.by, form.job, form.amend, form.partial)


def _route(method: str, path: str, handler: Callable[[Request, _Form], object]) -> Route:
    async def endpoint(request: Request) -> Response:
        try:
            form = _Form.model_validate_json(await request.body() or b"{}")
            result = await run_in_threadpool(handler, request, form)
        except HTTPException as refusal:
            return JSONResponse({"error": refusal.detail}, refusal.status_code)
        except (CalrunnerError, ValidationError) as error:
            return JSONResponse({"error": str(error)}, 400)
        return result if isinstance(result, Response) else JSONResponse(result or {})

    return Route(path, endpoint, methods=[method])
