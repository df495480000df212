"""What simulated SCPI meters share: the error queue, common commands and timed readings."""

import math
from abc import abstractmethod
from collections import deque

from calrunner.simulator.instruments.device import Ieee4882Device, RejectedCommand

UNDEFINED, BUSY, OUT_OF_RANGE, STALE, ILLEGAL, MISSING = -113, -213, -222, -230, -224, -109
_TEXTS = {
    0: "No error",
    MISSING: "Missing parameter",
    UNDEFINED: "Undefined header",
    BUSY: "Init ignored",
    OUT_OF_RANGE: "Data out of range",
    ILLEGAL: "Illegal parameter value",
    STALE: "Data stale",
    -350: "Too many errors",
    -410: "Query INTERRUPTED",
    -420: "Query UNTERMINATED",
    514: "Command allowed only with RS-232",
    550: "Command not allowed in local",
}
_QUEUE = 20


class SimulatedScpiMeter(Ieee4882Device):
    interrupted, unterminated = -410, -420

    def power_on(self) -> None:
        super().power_on()
        self.errors: deque[int] = deque()
        self.memory: list[float] = []
        self._due, self._began = 0, 0.0
        self.reset()

    def refuse(self, code: int) -> None:
        kinds = {1: self.COMMAND_ERROR, 2: self.EXECUTION_ERROR, 4: self.QUERY_ERROR}
        self.events |= kinds.get(-code // 100, self.DEVICE_ERROR)
        if len(self.errors) < _QUEUE:
            self.errors.append(code if len(self.errors) < _QUEUE - 1 else -350)

    def clear(self) -> None:
        super().clear()
        self._due = 0

    def catch_up(self) -> None:
        while self._due and self.now >= self.busy_until:
            value = self.measure(self._began)
            if math.isinf(value):  # no error is queued
                value, self.events = math.copysign(9.9e37, value), self.events | self.DEVICE_ERROR
            self.memory.append(value)
            self._due, self._began = self._due - 1, self.busy_until
            self.busy_until += self.seconds() * bool(self._due)

    def start(self, count: int = 1) -> None:
        self.memory, self._due, self._began = [], count, self.now
        self.busy_until = self.now + self.seconds()

    def fetch(self) -> str:
        if not self.memory:
            raise RejectedCommand(STALE)
        return ",".join(f"{value + 0.0:+.8E}" for value in self.memory)

    def next_error(self) -> str:
        code = self.errors.popleft() if self.errors else 0
        return f'{code:+d},"{_TEXTS[code]}"'

    def common(self, header: str, argument: str) -> bool:
        if header == "*IDN?":
            self.answer(self.identity())
        elif header == "*RST":  # it leaves the errors
            self.memory = []
            self.reset()
        elif header == "*CLS":
            self.events = 0
            self.errors.clear()
        elif header == "*ESR?":
            self.answer(f"{self.events:+d}")
            self.events = 0
        elif header == "*OPC?":
            self.answer(1)
        elif header == "*OPC":
            self.events |= 1
        else:
            return header == "*WAI" or super().common(header, argument)
        return True

    @abstractmethod
    def identity(self) -> str: ...

    @abstractmethod
    def reset(self) -> None: ...

    @abstractmethod
    def seconds(self) -> float:
        """Of one reading."""

    @abstractmethod
    def measure(self, began: float) -> float:
        """Infinite for an overload."""
