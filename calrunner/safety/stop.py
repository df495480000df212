"""A request to stop, from a signal or a button.

A signal only sets a flag. An exception thrown into the middle of an exchange would lose the
link's framing just when it is needed for the standby, and a second Ctrl-C would cut that short.
"""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from calrunner.clock import wait
from calrunner.errors import Stopped

# SIGTSTP too: a suspended runner would leave its source live.
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGTSTP", "SIGBREAK")


class Stop:
    def __init__(self) -> None:
        self.cause = ""

    def request(self, cause: str = "stopped by the operator") -> None:
        self.cause = self.cause or cause

    def requested(self) -> bool:
        return bool(self.cause)

    def wait(self) -> None:
        wait(math.inf, self.requested)

    def check(self) -> None:
        if self.cause:
            raise Stopped(self.cause)

    @contextmanager
    def on_signals(self) -> Iterator[None]:
        is_main = threading.current_thread() is threading.main_thread()
        numbers = [getattr(signal, name) for name in _SIGNALS if is_main and hasattr(signal, name)]
        before = {number: signal.signal(number, self._handle) for number in numbers}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    def _handle(self, number: int, _: object) -> None:
        name = "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name
        self.request(f"stopped by {name}")
