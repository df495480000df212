"""A second process that puts the sources in standby if the runner dies.

It reads one line that describes them, and then waits on its standard input. A runner that ends
well says so; the pipe of one that is killed just closes.
"""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from calrunner.clock import SystemClock
from calrunner.definitions.bench import Bench
from calrunner.definitions.document import Document
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.instrument import Instrument
from calrunner.drivers.protocols import Source
from calrunner.drivers.registry import close_drivers, make_drivers
from calrunner.errors import CalrunnerError
from calrunner.running.standby import ALARM_FILE, alarm_text, stand_by

_READY, _RELEASED = b"ready\n", b"released\n"


class Guardian:
    def __init__(self, equipment: Equipment, sources: list[str], folder: Path) -> None:
        # Out of the terminal's reach, so that closing it does not take both processes.
        apart: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            apart = {
                "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
            }
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            **apart,
        )
        links = {"model", "address", "adapter", "baud"}
        units = {
            name: equipment.bench.units[name].model_dump(include=links, exclude_none=True)
            for name in sources
        }
        instruments = {
            name: equipment.instruments[name].model_dump(include={"maker", "model", "driver"})
            for name in sources
        }
        bench = {"lab": {"name": ""}, "units": units, "visa": equipment.bench.visa}
        self._say(json.dumps([bench, instruments, str(folder)]).encode() + b"\n")
        self._is_ready = False

    def require_watching(self) -> None:
        """Nothing is switched on unguarded."""
        assert self._process.stdout
        self._is_ready = self._is_ready or self._process.stdout.readline() == _READY
        if not self._is_ready or self._process.poll() is not None:
            raise CalrunnerError("the guardian process is not running, so no output is switched on")

    def dismiss(self, all_is_safe: bool) -> None:
        """If all is not safe, it has a try of its own."""
        assert self._process.stdin
        assert self._process.stdout
        if all_is_safe:
            self._say(_RELEASED)
        self._process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5 if all_is_safe else 0)
        self._process.stdout.close()

    def _say(self, line: bytes) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.write(line)


def _watch() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):  # it leaves when the runner does, not before
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    bench, instruments, folder = json.loads(sys.stdin.buffer.readline())
    equipment = Equipment(
        Bench.read(Document(bench, "guardian")),
        {name: Instrument.read(Document(data, name)) for name, data in instruments.items()},
    )
    drivers = make_drivers(equipment, instruments, SystemClock())
    with suppress(OSError):
        os.write(sys.stdout.fileno(), _READY)
    if sys.stdin.buffer.readline() == _RELEASED:
        return
    failures = stand_by({name: each for name, each in drivers.items() if isinstance(each, Source)})
    close_drivers(drivers.values())
    message = "The runner has gone. Its guardian has put the sources in standby."
    if failures:
        message = alarm_text([equipment.describe(name) for name in failures])
        with suppress(OSError):
            (Path(folder) / ALARM_FILE).write_text(f"{message}\n", encoding="utf-8")
        if sys.platform == "win32":  # it has no console there
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, message, "calrunner", 0x1010)
    with suppress(OSError):
        print("\a" * bool(failures), message, sep="\n", file=sys.stderr, flush=True)


if __name__ == "__main__":
    _watch()
