"""The one run that the console may have under way, in a thread of its own."""

import math
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from calrunner.console.operator import BrowserOperator
from calrunner.definitions.loading import load_equipment
from calrunner.errors import CalrunnerError, InputError
from calrunner.jobs import bench_commands as bench_commands
from calrunner.jobs import runs
from calrunner.jobs.bench_work import Options
from calrunner.jobs.certificates import save_certificate
from calrunner.notation import visible
from calrunner.planned.run_plan import RunPlan
from calrunner.records.entries import Entry
from calrunner.records.record import RunRecord
from calrunner.safety.lock import holders_of, left_live
from calrunner.safety.standby import alarm_text
from calrunner.safety.stop import Stop


class _LeftLive(NamedTuple):
    looked_at: float
    alarm: str


class RunThread:
    def __init__(self, bench: Path, options: Options) -> None:
        self.bench, self.options = bench, options
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._stop = Stop()
        self._operator: BrowserOperator | None = None
        self._error: str | None = None
        self._standby: dict[str, Any] | None = None
        self._equipment = load_equipment(bench, links_only=True)
        self._left_live = _LeftLive(-math.inf, "")

    @property
    def is_running(self) -> bool:
        return bool(self._thread and self._thread.is_alive())

    def state(self) -> dict[str, Any]:
        running, operator = self.is_running, self._operator
        return {
            "running": running,
            "stopping": running and self._stop.requested(),
            "error": self._error,
            "standby": self._standby if running else self._alarm() or self._standby,
            "live": operator.state() if operator else None,
        }

    def _alarm(self) -> dict[str, Any] | None:
        """About any run on this bench that has left a source unwatched, from here or not."""
        if time.monotonic() > self._left_live.looked_at + 1:
            self._left_live = _LeftLive(time.monotonic(), left_live(self._equipment))
        alarm = self._left_live.alarm
        return {"alarm": alarm, "confirmed": []} if alarm else None

    def start(self, request: runs.Request) -> None:
        self._begin(
            lambda options: runs.start(request, options, self._make_operator, ask_job=False)
        )

    def resume(self, folder: Path) -> None:
        self._begin(lambda options: runs.resume(folder, options, self._make_operator, self.bench))

    def answer(self, prompt_id: str, text: str) -> bool:
        return bool(self._operator and self._operator.answer(prompt_id, text))

    def stop(self) -> None:
        """With no run under way, it does what 'calrunner standby' does."""
        with self._lock:
            if self.is_running:
                return self._stop.request()
            self._error = None  # the page shows an error only when it changes
            equipment = load_equipment(self.bench, links_only=True)
            replies = bench_commands.standby(equipment, self.options)
            if holders := holders_of(equipment):
                self._error = " ".join(holder.notice for holder in holders)
            live = [reply.model for reply in replies if reply.problem]
            confirmed = [reply.model for reply in replies if not reply.problem]
            self._standby = {"alarm": alarm_text(live) if live else None, "confirmed": confirmed}
        return None

    def close(self) -> None:
        self._stop.request("the console was closed")
        if self._thread:
            self._thread.join()

    def _begin(self, work: Callable[[Options], RunRecord]) -> None:
        with self._lock:
            if self.is_running:
                raise InputError("a run is under way; stop it first")
            self._stop = Stop()
            self._operator = self._error = self._standby = None
            options = replace(self.options, stop=self._stop)
            self._thread = threading.Thread(target=self._work, args=(work, options))
            self._thread.start()

    def _make_operator(self, plan: RunPlan, earlier: list[Entry]) -> BrowserOperator:
        self._operator = BrowserOperator(plan, earlier)
        return self._operator

    def _work(self, work: Callable[[Options], RunRecord], options: Options) -> None:
        try:
            save_certificate(work(options))
        except CalrunnerError as error:
            self._error = str(error)
        except Exception as bug:
            traceback.print_exc()
            self._error = f"Internal error: {bug!r}"
        finally:
            if self._operator and (alarm := self._operator.state()["alarm"]):
                print(visible(alarm), file=sys.stderr, flush=True)  # in case no page is open
