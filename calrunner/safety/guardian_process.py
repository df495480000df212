"""The guardian's own process. Nothing that can block comes before a standby."""

import json
import math
import os
import queue
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from calrunner.drivers.transports import preload
from calrunner.notation import visible
from calrunner.safety.guardian import SILENCE
from calrunner.safety.lock import GUARDIAN, Claim
from calrunner.safety.standby import ALARM_FILE, SourceLink, Sources, alarm_text, evidence

_STOP_GRACE = 5.0  # for the runner to obey 'calrunner standby' by itself
_TICK = 0.1
_WARNING_BOX = 0x1010


class GuardianProcess:
    def __init__(self, opening: dict[str, Any]) -> None:
        sources = [SourceLink(**source) for source in opening["claim"]["sources"]]
        self._claim = Claim(**opening["claim"] | {"sources": sources})
        self._runner, self._is_simulated = opening["runner"], opening["simulated"]
        self._sources = Sources(sources, opening["visa"])
        self._messages: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def run(self) -> None:
        preload()
        for task in (self._listen, self._await_stop):
            threading.Thread(target=task, daemon=True).start()
        with self._claim.lock(GUARDIAN).acquire(timeout=SILENCE):  # another may be trying it
            opening = self._watch()
            failed = self._stand_by(self._claim.sources) if opening else []
            if opening:
                self._write_alarm(failed)
                self._claim.settle(source.unit for source in failed)
        if not failed:
            self._claim.settle([])
        if opening:
            self._report(opening, self._claim.sources, failed)

    def _watch(self) -> str:
        """Until the runner has gone. Returns how it went, or nothing if it ended well."""
        lease_ends = stop_by = math.inf
        while True:
            with suppress(queue.Empty):
                message = self._messages.get(timeout=_TICK)
                if "released" in message:
                    return ""
                if "gone" in message:
                    return "The runner has gone."
                if "stop" in message:
                    stop_by = time.monotonic() + _STOP_GRACE
                    self._wake_runner()
                else:
                    self._claim.live, self._claim.run = message["live"], message["run"]
                    seconds = message["seconds"] if message["live"] else math.inf
                    lease_ends = time.monotonic() + seconds
                if message.get("confirm"):
                    with suppress(OSError):
                        os.write(sys.stdout.fileno(), b"watching\n")
            if time.monotonic() < min(lease_ends, stop_by):
                continue
            is_stop = time.monotonic() >= stop_by
            lease_ends, stop_by = math.inf, math.inf if is_stop else stop_by
            opening = "The runner did not stop" if is_stop else "The runner was silent"
            opening += f" for {_STOP_GRACE if is_stop else SILENCE:g} s"
            needed = self._claim.sources if is_stop else self._claim.live_sources
            if any(source.takes_one_client for source in needed):
                self._end_runner()
                return f"{opening}, and was ended to free its link."
            self._take_over(f"{opening}.")

    def _take_over(self, opening: str) -> None:
        """The runner may wake up, and keeps the links that take one client."""
        sources = [source for source in self._claim.sources if not source.takes_one_client]
        failed = self._stand_by(sources)
        threading.Thread(target=self._write_alarm, args=(failed,), daemon=True).start()
        threading.Thread(target=self._report, args=(opening, sources, failed), daemon=True).start()

    def _stand_by(self, sources: list[SourceLink]) -> list[SourceLink]:
        """Those that may be live. One that is worked by hand is, if it was asked for."""
        in_doubt = [
            source for source in sources if source.address or source.unit in self._claim.live
        ]
        return list(self._sources.stand_by(in_doubt))

    def _wake_runner(self) -> None:
        """A suspended runner cannot obey a stop. As our parent, it is known to be the runner."""
        if sys.platform != "win32" and os.getppid() == self._runner:
            with suppress(OSError):
                os.kill(self._runner, signal.SIGCONT)

    def _end_runner(self) -> None:
        with suppress(OSError):
            os.kill(self._runner, getattr(signal, "SIGKILL", signal.SIGTERM))
        with suppress(queue.Empty):
            while "gone" not in self._messages.get(timeout=3):
                pass

    def _write_alarm(self, failed: list[SourceLink]) -> None:
        with suppress(OSError):
            if failed and self._claim.run:
                text = alarm_text(source.name for source in failed)
                (Path(self._claim.run) / ALARM_FILE).write_text(f"{text}\n", encoding="utf-8")

    def _report(self, opening: str, sources: list[SourceLink], failed: list[SourceLink]) -> None:
        read_back = [source.name for source in sources if source.address and source not in failed]
        vouched = [source.name for source in sources if not source.address and source not in failed]
        lines = [opening]
        if failed:
            lines += [f"Standby was {evidence(read_back)}."] * bool(read_back)
            lines += [alarm_text(source.name for source in failed)]
        elif read_back:
            lines += [f"Its guardian has put the sources in standby: {evidence(read_back)}."]
        lines += [f"The {name} is worked by hand, and was not read back." for name in vouched]
        text = "\n".join(visible(line) for line in lines)
        with suppress(OSError):
            os.write(2, f"\n{text}\n".encode(errors="replace") + b"\a" * bool(failed))
        if sys.platform == "win32" and failed and not self._is_simulated:  # it has no console
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, text, "calrunner", _WARNING_BOX)

    def _listen(self) -> None:
        for line in sys.stdin.buffer:
            with suppress(ValueError):  # the runner died in the middle of it
                self._messages.put(json.loads(line))
        self._messages.put({"gone": True})

    def _await_stop(self) -> None:
        while not self._claim.stop_is_requested:
            time.sleep(_TICK)
        self._messages.put({"stop": True})


if __name__ == "__main__":
    for _name in ("SIGINT", "SIGTERM", "SIGHUP"):  # it leaves when the runner does, not before
        if hasattr(signal, _name):
            signal.signal(getattr(signal, _name), signal.SIG_IGN)
    if _opening := sys.stdin.buffer.readline():
        GuardianProcess(json.loads(_opening)).run()
    os._exit(0)  # a thread may still be reading the pipe
