"""A conversation with one instrument that never takes a reply for the wrong question."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime

from calrunner.clock import Clock
from calrunner.drivers.transports import TIMEOUT, Transport, Unavailable, is_timeout
from calrunner.errors import BenchFault, CalrunnerError

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_CHECK_LINK = "check that it is on, its cable and address, and that this port is the one selected"
_CHECK_SERIAL = (
    "check that it is on, that its serial port is the one selected (on a Fluke, with 'comp' "
    "replies), the baud rate, and whether the cable must be a null-modem one"
)


class Supervision:
    """What a link tells the run, and asks of it. Outside a run there is nothing to say."""

    def renew(self, seconds: float = 0.0) -> None:
        """The work goes on, and its next step may take this long."""

    def interrupted(self) -> bool:
        return False

    def check(self) -> None:
        """Raise if the work is to end."""


class Link:
    """What a driver talks through. Every failure comes out as a BenchFault.

    After a failure the link is reopened and cleared, and no reply is trusted until the instrument
    has identified itself again. A write needs no such wait, so a standby goes out at once.
    """

    def __init__(
        self,
        name: str,
        transport: Transport,
        clock: Clock,
        supervision: Supervision | None = None,
        trace: Callable[[str, str], None] | None = None,
    ) -> None:
        self._name, self._transport, self._clock = name, transport, clock
        self._supervision, self._trace = supervision or Supervision(), trace or (lambda *_: None)
        self._is_open = self._in_step = self._is_switching_on = False
        self._command = ""
        self._mismatches: list[tuple[str, str, str]] | None = None
        self._greet: Callable[[], object] = lambda: None

    @property
    def is_bus(self) -> bool:
        """True on GPIB and VXI-11; false on a serial port or a raw socket."""
        return self._transport.is_bus

    @property
    def is_serial(self) -> bool:
        return self._transport.is_serial

    def write(self, command: str, secret: str = "") -> None:
        """A `secret` is sent after the command, and is in no trace or message."""
        self._command = command + "***" * bool(secret)
        with self._guarded():
            self._trace(">", self._command)
            if self._is_switching_on:  # after the trace, which a stalled disk can hold up
                self._supervision.check()
            self._transport.write((command + secret).encode("ascii"))

    def read(self, timeout: float = TIMEOUT) -> str:
        """The next line, stripped."""
        if not self._in_step:
            raise self.fault("the reply was lost when the link was reopened", transient=True)
        with self._guarded(timeout):
            reply = self._transport.read_line(timeout).decode("ascii", "backslashreplace")
        self._trace("<", reply)
        return reply.strip("\r\n \x11\x13")

    def query(self, command: str, timeout: float = TIMEOUT) -> str:
        self._get_in_step()
        self.write(command)
        return self.read(timeout)

    def query_number(self, command: str) -> float:
        return self.number(self.query(command))

    def query_block(self, command: str, timeout: float = 10.0) -> bytes:
        """An IEEE 488.2 block of stated length, followed by a line feed."""
        self._get_in_step()
        self.write(command)
        with self._guarded(3 * timeout):
            head = self._transport.read_exactly(2, timeout)
            if not re.fullmatch(rb"#[1-7]", head):
                raise self.garbled(head)
            size = int(self._transport.read_exactly(int(head[1:]), timeout))
            block = self._transport.read_exactly(size + 1, timeout)
        self._trace("<", f"a block of {size} bytes")
        if not block.endswith(b"\n"):
            raise self.garbled(block[-10:])
        return block[:-1]

    def poll(self) -> int:
        """The status byte, by serial poll."""
        self._get_in_step()
        with self._guarded():
            status = self._transport.poll()
        self._trace("?", f"serial poll {status}")
        return status

    def number(self, reply: str) -> float:
        if not _NUMBER.fullmatch(reply.strip()) or not math.isfinite(float(reply)):
            raise self.garbled(reply)
        return float(reply)

    def now(self) -> datetime:
        return self._clock.now()

    def sleep(self, seconds: float, stoppable: bool = True) -> None:
        self._clock.sleep(seconds, lambda: self._supervision.interrupted() and stoppable)
        try:
            if stoppable:
                self._supervision.check()
        except BenchFault:  # whatever the instrument was doing has to be cleared
            self._is_open = self._in_step = False
            raise

    def wait_until(
        self,
        done: Callable[[], object],
        timeout: float,
        what: str,
        expected: float = 0.0,
        every: float = 0.05,
        stoppable: bool = True,
    ) -> float:
        """Poll instead of blocking, so that a stop is never held up. Returns the time it took.

        The first poll comes after the `expected` seconds.
        """
        waited = expected
        if expected:
            self.sleep(expected, stoppable)
        while not done():
            if waited > timeout:
                raise self.fault(f"it did not {what} in {timeout:.0f} s", transient=True)
            pause = max(every, waited / 50)
            self.sleep(pause, stoppable)
            waited += pause
        return waited

    def fault(self, problem: str, advice: str = "", transient: bool = False) -> BenchFault:
        """A fault that names the instrument, its address and the last command."""
        if transient:
            self._is_open = self._in_step = False
        self._trace("!", problem)
        after = f", after '{self._command}'" if self._command else ""
        remedy = f". What to try: {advice}" if advice else ""
        return BenchFault(f"{self._name}{after}: {problem}{remedy}", transient)

    def mismatch(self, found: str, expected: str, advice: str = "") -> None:
        """A read-back is wrong. That is a fault, but to a commissioning, which wants them all."""
        fault = self.fault(f"it is set to {found}, not {expected}", advice)
        if self._mismatches is None:
            raise fault
        self._mismatches.append((self._command, expected, found))

    def garbled(self, reply: object) -> BenchFault:
        return self.fault(f"unexpected reply {reply!r:.80}", self._advice(), transient=True)

    @property
    def _is_ready(self) -> bool:
        return self._is_open and self._in_step

    def _attach(self, greet: Callable[[], object]) -> None:
        self._greet = greet

    @contextmanager
    def _switching_on(self) -> Iterator[None]:
        """Nothing more is sent once the run has been stopped, or its lease has lapsed."""
        self._is_switching_on = True
        try:
            yield
        finally:
            self._is_switching_on = False

    def _go_to_local(self) -> None:
        """The bus's own go-to-local. It holds until the instrument is next written to."""
        with self._guarded():
            self._trace("!", "go to local")
            self._transport.go_to_local()

    def _close(self) -> None:
        self._is_open = self._in_step = False
        self._transport.close()

    def _get_in_step(self) -> None:
        if self._in_step:
            return
        self._in_step = True  # so that the greeting can ask its own questions
        try:
            self._greet()
            with self._guarded():
                self._transport.drain()
        except BaseException:
            self._in_step = False
            raise

    def _advice(self) -> str:
        return _CHECK_SERIAL if self.is_serial else _CHECK_LINK

    @contextmanager
    def _guarded(self, timeout: float = TIMEOUT) -> Iterator[None]:
        try:
            if not self._is_open:
                self._trace("!", "open and clear")
                self._supervision.renew(3 * TIMEOUT)
                self._transport.open()
                self._is_open = True
            self._supervision.renew(timeout)
            yield
        except CalrunnerError:
            raise
        except Unavailable as error:
            raise BenchFault(f"{self._name}: {error}") from error
        except Exception as error:  # the transports raise almost anything, plain Exception too
            problem = "no reply" if is_timeout(error) else f"the link failed ({error})"
            raise self.fault(problem, self._advice(), transient=True) from error
        finally:
            self._supervision.renew()
