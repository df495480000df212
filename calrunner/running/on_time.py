"""Hold a large current to the time for which a jack or a calibrator can stand it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from calrunner.planned.stages import OnTimeLimit
from calrunner.records import entries
from calrunner.running.context import RunContext

STANDBY_TIME = 2.0  # seconds that are kept back from a time limit, to switch off in


@dataclass
class _Heat:
    """The seconds `used` of one limit, and when a current last flowed."""

    used: float
    off: datetime


class OnTime:
    """For each limit, times add up until there has been a whole rest with no current."""

    def __init__(self, context: RunContext, limits: Iterable[OnTimeLimit]) -> None:
        self._context = context
        earlier = context.journal.entries
        # Before a resume, all the time may have been used, and up to the last entry.
        was_limited = any(
            isinstance(entry, entries.OutputEntry) and entry.time_limited for entry in earlier
        )
        work = [entry for entry in earlier if not isinstance(entry, entries.ResumeEntry)]
        used = math.inf if was_limited else 0.0
        self._heat = {limit: _Heat(used, work[-1].at) for limit in limits}
        self._since = context.clock.now()
        self.limits: Sequence[OnTimeLimit] = ()
        self.warmed: Sequence[OnTimeLimit] = ()

    def make_room(self, limits: Sequence[OnTimeLimit], needed: float) -> None:
        for limit in limits:
            heat = self._heat[limit]
            if heat.used and heat.used + needed + STANDBY_TIME > limit.on:
                if (left := limit.rest - self._seconds_since(heat.off)) > 0:
                    self._context.wait(left, f"the {limit.name} to cool")
                heat.used = 0.0

    def begin(self, limits: Sequence[OnTimeLimit], warmed: Sequence[OnTimeLimit]) -> None:
        """The time counts against `limits`. The ports of `warmed` only stop cooling meanwhile."""
        for limit, heat in self._heat.items():
            if self._seconds_since(heat.off) >= limit.rest:
                heat.used = 0.0
        self.limits, self.warmed, self._since = limits, warmed, self._context.clock.now()

    def end(self) -> None:
        for limit in self.limits:
            self._heat[limit].used += self._seconds_since(self._since)
        for limit in self._heat.keys() & {*self.limits, *self.warmed}:
            self._heat[limit].off = self._context.clock.now()
        self.limits = self.warmed = ()

    @property
    def left(self) -> float:
        """Until the output must begin to go off."""
        return min(map(self._left_of, self.limits), default=math.inf)

    def too_short_for(self, seconds: float) -> OnTimeLimit | None:
        return next((limit for limit in self.limits if self._left_of(limit) <= seconds), None)

    def _left_of(self, limit: OnTimeLimit) -> float:
        used = self._heat[limit].used + self._seconds_since(self._since)
        return limit.on - STANDBY_TIME - used

    def _seconds_since(self, then: datetime) -> float:
        return (self._context.clock.now() - then).total_seconds()
