"""The terminal, behind threads: Ctrl-S, a full pipe or a click must never hold up the bench."""

import queue
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import ClassVar, Self, TextIO

from calrunner.safety.stop import Stop

_TICK = 0.05
_PATIENCE = 2.0  # with a blocked screen, once the run has been stopped


class Screen:
    """Leaving waits until all has been shown, unless it `is_blocked` and the run was stopped."""

    # A read cannot be called off, so one that outlives its prompt serves the next.
    _reads: ClassVar[dict[TextIO, Future[str]]] = {}

    def __init__(self, stop: Stop) -> None:
        self._stop, self.is_blocked, self.is_closed = stop, False, False
        self._tasks: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._bug: Exception | None = None
        self.closers: list[Callable[[], object]] = []

    def __enter__(self) -> Self:
        threading.Thread(target=self._work, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        for closer in self.closers:
            self._tasks.put(closer)
        shown = self._marker()
        self._tasks.put(None)
        while not shown.wait(_TICK) and not self._stop.requested():
            pass
        self.is_blocked = not shown.wait(_PATIENCE)

    def show(self, draw: Callable[[], object]) -> None:
        if bug := self._bug:
            self._bug = None
            raise bug
        self._tasks.put(draw)

    def read_line(self, waiting: Callable[[bool], None]) -> str:
        """The next line, once all has been shown. Empty if there will be none."""
        shown, keyboard = self._marker(), sys.stdin
        while not shown.wait(_TICK):
            waiting(False)
        if self.is_closed or not keyboard:
            return ""
        if keyboard not in self._reads:
            read = self._reads[keyboard] = Future()
            threading.Thread(target=_read, args=(keyboard, read), daemon=True).start()
        while True:
            with suppress(TimeoutError):
                self._reads[keyboard].result(_TICK)
                waiting(True)  # on Windows, Ctrl-C ends the read before its handler runs
                return self._reads.pop(keyboard).result()
            waiting(True)

    def forget_typing(self) -> None:
        """What was typed before a prompt appeared is no answer to it. Call it before showing."""
        keyboard = sys.stdin
        if not keyboard or not keyboard.isatty():
            return
        if keyboard in self._reads and self._reads[keyboard].done():
            del self._reads[keyboard]
        if sys.platform == "win32":
            import msvcrt

            while msvcrt.kbhit():
                msvcrt.getwch()
        else:
            import termios

            with suppress(termios.error):
                termios.tcflush(keyboard, termios.TCIFLUSH)

    def _marker(self) -> threading.Event:
        shown = threading.Event()
        self._tasks.put(shown.set)
        return shown

    def _work(self) -> None:
        while draw := self._tasks.get():
            try:
                draw()
            except (OSError, SystemExit):  # rich exits when its pipe has closed
                self.is_closed = True
                self._stop.request("the terminal was closed")
            except Exception as bug:
                self._bug = bug


def _read(keyboard: TextIO, line: Future[str]) -> None:
    try:
        line.set_result(keyboard.readline())
    except (OSError, ValueError):
        line.set_result("")
