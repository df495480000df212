"""Reach the clock and the controls of a simulator that runs in another process."""

import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from socketserver import ThreadingMixIn
from typing import Any, cast
from xmlrpc.client import ServerProxy
from xmlrpc.server import SimpleXMLRPCServer

from calrunner.clock import never, wait
from calrunner.errors import BenchFault
from calrunner.simulator.controls import ManualControls
from calrunner.simulator.links.listener import HOST
from calrunner.simulator.virtual_time import VirtualClock


class ControlServer(ThreadingMixIn, SimpleXMLRPCServer):
    daemon_threads = True

    def __init__(self, controls: ManualControls, clock: VirtualClock, speed: float | None) -> None:
        super().__init__((HOST, 0), logRequests=False, allow_none=True)
        self.register_instance(controls)
        self.register_function(lambda: clock.now().isoformat(), "now")
        self.register_function(lambda: speed, "speed")
        self.register_function(lambda seconds: clock.sleep(seconds), "skip")
        self.address = f"{HOST}:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()


class _Caller:
    def __init__(self, address: str) -> None:
        self._address = address

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: object) -> Any:
            try:
                with ServerProxy(f"http://{self._address}", allow_none=True) as proxy:
                    return getattr(proxy, name)(*arguments)
            except OSError as error:
                raise BenchFault(
                    f"the simulator at {self._address} does not answer ({error}). "
                    "What to try: start 'calrunner sim' again, and use the bench file it writes"
                ) from error

        return call


def remote_controls(address: str) -> ManualControls:
    return cast(ManualControls, _Caller(address))


class RemoteClock:
    """Keeps going if the simulator dies, so that the end of the run can still be recorded."""

    def __init__(self, address: str) -> None:
        self._simulator = _Caller(address)
        self._speed = self._simulator.speed()
        self._last = datetime.fromisoformat(self._simulator.now())

    def now(self) -> datetime:
        with suppress(BenchFault):
            self._last = datetime.fromisoformat(self._simulator.now())
        return self._last

    def sleep(self, seconds: float, interrupted: Callable[[], bool] = never) -> None:
        if self._speed:
            wait(seconds / self._speed, interrupted)
        else:
            with suppress(BenchFault):
                self._simulator.skip(float(seconds))
