"""How far a run has got, followed through its entries. The terminal and the console share it."""

from calrunner.records.journal import Entry
from calrunner.running.plan import Schedule


class Progress:
    def __init__(self, schedule: Schedule, earlier: list[Entry]) -> None:
        procedure = schedule.definitions.procedure
        self._seconds = [point.seconds for point in schedule.points]
        self._wanted = procedure.readings * len(procedure.reads)
        self.total = sum(self._seconds)
        self.done: set[int] = set()
        self.point: int | None = None
        self._done_seconds, self._kept = 0.0, 0
        for entry in earlier:
            if entry["kind"] == "result":
                self.follow(entry)

    def follow(self, entry: Entry) -> None:
        if entry["kind"] == "attempt":
            self.point, self._kept = entry["point"], 0
        elif entry["kind"] == "reading" and entry["use"] == "kept":
            self._kept = min(self._kept + 1, self._wanted)
        elif entry["kind"] in ("result", "skipped") and entry["point"] not in self.done:
            self.done.add(entry["point"])
            self._done_seconds += self._seconds[entry["point"]]

    @property
    def seconds_left(self) -> float:
        """Of measuring, by the plan's estimate."""
        under_way = 0.0
        if self.point is not None and self.point not in self.done:
            under_way = self._seconds[self.point] * self._kept / self._wanted
        return max(self.total - self._done_seconds - under_way, 0.0)
