"""The true state of each unit on a simulated bench."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from calrunner.definitions import panel
from calrunner.definitions.instrument import Function, Instrument, Range
from calrunner.definitions.simulation import Flaw, Truth


@dataclass
class Output:
    """The state of a source. `trip` is how its instrument hears of an overload."""

    function: str = "dc_voltage"
    level: float = 0.0
    frequency: float = 0.0
    range: Range | None = None
    live: bool = False
    changed: float = 0.0
    settled: float = 0.0
    is_compensating: bool = False
    trip: Callable[[str], None] = lambda _: None


@dataclass
class UnitState:
    """One unit. `loads` holds the resistance that its switches put on its ports.

    A meter is switched to `function` and, if it is set by hand, to `range`.
    """

    name: str
    instrument: Instrument
    truth: Truth
    random: np.random.Generator
    output: Output = field(default_factory=Output)
    loads: dict[str, float] = field(default_factory=dict)
    function: str = ""
    range: Range | None = None
    dialled: float | None = None  # of a decade box
    times_on: int = 0
    turns: int = 1  # in a clamp meter's jaw
    read_on_marks: list[Function] = field(default_factory=list)  # and so on a needle

    @property
    def measuring(self) -> Function | None:
        return self.instrument.measures.get(self.function)

    def has_needle(self, function: Function) -> bool:
        is_stepped = function.needle is None and any(
            marked is function for marked in self.read_on_marks
        )
        return is_stepped or panel.has_needle(self.instrument, function)

    def flaw(self, function: str, range: Range | None = None) -> Flaw:
        flaw = self.truth.flaws.get(function, Flaw())
        is_here = (
            not flaw.ranges
            or not range
            or range.range.value in [flawed.value for flawed in flaw.ranges]
        )
        return flaw if is_here else Flaw()

    def port(self, function: Function, name: str, range: Range | None = None) -> str:
        return f"{self.name}.{function.port(name, range)}"

    def select(self, name: str, range: Range, channel: str = "") -> None:
        function = self.instrument.measures[name]
        port = channel or function.port("input", range)
        self.function, self.range = name, range
        ohms = panel.shunt(function, range) if function.unit == "A" else function.resistance(range)
        self.loads = {port: ohms} if ohms else {}

    def is_short(self, port: str) -> bool:
        """Whether a shunt lies across the port, as the meter is switched."""
        if panel.is_current_jack(self.instrument, port):
            return bool(self.instrument.measures)
        return bool(self.measuring and self.measuring.unit == "A" and port in self.loads)

    def load(self, port: str) -> float | None:
        """A current jack keeps its shunt in every switch position, whatever a file says."""
        is_ammeter = self.measuring and self.measuring.unit == "A" and port in self.loads
        if is_ammeter or not self.is_short(port):
            return self.loads.get(port)
        shunts = (
            panel.shunt(*function_range)
            for function_range in panel.ranges_on(self.instrument, port, "A")
        )
        return min(shunts, default=panel.USUAL_SHUNT)


def waveform(function: str) -> str:
    return "ac" if function.startswith("ac_") else "pulse" if function == "pulse" else "dc"
