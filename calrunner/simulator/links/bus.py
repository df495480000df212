"""The wire between a server and a simulated instrument, where waits and faults happen."""

from collections.abc import Iterable
from typing import get_args

from calrunner.definitions.simulation import BusFault
from calrunner.simulator.faults import Faults
from calrunner.simulator.instruments.device import Device, Reply


class Silent(Exception):
    """The instrument did not take or give a message in time."""


class Dropped(Exception):
    """The connection is to be cut."""


class BusPort:
    """An exchange is one message written, with its reply if it has one, or one serial poll."""

    def __init__(self, device: Device, faults: Faults, neighbours: Iterable[Device]) -> None:
        self.device, self._faults, self._neighbours = device, faults, neighbours
        self._bench, self._clock = device.bench, device.bench.clock
        self._struck: set[str] = set()

    def write(self, message: bytes, timeout: float) -> None:
        deadline = self._clock.seconds + timeout
        with self._bench.lock:
            is_lost = self._exchange()
            if not is_lost:
                self._address()
                self.device.receive(message.decode("latin-1"))
        if is_lost:
            self._give_up(deadline)
        if self._take("drop"):
            raise Dropped
        while self.device.holds_bus and (event := self._next_event()) is not None:
            self._wait(event, deadline)

    def read(self, size: int, timeout: float, stop_at: int | None) -> tuple[bytes, bool]:
        """Up to `size` bytes, ending at EOI or the byte `stop_at`, and whether EOI came."""
        deadline, data = self._clock.seconds + timeout, b""
        if "mute" in self._struck or self._take("late"):
            self._give_up(deadline)
        while True:
            with self._bench.lock:
                self._catch_up()
                if not self.device.replies and not data:
                    self.device.addressed_to_talk()
                while self.device.replies:
                    piece, end = self._piece(size - len(data), stop_at)
                    data += piece
                    if end or len(data) == size or piece[-1] == stop_at:
                        return data, end
            self._wait(self._next_event(), deadline)

    def unasked(self) -> bytes:
        """What a serial port or socket sends by itself. A late reply waits for the next one."""
        while (event := self._next_event()) is not None and self.device.commands:
            self._wait(event, float("inf"))
        with self._bench.lock:
            if "mute" in self._struck or not self.device.replies or self._take("late"):
                return b""
            return b"".join(self._piece(1 << 30, None)[0] for _ in list(self.device.replies))

    def poll(self, timeout: float) -> int:
        deadline = self._clock.seconds + timeout
        if self._clock.is_impatient and (event := self._next_event()) is not None:
            self._clock.sleep_until(min(event, deadline + 3600))
        with self._bench.lock:
            is_lost = self._exchange() or self._take("late")
            status = self.device.status_byte()
        if is_lost:
            self._give_up(deadline)
        if self._take("drop"):
            raise Dropped
        return status

    def clear(self) -> None:
        with self._bench.lock:
            self._catch_up()
            self._address()
            self.device.clear()

    def trigger(self) -> None:
        with self._bench.lock:
            self._address()
            self.device.trigger()

    def go_to_remote(self) -> None:
        with self._bench.lock:
            self._address()

    def go_to_local(self) -> None:
        with self._bench.lock:
            self.device.go_to_local()

    def _address(self) -> None:
        if self.device.on_bus:
            self.device.addressed_to_listen()

    def _exchange(self) -> bool:
        """Strike with whatever is due. True if this exchange is lost."""
        self._catch_up()
        for fault in self._faults.due("exchange", get_args(BusFault), self.device.state.name):
            if fault.kind == "overload":
                self._bench.overload_next = True
            elif fault.kind == "trip":
                for state in self._bench.live:
                    self._bench.trip(state, "current")
            elif fault.kind == "power-cycle":
                self.device.power_cycle()
            else:
                self._struck.add(fault.kind)
        return "mute" in self._struck or self._take("timeout")

    def _take(self, kind: str) -> bool:
        struck = kind in self._struck
        self._struck.discard(kind)
        return struck

    def _piece(self, size: int, stop_at: int | None) -> tuple[bytes, bool]:
        reply = self.device.replies.popleft()
        if self._take("garbled"):
            middle = min(len(reply.data.rstrip()) // 2, 1 if reply.data[:1] == b"#" else 99)
            reply = Reply(reply.data[:middle] + b"\xff" + reply.data[middle + 1 :], reply.end)
        if stop_at is not None and stop_at in reply.data[:size]:
            size = reply.data.index(stop_at) + 1
        if size < len(reply.data):
            self.device.replies.appendleft(Reply(reply.data[size:], reply.end))
            return reply.data[:size], False
        return reply.data, reply.end

    def _catch_up(self) -> None:
        """All instruments, so that a finished reading is taken before its source changes."""
        for device in self._neighbours:
            device.advance()

    def _next_event(self) -> float | None:
        with self._bench.lock:
            self._catch_up()
            return self.device.next_event()

    def _wait(self, event: float | None, deadline: float) -> None:
        if event is None or event > deadline:
            self._give_up(deadline)
        else:
            self._clock.sleep_until(event)

    def _give_up(self, deadline: float) -> None:
        self._clock.sleep_until(min(deadline, self._clock.seconds + 3600))
        raise Silent
