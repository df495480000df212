"""The one source of time. A simulated bench supplies a virtual one."""

import time
from collections.abc import Callable
from datetime import datetime
from typing import Protocol


class Clock(Protocol):
    def now(self) -> datetime:
        """The time, with its zone."""

    def sleep(self, seconds: float, interrupted: Callable[[], bool] = ...) -> None:
        """Wait, but return early once `interrupted` is true."""


def never() -> bool:
    return False


def wait(seconds: float, interrupted: Callable[[], bool]) -> None:
    """Sleep in slices: a flag is the only thing that a signal handler can safely set."""
    end = time.monotonic() + seconds
    while not interrupted() and (left := end - time.monotonic()) > 0:
        time.sleep(min(left, 0.05))


class SystemClock:
    def now(self) -> datetime:
        return datetime.now().astimezone()

    def sleep(self, seconds: float, interrupted: Callable[[], bool] = never) -> None:
        wait(seconds, interrupted)
