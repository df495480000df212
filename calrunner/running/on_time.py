"""Hold a large current to the time for which a jack or a calibrator can stand it."""

import math
from collections.abc import Sequence
from datetime import datetime

from calrunner.planned import TimeLimit
from calrunner.records import entries
from calrunner.running.context import RunContext


class OnTime:
    """For each limit, times add up until there has been a whole rest."""

    def __init__(self, context: RunContext) -> None:
        self._context, earlier = context, context.journal.entries
        # Before a resume, all the time may have been used, and up to the last entry.
        was_limited = any(isinstance(e, entries.Output) and e.time_limited for e in earlier)
        work = [entry for entry in earlier if not isinstance(entry, entries.Resume)]
        self._at_first = math.inf if was_limited else 0.0, work[-1].at
        self._used: dict[TimeLimit, tuple[float, datetime]] = {}  # and when it last went off
        self._since = context.clock.now()
        self.limits: Sequence[TimeLimit] = ()

    def make_room(self, limits: Sequence[TimeLimit], needed: float) -> None:
        for limit in limits:
            used, off = self._used.setdefault(limit, self._at_first)
            if used and used + needed > limit.on:
                if (left := limit.rest - self._seconds_since(off)) > 0:
                    self._context.wait(left, f"the {limit.name} to cool")
                self._used[limit] = 0.0, off

    def begin(self, limits: Sequence[TimeLimit]) -> None:
        self.limits, self._since = limits, self._context.clock.now()

    def end(self) -> None:
        for limit in self.limits:
            self._used[limit] = limit.on - self._left_of(limit), self._context.clock.now()
        self.limits = ()

    @property
    def left(self) -> float:
        return min(map(self._left_of, self.limits), default=math.inf)

    @property
    def exceeded(self) -> TimeLimit | None:
        return next((limit for limit in self.limits if self._left_of(limit) <= 0), None)

    def _left_of(self, limit: TimeLimit) -> float:
        return limit.on - self._used[limit][0] - self._seconds_since(self._since)

    def _seconds_since(self, then: datetime) -> float:
        return (self._context.clock.now() - then).total_seconds()
