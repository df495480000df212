"""Being live is a lease, which the runner renews as it works and its guardian enforces."""

import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress

from calrunner.drivers.link import Supervision
from calrunner.errors import CalrunnerError, SwitchedOff
from calrunner.safety.guardian import SILENCE, Guardian
from calrunner.safety.lock import Claim
from calrunner.safety.stop import Stop

# The runner's own reckoning ends first, so it always knows when its guardian may have acted.
_MARGIN = 0.5


class Lease(Supervision):
    """With no claim and no guardian, as on a simulator of the run's own, only a stop counts."""

    def __init__(
        self, stop: Stop, claim: Claim | None = None, guardian: Guardian | None = None
    ) -> None:
        self.stop, self.claim, self.guardian = stop, claim, guardian
        self._ends: float | None = None
        self._has_lapsed = False
        self._lock = threading.Lock()

    def begin(self, unit: str) -> None:
        """Before an output goes on. Nothing is switched on unguarded."""
        if self.claim and self.guardian:
            self.claim.live = [unit]
            self.claim.save()
            self.guardian.watch(self.claim)
            self._ends = _now() + SILENCE - _MARGIN

    def end(self, confirmed: Iterable[str], unconfirmed: Iterable[str] = ()) -> None:
        if not self.claim or not self.guardian:
            return
        self.renew()
        live = sorted({*self.claim.live, *unconfirmed} - {*confirmed})
        if live != self.claim.live:
            self.claim.live = live
            self._ends = self._ends if live else None
            self.guardian.renew(self.claim, SILENCE)
            with suppress(CalrunnerError):  # a claim that says too much is the safe mistake
                self.claim.save()

    def renew(self, seconds: float = 0.0) -> None:
        with self._lock:
            if self._ends is None or not self.claim or not self.guardian:
                return
            # In this order, a hold-up at any line shows as a lapse.
            began = _now()
            self.guardian.renew(self.claim, seconds + SILENCE)
            ends = began + seconds + SILENCE - _MARGIN
            self._has_lapsed |= _now() > min(self._ends, ends)
            self._ends = ends
            if not self.guardian.is_running:
                self.stop.request("stopped, because the guardian process has gone")

    def interrupted(self) -> bool:
        self.renew()
        if self.claim and self.claim.stop_is_requested:
            self.stop.request("stopped by 'calrunner standby'")
        return self.stop.requested() or self._has_lapsed

    def check_stop(self) -> None:
        self.interrupted()
        self.stop.check()

    def check(self) -> None:
        self.check_stop()
        self.check_lapse()

    def check_lapse(self) -> None:
        """A lapse is raised once."""
        if self._has_lapsed:
            self._has_lapsed = False
            raise SwitchedOff(
                f"the runner was held up for over {SILENCE:g} s with the output on, so its "
                "guardian took over. No reading of this attempt counts"
            )


def _now() -> float:
    """Time that also passes while the computer sleeps, which on Linux `monotonic` does not."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    return time.monotonic()
