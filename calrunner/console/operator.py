"""The operator in a browser: a run's live state, and the one prompt that is waiting."""

import copy
import secrets
import threading
from dataclasses import asdict
from typing import Any

from calrunner.drivers.protocols import Waveform
from calrunner.notation import duration, sentence, show
from calrunner.planned import Plan
from calrunner.records import entries
from calrunner.records.entries import Entry
from calrunner.reports.figures import result_summary, typeset
from calrunner.running.operator import Answer, Prompt, Waiting
from calrunner.running.progress import Progress


class BrowserOperator:
    """Holds everything that a page shows, so that a page can come and go."""

    def __init__(self, plan: Plan, earlier: list[Entry]) -> None:
        self._progress = Progress(plan, earlier)
        self._changed = threading.Condition()
        self._answer: str | None = None
        self._state: dict[str, Any] = {
            "title": plan.title,
            "wanted": plan.sections[0].readings,
            "points": [{"label": typeset(p.label)} for p in plan.points],
            **dict.fromkeys(("run", "prompt", "notice", "reminder", "alarm", "fault")),
            **{key: {} for key in ("outputs", "readings", "waveforms")},
        }
        source = plan.points[0].stages[0].source
        self._state["outputs"][source.name] = {"state": "unknown"}
        for entry in earlier:
            if isinstance(entry, entries.Start | entries.Result):
                self._follow(entry)

    def state(self) -> dict[str, Any]:
        progress = self._progress
        with self._changed:
            return copy.deepcopy(self._state) | {
                "current": progress.point,
                "done": 1 - progress.seconds_left / (progress.total or 1),
                "left": duration(progress.seconds_left),
            }

    def ask(self, prompt: Prompt, waiting: Waiting) -> Answer:
        with self._changed:
            self._answer = None
            self._state["notice"] = None
            self._state["prompt"] = {
                "id": secrets.token_hex(8),
                **{
                    key: getattr(prompt, key)
                    for key in ("kind", "text", "choices", "typed_in", "hint")
                },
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
            kind = prompt.kind if prompt.kind in ("alarm", "reminder") else "notice"
            self._state |= {"reminder": None, kind: prompt.text}

    def observe(self, entry: Entry, waveform: Waveform | None) -> None:
        with self._changed:
            self._progress.follow(entry)
            self._follow(entry)
            if waveform and isinstance(entry, entries.Reading) and entry.use == "kept":
                self._state["waveforms"][entry.input] = waveform.outline

    def _follow(self, entry: Entry) -> None:
        state = self._state
        match entry:
            case entries.Start():
                state["run"] = entry.run
            case entries.Output():
                shown = {"state": entry.state, "level": typeset(entry.level)}
                state["outputs"][entry.name] = shown | {
                    key: getattr(entry, key) for key in ("hazardous", "by_hand")
                }
            case entries.Wait():
                state["notice"] = f"Waiting {duration(entry.seconds)} for {entry.why}."
            case entries.Fault():
                state["fault"] = sentence(entry.text)
            case entries.Attempt():
                state |= {"readings": {}, "waveforms": {}, "notice": None}
            case entries.Reading() if entry.use == "kept" and entry.value is not None:
                text = typeset(show(entry.value, entry.unit))
                reading = {key: getattr(entry, key) for key in ("shot", "value", "unit")} | {
                    "text": text
                }
                state["readings"].setdefault(entry.input, []).append(reading)
            case entries.LeftOut():
                state["notice"] = f"One shot is left out: {entry.why}."
                for series in state["readings"].values():
                    series[:] = [reading for reading in series if reading["shot"] != entry.shot]
            case entries.Result():
                state["fault"] = None
                state["points"][entry.point] |= {
                    "state": entry.verdict or "done",
                    "summary": typeset(result_summary(entry)),
                }
            case entries.Skipped():
                state["points"][entry.point].setdefault("state", "skipped")
