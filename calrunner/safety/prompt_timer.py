"""No dangerous output stays on at a prompt that nobody answers, or that nobody can see."""

import time
from collections.abc import Callable

from calrunner.clock import Clock
from calrunner.notation import duration
from calrunner.safety.guardian import SILENCE

_NOTICE = 60.0  # from the reminder to the standby, or a third of the limit if that is less


class PromptTimer:
    """`limit` is infinite for a harmless output. `expire` is called once, with the cause."""

    def __init__(
        self,
        clock: Clock,
        limit: float,
        remind: Callable[[float], None],
        expire: Callable[[str], None],
    ) -> None:
        self._clock, self._limit, self._remind, self._expire = clock, limit, remind, expire
        self._began = clock.now()
        self._started = self._last_shown = time.monotonic()
        self._has_reminded = self._has_expired = False

    def tick(self, is_shown: bool) -> None:
        if self._has_expired:
            return
        now = time.monotonic()
        self._last_shown = now if is_shown else self._last_shown
        # The computer's clock may be set back, and a simulated one may stand still.
        waited = max((self._clock.now() - self._began).total_seconds(), now - self._started)
        left = self._limit - waited
        if not self._has_reminded and left <= min(_NOTICE, self._limit / 3):
            self._has_reminded = True
            self._remind(max(left, 0.0))
        cause = ""
        if left <= 0:
            cause = f"nobody answered for {duration(self._limit)}"
        elif not is_shown and now - self._last_shown > SILENCE:
            cause = f"the screen was blocked for {SILENCE:g} s"
        if cause:
            self._has_expired = True
            self._expire(cause)
