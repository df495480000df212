"""What all simulated instruments share: a queue of commands in, a queue of replies out."""

import re
from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass

from calrunner.definitions.simulation import Quirk
from calrunner.simulator.bench import SimulatedBench
from calrunner.simulator.state import UnitState

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?"


class RejectedCommand(Exception):
    """A command is unknown or illegal. `code` is the instrument's own number for that."""

    def __init__(self, code: int) -> None:
        self.code = code


@dataclass
class Reply:
    """`end` is whether EOI comes with the last byte."""

    data: bytes
    end: bool = True


class Device(ABC):
    """Nothing runs in the background: `advance` catches up with the clock when someone looks."""

    def __init__(self, bench: SimulatedBench, state: UnitState, serial: str) -> None:
        self.bench, self.state, self.serial = bench, state, serial
        self.on_bus = True
        self.commands: deque[str] = deque()
        self.replies: deque[Reply] = deque()
        self.busy_until = 0.0
        self.switched_on = -state.truth.on_for
        self.power_on()

    @property
    def now(self) -> float:
        return self.bench.clock.seconds

    @property
    def holds_bus(self) -> bool:
        """Whether a write does not return until its commands have been carried out."""
        return False

    def has(self, quirk: Quirk) -> bool:
        return quirk in (*self.state.truth.quirks, *self.bench.simulation.quirks)

    def receive(self, message: str) -> None:
        # A semicolon inside quotes is text.
        for line in re.split(r"[\r\n]+", message.upper()):
            if commands := [
                part.strip() for part in re.findall(r'(?:"[^"]*"|[^;])+', line) if part.strip()
            ]:
                self.commands.extend([*commands, ""])
        self.advance()

    def advance(self) -> None:
        self.bench.harm.count_time()
        while self.now >= self.busy_until:
            self.catch_up()
            if not self.commands or self.now < self.busy_until:
                return
            command = self.commands.popleft()
            try:
                self.execute(command) if command else self.end_of_message()
            except RejectedCommand as refusal:
                self.refuse(refusal.code)

    def next_event(self) -> float | None:
        """When something will next happen by itself."""
        return self.busy_until if self.busy_until > self.now else None

    def clear(self) -> None:
        self.commands.clear()
        self.replies.clear()
        self.busy_until = 0.0

    def power_cycle(self) -> None:
        self.clear()
        self.switched_on = self.now
        self.power_on()

    def catch_up(self) -> None:  # noqa: B027
        """Finish whatever was under way."""

    def end_of_message(self) -> None:  # noqa: B027
        """The last command of a line has been carried out."""

    def addressed_to_talk(self) -> None:  # noqa: B027
        """A read has begun with nothing waiting."""

    def addressed_to_listen(self) -> None:  # noqa: B027
        """The bus is about to give it a message or a command."""

    def go_to_local(self) -> None:  # noqa: B027
        """The bus's go-to-local."""

    def trigger(self) -> None:  # noqa: B027
        """The bus's group execute trigger."""

    @abstractmethod
    def power_on(self) -> None: ...

    @abstractmethod
    def execute(self, command: str) -> None: ...

    @abstractmethod
    def refuse(self, code: int) -> None: ...

    @abstractmethod
    def status_byte(self) -> int: ...


class Ieee4882Device(Device):
    """The queries of one line give one reply, and a new line discards an unread one."""

    QUERY_ERROR, DEVICE_ERROR, EXECUTION_ERROR, COMMAND_ERROR, POWER_ON = 4, 8, 16, 32, 128
    interrupted: int
    unterminated: int

    def power_on(self) -> None:
        self.events = self.POWER_ON
        self.masks = {"*ESE": 0, "*SRE": 0}
        self.answers: list[bytes] = []

    def receive(self, message: str) -> None:
        if self.replies and self.on_bus and message.strip():
            self.replies.clear()
            self.refuse(self.interrupted)
        super().receive(message)

    def answer(self, text: object) -> None:
        self.answers.append(text if isinstance(text, bytes) else str(text).encode())

    def end_of_message(self) -> None:
        if self.answers:
            self.replies.append(
                Reply(b";".join(self.answers) + (b"\n" if self.on_bus else b"\r\n"))
            )
            self.answers = []

    def addressed_to_talk(self) -> None:
        if not self.commands:
            self.refuse(self.unterminated)

    def clear(self) -> None:
        super().clear()
        self.answers = []

    def status_byte(self) -> int:
        return 16 * bool(self.replies) | 32 * bool(self.events & self.masks["*ESE"])

    def common(self, header: str, argument: str) -> bool:
        """Carry out a common command that means the same everywhere; false if it is not one."""
        if header in self.masks and argument.isdigit():
            self.masks[header] = int(argument)
        elif header[:-1] in self.masks and header[-1] == "?":
            self.answer(self.masks[header[:-1]])
        elif header == "*STB?":
            self.answer(self.status_byte())
        elif header == "*TST?":
            self.answer(0)
        else:
            return False
        return True
