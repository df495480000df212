"""How far a run has got, followed through its entries. The terminal and the console share it."""

from calrunner.planned import Plan
from calrunner.records.entries import Attempt, Entry, Reading, Result, Skipped, TakenBack
from calrunner.running.operator import Prompt


class Progress:
    def __init__(self, plan: Plan, earlier: list[Entry]) -> None:
        self._plan = plan
        self.total = sum(point.seconds for point in plan.points)
        self.done: set[int] = set()
        self.point: int | None = None
        self.waiting: Prompt | None = None
        self._done_seconds, self._kept = 0.0, 0
        for entry in earlier:
            if isinstance(entry, Result | TakenBack):
                self.follow(entry)

    def follow(self, entry: Entry) -> None:
        self.waiting = None  # whatever is recorded next ends a wait
        match entry:
            case Attempt():
                self.point, self._kept = entry.point, 0
            case Reading(use="kept"):
                self._kept += 1
            case TakenBack() if entry.point in self.done:
                self.done.remove(entry.point)
                self._done_seconds -= self._plan.points[entry.point].seconds
            case Result() | Skipped() if entry.point not in self.done:
                self.done.add(entry.point)
                self._done_seconds += self._plan.points[entry.point].seconds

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
            wanted = self._plan.section_of(point).readings * inputs
            under_way = point.seconds * min(self._kept / wanted, 1)
        return max(self.total - self._done_seconds - under_way, 0.0)
