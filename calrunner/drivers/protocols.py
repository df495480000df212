"""What a driver is, and what each role asks of it."""

import re
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import ClassVar, Literal, Protocol, runtime_checkable

from pydantic import BaseModel

from calrunner.definitions.commands import SIMULATED
from calrunner.drivers.link import Link
from calrunner.errors import BenchFault
from calrunner.planned.setup import Setup


@dataclass(frozen=True)
class Waveform:
    """`file` is the record as an ISF file; `outline` is a few hundred volts values to plot."""

    file: bytes
    outline: tuple[float, ...]


@dataclass(frozen=True)
class Reading:
    """A value in SI units with the reply that it came from, or the reason why there is none.

    With `highest`, a display flickered between `value` and that.
    """

    value: float | None
    raw: str
    problem: Literal["overload", "missed", "clipped"] | None = None
    waveform: Waveform | None = None
    highest: float | None = None


@dataclass(frozen=True)
class Status:
    """What an instrument knows of itself; None where it cannot tell. Times are in seconds."""

    on_for: float | None = None
    since_zero: float | None = None
    terminals: Literal["front", "rear"] | None = None


@dataclass(frozen=True)
class OwnLimit:
    """A source's word on its own specification, in SI units, with the rounding of its reply."""

    days: int
    confidence: float | None
    limit: float
    rounding: float


class BeyondLimit(BenchFault):
    """An output is beyond the `limit`, such as "50 V", that an operator set on the source."""

    def __init__(self, message: str, limit: str) -> None:
        super().__init__(message)
        self.limit = limit


class Driver:
    """The base of every driver.

    `identity` is a regular expression for the reply to `identity_query`. A group named `serial`
    in it is compared with the bench file. A driver sets `restarted` when it finds that its
    instrument has been switched off and on, so that the warm-up is checked again.
    """

    identity: ClassVar[str]
    identity_query: ClassVar[str] = "*IDN?"
    declared_settings: ClassVar[type[BaseModel] | None] = None
    needs_bus: ClassVar[bool] = False  # a serial poll or binary data, which no stream carries

    def __init__(self, link: Link) -> None:
        self.link = link
        self.restarted = False
        # For what an instrument says only once, and that casts doubt on all its readings.
        self.complain: Callable[[str], None] = lambda _: None
        link._attach(self._greet)
        self._identified: re.Match[str] | None = None

    def identify(self) -> tuple[str, str | None]:
        """The identity and the serial number, changing nothing that is on the terminals."""
        self.link._get_in_step()
        assert self._identified
        return self._identified.string, self._identified.groupdict().get("serial")

    def is_simulated(self) -> bool:
        """Whether it has made itself known as a simulator, once it has been identified."""
        return bool(self._identified and SIMULATED in self._identified.string)

    def prepare_link(self) -> None:
        """Whatever must be sent before the instrument answers properly."""

    def reset(self) -> Status:
        """Go to a known state with no output. Called at the start and after every fault."""
        return Status()

    @classmethod
    def autocal_times(cls, kind: str) -> tuple[float, float]:
        """The seconds that one kind takes, and those to settle afterwards, if they are known."""
        return 0.0, 0.0

    def release(self) -> None:
        """Whatever is to be sent before the link is closed."""

    @classmethod
    def bearing(cls, setup: Setup) -> list[str]:
        """The settings that a certificate states, also where they are the usual ones."""
        return []

    @classmethod
    def reading_time(cls, setup: Setup) -> float | None:
        """The seconds that a meter's reading takes, if the driver can work them out."""
        return None

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        """Why the instrument cannot be set like this, for the plan to refuse it."""
        return None

    def _found_restarted(self) -> BenchFault:
        self.restarted = True
        return self.link.fault("it was switched off and on", "check its mains supply")

    def _greet(self) -> None:
        self.prepare_link()
        reply = self.link.query(self.identity_query)
        # Late replies to earlier questions may come first where there is no device clear.
        for _ in range(0 if self.link.is_bus else 3):
            if not re.search(self.identity, reply) and not re.search(r"(?i)[a-z]{3}.*,.*,", reply):
                reply = self.link.read()
        self._identified = re.search(self.identity, reply)
        if not self._identified:
            advice = "check its model and address in the bench file"
            raise self.link.fault(f"it identifies itself as {reply[:80]!r}", advice, transient=True)


@runtime_checkable
class Source(Protocol):
    def apply(self, setup: Setup) -> Reading:
        """Set the output, in standby, and return the value that the source reports."""

    def operate(self) -> None:
        """Switch the output on, once, and wait until it has settled."""

    def verify(self) -> None:
        """Raise a BenchFault unless the output has been on and untroubled since `operate`."""

    def standby(self) -> None:
        """Switch the output off, and return only when that has been read back."""


@runtime_checkable
class Steppable(Protocol):
    def step_to(self, setup: Setup) -> Reading:
        """Change a live output within its range, and wait until it has settled."""


@runtime_checkable
class KnowsItsLimits(Protocol):
    def own_limits(self, setup: Setup) -> list[OwnLimit]:
        """At the output that has been applied. Empty if it cannot say."""

    def each_basis(self) -> Generator[None, None, None]:
        """Stops at each interval and confidence that it has, and then puts its own back."""


@runtime_checkable
class ReportsOutput(Protocol):
    def verify_on(self) -> None:
        """As `verify`, but the errors that a fault of the link leaves behind do not count."""


@runtime_checkable
class LocksItsPanel(Protocol):
    def go_to_local(self) -> None:
        """Let a person use the panel until the next command, if the link can. Never a fault."""


@runtime_checkable
class Meter(Protocol):
    def configure(self, setup: Setup) -> None:
        """Set the function and a fixed range, and read them back."""

    def arm(self) -> None:
        """Start a fresh reading without waiting for it."""

    def read(self, setup: Setup) -> Reading:
        """The reading that `arm` started."""


@runtime_checkable
class Scope(Meter, Protocol):
    def triggered(self) -> bool:
        """Whether a shot has been caught since `arm`."""

    def disarm(self) -> None:
        """Catch nothing more, so that a later shot cannot be taken for this one."""


@runtime_checkable
class SelfCalibrating(Protocol):
    def autocal_drift(self, kind: str) -> float:
        """How far the internal temperature is from that of the last autocal of this kind, in K."""

    def adjustment_drift(self, kind: str) -> float:
        """The same, from the temperature at which it was adjusted against standards."""

    def autocal(self, kind: str) -> float:
        """Run one kind to its end, and return the seconds to settle afterwards."""


def exact(value: float) -> str:
    """A number for the bus with all its digits: 10.000012 and 1E-07."""
    return f"{value:.15G}"
