"""What a person at the simulated bench can do: move leads, turn knobs, read displays, fire."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from calrunner.definitions.instrument import Instrument, Range
from calrunner.definitions.simulation import LeadFault, ShotFault
from calrunner.parsing.document import Document
from calrunner.simulator.bench import SimulatedBench
from calrunner.simulator.faults import Faults
from calrunner.simulator.instruments.device import Device
from calrunner.simulator.instruments.oscilloscope import Oscilloscope


class ManualControls:
    """Arguments and results are plain data, so that another process can call these too."""

    def __init__(
        self, bench: SimulatedBench, devices: Mapping[str, Device], faults: Faults
    ) -> None:
        self._bench, self._devices, self._faults = bench, devices, faults
        self._are_leads_sound = True

    def place(self, unit: str, instrument: dict[str, Any]) -> None:
        """Put a customer's unit on the bench."""
        with self._bench.lock:
            present = self._bench.units.get(unit)
            is_there = present and present.instrument.document.data == instrument
            if unit not in self._devices and not is_there:
                self._bench.place(unit, Instrument.read(Document(instrument, unit)))

    def wire(self, loops: Sequence[Sequence[str]]) -> None:
        with self._bench.lock:
            self._catch_up()
            wired, reversed = [tuple(loop) for loop in loops], set()
            for fault in self._faults.due("lead change", get_args(LeadFault)) if wired else ():
                if fault.kind == "open":
                    wired.pop()
                else:
                    reversed.add(wired[-1][-1])
            self._bench.wire(wired, reversed)
            self._are_leads_sound = len(wired) == len(loops) and not reversed

    def are_leads_sound(self) -> bool:
        return self._are_leads_sound

    def set_output(self, unit: str, function: str, level: float, hertz: float, live: bool) -> None:
        with self._bench.lock:
            state = self._bench.units[unit]
            output = state.output
            output.function, output.level, output.frequency = function, level, hertz
            output.range, output.live = state.instrument.sources[function].range_for(level), live
            self._bench.changed()

    def switch_off(self, unit: str) -> None:
        with self._bench.lock:
            self._bench.units[unit].output.live = False

    def set_range(self, unit: str, function: str, channel: str, range: float) -> None:
        with self._bench.lock:
            state = self._bench.units[unit]
            sheet = state.instrument.measures[function]
            ohms = sheet.resistance(self._range(unit, function, range))
            state.loads = {channel or sheet.ports.get("input", "input"): ohms} if ohms else {}

    def display(self, unit: str, function: str, channel: str, range: float) -> float | None:
        """What a meter shows; None for an overload."""
        with self._bench.lock:
            bench = self._bench
            if unit not in bench.units:  # the room, on a bench that lists no thermo-hygrometer
                return bench.present("", function)
            state = bench.units[unit]
            sheet = state.instrument.measures[function]
            port = f"{unit}.{channel}" if channel else state.port(sheet, "input")
            present = bench.present(port, function)
            shown = bench.shown(state, function, port, self._range(unit, function, range), present)
            return float(shown) if math.isfinite(shown) else None

    def on_for(self, unit: str) -> float:
        with self._bench.lock:
            if unit in self._devices:
                return self._bench.clock.seconds - self._devices[unit].switched_on
            return self._bench.clock.seconds + self._bench.units[unit].truth.on_for

    def fire(self, unit: str) -> None:
        with self._bench.lock:
            self._catch_up()
            bench, source = self._bench, self._bench.units[unit]
            size = 1 + source.truth.pulse_scatter * source.random.standard_normal()
            faults = self._faults.due("shot", get_args(ShotFault))
            scopes = {n: d for n, d in self._devices.items() if isinstance(d, Oscilloscope)}
            for name, scope in scopes.items():
                struck = {f.kind for f in faults if name == (f.unit or next(iter(scopes)))}
                peaks = {}
                for channel in ("ch1", "ch2"):
                    port = f"{name}.{channel}"
                    peak = bench.flawed(scope.state, "pulse", size * bench.present(port, "pulse"))
                    peak = bench.scripted(scope.state, port) or peak
                    peaks[channel] = peak * (3 if "clipped-shot" in struck else 1)
                if "missed-shot" not in struck:
                    scope.shot(peaks)

    def state(self) -> dict[str, Any]:
        """Which sources are live, what should never have happened, and the count of exchanges."""
        with self._bench.lock:
            self._catch_up()
            return {
                "live": [state.name for state in self._bench.live],
                "incidents": list(self._bench.incidents),
                "exchanges": self._faults.counts["exchange", None],
                "exchanges with": {n: self._faults.counts["exchange", n] for n in self._devices},
            }

    def _catch_up(self) -> None:
        for device in self._devices.values():
            device.advance()

    def _range(self, unit: str, function: str, value: float) -> Range:
        ranges = self._bench.units[unit].instrument.measures[function].ranges
        return min(ranges, key=lambda each: abs(each.range.value - value))
