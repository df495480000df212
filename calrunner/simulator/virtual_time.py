"""Virtual time."""

import threading
import time
from collections.abc import Callable
from datetime import datetime, timedelta

from calrunner.clock import never, wait


class VirtualClock:
    """With a `speed`, time runs that much faster than the wall clock and every wait is real.

    Without one, a wait is a jump. Time then stands still between waits, which makes a run
    repeatable, unless it `flows` for the sake of clients that sleep by the wall clock.
    """

    def __init__(self, start: datetime, speed: float | None = None, flows: bool = False) -> None:
        self._start, self._speed = start, speed
        self._rate = speed or float(flows)
        self._began, self._skipped = time.monotonic(), 0.0
        self._lock = threading.Lock()

    @property
    def is_impatient(self) -> bool:
        """Whether a client that polls should be spared the wait."""
        return not self._speed and self._rate > 0

    @property
    def seconds(self) -> float:
        return self._skipped + self._rate * (time.monotonic() - self._began)

    def now(self) -> datetime:
        return self._start + timedelta(seconds=self.seconds)

    def sleep(self, seconds: float, interrupted: Callable[[], bool] = never) -> None:
        if self._speed:
            wait(seconds / self._speed, interrupted)
        elif not interrupted():
            with self._lock:
                self._skipped += max(seconds, 0.0)

    def sleep_until(self, seconds: float) -> None:
        self.sleep(seconds - self.seconds + 1e-9)
