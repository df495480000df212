"""The hidden truth: what each source really puts out, and what really reaches each meter."""

import math
import threading
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from calrunner.circuit import Circuit, Loop, PortLevels
from calrunner.definitions.instrument import Instrument, Range
from calrunner.definitions.names import split_port, unit_of
from calrunner.definitions.simulation import Simulation, Truth
from calrunner.parsing.formula import Formula, half_width
from calrunner.parsing.formula_terms import Scale
from calrunner.simulator.harm import HarmAccount
from calrunner.simulator.state import UnitState, waveform
from calrunner.simulator.virtual_time import VirtualClock


def size_of(formula: Formula, value: float, range: float, step: float = 0.0) -> float:
    """A division is the range, as on an oscilloscope."""
    tiny = 1e-300
    scale = Scale(range=range or tiny, full_scale=range, resolution=step or tiny, division=range)
    return half_width(*formula.limits(value, scale), value).at(value)


class SimulatedBench:
    """Everything is read and changed under `lock`."""

    def __init__(
        self, simulation: Simulation, instruments: Mapping[str, Instrument], clock: VirtualClock
    ) -> None:
        self.simulation, self.clock = simulation, clock
        self.lock = threading.RLock()
        self.units: dict[str, UnitState] = {}
        for name, instrument in instruments.items():
            self.place(name, instrument)
        self.loops: list[Loop] = [(first, *rest) for first, rest in simulation.wiring.items()]
        self.reversed: set[str] = set()
        self.harm = HarmAccount(self.units, clock)
        self.overload_next = False
        self._scripted: Counter[str] = Counter()

    def place(self, name: str, instrument: Instrument) -> None:
        random = np.random.default_rng([self.simulation.seed, zlib.crc32(name.encode())])
        self.units[name] = UnitState(
            name, instrument, self.simulation.truth.get(name, Truth()), random
        )

    @property
    def live(self) -> list[UnitState]:
        return [state for state in self.units.values() if state.output.live]

    def wire(self, loops: list[Loop], reversed: set[str]) -> None:
        self.harm.touched("a lead was moved")
        self.loops, self.reversed = loops, reversed
        self.changed()

    def changed(self) -> None:
        """An output, a load or a lead has changed: count what is overloaded, and trip."""
        self._scripted.clear()
        for state, signals in self._signals(settling_from=None):
            output = state.output
            port = state.port(state.instrument.sources[output.function], "output", output.range)
            own = signals.get(port, PortLevels())
            self.harm.output_changed(state, own, signals)
            if not output.range:
                continue
            if abs(own.V) > 1.05 * (output.range.compliance or math.inf):
                self.trip(state, "compliance")
            elif abs(own.A) > 1.05 * (output.range.max_current or math.inf):
                self.trip(state, "current")

    def trip(self, state: UnitState, cause: str) -> None:
        state.output.live = False
        state.output.trip(cause)

    def present(self, port: str, function: str, since: float | None = None) -> float:
        """What a measurement of this function finds at a port, begun at time `since`."""
        state = self.units.get(unit_of(port))
        if function in ("temperature", "humidity") and not (state and state.instrument.ports):
            return float(getattr(self.simulation, function))
        sheet = state.instrument.measures.get(function) if state else None
        unit = sheet.unit if sheet else {"frequency": "Hz", "ac_current": "A"}.get(function, "V")
        if unit == "Hz" and (hertz := self._carried(port)):
            return hertz
        if unit not in ("V", "A"):
            return self._presented(port, unit)
        total = 0.0
        for state, signals in self._signals(self.clock.seconds if since is None else since):
            # An AC meter is blind to DC, and the reverse; only an oscilloscope sees a pulse.
            if waveform(state.output.function) == waveform(function):
                total += signals.get(port, PortLevels()).of(unit)
        if function == "dc_voltage" and self.simulation.thermal_emf:
            total += self.simulation.thermal_emf.value
        return abs(total) if function.startswith("ac") else total

    def measured(
        self, state: UnitState, function: str, range: Range, is_sensed: bool, since: float
    ) -> float:
        """What a bench meter reads at its front terminals: infinite for an overload."""
        sheet = state.instrument.measures[function]
        port = state.port(sheet, "input", range)
        value = self.present(port, function, since)
        if state.truth.terminals == "rear":
            value = math.inf if sheet.unit == "ohm" else 0.0
        elif is_sensed and not any(state.port(sheet, "sense") in loop for loop in self.loops):
            value = math.inf
        elif sheet.unit == "ohm" and not is_sensed:
            value += self.lead_resistance(port)
        if sheet.unit == "Hz":  # a counter picks its own range
            range = sheet.range_for(value) or sheet.ascending[-1]
        return self.shown(state, function, port, range, value)

    def scripted(self, state: UnitState, port: str) -> float | None:
        """The next of the readings that the file prescribes for the present output."""
        for script in state.truth.readings:
            at = script.at.level.value, script.at.frequency
            for source in self.live:
                output = source.output
                unit = source.instrument.sources[output.function].dimension
                here = script.port in (None, split_port(port).port)
                if (
                    here
                    and (output.level, output.frequency) == at
                    and unit == script.at.level.dimension
                ):
                    signals = next(
                        by_port for origin, by_port in self._signals(None) if origin is source
                    )
                    if port in signals and port not in self.reversed:
                        self._scripted[port] += 1
                        return script.values[(self._scripted[port] - 1) % len(script.values)].value
        return None

    def lead_resistance(self, port: str) -> float:
        """What two wires add at a meter's port, unless a calibrator compensates for them."""
        loops = [loop for loop in self.loops if port in loop]
        is_compensated = len(loops) > 1 and any(
            source.output.is_compensating for source in self.live
        )
        is_short = all(len(loop) == 1 for loop in loops)
        return 0.0 if is_compensated or is_short else self.simulation.lead_resistance

    def flawed(
        self, state: UnitState, function: str, value: float, range: Range | None = None
    ) -> float:
        flaw = state.flaw(function, range)
        gain = flaw.gain + flaw.drift * self.clock.seconds / 3600
        return value * (1 + gain) + (flaw.offset.value if flaw.offset else 0.0)

    def noise(
        self, state: UnitState, function: str, value: float, range: float, step: float
    ) -> float:
        """The standard deviation of one reading."""
        noise = state.flaw(function).noise
        return size_of(noise, value, range, step) if noise else 0.0

    def shown(
        self, state: UnitState, function: str, port: str, range: Range, value: float
    ) -> float:
        """What a meter makes of the value that is present: infinite for an overload."""
        self.harm.meter_read(state, (end for loop in self.loops if port in loop for end in loop))
        overload, self.overload_next = self.overload_next, False
        if overload or math.isinf(value):
            return math.copysign(math.inf, value)
        sheet = state.instrument.measures[function]
        step = sheet.resolution(range)
        reading = self.scripted(state, port)
        if reading is None:
            sigma = self.noise(state, function, value, range.range.value, step)
            reading = (
                self.flawed(state, function, value, range) + sigma * state.random.standard_normal()
            )
        reading = round(reading / step) * step if step else reading
        if abs(reading) > range.full_scale * (1 + sheet.over_range) and not range.holds(reading):
            return math.copysign(math.inf, reading)
        return reading

    def circuit(self) -> Circuit:
        values = {}
        for name, state in self.units.items():
            for function in state.instrument.embodies.values():
                values[name] = state.truth.value.value if state.truth.value else function.nominal
            for kind in state.instrument.embodies if state.dialled is not None else ():
                values[name] = self.flawed(state, kind, state.dialled or 0.0)

        def load(port: str) -> float | None:
            unit, name = split_port(port)
            return self.units[unit].load(name)

        instruments = {name: state.instrument for name, state in self.units.items()}
        return Circuit(self.loops, instruments, values, load, self.reversed)

    def _signals(
        self, settling_from: float | None
    ) -> Iterator[tuple[UnitState, dict[str, PortLevels]]]:
        """Each live source's signals: as they really are, or with None as they are set."""
        for state in self.live:
            output = state.output
            sheet = state.instrument.sources[output.function]
            level = output.level if settling_from is None else self._true(state, settling_from)
            inner = (output.range.resistance if output.range else None) or 0.0
            port = state.port(sheet, "output", output.range)
            yield state, self.circuit().solve(port, sheet.unit, level, inner)

    def _true(self, state: UnitState, at: float) -> float:
        output = state.output
        level = self.flawed(state, output.function, output.level)
        range = output.range.range.value if output.range else 0.0
        if sigma := self.noise(state, output.function, level, range, 0.0):
            level += sigma * state.random.standard_normal()
        if at < output.settled:
            passed = max(at - output.changed, 0) / (output.settled - output.changed)
            level *= 1 - math.exp(-16 * passed)
        return level

    def _presented(self, port: str, unit: str) -> float:
        for _, signals in self._signals(self.clock.seconds):
            if {unit, "ohm" if unit == "S" else unit} & signals.get(
                port, PortLevels()
            ).others.keys():
                return signals[port].of(unit)
        if unit != "ohm":
            return self.simulation.temperature if unit == "°C" else 0.0
        others = [end for loop in self.loops if port in loop for end in loop if end != port]
        if (port,) in self.loops:
            return 0.0
        return sum(map(self.circuit().resistance, others)) if others else math.inf

    def _carried(self, port: str) -> float:
        """The frequency of an AC voltage that reaches the port."""
        for state, signals in self._signals(None):
            if state.output.frequency and signals.get(port, PortLevels()).V:
                return self.flawed(state, "frequency", state.output.frequency)
        return 0.0
