"""The operator in a browser: a run's live state, and the one prompt that is waiting."""

import copy
import secrets
import threading
from dataclasses import asdict
from pathlib import Path
from typing import Any

from calrunner.console import views
from calrunner.drivers.protocols import Waveform
from calrunner.evaluation.point import PointResult, evaluate_point
from calrunner.notation import duration, sentence, show
from calrunner.planned.run_plan import RunPlan
from calrunner.records import entries, formats
from calrunner.records.entries import Entry
from calrunner.records.record import RunRecord
from calrunner.reports.figures import CHECK_WORDS, typeset
from calrunner.reports.step_names import table_titles
from calrunner.running.operator import Answer, Prompt, Waiting
from calrunner.running.progress import Progress

_OF_A_PROMPT = (
    "kind", "text", "warnings", "choices", "typed_in", "hint", "may_go_back", "is_deliberate",
)  # fmt: skip


class BrowserOperator:
    """Holds everything that a page shows, so that a page can come and go."""

    def __init__(self, plan: RunPlan, earlier: list[Entry]) -> None:
        self._earlier, self._titles = earlier, table_titles(plan)
        self._plan, self._progress = plan, Progress(plan, earlier)
        self._changed = threading.Condition()
        self._answer: str | None = None
        self._state: dict[str, Any] = {
            "title": plan.title,
            "points": [self._waiting_row(index) for index in range(len(plan.points))],
            "checks": views.check_rows(plan),
            **dict.fromkeys(
                ("run", "prompt", "notice", "reminder", "alarm", "fault", "current", "last")
            ),
            "outputs": {
                unit.name: {"state": "unknown"}
                for unit in plan.participants
                if unit.unit in plan.sources
            },
            "readings": {},
            "waveforms": {},
        }
        for entry in earlier:
            if isinstance(
                entry,
                entries.StartEntry
                | entries.ResultEntry
                | entries.TakenBackEntry
                | entries.CheckEntry,
            ):
                self._follow(entry)

    def state(self) -> dict[str, Any]:
        progress, plan = self._progress, self._plan
        with self._changed:
            return copy.deepcopy(self._state) | {
                "wanted": plan.method_of(plan.points[progress.point or 0]).readings
                if plan.points
                else 0,
                "done": progress.share_done,
                "left": duration(progress.seconds_left),
                "countdown": progress.countdown,
            }

    def ask(self, prompt: Prompt, waiting: Waiting) -> Answer:
        with self._changed:
            self._answer = None
            self._state["notice"] = None
            self._state["prompt"] = {
                "id": secrets.token_hex(8),
                **{key: getattr(prompt, key) for key in _OF_A_PROMPT},
                "is_in_row": prompt.kind == "reading"
                and (prompt.aside is not None or self._state["current"] is not None)
                and any(participant.unit == prompt.unit for participant in self._plan.participants),
                "aside": prompt.aside
                and {key: typeset(text) for key, text in asdict(prompt.aside).items()},
                "wiring": asdict(prompt.wiring) if prompt.wiring else None,
            }
        try:
            while True:
                waiting(True)  # not under the lock: it may take the time of a standby
                with self._changed:
                    if self._answer is None:
                        self._changed.wait(0.05)
                    if self._answer is not None:
                        return Answer(self._answer)
        finally:
            with self._changed:
                self._state |= {"prompt": None, "reminder": None}

    def answer(self, prompt_id: str, text: str) -> bool:
        """False unless that very prompt is still waiting, so none is answered twice or unseen."""
        with self._changed:
            prompt = self._state["prompt"]
            if not prompt or prompt["id"] != prompt_id:
                return False
            self._answer, self._state["prompt"] = text, None
            self._changed.notify_all()
            return True

    def tell(self, prompt: Prompt) -> None:
        with self._changed:
            if prompt.kind == "waiting":
                self._progress.waiting = prompt
                return
            kind = prompt.kind if prompt.kind in ("alarm", "reminder") else "notice"
            self._state |= {"reminder": None, kind: prompt.text}

    def observe(self, entry: Entry, waveform: Waveform | None) -> None:
        with self._changed:
            self._progress.follow(entry)
            self._follow(entry)
            if waveform and isinstance(entry, entries.ReadingEntry) and entry.use == "kept":
                self._state["waveforms"][entry.input] = waveform.outline

    def _waiting_row(self, index: int) -> dict[str, Any]:
        planned = self._plan.points[index]
        prediction = evaluate_point(self._plan.method_of(planned), planned, brief=True)
        return views.row_view(planned, prediction, self._titles)

    def _recomputed(self, result: entries.ResultEntry) -> PointResult:
        return RunRecord(Path(), self._earlier).recompute(result)

    def _follow(self, entry: Entry) -> None:
        state = self._state
        match entry:
            case entries.StartEntry():
                state["run"] = entry.run
            case entries.OutputEntry():
                shown = {"state": entry.state, "level": typeset(entry.level)}
                state["outputs"][entry.name] = shown | {
                    key: getattr(entry, key) for key in ("hazardous", "by_hand")
                }
            case entries.FaultEntry():
                state["fault"] = sentence(entry.text)
            case entries.AttemptEntry():
                state |= {"readings": {}, "waveforms": {}, "notice": None, "current": entry.point}
            case entries.ReadingEntry() if (
                entry.use == "kept" and entry.value is not None and not entry.watched
            ):
                text = typeset(show(entry.value, entry.unit))
                reading = {
                    "shot": entry.shot,
                    "value": entry.value,
                    "unit": entry.unit,
                    "text": text,
                }
                state["readings"].setdefault(entry.input, []).append(reading)
            case entries.LeftOutEntry():
                state["notice"] = f"One shot is left out: {entry.why}."
                for series in state["readings"].values():
                    series[:] = [reading for reading in series if reading["shot"] != entry.shot]
            case entries.ResultEntry():
                state |= {"fault": None, "current": None, "last": entry.point}
                planned = self._plan.points[entry.point]
                point = formats.result_of(entry, planned, lambda: self._recomputed(entry))
                state["points"][entry.point] = views.row_view(planned, point, self._titles)
            case entries.TakenBackEntry():
                state["last"] = None
                state["points"][entry.point] = self._waiting_row(entry.point)
            case entries.CheckEntry():
                for check in state["checks"]:
                    if check["index"] == entry.index:
                        check["state"] = CHECK_WORDS[entry.passed]
            case entries.SkippedEntry():
                state["current"] = None
                row = state["points"][entry.point]
                row["state"] = row["state"] or "not measured"
