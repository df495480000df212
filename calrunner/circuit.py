"""What a source puts on each port that is connected to it.

The plan solves it with nominal values to check ratings; the simulator with the hidden true ones.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from calrunner.definitions import panel
from calrunner.definitions.instrument import Instrument
from calrunner.definitions.names import split_port

# Ports in series, each as "unit.port". Two ports are simply joined, high to high and low to low.
# One alone is shorted.
Loop = tuple[str, ...]
SHORT_OHMS = 1e-6


@dataclass(frozen=True)
class PortLevels:
    """The voltage across a port, the current through it, and any other quantity that it meets."""

    V: float = 0.0
    A: float = 0.0
    others: Mapping[str, float] = field(default_factory=dict)

    def of(self, unit: str) -> float:
        """Open leads show no voltage or current, and an infinite resistance."""
        known = {"V": self.V, "A": self.A, "ohm": math.inf, **self.others}
        if unit == "S" and unit not in known:
            return 1 / known["ohm"] if known["ohm"] else math.inf
        return known.get(unit, 0.0)


@dataclass(frozen=True)
class Circuit:
    """`values` holds each passive standard's value; `load` gives other ports' resistance."""

    loops: Sequence[Loop]
    instruments: Mapping[str, Instrument]
    values: Mapping[str, float]
    load: Callable[[str], float | None]
    reversed: Collection[str] = ()

    def solve(
        self, port: str, unit: str, level: float, inner: float = 0.0
    ) -> dict[str, PortLevels]:
        """Drive `port` with a level in any unit. Volts come through an `inner` resistance."""
        signals: dict[str, PortLevels] = {}
        self._drive(port, unit, level, inner, signals)
        return signals

    def resistance(self, port: str) -> float:
        unit, name = split_port(port)
        instrument = self.instruments[unit]
        resistor = instrument.embodies.get("resistance")
        if resistor and resistor.ports.get("input", "input") == name:
            return self.values[unit]
        for known in (self.load(port), instrument.ports[name].resistance):
            if known is not None:
                return known
        # A current input is nearly a short circuit, whatever its meter is set to.
        return SHORT_OHMS if panel.is_current_jack(instrument, name) else math.inf

    def _drive(
        self, port: str, unit: str, level: float, inner: float, signals: dict[str, PortLevels]
    ) -> None:
        chains = [
            [end for end in loop if end != port]
            for loop in self.loops
            if port in loop and not signals.keys() & set(loop)
        ]
        if unit not in ("V", "A"):  # it is presented as it is, and drives nothing
            signal = PortLevels(others={unit: level})
            signals |= {end: signal for chain in chains for end in (port, *chain)}
            return
        totals = [max(sum(map(self.resistance, chain)), SHORT_OHMS) for chain in chains]
        conductance = sum(1 / total for total in totals)
        if unit == "V":
            volts = level / (1 + inner * conductance)
        elif conductance:
            volts = level / conductance
        elif level:  # a current into an open circuit
            volts = math.copysign(math.inf, level)
        else:
            volts = math.copysign(0.0, level)
        signals[port] = PortLevels(volts, level if unit == "A" else volts * conductance)
        for chain, total in zip(chains, totals, strict=True):
            amperes = volts / total if math.isfinite(total) else 0.0
            if unit == "A" and len(chains) == 1 and conductance:
                amperes = level  # exactly, not by way of a division
            for end in chain:
                ohms = self.resistance(end)
                across = volts if math.isinf(ohms) or len(chain) == 1 else amperes * ohms
                sign = -1 if end in self.reversed else 1
                signals[end] = PortLevels(sign * across, sign * amperes)
        for chain in chains:
            for end in chain:
                self._pass_on(end, signals)

    def _pass_on(self, end: str, signals: dict[str, PortLevels]) -> None:
        unit, name = split_port(end)
        for follower, port in self.instruments[unit].ports.items():
            if port.follows == name and f"{unit}.{follower}" not in signals:
                value = self.values.get(unit, 1.0)
                gain = {"1": 1.0, "value": value, "1 / value": 1 / value if value else 0.0}
                inner = value if "resistance" in self.instruments[unit].embodies else 0.0
                level = signals[end].V * gain[port.gain]
                self._drive(f"{unit}.{follower}", "V", level, inner, signals)
