"""How far a run has got, followed through its entries. The terminal and the console share it."""

from collections import Counter

from calrunner.planned.run_plan import LEAD_CHANGE_TIME, RunPlan
from calrunner.records.entries import (
    AttemptEntry,
    Entry,
    ReadingEntry,
    ResultEntry,
    SkippedEntry,
    TakenBackEntry,
)
from calrunner.running.operator import Prompt


class Progress:
    def __init__(self, plan: RunPlan, earlier: list[Entry]) -> None:
        self._plan = plan
        changes = Counter(change.before.id for change in plan.lead_changes)
        self._seconds = [
            point.seconds + LEAD_CHANGE_TIME * changes[point.id] for point in plan.points
        ]
        self.total = sum(self._seconds)
        self.done: set[int] = set()
        self.point: int | None = None
        self.waiting: Prompt | None = None
        self._done_seconds, self._kept = 0.0, 0
        for entry in earlier:
            if isinstance(entry, ResultEntry | TakenBackEntry):
                self.follow(entry)

    def follow(self, entry: Entry) -> None:
        self.waiting = None  # whatever is recorded next ends a wait
        match entry:
            case AttemptEntry():
                self.point, self._kept = entry.point, 0
            case ReadingEntry(use="kept"):
                self._kept += 1
            case TakenBackEntry() if entry.point in self.done:
                self.done.remove(entry.point)
                self._done_seconds -= self._seconds[entry.point]
            case ResultEntry() | SkippedEntry() if entry.point not in self.done:
                self.done.add(entry.point)
                self._done_seconds += self._seconds[entry.point]

    @property
    def seconds_left(self) -> float:
        """By the plan's estimate, with any wait that is under way."""
        countdown = self.waiting.countdown if self.waiting else None
        return self._measuring_left + (countdown.left + countdown.then if countdown else 0.0)

    @property
    def share_done(self) -> float:
        return 1 - self._measuring_left / (self.total or 1)

    @property
    def countdown(self) -> str:
        if not (waiting := self.waiting) or not waiting.countdown:
            return ""
        minutes, seconds = divmod(round(waiting.countdown.left), 60)
        return f"Waiting for {waiting.text}: {minutes}:{seconds:02d}"

    @property
    def _measuring_left(self) -> float:
        under_way = 0.0
        if self.point is not None and self.point not in self.done:
            point = self._plan.points[self.point]
            inputs = sum(len(stage.reads) for stage in point.stages)
            wanted = self._plan.method_of(point).readings * inputs
            to_read = point.seconds * (1 - min(self._kept / wanted, 1))
            under_way = self._seconds[self.point] - to_read if self._kept else 0.0
        return max(self.total - self._done_seconds - under_way, 0.0)
